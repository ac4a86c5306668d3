//! The engines behind one interface, so that they can take turns.

use super::finite_model::find_model;
use super::ground::Tactic;
use super::induction::InductionSearch;
use super::instantiation::{Finding, Search, SmallModelSearch};
use super::prepared::Prepared;
use super::relay::Relay;
use super::saturation::{Saturation, Strategy, Task, Verdict};
use super::{Budget, Engine, Options, Reason};
use crate::logic::Terms;

/// An engine at work on one problem.
pub trait Attempt {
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
pub struct Restarts<'a> {
    pub prepared: &'a Prepared<'a>,
    /// That of the next search.
    pub tactic: Tactic,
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
pub struct FiniteModelSearch<'a>(pub &'a Prepared<'a>);

impl Attempt for FiniteModelSearch<'_> {
    fn run(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<Finding, Reason> {
        Ok(find_model(terms, self.0, budget)?.map_or(Finding::Exhausted(Reason::Quantifiers), Finding::Model))
    }

    fn engine(&self) -> Engine {
        Engine::ModelFinder
    }
}

/// Saturation on the check of a program. It is set up in its first turn, which an easy check never comes to.
pub struct SaturationSearch<'a> {
    prepared: &'a Prepared<'a>,
    options: &'a Options,
    strategy: Strategy,
    state: Option<(Task<'a>, Saturation)>,
}

impl<'a> SaturationSearch<'a> {
    pub fn new(prepared: &'a Prepared<'a>, options: &'a Options, strategy: Strategy) -> Self {
        Self { prepared, options, strategy, state: None }
    }
}

impl Attempt for SaturationSearch<'_> {
    fn run(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<Finding, Reason> {
        let (task, search) = self.state.get_or_insert_with(|| {
            let task = Task::new(terms, &self.prepared.simplified, &self.prepared.clauses, self.options);
            let search = Saturation::new(terms, &task, self.strategy);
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
