//! Products of unknowns. The simplex method takes each monomial for an unknown of its own; when its value is not the product of
//! the factors' values, lemmas that the current values break cut that solution off. General lemmas come before those that
//! mention the values, since only the general ones can finish a proof over unbounded integers.

mod basis;
mod ideal;
mod order;
mod remainders;
mod residues;
mod squares;
mod tactic;

pub use tactic::Tactic;

use super::arithmetic::Relation;
use super::nodes::Kind;
use super::simplex::Unknown;
use super::{Candidate, Solver};
use crate::logic::{Monomial, Polynomial, Term, Terms};
use crate::number::Integer;
use crate::prover::Budget;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

/// What the lemmas are chosen from.
struct Situation {
    /// The value of each monomial that is an unknown.
    values: FxHashMap<Monomial, Integer>,
    /// Each product, whether it is relevant, and whether its value is wrong.
    products: Vec<Product>,
    /// The relevant polynomials that are 0.
    equations: Vec<Polynomial>,
    /// Those of them that do not just give an unknown the value at which the search has pinned it.
    general_equations: Vec<Polynomial>,
    /// The relevant polynomials that are at least 0.
    inequalities: Vec<Polynomial>,
    /// The relevant polynomials that are not 0.
    disequations: Vec<Polynomial>,
}

struct Product {
    monomial: Monomial,
    is_relevant: bool,
    is_wrong: bool,
}

impl Situation {
    fn relevant(&self) -> impl Iterator<Item = &Product> {
        self.products.iter().filter(|product| product.is_relevant)
    }

    /// A monomial that is no unknown yet counts as the product of its factors.
    fn value(&self, polynomial: &Polynomial) -> Integer {
        polynomial.summands().iter().fold(Integer::ZERO, |sum, (monomial, coefficient)| {
            let factors = monomial.factors().iter().map(|&factor| self.factor_value(factor));
            sum + self.values.get(monomial).cloned().unwrap_or_else(|| factors.fold(Integer::ONE, |a, b| a * b))
                * coefficient
        })
    }

    /// The polynomial or its negation, whichever is not negative now.
    fn magnitude(&self, polynomial: Polynomial) -> Polynomial {
        if self.value(&polynomial).is_negative() { polynomial.negated() } else { polynomial }
    }

    fn factor_value(&self, factor: Term) -> Integer {
        self.values.get(&Monomial::new([factor])).cloned().unwrap_or_default()
    }

    fn new_monomials(&self, polynomial: &Polynomial) -> usize {
        polynomial.variable_part().iter().filter(|(monomial, _)| !self.values.contains_key(monomial)).count()
    }
}

impl Solver {
    /// Queues lemmas against the candidate's wrong products. Whether it found any.
    pub fn refine_products(&mut self, terms: &mut Terms, candidate: &Candidate, budget: &mut Budget) -> bool {
        let situation = self.situation(candidate);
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

    fn situation(&self, candidate: &Candidate) -> Situation {
        let arithmetic = &self.sat.theory.arithmetic;
        let unknowns = (0..arithmetic.sums.len() as u32).map(Unknown);
        let values =
            unknowns.filter_map(|unknown| Some((self.monomial(unknown)?, arithmetic.simplex.value(unknown).floor())));
        let products = self.nodes.products.iter().filter_map(|&node| {
            let monomial = self.monomial(self.nodes.info(node).unknown?)?;
            Some(Product {
                monomial,
                is_relevant: candidate.relevance.contains(node),
                is_wrong: self.is_wrong_product(node),
            })
        });
        let between_relevant = self.nodes.equalities.iter().map(|var| var.lit(true)).filter(|&lit| {
            let sides = &self.nodes.atoms()[lit.var().index()].parts;
            self.sat.trail().is_true(lit) && sides.iter().all(|&side| candidate.relevance.contains(side))
        });
        let (mut fixed, mut inequalities, mut disequations) = (BTreeSet::new(), Vec::new(), Vec::new());
        for lit in candidate.relevance.lits.iter().copied().chain(between_relevant) {
            let Some(constraint) = arithmetic.constraint(lit.var()) else { continue };
            if arithmetic.simplex.is_fixed(constraint.unknown) {
                fixed.insert(constraint.unknown);
            } else if constraint.relation == Relation::AtMost {
                let excess = self.polynomial(constraint.unknown).offset(-constraint.constant.floor());
                inequalities.push(if lit.is_positive() { excess.negated() } else { excess.offset(Integer::MINUS_ONE) });
            } else {
                disequations.push(self.polynomial(constraint.unknown).offset(-constraint.constant.floor()));
            }
        }
        let equation = |unknown| self.polynomial(unknown).offset(-arithmetic.simplex.value(unknown).floor());
        let equalities = candidate.relevance.lits.iter().filter(|lit| lit.is_positive());
        let stated: BTreeSet<_> = (equalities.filter_map(|lit| arithmetic.constraint(lit.var())))
            .filter_map(|constraint| (constraint.relation != Relation::AtMost).then_some(constraint.unknown))
            .collect();
        let is_general = |unknown: &Unknown| stated.contains(unknown) || self.nodes.monomial(*unknown).is_none();
        Situation {
            general_equations: fixed.iter().copied().filter(is_general).map(equation).collect(),
            values: values.collect(),
            products: products.collect(),
            equations: fixed.into_iter().map(equation).collect(),
            inequalities,
            disequations,
        }
    }

    fn monomial(&self, unknown: Unknown) -> Option<Monomial> {
        let info = self.nodes.monomial(unknown)?;
        Some(match info.kind {
            Kind::Product => Monomial::new(info.parts.iter().map(|&part| self.nodes.info(part).term)),
            _ => Monomial::new([info.term]),
        })
    }

    fn polynomial(&self, unknown: Unknown) -> Polynomial {
        let sum = &self.sat.theory.arithmetic.sums[unknown.index()];
        Polynomial::new(
            sum.iter().filter_map(|(part, coefficient)| Some((self.monomial(*part)?, coefficient.clone()))).collect(),
        )
    }
}
