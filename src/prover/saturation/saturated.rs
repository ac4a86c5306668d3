//! The answer of a search that has run out of inferences.

use super::clause::{Lit, Lits};
use super::matching::instantiate;
use super::{Saturation, Task, Verdict};
use crate::logic::Terms;

/// Nobody reads a larger set, so it gets no facts added.
const MAX_READABLE: usize = 500;

impl Saturation {
    pub(super) fn exhausted(&mut self, terms: &mut Terms, task: &Task) -> Verdict {
        if !self.is_complete || self.unifier.has_given_up {
            return Verdict::GaveUp;
        }
        let active = self.active.iter().map(|&(id, _)| id).filter(|&id| self.store.is_indexed(id));
        let mut kept: Vec<Lits> =
            active.chain(self.definitions.iter().copied()).map(|id| self.store.lits(id).into()).collect();
        if kept.len() <= MAX_READABLE {
            self.add_evident_facts(&mut kept);
        }
        let mut clauses: Vec<_> = kept.iter().map(|lits| self.export_lits(terms, lits)).collect();
        clauses.extend(self.pure.iter().map(|&index| task.clauses[index].literals.clone()));
        Verdict::Saturated(clauses)
    }

    /// Adds the ground literals that one resolution with a ground unit gives. The order spares the search some of those, but
    /// they are what a reader looks for.
    fn add_evident_facts(&mut self, clauses: &mut Vec<Lits>) {
        let is_fact = |lits: &&Lits| lits.len() == 1 && lits[0].is_atom() && lits[0].is_ground(&self.bank);
        let facts: Vec<_> = clauses.iter().filter(is_fact).map(|lits| lits[0]).collect();
        let pairs = clauses.iter().filter(|lits| lits.len() == 2);
        let rules: Vec<_> = pairs.flat_map(|lits| [(lits[0], lits[1]), (lits[1], lits[0])]).collect();
        for fact in facts {
            for &(resolved, other) in &rules {
                let unit = Lits::from_iter(self.resolvent(fact, resolved, other));
                if !unit.is_empty() && clauses.len() < 2 * MAX_READABLE && !clauses.contains(&unit) {
                    clauses.push(unit);
                }
            }
        }
    }

    /// What is left of `resolved ∨ other`, if the fact refutes an instance of the first and that makes the second ground.
    fn resolvent(&mut self, fact: Lit, resolved: Lit, other: Lit) -> Option<Lit> {
        let Self { bank, matcher, .. } = self;
        matcher.reset();
        let mut resolves =
            resolved.is_atom() && resolved.positive != fact.positive && matcher.matches(bank, resolved.left, fact.left);
        other.for_each_variable(bank, &mut |variable| resolves &= bank.contains(resolved.left, variable));
        let instance = resolves.then(|| other.map(|side| instantiate(bank, side, matcher.bindings())))?;
        self.tidy(&[instance])?.first().copied()
    }
}
