//! The search loop: propagate, learn or decide, and now and then restart.

use super::trail::Cause;
use super::{Derivation, Entry, Lemma, Lit, Solver, Status, Theory};
use crate::prover::{Budget, Reason};

const RESTART_UNIT: u64 = 64;
const CONFLICTS_BETWEEN_REDUCTIONS: u64 = 3_000;
const WATCH_VISITS_PER_STEP: usize = 24;

impl<T: Theory> Solver<T> {
    /// A search that ran out of budget goes on where it stopped.
    pub fn solve(&mut self, budget: &mut Budget) -> Result<Status, Reason> {
        let mut restart_at = self.conflicts + RESTART_UNIT * luby(self.restarts);
        loop {
            if let Some(entry) = self.refutation {
                return Ok(Status::Unsatisfiable(entry));
            }
            if let Some((lits, entry)) = self.propagate(budget)? {
                self.conflicts += 1;
                self.learn(lits, entry, budget);
                if self.conflicts.is_multiple_of(CONFLICTS_BETWEEN_REDUCTIONS) {
                    self.clauses.reduce(&self.trail);
                    budget.check_memory(self.memory())?;
                }
            } else if self.conflicts >= restart_at {
                self.restarts += 1;
                restart_at = self.conflicts + RESTART_UNIT * luby(self.restarts);
                self.backtrack(0);
            } else if let Some(saved) = self.order.next(&self.trail) {
                let lit = self.theory.phase(saved.var()).map_or(saved, |positive| saved.var().lit(positive));
                self.theory.open_level();
                self.trail.assign(lit, Cause::Decision);
            } else {
                return Ok(Status::Satisfiable);
            }
        }
    }

    /// Runs the clauses and the theory to a fixed point, or to a false clause.
    fn propagate(&mut self, budget: &mut Budget) -> Result<Option<(Vec<Lit>, Entry)>, Reason> {
        let mut implied = Vec::new();
        loop {
            budget.spend(1)?;
            let mut work = 0;
            while let Some(&lit) = self.trail.lits().get(self.propagated) {
                self.propagated += 1;
                work += WATCH_VISITS_PER_STEP / 3;
                if let Some(clause) = self.clauses.propagate(!lit, &mut self.trail, &mut work) {
                    budget.charge((work / WATCH_VISITS_PER_STEP) as u64);
                    return Ok(Some((self.clauses.lits(clause).to_vec(), self.clauses.cite(clause))));
                }
            }
            budget.charge((work / WATCH_VISITS_PER_STEP) as u64);
            if let Some(lemma) = self.theory.propagate(&self.trail, &mut implied, budget)? {
                return Ok(Some(self.record(lemma)));
            }
            for lit in implied.drain(..) {
                if self.trail.is_true(!lit) {
                    let lemma = self.theory.explain(lit);
                    return Ok(Some(self.record(lemma)));
                } else if !self.trail.is_true(lit) {
                    self.trail.assign(lit, Cause::Theory);
                }
            }
            if self.propagated == self.trail.lits().len() {
                return Ok(None);
            }
        }
    }

    pub(super) fn record(&mut self, lemma: Lemma<T::Label>) -> (Vec<Lit>, Entry) {
        let entry = self.log.push(&lemma.lits, Derivation::Given(lemma.label));
        (lemma.lits, entry)
    }
}

/// 1, 1, 2, 1, 1, 2, 4, …
fn luby(index: u64) -> u64 {
    let mut position = index + 1;
    while !(position + 1).is_power_of_two() {
        position -= (1 << position.ilog2()) - 1;
    }
    position.div_ceil(2)
}
