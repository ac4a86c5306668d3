//! Which engine runs when. Engines take turns of growing length, counted in steps, and each goes on where it stopped.

use super::attempts::{Attempt, FiniteModelSearch, Restarts, SaturationSearch};
use super::ground::Tactic;
use super::induction::InductionSearch;
use super::instantiation::{Finding, Search, SmallModelSearch};
use super::prepared::Prepared;
use super::relay::Relay;

use super::{Answer, Budget, Engine, Engines, Options, Outcome, Reason, Schedule, Witness, portfolio, saturation};
use crate::logic::{Problem, Terms};

/// The length of a turn of weight 1 in the first round.
const FIRST_TURN: u64 = 10_000;

/// Refutes the problem or finds it satisfiable. The terms in the answer live in `terms`.
pub fn solve(terms: &mut Terms, problem: &Problem, options: &Options) -> Outcome {
    let prepared = Prepared::new(terms, problem);
    let outcome = if options.schedule == Schedule::Verification {
        let mut budget = Budget::new(options.limits.clone());
        let (answer, engine) = take_turns_on(terms, &prepared, options, &mut budget);
        Outcome { answer, engine, steps: budget.spent() }
    } else {
        portfolio::solve(terms, &prepared, options)
    };
    if let (true, Answer::Refuted(refutation)) = (cfg!(debug_assertions), &outcome.answer) {
        refutation.audit(terms, &options.limits);
    }
    outcome
}

/// All engines that suit the problem, but for those that the portfolio runs itself and induction, whose lemmas TSTP output lacks.
pub(super) fn take_turns_on(
    terms: &mut Terms,
    prepared: &Prepared,
    options: &Options,
    budget: &mut Budget,
) -> (Answer, Engine) {
    let instantiates = options.engines == Engines::All;
    let may_use_ground_solver = instantiates || !prepared.is_quantified;
    let is_verification = options.schedule == Schedule::Verification;
    // Each with the weight of its turns.
    let mut attempts: Vec<(Box<dyn Attempt>, u64)> = Vec::new();
    if may_use_ground_solver {
        attempts.push((Box::new(Search::new(terms, prepared, budget)), 4));
    }
    if prepared.is_quantified || prepared.is_nonlinear {
        attempts.push((Box::new(SmallModelSearch::new(prepared)), 1));
    }
    if may_use_ground_solver && prepared.is_nonlinear {
        for (is_algebraic, variant) in [(true, 0), (false, 1)] {
            attempts.push((Box::new(Restarts { prepared, tactic: Tactic { is_algebraic, variant } }), 4));
        }
    }
    if may_use_ground_solver && let Some(relay) = Relay::new(terms, prepared) {
        attempts.push((Box::new(relay), 40));
    }
    if is_verification && instantiates && InductionSearch::may_help(terms, prepared) {
        attempts.push((Box::new(InductionSearch::new(prepared)), 3));
    }
    if is_verification && prepared.is_quantified {
        let (count, weight) = if instantiates { (1, 2) } else { (saturation::FOR_PROGRAMS.len(), 4) };
        for strategy in saturation::FOR_PROGRAMS.into_iter().take(count) {
            attempts.push((Box::new(SaturationSearch::new(prepared, options, strategy)), weight));
        }
        if prepared.suits_finite_models {
            attempts.push((Box::new(FiniteModelSearch(prepared)), 2));
        }
    }
    take_turns(terms, attempts, budget)
}

fn take_turns(
    terms: &mut Terms,
    mut attempts: Vec<(Box<dyn Attempt + '_>, u64)>,
    budget: &mut Budget,
) -> (Answer, Engine) {
    let mut obstacle = Reason::Quantifiers;
    let mut turn = FIRST_TURN;
    while !attempts.is_empty() {
        let mut position = 0;
        while let Some((attempt, weight)) = attempts.get_mut(position) {
            let result = budget.within(turn * *weight, |budget| attempt.run(terms, budget));
            match result {
                Ok(Finding::Refuted(refutation)) => return (Answer::Refuted(refutation), attempt.engine()),
                Ok(Finding::Model(model)) => return (Answer::Satisfiable(Witness::Model(model)), attempt.engine()),
                Ok(Finding::Exhausted(reason)) | Err(reason @ Reason::Memory) => {
                    if obstacle == Reason::Quantifiers {
                        obstacle = reason;
                    }
                    attempts.remove(position);
                }
                Err(_) => position += 1,
            }
            if let Err(reason) = budget.check() {
                return (Answer::Unknown(reason), Engine::Ground);
            }
        }
        turn += turn / 2;
    }
    (Answer::Unknown(obstacle), Engine::Ground)
}
