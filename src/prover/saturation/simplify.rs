//! Simplification of a clause by the indexed ones (forward), and of those by a new clause (backward).

use super::Saturation;
use super::bank::Id;
use super::clause::{ClauseId, Derivation, Draft, Lit, Lits, Place, State};
use super::index::key_literal;
use super::matching::{Features, Subsumption, instantiate};
use super::signature::SortId;
use super::split::Conditions;
use crate::logic::Terms;
use std::cmp::Ordering;

/// Rewriting and arithmetic follow different orders, so they take turns only so often.
const MAX_ROUNDS: usize = 6;

impl Saturation {
    /// Orients the literals and drops the false and the repeated ones; `None` for a tautology.
    pub(super) fn tidy(&self, lits: &[Lit]) -> Option<Lits> {
        let mut tidy = Lits::new();
        for &lit in lits {
            self.bank.tick(3 + tidy.len());
            if lit.left == lit.right || (lit.left.is_truth_value() && lit.right.is_truth_value()) {
                if (lit.left == lit.right) == lit.positive {
                    return None;
                }
                continue;
            }
            let lit = self.orient(lit);
            match tidy.iter().find(|other| other.has_atom_of(lit)) {
                Some(other) if other.positive != lit.positive => return None,
                Some(_) => {}
                None => tidy.push(lit),
            }
        }
        Some(tidy)
    }

    fn orient(&self, lit: Lit) -> Lit {
        let (left, right) = lit.sides(lit.left.is_truth_value());
        let oriented = |left, right| Lit { left, right, positive: lit.positive, oriented: true };
        if right == Id::FALSE && !self.atoms_are_terms {
            return Lit { positive: !lit.positive, ..oriented(left, Id::TRUE) };
        }
        if lit.oriented || right.is_truth_value() {
            return oriented(left, right);
        }
        match self.order.compare(&self.bank, left, right) {
            Some(Ordering::Greater) if !self.bank.is_polynomial(left) => oriented(left, right),
            Some(Ordering::Less) if !self.bank.is_polynomial(right) => oriented(right, left),
            _ if left.is_variable() => Lit::new(right, left, lit.positive),
            _ => Lit::new(left, right, lit.positive),
        }
    }

    /// Takes a clause out of the search in favour of clauses that hold under the conditions `by`.
    pub(super) fn retire(&mut self, id: ClauseId, by: Conditions) {
        self.dead += usize::from(self.store.is_indexed(id));
        let is_frozen = self.splitter.freeze(id, self.store[id].lineage.conditions, by);
        self.store.set_state(id, if is_frozen { State::Frozen } else { State::Idle });
        self.is_referenced |= is_frozen;
    }

    /// Retires `parent`, and gives the simpler clause that replaces it, unless that is a tautology.
    fn replacement(&mut self, parent: ClauseId, lits: &[Lit], derivation: Derivation, by: Conditions) -> Option<Draft> {
        self.retire(parent, by);
        let mut draft = self.store.child(parent, self.tidy(lits)?, derivation);
        draft.lineage.conditions = self.splitter.sets.union(draft.lineage.conditions, by);
        Some(draft)
    }

    pub(super) fn replace(&mut self, parent: ClauseId, lits: &[Lit], derivation: Derivation) -> Option<ClauseId> {
        let draft = self.replacement(parent, lits, derivation, Conditions::NONE)?;
        Some(self.store.push(&draft))
    }

    /// The clause in its simplest form, or `None` if it is redundant. Only a `thorough` pass tries subsumption by non-units.
    pub(super) fn simplify(&mut self, terms: &mut Terms, mut id: ClauseId, thorough: bool) -> Option<ClauseId> {
        for _ in 0..MAX_ROUNDS {
            if self.has_arithmetic {
                id = self.normalise_arithmetic(terms, id)?;
            }
            let Some(rewritten) = self.demodulate(id) else { break };
            id = self.store.push(&rewritten?);
            if !self.has_arithmetic || self.is_oversized(id) {
                break;
            }
        }
        if self.is_oversized(id) {
            return Some(id);
        }
        if self.store.lits(id).iter().any(|&lit| self.permutations.joins(&mut self.bank, lit)) {
            self.retire(id, Conditions::NONE);
            return None;
        }
        while let Some((by, subsumption)) = self.unit_subsumer(id).or_else(|| self.subsumer(id, thorough)) {
            let draft = self.apply_subsumption(id, by, subsumption)?;
            id = self.store.push(&draft);
        }
        Some(id)
    }

    /// `None` if no rule applies; otherwise the clause is retired.
    pub(super) fn demodulate(&mut self, parent: ClauseId) -> Option<Option<Draft>> {
        let start = self.rewriter.trace_length();
        let lits = self.rewriter.rewrite(&mut self.bank, &self.store, parent, self.is_complete && self.has_started)?;
        let end = self.rewriter.trace_length();
        let (mut by, mut from_goal) = (Conditions::NONE, false);
        for link in self.rewriter.steps(start, end) {
            let lineage = self.store[link.rule.clause].lineage;
            by = self.splitter.sets.union(by, lineage.conditions);
            from_goal |= lineage.from_goal;
        }
        let mut draft = self.replacement(parent, &lits, Derivation::Rewriting { parent, start, end }, by);
        draft.iter_mut().for_each(|draft| draft.lineage.from_goal |= from_goal);
        Some(draft)
    }

    fn apply_subsumption(&mut self, parent: ClauseId, by: ClauseId, subsumption: Subsumption) -> Option<Draft> {
        let lineage = self.store[by].lineage;
        let Subsumption::Resolves(index) = subsumption else {
            self.retire(parent, lineage.conditions);
            return None;
        };
        let mut lits = Lits::from_slice(self.store.lits(parent));
        lits.remove(index);
        let derivation = Derivation::SubsumptionResolution { parent, by, index: index as u16 };
        let mut draft = self.replacement(parent, &lits, derivation, lineage.conditions)?;
        draft.lineage.from_goal |= lineage.from_goal;
        Some(draft)
    }

    fn unit_subsumer(&mut self, id: ClauseId) -> Option<(ClauseId, Subsumption)> {
        let Self { bank, store, indexes, .. } = self;
        let mut resolver = None;
        for (index, lit) in store.lits(id).iter().enumerate() {
            let mut sides = [lit.left, lit.right];
            match indexes.unit(bank, store, sides, id) {
                Some((unit, positive)) if positive == lit.positive => return Some((unit, Subsumption::Subsumes)),
                found => resolver = resolver.or(found.map(|(unit, _)| (unit, Subsumption::Resolves(index)))),
            }
            // An equation also follows from one between the only arguments in which its sides differ.
            while let Some(inner) = only_difference(bank, sides).filter(|_| lit.positive) {
                sides = inner;
                if let Some((unit, true)) = indexes.unit(bank, store, sides, id) {
                    return Some((unit, Subsumption::Subsumes));
                }
            }
        }
        resolver
    }

    fn subsumer(&mut self, id: ClauseId, thorough: bool) -> Option<(ClauseId, Subsumption)> {
        let lits = Some(self.store.lits(id)).filter(|lits| thorough && lits.len() > 1)?;
        self.indexes.subsumer(&mut self.bank, &self.store, &mut self.matcher, lits)
    }

    /// Lets the clause simplify the indexed ones, and indexes it to simplify those to come.
    pub(super) fn enlist(&mut self, id: ClauseId) {
        self.subsume_backward(id);
        self.store.set_state(id, State::Simplifying);
        self.splitter.depend(id, self.store[id].lineage.conditions);
        if let [unit] = *self.store.lits(id)
            && unit.positive
            && !unit.is_atom()
        {
            if self.store[id].lineage.conditions == Conditions::NONE {
                self.permutations.note(&self.bank, unit);
            }
            let is_arithmetic = self.bank.sort(unit.left) == SortId::INT;
            for &flipped in unit.directions().iter().filter(|_| unit.oriented || !is_arithmetic) {
                let place = Place::new(id, 0, flipped);
                if self.rewriter.add(&mut self.bank, &self.store, place, unit.oriented) {
                    self.demodulate_backward(place);
                }
            }
        }
        self.indexes.add_simplifier(&self.bank, id, self.store.lits(id));
        self.simplifying.push(id);
    }

    fn subsume_backward(&mut self, id: ClauseId) {
        let Self { bank, store, indexes, matcher, .. } = self;
        let (key, features) = (key_literal(bank, store.lits(id)), Features::of(bank, store.lits(id)));
        let pattern = if bank.size(key.right) > bank.size(key.left) { key.right } else { key.left };
        if pattern.is_variable() {
            return;
        }
        let is_instance = |bank: &mut _, term| {
            matcher.reset();
            matcher.matches(bank, pattern, term)
        };
        for victim in indexes.holders(bank, store, pattern, is_instance, |other| features.may_subsume(other)) {
            if let Some(found) = self.matcher.subsumption(&self.bank, self.store.lits(id), self.store.lits(victim)) {
                let draft = self.apply_subsumption(victim, id, found);
                self.fresh.extend(draft);
            }
        }
    }

    fn demodulate_backward(&mut self, place: Place) {
        let Self { bank, store, indexes, matcher, order, .. } = self;
        let ((left, right), is_oriented) = (store.sides(place), store.lit(place).oriented);
        let is_redex = |bank: &mut _, term| {
            matcher.reset();
            matcher.matches(bank, left, term)
                && (is_oriented
                    || order.may_exceed_instance(bank, term, right, matcher.bindings()) && {
                        let result = instantiate(bank, right, matcher.bindings());
                        order.greater(bank, term, result)
                    })
        };
        for victim in indexes.holders(bank, store, left, is_redex, |_| true) {
            // It must not rewrite itself.
            let state = self.store.state(victim);
            self.store.set_state(victim, State::Idle);
            match self.demodulate(victim) {
                Some(draft) => {
                    self.dead += 1;
                    self.fresh.extend(draft);
                }
                None => self.store.set_state(victim, state),
            }
        }
    }
}

fn only_difference(bank: &super::bank::Bank, [left, right]: [Id; 2]) -> Option<[Id; 2]> {
    if left.is_variable() || right.is_variable() || bank.head(left) != bank.head(right) {
        return None;
    }
    let mut differences = bank.args(left).iter().zip(bank.args(right)).filter(|(a, b)| a != b);
    differences.next().filter(|_| differences.next().is_none()).map(|(&a, &b)| [a, b])
}
