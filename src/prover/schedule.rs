//! Which engine runs when. Engines take turns of growing length, counted in steps, and each goes on where it stopped.

use super::induction::InductionSearch;
use super::instantiation::{Finding, Search, SmallModelSearch};
use super::prepared::Prepared;
use super::{Answer, Budget, Engine, Options, Outcome, Reason, Witness};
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

/// Refutes the problem or finds it satisfiable. The terms in the answer live in `terms`.
pub fn solve(terms: &mut Terms, problem: &Problem, options: &Options) -> Outcome {
    let mut budget = Budget::new(options.limits.clone());
    let prepared = Prepared::new(terms, problem);
    let mut attempts: Vec<(Box<dyn Attempt>, u64)> = vec![(Box::new(Search::new(terms, &prepared, &mut budget)), 4)];
    if prepared.is_quantified || prepared.is_nonlinear {
        attempts.push((Box::new(SmallModelSearch::new(&prepared)), 1));
    }
    if prepared.has_definitions() {
        attempts.push((Box::new(InductionSearch::new(&prepared)), 3));
    }
    let (answer, engine) = take_turns(terms, attempts, &mut budget);
    if let (true, Answer::Refuted(refutation)) = (cfg!(debug_assertions), &answer) {
        refutation.audit(terms, &options.limits);
    }
    Outcome { answer, engine, steps: budget.spent() }
}

fn take_turns(
    terms: &mut Terms,
    mut attempts: Vec<(Box<dyn Attempt + '_>, u64)>,
    budget: &mut Budget,
) -> (Answer, Engine) {
    let mut obstacle = None;
    let mut turn = FIRST_TURN;
    while !attempts.is_empty() {
        let mut position = 0;
        while let Some((attempt, weight)) = attempts.get_mut(position) {
            let result = budget.within(turn * *weight, |budget| attempt.run(terms, budget));
            match result {
                Ok(Finding::Refuted(refutation)) => return (Answer::Refuted(refutation), attempt.engine()),
                Ok(Finding::Model(model)) => return (Answer::Satisfiable(Witness::Model(model)), attempt.engine()),
                Ok(Finding::Exhausted(reason)) | Err(reason @ Reason::Memory) => {
                    obstacle.get_or_insert(reason);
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
    (Answer::Unknown(obstacle.unwrap_or(Reason::Quantifiers)), Engine::Ground)
}
