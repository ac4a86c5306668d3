//! Products of unknowns. The simplex method takes each monomial for an unknown of its own; when its value is not the product of
//! the factors' values, lemmas that the current values break cut that solution off. General lemmas come before those that
//! mention the values, since only the general ones can finish a proof over unbounded integers.

mod basis;
mod ideal;
mod order;
mod remainders;
mod residues;
mod situation;
mod squares;
mod tactic;

pub use tactic::Tactic;

use super::{Candidate, Solver};
use crate::logic::{Term, Terms};
use crate::prover::Budget;
use situation::{Product, Situation};
use std::collections::BTreeMap;

impl Solver {
    /// Queues lemmas against the candidate's wrong products. Whether it found any.
    pub fn refine_products(&mut self, terms: &mut Terms, candidate: &Candidate, budget: &mut Budget) -> bool {
        let situation = self.situation(terms, candidate);
        budget.charge(4 * situation.values.len() as u64);
        let (general, all) = (&situation.general_equations, &situation.equations);
        let relevant: Vec<_> = situation.relevant().collect();
        if self.add_remainder_lemmas(terms, candidate, &situation, budget) {
            return true;
        }
        if !self.tactic.is_algebraic {
            return self.add_ideal_lemmas(terms, &situation, all, &relevant, budget)
                || self.add_square_lemmas(terms, &situation, budget)
                || self.add_order_lemmas(terms, &situation, budget);
        }
        self.add_ideal_lemmas(terms, &situation, general, &relevant, budget)
            || self.add_square_lemmas(terms, &situation, budget)
            || self.add_quotient_lemmas(terms, &situation, budget)
            || (self.tactic.splits_early() && self.add_residue_lemmas(terms, &situation, budget))
            || self.add_order_lemmas(terms, &situation, budget)
            || (general != all && self.add_ideal_lemmas(terms, &situation, all, &relevant, budget))
            || self.add_residue_lemmas(terms, &situation, budget)
    }

    /// Those of the candidate's products, each with the number of products that have it.
    pub fn factors(&self, candidate: &Candidate) -> BTreeMap<Term, usize> {
        let mut counts = BTreeMap::new();
        for &product in self.nodes.products.iter().filter(|&&node| candidate.relevance.contains(node)) {
            for run in self.nodes.info(product).parts.chunk_by(|a, b| a == b) {
                *counts.entry(self.nodes.info(run[0]).term).or_default() += 1;
            }
        }
        counts
    }
}
