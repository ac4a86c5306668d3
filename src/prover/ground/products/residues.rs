//! Products modulo small numbers. The residues of the factors fix that of the product, and there are only so many cases.

use super::Situation;
use super::basis::Consequence;
use crate::logic::{Monomial, Op, Polynomial, Term, Terms};
use crate::number::{Integer, Rounding};
use crate::prover::Budget;
use crate::prover::ground::Solver;
use std::collections::{BTreeMap, BTreeSet};

/// The most cases for one product: its modulus, to the power of the number of its distinct factors.
const MAX_CASES: i64 = 100;

impl Solver {
    pub(super) fn add_residue_lemmas(&mut self, terms: &mut Terms, situation: &Situation, budget: &mut Budget) -> bool {
        let mut is_any_new = false;
        for (modulus, monomial) in products_by_modulus(situation) {
            budget.charge(10);
            is_any_new |= self.add_residue_lemma(terms, situation, monomial, &modulus) == Some(true);
        }
        is_any_new
    }

    /// Writes each factor as a multiple of the modulus plus its present residue, and multiplies out.
    fn add_residue_lemma(
        &mut self,
        terms: &mut Terms,
        situation: &Situation,
        monomial: &Monomial,
        modulus: &Integer,
    ) -> Option<bool> {
        let divisor = terms.int(modulus.clone());
        let (mut equations, mut multipliers) = (Vec::new(), BTreeMap::new());
        // The factors so far in their new form, and the others as they were.
        let (mut written, mut rest) = (Polynomial::constant(Integer::ONE), monomial.clone());
        for &factor in monomial.factors() {
            let (_, residue) = situation.factor_value(factor).div_rem(modulus, Rounding::Euclid)?;
            let quotient = terms.make(Op::Quotient(Rounding::Euclid), &[factor, divisor]);
            let form = Polynomial::factor(quotient).scaled(modulus).offset(residue);
            let equation = Polynomial::factor(factor).minus(&form);
            if equations.last() != Some(&equation) {
                equations.push(equation);
            }
            rest = rest.without(&Monomial::new([factor]));
            let multiplier: &mut Polynomial = multipliers.entry(equations.len() - 1).or_default();
            *multiplier = multiplier.plus(&written.times(&Polynomial::monomial(rest.clone()))?);
            written = written.times(&form)?;
        }
        let polynomial = Polynomial::monomial(monomial.clone()).minus(&written);
        Some(self.add_identity(terms, &equations, &Consequence { polynomial, multipliers }))
    }
}

/// The wrong products, each with the coefficients of the equations about its factors: `x·x = 4·q + r` and
/// `x = 2·q + r` say something of `x·x` modulo 4 and 2.
fn products_by_modulus(situation: &Situation) -> BTreeSet<(Integer, &Monomial)> {
    let mut pairs = BTreeSet::new();
    for monomial in situation.relevant().filter(|product| product.is_wrong).map(|product| &product.monomial) {
        let distinct = monomial.factors().chunk_by(Term::eq).count() as u32;
        let has_few_cases =
            |modulus: &i64| modulus.checked_pow(distinct).is_some_and(|cases| (2..=MAX_CASES).contains(&cases));
        let is_about = |equation: &&Polynomial| equation.factors().any(|factor| monomial.factors().contains(&factor));
        let summands = situation.general_equations.iter().filter(is_about).flat_map(Polynomial::variable_part);

        let moduli = summands.filter_map(|(_, coefficient)| coefficient.abs().to_i64()).filter(has_few_cases);
        pairs.extend(moduli.map(|modulus| (modulus.into(), monomial)));
    }
    pairs
}
