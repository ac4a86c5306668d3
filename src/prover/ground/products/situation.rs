//! A candidate's arithmetic, read back as polynomials.

use crate::logic::{Monomial, Op, Polynomial, Term, Terms};
use crate::number::Integer;
use crate::prover::ground::arithmetic::Relation;
use crate::prover::ground::nodes::Kind;
use crate::prover::ground::simplex::Unknown;
use crate::prover::ground::{Candidate, Solver};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// What the lemmas are chosen from.
pub struct Situation {
    /// The value of each monomial that is an unknown.
    pub values: FxHashMap<Monomial, Integer>,
    /// Each product, whether it is relevant, and whether its value is wrong.
    pub products: Vec<Product>,
    /// The relevant polynomials that are 0.
    pub equations: Vec<Polynomial>,
    /// Those of them that do not just give an unknown the value at which the search has pinned it.
    pub general_equations: Vec<Polynomial>,
    /// The relevant polynomials that are at least 0.
    pub inequalities: Vec<Polynomial>,
    /// The relevant polynomials that are not 0.
    pub disequations: Vec<Polynomial>,
}

pub struct Product {
    pub monomial: Monomial,
    pub is_relevant: bool,
    pub is_wrong: bool,
}

impl Situation {
    pub fn relevant(&self) -> impl Iterator<Item = &Product> {
        self.products.iter().filter(|product| product.is_relevant)
    }

    /// A monomial that is no unknown yet counts as the product of its factors.
    pub fn value(&self, polynomial: &Polynomial) -> Integer {
        polynomial.summands().iter().fold(Integer::ZERO, |sum, (monomial, coefficient)| {
            let factors = monomial.factors().iter().map(|&factor| self.factor_value(factor));
            sum + self.values.get(monomial).cloned().unwrap_or_else(|| factors.fold(Integer::ONE, |a, b| a * b))
                * coefficient
        })
    }

    /// The polynomial or its negation, whichever is not negative now.
    pub fn magnitude(&self, polynomial: Polynomial) -> Polynomial {
        if self.value(&polynomial).is_negative() { polynomial.negated() } else { polynomial }
    }

    pub fn factor_value(&self, factor: Term) -> Integer {
        self.values.get(&Monomial::new([factor])).cloned().unwrap_or_default()
    }

    pub fn new_monomials(&self, polynomial: &Polynomial) -> usize {
        polynomial.variable_part().iter().filter(|(monomial, _)| !self.values.contains_key(monomial)).count()
    }
}

impl Solver {
    pub(super) fn situation(&self, terms: &Terms, candidate: &Candidate) -> Situation {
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
        let stated = self.stated_values(terms, candidate);
        fixed.extend(&stated);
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

    /// The unknowns that a relevant equation fixes; and the fixed remainders by numerals, which have few values to go through.
    fn stated_values(&self, terms: &Terms, candidate: &Candidate) -> BTreeSet<Unknown> {
        let arithmetic = &self.sat.theory.arithmetic;
        let true_atoms = candidate.relevance.lits.iter().filter(|lit| lit.is_positive());
        let constraints = true_atoms.filter_map(|lit| arithmetic.constraint(lit.var()));
        let equated = constraints.filter(|own| own.relation != Relation::AtMost).map(|own| own.unknown);
        let is_residue = |term: Term| matches!(terms.op(term), Op::Remainder(_)) && !terms.is_nonlinear(term);
        let infos = candidate.relevance.nodes.iter().map(|&node| self.nodes.info(node));
        let residues = infos.filter(|info| is_residue(info.term)).filter_map(|info| info.unknown);
        equated.chain(residues).filter(|&unknown| arithmetic.simplex.is_fixed(unknown)).collect()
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
