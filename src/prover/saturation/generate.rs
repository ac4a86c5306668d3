//! Activating the given clause: finding its partners, and drawing every generating inference with them.

use super::bank::Id;
use super::clause::{ClauseId, Derivation, Draft, Generation, Lineage, Lit, Occurrence, Place, State};
use super::index::{FingerprintIndex, Retrieval, Sites};
use super::signature::SortId;
use super::{Indexes, Saturation};
use crate::logic::Terms;
use smallvec::SmallVec;

/// The indexes of the literals that are open to inferences.
pub type Eligible = SmallVec<[usize; 4]>;

impl Saturation {
    pub(super) fn activate(&mut self, terms: &mut Terms, given: ClauseId) {
        let eligible = self.select(given);
        let sites = self.sites(terms, given, &eligible);
        self.store.set_state(given, State::Active);
        // The clause meets itself once: as the second premise here, and not below.
        self.indexes.add_sites(&self.bank, &self.store, &sites);
        for &from in &sites.from {
            let side = self.store.sides(from).0;
            self.meet(terms, side, |indexes| &indexes.into, |into| Some(Generation::Superposition { from, into }));
        }
        for &into in &sites.into {
            let generation = |from: Place| (from.clause != given).then_some(Generation::Superposition { from, into });
            self.meet(terms, into.term, |indexes| &indexes.from, generation);
        }
        for &(own, is_positive) in &sites.summands {
            let generation = |other: Occurrence| match is_positive {
                true => Some(Generation::Chaining(own, other)),
                false => (other.place.clause != given).then_some(Generation::Chaining(other, own)),
            };
            self.meet(terms, own.term, |indexes| &indexes.summands[usize::from(!is_positive)], generation);
        }
        self.infer_within(terms, given, &eligible, &sites);
        self.resolve_extensionality(terms, given, &eligible);
        self.add_trichotomy(terms, given);
        self.active.push((given, eligible));
    }

    pub(super) fn sites(&self, terms: &Terms, id: ClauseId, eligible: &[usize]) -> Sites {
        let mut sites = Sites::default();
        for &index in eligible {
            self.add_literal_sites(&mut sites, id, index);
            let (lit, place) = (self.store.lits(id)[index], Place::new(id, index, false));
            if self.is_inequality(lit) && lit.positive {
                let summands = self.open_summands(terms, lit).into_iter();
                sites.summands.extend(summands.map(|(term, sign)| (Occurrence { place, term, is_unique: true }, sign)));
            }
        }
        sites.into.sort_by_key(|occurrence| occurrence.term);
        sites.into.dedup_by(|later, earlier| {
            earlier.is_unique &= later.term != earlier.term || later.place == earlier.place;
            later.term == earlier.term
        });
        sites
    }

    pub(super) fn add_literal_sites(&self, sites: &mut Sites, id: ClauseId, index: usize) {
        let (bank, lit) = (&self.bank, self.store.lits(id)[index]);
        let is_inequality = self.is_inequality(lit);
        let directions = if self.is_unordered(lit) { &[false, true] } else { lit.directions() };
        for &flipped in directions {
            let (place, side) = (Place::new(id, index, flipped), lit.sides(flipped).0);
            // The ground solver knows all there is to know about integer constants.
            let is_arithmetic = |term: Id| {
                bank.sort(term) == SortId::INT
                    && (term.is_variable() || bank.is_polynomial(term) || bank.arity(term) == 0)
            };
            if lit.positive && !is_inequality && !side.is_truth_value() && !is_arithmetic(side) {
                sites.from.push(place);
            }
            let is_top_closed = is_inequality || (lit.is_atom() && lit.positive && !self.atoms_are_terms);
            bank.walk(side, &mut |term| {
                if !(term.is_truth_value() || is_arithmetic(term) || (term == side && is_top_closed)) {
                    sites.into.push(Occurrence { place, term, is_unique: true });
                }
                true
            });
        }
    }

    /// Draws the inference with each entry whose term unifies with `query`.
    fn meet<T: Copy>(
        &mut self,
        terms: &mut Terms,
        query: Id,
        index: impl Fn(&Indexes) -> &FingerprintIndex<T>,
        generation: impl Fn(T) -> Option<Generation>,
    ) {
        let mut lists: SmallVec<[(Id, u32); 16]> = SmallVec::new();
        index(&self.indexes).search(&self.bank, query, Retrieval::Unifiable, |term, list| lists.push((term, list)));
        for (term, list) in lists {
            let is_solved_elsewhere = self.has_arithmetic && self.bank.is_ground(term) && self.bank.is_ground(query);
            if is_solved_elsewhere && (term != query || self.bank.sort(term) == SortId::INT) {
                continue;
            }
            let mut is_unified = false;
            for position in 0..index(&self.indexes).entries(list).len() {
                self.bank.tick(2);
                let Some(generation) = generation(index(&self.indexes).entries(list)[position]) else { continue };
                let (first, second) = generation.premises();
                if !self.store.is_indexed(first) || second.is_some_and(|second| !self.store.is_indexed(second)) {
                    continue;
                }
                // The entries of a list share their term, and so their unifier.
                if is_unified {
                    self.unifier.forget_instances();
                } else if !self.unify_for(generation) {
                    break;
                }
                is_unified = true;
                self.draw(terms, generation);
            }
        }
    }

    fn attempt(&mut self, terms: &mut Terms, generation: Generation) {
        if self.unify_for(generation) {
            self.draw(terms, generation);
        }
    }

    fn draw(&mut self, terms: &mut Terms, generation: Generation) {
        self.bank.tick(20);
        let Some(lits) = self.conclude(terms, generation).and_then(|lits| self.tidy(&lits)) else { return };
        let (first, second) = generation.premises();
        let (a, b) = (self.store[first].lineage, self.store[second.unwrap_or(first)].lineage);
        let lineage = Lineage {
            conditions: self.splitter.sets.union(a.conditions, b.conditions),
            age: a.age.max(b.age).saturating_add(1),
            from_goal: a.from_goal || b.from_goal,
            from_input: a.from_input || b.from_input,
        };
        self.fresh.push_back(Draft { lits, derivation: Derivation::Generated(generation), lineage });
    }

    /// Equality resolution and all kinds of factoring.
    fn infer_within(&mut self, terms: &mut Terms, given: ClauseId, eligible: &[usize], sites: &Sites) {
        let lits: SmallVec<[Lit; 8]> = self.store.lits(given).into();
        for &index in eligible {
            let lit = lits[index];
            let summands = if self.is_arithmetic(lit) { self.applications(lit) } else { SmallVec::new() };
            for (position, &first) in summands.iter().enumerate() {
                for &second in summands[..position].iter().filter(|&&second| second != first) {
                    if !self.bank.is_ground(first) || !self.bank.is_ground(second) {
                        self.attempt(terms, Generation::SummandFactoring(given, first, second));
                    }
                }
            }
            if !lit.positive && !lit.is_atom() && !self.bank.is_polynomial(lit.left) && !lit.is_ground(&self.bank) {
                self.attempt(terms, Generation::EqualityResolution(Place::new(given, index, false)));
            }
        }
        for &first in &sites.from {
            for (index, lit) in
                lits.iter().enumerate().filter(|&(i, lit)| lit.positive && i != usize::from(first.index))
            {
                for flipped in [false, true].into_iter().filter(|&flipped| !flipped || !lit.is_atom()) {
                    self.attempt(terms, Generation::Factoring(first, Place::new(given, index, flipped)));
                }
            }
        }
    }

    /// Resolves `x = y ∨ C` with a selected `s ≠ t`, which the order would not allow, to ask for a proof that `s = t`.
    fn resolve_extensionality(&mut self, terms: &mut Terms, given: ClauseId, eligible: &[usize]) {
        let lits: SmallVec<[Lit; 8]> = self.store.lits(given).into();
        if let Some(index) = self.extensionality_literal(terms, &lits) {
            let own = Place::new(given, index, false);
            self.extensionalities.push(own);
            for position in 0..self.disequations.len() {
                self.attempt_if_live(terms, own, self.disequations[position]);
            }
        }
        for &index in eligible {
            let lit = lits[index];
            if !lit.positive && !lit.is_atom() && lit.is_ground(&self.bank) && self.is_extensional(terms, lit.left) {
                let own = Place::new(given, index, false);
                self.disequations.push(own);
                for position in 0..self.extensionalities.len() {
                    self.attempt_if_live(terms, self.extensionalities[position], own);
                }
            }
        }
    }

    fn attempt_if_live(&mut self, terms: &mut Terms, equation: Place, disequation: Place) {
        self.bank.tick(1);
        if self.store.is_indexed(equation.clause) && self.store.is_indexed(disequation.clause) {
            self.attempt(terms, Generation::Extensionality(equation, disequation));
        }
    }

    fn is_extensional(&self, terms: &Terms, term: Id) -> bool {
        let sort = self.bank.sort(term);
        terms.array_parts(self.bank.signature.sorts()[usize::from(sort.0)]).is_some()
            || (self.strategy.guesses_extensionality && sort != SortId::INT && sort != SortId::BOOL)
    }

    /// The only equation between variables in a short clause that has no disequation of their sort.
    fn extensionality_literal(&self, terms: &Terms, lits: &[Lit]) -> Option<usize> {
        let is_bare = |lit: &Lit| lit.positive && lit.left.is_variable() && lit.right.is_variable();
        let index = lits.iter().position(is_bare).filter(|_| (2..=3).contains(&lits.len()))?;
        let sort = self.bank.sort(lits[index].left);
        let is_in_the_way = |lit: &Lit| is_bare(lit) || (!lit.positive && self.bank.sort(lit.left) == sort);
        let is_alone = lits.iter().filter(|lit| is_in_the_way(lit)).count() == 1;
        (is_alone && self.is_extensional(terms, lits[index].left)).then_some(index)
    }
}
