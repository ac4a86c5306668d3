//! Conflict-driven clause learning, with a hook for a theory.
//!
//! Variables and clauses are added at level 0 only; saved phases then restore the last assignment quickly. Every clause has an
//! entry in the [`Log`], which outlives its deletion.

mod analyze;
mod clauses;
mod log;
mod order;
mod search;
#[cfg(test)]
mod tests;
mod trail;

pub use log::{Derivation, Entry, Log};
pub use trail::{Lit, Trail, Var};

use crate::prover::{Budget, Reason};
use clauses::Clauses;
use order::Order;
use trail::Cause;

/// A clause that a theory knows to be valid, and why.
pub struct Lemma<L> {
    pub lits: Vec<Lit>,
    pub label: L,
}

/// Its methods default to those of no theory at all.
pub trait Theory {
    /// What the log keeps about a clause that is given.
    type Label;

    /// Takes in the new part of the trail. Gives a lemma whose literals are all false, or else adds consequences to `implied`.
    fn propagate(&mut self, _trail: &Trail, _implied: &mut Vec<Lit>, _budget: &mut Budget) -> Propagation<Self::Label> {
        Ok(None)
    }

    /// A lemma with `lit`, whose other literals were false when `lit` was implied.
    fn explain(&mut self, _lit: Lit) -> Lemma<Self::Label> {
        unreachable!("a theory that implies literals explains them")
    }

    fn open_level(&mut self) {}

    /// Undoes the levels above `level`, which leaves `assigned` literals on the trail.
    fn backtrack(&mut self, _level: usize, _assigned: usize) {}

    /// The value that would cost the theory no work.
    fn phase(&self, _var: Var) -> Option<bool> {
        None
    }
}

pub type Propagation<L> = Result<Option<Lemma<L>>, Reason>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The trail assigns every variable.
    Satisfiable,
    /// The entry is that of the empty clause.
    Unsatisfiable(Entry),
}

pub struct Solver<T: Theory> {
    pub theory: T,
    trail: Trail,
    clauses: Clauses,
    order: Order,
    log: Log<T::Label>,
    /// How much of the trail has gone through the watches.
    propagated: usize,
    /// For each variable of level 0, the entry of its unit clause, once an analysis has needed it.
    unit_entries: Vec<Option<Entry>>,
    seen: Vec<bool>,
    refutation: Option<Entry>,
    conflicts: u64,
    restarts: u64,
}

impl<T: Theory> Solver<T> {
    pub fn new(theory: T, log: Log<T::Label>) -> Self {
        Self {
            theory,
            trail: Trail::default(),
            clauses: Clauses::default(),
            order: Order::default(),
            log,
            propagated: 0,
            unit_entries: Vec::new(),
            seen: Vec::new(),
            refutation: None,
            conflicts: 0,
            restarts: 0,
        }
    }

    /// A variable that is tried as false first.
    pub fn new_var(&mut self) -> Var {
        self.clauses.add_var();
        self.order.add_var();
        self.unit_entries.push(None);
        self.seen.push(false);
        self.trail.add_var()
    }

    pub fn add_clause(&mut self, lits: &[Lit], label: T::Label) {
        self.backtrack(0);
        let mut lits = lits.to_vec();
        lits.sort_unstable();
        lits.dedup();
        let is_tautology = lits.windows(2).any(|pair| pair[0] == !pair[1]);
        if self.refutation.is_some() || is_tautology || lits.iter().any(|&lit| self.trail.is_true(lit)) {
            return;
        }
        let entry = self.log.push(&lits, Derivation::Given(label));
        lits.sort_by_key(|&lit| self.trail.is_true(!lit));
        match lits.iter().take_while(|&&lit| !self.trail.is_true(!lit)).count() {
            0 => self.refute(&lits, entry),
            1 => self.trail.assign(lits[0], Cause::Clause(self.clauses.store(&lits, entry, None))),
            _ => {
                let clause = self.clauses.store(&lits, entry, None);
                self.clauses.watch(clause);
            }
        }
    }

    pub fn trail(&self) -> &Trail {
        &self.trail
    }

    pub fn log(&self) -> &Log<T::Label> {
        &self.log
    }

    /// An estimate in bytes.
    pub fn memory(&self) -> usize {
        self.clauses.memory() + self.log.memory() + 96 * self.seen.len()
    }

    pub fn backtrack(&mut self, level: usize) {
        if level < self.trail.level() {
            self.trail.backtrack(level, |lit| self.order.release(lit));
            self.propagated = self.trail.lits().len();
            self.theory.backtrack(level, self.propagated);
        }
    }
}
