//! Which engine runs when. Engines take turns of growing length, counted in steps, and each goes on where it stopped.

use super::finite_model::find_model;
use super::ground::Tactic;
use super::induction::InductionSearch;
use super::instantiation::{Finding, Search, SmallModelSearch};
use super::prepared::Prepared;
use super::relay::Relay;
use super::saturation::{self, Saturation, Task, Verdict};
use super::{Answer, Budget, Engine, Engines, Options, Outcome, Reason, Schedule, Witness, portfolio};
use crate::logic::{Problem, Terms};

/// The length of a turn of weight 1 in the first round.
const FIRST_TURN: u64 = 10_000;

/// An engine at work on one problem.
trait Attempt {
    fn run(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<Finding, Reason>;

    fn engine(&self) -> Engine;
}

impl Attempt for Search<'_> {
    fn run(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<Finding, Reason> {
        Search::run(self, terms, budget)
    }

    fn engine(&self) -> Engine {
        if self.used_instances() { Engine::Instantiation } else { Engine::Ground }
    }
}

impl Attempt for SmallModelSearch<'_> {
    fn run(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<Finding, Reason> {
        SmallModelSearch::run(self, terms, budget)
    }

    fn engine(&self) -> Engine {
        Engine::ModelFinder
    }
}

impl Attempt for InductionSearch<'_> {
    fn run(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<Finding, Reason> {
        InductionSearch::run(self, terms, budget)
    }

    fn engine(&self) -> Engine {
        Engine::Induction
    }
}

impl Attempt for Relay<'_> {
    fn run(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<Finding, Reason> {
        Relay::run(self, terms, budget)
    }

    fn engine(&self) -> Engine {
        Engine::Ground
    }
}

/// A fresh search in each turn, since lemmas about products pile up and smother one that has gone astray.
struct Restarts<'a> {
    prepared: &'a Prepared<'a>,
    /// That of the next search.
    tactic: Tactic,
}

impl Attempt for Restarts<'_> {
    fn run(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<Finding, Reason> {
        let tactic = self.tactic;
        self.tactic.variant += 1;
        Search::new(terms, self.prepared, budget).with_tactic(tactic).run(terms, budget)
    }

    fn engine(&self) -> Engine {
        if self.prepared.is_quantified { Engine::Instantiation } else { Engine::Ground }
    }
}

/// The finite model finder, which starts again in each turn.
struct FiniteModelSearch<'a>(&'a Prepared<'a>);

impl Attempt for FiniteModelSearch<'_> {
    fn run(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<Finding, Reason> {
        Ok(find_model(terms, self.0, budget)?.map_or(Finding::Exhausted(Reason::Quantifiers), Finding::Model))
    }

    fn engine(&self) -> Engine {
        Engine::ModelFinder
    }
}

/// Saturation on the check of a program. It is set up in its first turn, which an easy check never comes to.
struct SaturationSearch<'a> {
    prepared: &'a Prepared<'a>,
    options: &'a Options,
    /// The position in [`saturation::FOR_PROGRAMS`].
    strategy: usize,
    state: Option<(Task<'a>, Saturation)>,
}

impl Attempt for SaturationSearch<'_> {
    fn run(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<Finding, Reason> {
        let (task, search) = self.state.get_or_insert_with(|| {
            let task = Task::new(terms, &self.prepared.simplified, &self.prepared.clauses, self.options);
            let search = Saturation::new(terms, &task, saturation::FOR_PROGRAMS[self.strategy]);
            (task, search)
        });
        Ok(match search.run(terms, task, budget)? {
            Verdict::Refuted(proof) => Finding::Refuted(self.prepared.refutation(proof)),
            Verdict::Saturated(_) | Verdict::GaveUp => Finding::Exhausted(Reason::Quantifiers),
        })
    }

    fn engine(&self) -> Engine {
        Engine::Superposition
    }
}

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

/// All engines that suit the problem, but for saturation where the portfolio runs that.
pub(super) fn take_turns_on(
    terms: &mut Terms,
    prepared: &Prepared,
    options: &Options,
    budget: &mut Budget,
) -> (Answer, Engine) {
    let instantiates = options.engines == Engines::All;
    let mut attempts: Vec<(Box<dyn Attempt>, u64)> = Vec::new();
    if instantiates || !prepared.is_quantified {
        attempts.push((Box::new(Search::new(terms, prepared, budget)), 4));
    }
    if prepared.is_quantified || prepared.is_nonlinear {
        attempts.push((Box::new(SmallModelSearch::new(prepared)), 1));
    }
    if prepared.is_nonlinear && (instantiates || !prepared.is_quantified) {
        for (is_algebraic, variant) in [(true, 0), (false, 1)] {
            attempts.push((Box::new(Restarts { prepared, tactic: Tactic { is_algebraic, variant } }), 4));
        }
    }
    if let Some(relay) = Relay::new(terms, prepared).filter(|_| instantiates || !prepared.is_quantified) {
        attempts.push((Box::new(relay), 40));
    }
    if instantiates && options.schedule == Schedule::Verification && InductionSearch::may_help(terms, prepared) {
        attempts.push((Box::new(InductionSearch::new(prepared)), 3));
    }
    if prepared.is_quantified && options.schedule == Schedule::Verification {
        let (count, weight) = if instantiates { (1, 2) } else { (saturation::FOR_PROGRAMS.len(), 4) };
        for strategy in 0..count {
            attempts.push((Box::new(SaturationSearch { prepared, options, strategy, state: None }), weight));
        }
    }
    if prepared.is_quantified && options.schedule == Schedule::Verification && prepared.suits_finite_models {
        attempts.push((Box::new(FiniteModelSearch(prepared)), 2));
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
