//! Literal selection. A complete selection is one negative literal, or else all maximal literals.

use super::Saturation;
use super::clause::{ClauseId, Lit};
use super::generate::Eligible;
use super::index::{Retrieval, Sites};
use super::strategy::Selection;

impl Saturation {
    pub(super) fn select(&mut self, id: ClauseId) -> Eligible {
        let lits = self.store.lits(id);
        if lits.len() == 1 {
            return Eligible::from_slice(&[0]);
        }
        if self.has_arithmetic && lits.iter().any(|&lit| self.is_arithmetic(lit)) {
            let eligible = self.select_with_arithmetic(lits);
            self.store.set_selection(id, true);
            return eligible;
        }
        let maximal = || (0..lits.len()).filter(|&index| self.order.is_maximal(&self.bank, lits, index)).collect();
        let chosen = self.choose(id, &maximal);
        let eligible = chosen.map_or_else(maximal, |index| Eligible::from_slice(&[index]));
        self.store.set_selection(id, chosen.is_some());
        eligible
    }

    fn choose(&self, id: ClauseId, maximal: &impl Fn() -> Eligible) -> Option<usize> {
        let (bank, lits) = (&self.bank, self.store.lits(id));
        let all = || 0..lits.len();
        let negative = || all().filter(|&index| !lits[index].positive);
        let size = |index: usize| i64::from(lits[index].size(bank));
        let variables = |index: usize| {
            i64::from(bank.variable_occurrences(lits[index].left) + bank.variable_occurrences(lits[index].right))
        };
        let is_bare = |lit: Lit| lit.left.is_variable() && lit.right.is_variable();
        let imbalance = |lit: Lit| i64::from(bank.size(lit.left).abs_diff(bank.size(lit.right)));
        let complex = |&index: &usize| match lits[index] {
            lit if is_bare(lit) => (2, 0),
            lit if lit.is_ground(bank) => (1, -size(index)),
            lit => (0, imbalance(lit)),
        };
        let shares_predicate = |index: usize| {
            let predicate = |lit: Lit| (lit.is_atom() && !lit.left.is_variable()).then(|| bank.head(lit.left));
            lits.iter().any(|&other| other.positive && predicate(other) == predicate(lits[index]))
        };
        let specific = |&index: &usize| (2 * size(index) - 3 * variables(index), !lits[index].positive);
        match self.strategy.selection {
            Selection::Maximal => None,
            Selection::Largest => negative().max_by_key(|&index| (size(index), -variables(index))),
            Selection::Smallest => negative().min_by_key(|&index| (size(index), variables(index))),
            Selection::Complex => negative().max_by_key(complex),
            Selection::MaximalComplex => {
                let maximal = maximal();
                let key = |index: &usize| {
                    let (class, measure) = complex(index);
                    (class == 2, maximal.contains(index), class, !shares_predicate(*index), measure)
                };
                negative().max_by_key(key).filter(|_| maximal.len() > 1 || !lits[maximal[0]].positive)
            }
            Selection::Unconcluded => negative().max_by_key(|index| {
                let left = lits[*index].left;
                let is_rare =
                    lits[*index].is_atom() && !left.is_variable() && !bank.signature[bank.head(left)].is_concluded;
                (is_rare, lits[*index].is_ground(bank), !shares_predicate(*index), specific(index))
            }),
            Selection::Specific => {
                let maximal = maximal();
                negative().max_by_key(specific).filter(|_| maximal.len() > 1 || !lits[maximal[0]].positive)
            }
            Selection::Lookahead => {
                let best = negative().map(|index| (self.partners(id, index), -specific(&index).0, index)).min()?;
                let maximal = maximal();
                let are_positive = maximal.iter().all(|&index| lits[index].positive);
                let are_better = are_positive && maximal.iter().map(|&i| self.partners(id, i)).sum::<usize>() < best.0;
                (!are_better).then_some(best.2)
            }
            Selection::AnySpecific => all().max_by_key(specific),
            Selection::AnyLookahead => all().min_by_key(|index| (self.partners(id, *index), -specific(index).0)),
        }
    }

    /// An estimate of the inferences that the literal would take part in now.
    fn partners(&self, id: ClauseId, index: usize) -> usize {
        let mut sites = Sites::default();
        self.add_literal_sites(&mut sites, id, index);
        let (from, into, mut count) = (&self.indexes.from, &self.indexes.into, 0);
        for &place in &sites.from {
            let side = self.store.sides(place).0;
            count += if side.is_variable() { 1 << 20 } else { 0 };
            into.search(&self.bank, side, Retrieval::Unifiable, |_, list| count += into.entries(list).len());
        }
        for occurrence in &sites.into {
            from.search(&self.bank, occurrence.term, Retrieval::Unifiable, |_, list| count += from.entries(list).len());
        }
        count
    }
}
