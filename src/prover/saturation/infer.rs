//! The conclusion of each generating inference, and its conditions on the order. The search and the proof both draw them here.
//!
//! The first premise has scope 0 and the second scope 1.

use super::Saturation;
use super::bank::Id;
use super::clause::{ClauseId, Generation, Lit, Lits, Occurrence, Place};
use super::unify::Scope;
use crate::logic::Terms;

impl Generation {
    pub fn premises(self) -> (ClauseId, Option<ClauseId>) {
        match self {
            Self::Superposition { from, into } => (from.clause, Some(into.place.clause)),
            Self::EqualityResolution(place) | Self::Factoring(place, _) => (place.clause, None),
            Self::SummandFactoring(clause, ..) => (clause, None),
            Self::Extensionality(first, second) => (first.clause, Some(second.clause)),
            Self::Chaining(first, second) => (first.place.clause, Some(second.place.clause)),
        }
    }
}

impl Saturation {
    /// Starts the unifier of an inference.
    pub(super) fn unify_for(&mut self, generation: Generation) -> bool {
        let Self { unifier, bank, store, .. } = self;
        unifier.reset();
        match generation {
            Generation::Superposition { from, into } => unifier.unify(bank, (store.sides(from).0, 0), (into.term, 1)),
            Generation::EqualityResolution(place) => {
                let (left, right) = store.sides(place);
                unifier.unify(bank, (left, 0), (right, 0))
            }
            Generation::Factoring(first, second) => {
                unifier.unify(bank, (store.sides(first).0, 0), (store.sides(second).0, 0))
            }
            Generation::Extensionality(first, second) => {
                let ((x, y), (s, t)) = (store.sides(first), store.sides(second));
                unifier.unify(bank, (x, 0), (s, 1)) && unifier.unify(bank, (y, 0), (t, 1))
            }
            Generation::SummandFactoring(_, first, second) => unifier.unify(bank, (first, 0), (second, 0)),
            Generation::Chaining(first, second) => unifier.unify(bank, (first.term, 0), (second.term, 1)),
        }
    }

    /// The conclusion under the unifier from [`Self::unify_for`], unless the order rules the inference out.
    pub(super) fn conclude(&mut self, terms: &mut Terms, generation: Generation) -> Option<Lits> {
        let mut lits = Lits::new();
        match generation {
            Generation::Superposition { from, into } => self.superpose(from, into, &mut lits)?,
            Generation::EqualityResolution(place) => self.add_rest(place, 0, true, &mut lits)?,
            Generation::Factoring(first, second) => {
                self.keeps_direction(first, 0)?;
                self.add_rest(first, 0, true, &mut lits)?;
                let others = Lit::new(self.store.sides(first).1, self.store.sides(second).1, false);
                lits.push(self.instance(others, 0));
            }
            Generation::Extensionality(first, second) => {
                self.add_rest(first, 0, false, &mut lits)?;
                self.add_rest(second, 1, false, &mut lits)?;
            }
            Generation::SummandFactoring(clause, ..) => {
                lits = Lits::from_slice(self.store.lits(clause)).into_iter().map(|lit| self.instance(lit, 0)).collect();
            }
            Generation::Chaining(first, second) => {
                self.add_rest(first.place, 0, false, &mut lits)?;
                self.add_rest(second.place, 1, false, &mut lits)?;
                let [.., sum] = self.chaining_lemma(terms, first, second);
                lits.push(self.converter.import_literal(&mut self.bank, terms, sum));
            }
        }
        for index in 0..self.unifier.constraints.len() {
            let (a, b) = self.unifier.constraints[index];
            lits.push(Lit::new(self.unifier.apply(&mut self.bank, a), self.unifier.apply(&mut self.bank, b), false));
        }
        Some(lits)
    }

    /// Simultaneous superposition: every occurrence of the subterm in the clause is replaced.
    fn superpose(&mut self, from: Place, into: Occurrence, lits: &mut Lits) -> Option<()> {
        self.keeps_direction(from, 0)?;
        if into.is_unique {
            self.keeps_direction(into.place, 1)?;
            let target = into.place.clause;
            if self.store.lits(target).len() > 1 && !self.store[target].has_selection {
                self.add_rest(into.place, 1, true, &mut Lits::new())?;
            }
        }
        let Self { unifier, bank, store, .. } = self;
        let replacement = (store.sides(from).1, 0);
        for lit in store.lits(into.place.clause) {
            lits.push(lit.map(|side| unifier.apply_replacing(bank, (side, 1), into.term, replacement)));
        }
        self.add_rest(from, 0, true, lits)
    }

    pub(super) fn instance(&mut self, lit: Lit, scope: Scope) -> Lit {
        // The order is stable under substitution.
        Lit { oriented: lit.oriented, ..lit.map(|side| self.unifier.apply(&mut self.bank, (side, scope))) }
    }

    /// Fails if the unifier makes the side at `place` no greater than the other one.
    fn keeps_direction(&mut self, place: Place, scope: Scope) -> Option<()> {
        let lit = self.store.lit(place);
        if lit.oriented || self.is_unordered(lit) {
            return Some(());
        }
        let (side, other): (Id, Id) = self.instance(lit, scope).sides(place.flipped);
        (side != other && !self.order.greater(&self.bank, other, side)).then_some(())
    }

    /// Adds the instances of the other literals of the clause. With `is_ordered`, it fails if the literal at `place` had to be
    /// maximal and is so no longer.
    fn add_rest(&mut self, place: Place, scope: Scope, is_ordered: bool, lits: &mut Lits) -> Option<()> {
        let (start, length) = (lits.len(), self.store.lits(place.clause).len());
        for index in (0..length).filter(|&index| index != usize::from(place.index)) {
            let lit = self.store.lits(place.clause)[index];
            lits.push(self.instance(lit, scope));
        }
        if !is_ordered || length == 1 || self.store[place.clause].has_selection {
            return Some(());
        }
        let own = self.instance(self.store.lit(place), scope);
        (!lits[start..].iter().any(|&other| self.order.literal_greater(&self.bank, other, own))).then_some(())
    }
}
