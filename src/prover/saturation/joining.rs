//! Ground joinability. An equation that rewriting cannot prove may still be redundant, because each of its ground instances can
//! be rewritten with unorientable equations. Constants in every order stand in for those instances, which is a guess.

use super::Saturation;
use super::bank::Id;
use super::cases::renumbering;
use super::clause::ClauseId;
use super::matching::instantiate;
use super::signature::SortId;
use crate::logic::{Origin, Terms};

/// The test takes the factorial of this many normal forms.
const MAX_VARIABLES: usize = 6;

impl Saturation {
    /// For a clause whose variables are numbered from 0.
    pub(super) fn is_ground_joinable(&mut self, terms: &mut Terms, id: ClauseId) -> bool {
        let &[lit] = self.store.lits(id) else { return false };
        // A rule with conditions could go away.
        if !lit.positive || lit.is_atom() || !self.splitter.variables.is_empty() {
            return false;
        }
        let variables = renumbering(&self.bank, &[lit]);
        if !(2..=MAX_VARIABLES).contains(&variables.len()) {
            return false;
        }
        let mut ranks: Vec<_> = (0..variables.len()).collect();
        loop {
            let value = |(&variable, &rank)| self.placeholder(terms, self.bank.sort(variable), rank);
            let values: Vec<_> = variables.iter().zip(&ranks).map(value).collect();
            let instance = lit.map(|side| instantiate(&mut self.bank, side, &values));
            if !self.rewriter.joins(&mut self.bank, &self.store, instance.left, instance.right) {
                return false;
            }
            if !next_permutation(&mut ranks) {
                return true;
            }
        }
    }

    fn placeholder(&mut self, terms: &mut Terms, sort: SortId, rank: usize) -> Id {
        let known = self.placeholders.entry(sort).or_default();
        while known.len() <= rank {
            let constant =
                terms.fresh_constant("placeholder", self.bank.signature.sorts()[usize::from(sort.0)], Origin::Named);

            known.push(self.converter.import(&mut self.bank, terms, constant));
        }
        known[rank]
    }
}

/// Steps to the next one in lexicographic order, if there is one.
fn next_permutation(ranks: &mut [usize]) -> bool {
    let Some(pivot) = ranks.windows(2).rposition(|pair| pair[0] < pair[1]) else { return false };
    ranks[pivot + 1..].reverse();
    let greater = pivot + 1 + ranks[pivot + 1..].partition_point(|&rank| rank < ranks[pivot]);
    ranks.swap(pivot, greater);
    true
}
