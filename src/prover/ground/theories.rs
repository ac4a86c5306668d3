//! Congruence closure and linear arithmetic, side by side under the SAT solver.

use super::arithmetic::{Arithmetic, Relation};
use super::congruence::Congruence;
use super::sat::{Lemma, Lit, Propagation, Theory, Trail, Var};
use crate::logic::{Clause, Rule};
use crate::prover::Budget;
use rustc_hash::FxHashMap;

pub enum Label {
    /// A clause as it was given, before its atoms were normalised.
    Stated(Clause, Rule),
    /// A theory's explanation, in the SAT solver's own literals.
    Explained(Rule),
}

/// Why a theory implied a literal.
#[derive(Clone, Copy)]
pub enum Ground {
    /// The equality watch with this number fired.
    Congruence(u32),
    /// This bound, an upper one if the flag is set, decides the atom.
    Bound(Lit, bool),
}

#[derive(Default)]
pub struct Theories {
    pub congruence: Congruence,
    pub arithmetic: Arithmetic,
    /// Whether two integers are tried as different even if their values are the same.
    pub avoids_equalities: bool,
    /// How much of the trail the theories have seen.
    seen: usize,
    grounds: FxHashMap<Lit, Ground>,
    consequences: Vec<(Lit, Ground)>,
}

impl Theory for Theories {
    type Label = Label;

    fn propagate(&mut self, trail: &Trail, implied: &mut Vec<Lit>, budget: &mut Budget) -> Propagation<Label> {
        self.consequences.clear();
        while let Some(&lit) = trail.lits().get(self.seen) {
            if let Some(conflict) = self.arithmetic.assert(lit, trail, &mut self.consequences, budget) {
                return Ok(Some(conflict));
            }
            self.congruence.assert(lit);
            self.seen += 1;
            budget.charge(1);
        }
        self.congruence.close(&mut self.consequences, budget);
        for &(lit, ground) in self.consequences.iter().filter(|(lit, _)| !trail.is_true(*lit)) {
            self.grounds.insert(lit, ground);
            implied.push(lit);
        }
        // The simplex method is the dear part, so it waits until nothing else propagates.
        if implied.is_empty() { self.arithmetic.check(budget) } else { Ok(None) }
    }

    fn explain(&mut self, lit: Lit) -> Lemma<Label> {
        match self.grounds[&lit] {
            Ground::Congruence(watch) => {
                Lemma { lits: self.congruence.explain(watch), label: Label::Explained(Rule::Congruence) }
            }
            Ground::Bound(bound, is_upper) => self.arithmetic.explain(lit, bound, is_upper),
        }
    }

    fn open_level(&mut self) {
        self.congruence.open_level();
        self.arithmetic.simplex.open_level();
    }

    fn backtrack(&mut self, level: usize, assigned: usize) {
        self.seen = self.seen.min(assigned);
        self.congruence.backtrack(level);
        self.arithmetic.simplex.backtrack(level);
    }

    fn phase(&self, var: Var) -> Option<bool> {
        let is_avoided = || self.arithmetic.constraint(var).is_some_and(|own| own.relation != Relation::AtMost);
        if self.avoids_equalities && is_avoided() { Some(false) } else { self.arithmetic.phase(var) }
    }
}
