//! Polynomial identities under the current equations: each product is rewritten by their Gröbner basis.

use super::basis::{Basis, Consequence};
use super::{Product, Situation};
use crate::logic::{Literal, Polynomial, Rule, Terms};
use crate::prover::Budget;
use crate::prover::ground::Solver;
use std::collections::BTreeSet;

impl Solver {
    pub(super) fn add_ideal_lemmas(
        &mut self,
        terms: &mut Terms,
        situation: &Situation,
        equations: &[Polynomial],
        products: &[&Product],
        budget: &mut Budget,
    ) -> bool {
        let equations = linked_to_products(situation, equations);
        let mut basis = Basis::complete(&equations);
        budget.charge(4 * std::mem::take(&mut basis.work) as u64);
        let mut consequences: Vec<_> = products.iter().filter_map(|p| basis.rewrite(&p.monomial)).collect();
        budget.charge(4 * basis.work as u64);
        // Critical pairs make many products that lead nowhere.
        basis.rules.retain(|rule| situation.new_monomials(&rule.polynomial) == 0);
        self.derived_equations =
            basis.rules.iter().map(|rule| rule.polynomial.clone()).filter(|p| p.degree() > 1).collect();
        consequences.append(&mut basis.rules);
        consequences.retain(|consequence| !consequence.is_linear());
        if consequences.iter().all(|consequence| situation.value(&consequence.polynomial).is_zero()) {
            return false;
        }
        consequences.iter().fold(false, |is_any_new, own| self.add_identity(terms, &equations, own) | is_any_new)
    }

    /// Says that the consequence follows from the equations that it combines. Whether that is news.
    pub(super) fn add_identity(&mut self, terms: &mut Terms, equations: &[Polynomial], identity: &Consequence) -> bool {
        let zero = terms.int(0);
        let mut vanishes = |polynomial: &Polynomial| {
            let term = polynomial.to_term(terms);
            Literal::holds(terms.equal(term, zero))
        };
        let mut clause: Vec<_> = identity.multipliers.keys().map(|&number| !vanishes(&equations[number])).collect();
        let conclusion = vanishes(&identity.polynomial);
        clause.iter().for_each(|premise| self.add_trichotomy(terms, premise.atom));
        clause.push(conclusion);
        let multipliers = identity.multipliers.values().map(|multiplier| multiplier.to_term(terms)).collect();
        self.add_lemma(clause, Rule::Ideal(multipliers))
    }
}

/// The equations that share a factor with a relevant product, directly or through each other.
pub(super) fn linked_to_products(situation: &Situation, equations: &[Polynomial]) -> Vec<Polynomial> {
    let mut factors: BTreeSet<_> = situation.relevant().flat_map(|p| p.monomial.factors()).copied().collect();
    let (mut linked, mut rest) = (Vec::new(), equations.to_vec());
    loop {
        let known = linked.len();
        linked.extend(rest.extract_if(.., |equation| equation.factors().any(|factor| factors.contains(&factor))));
        if linked.len() == known {
            return linked;
        }
        factors.extend(linked[known..].iter().flat_map(Polynomial::factors));
    }
}
