//! Division by an unknown. Quotient and remainder are unique: where the equations make a remainder congruent to another small
//! value, the difference is a multiple of the divisor, and the signs of products show that it is 0.

use super::Situation;
use super::basis::{Basis, Consequence};
use super::ideal::linked_to_products;
use crate::logic::{Op, Polynomial, Terms};
use crate::number::Integer;
use crate::prover::Budget;
use crate::prover::ground::{Candidate, Solver};

const MAX_DIVISORS: usize = 8;
/// How many values a remainder is compared with, besides 0 and the other remainders.
const MAX_OTHER_VALUES: usize = 16;

/// The equations, and after them the divisor as one more.
struct Modulo {
    generators: Vec<Polynomial>,
    basis: Basis,
}

/// `difference + multiple · divisor = 0`.
struct Congruence {
    identity: Consequence,
    multiple: Polynomial,
}

impl Modulo {
    fn new(equations: &[Polynomial], divisor: &Polynomial) -> Self {
        let generators = [equations, std::slice::from_ref(divisor)].concat();
        Self { basis: Basis::complete(&generators), generators }
    }

    /// For two polynomials with one normal form.
    fn congruence(&self, left: &Consequence, right: &Consequence) -> Option<Congruence> {
        let (one, minus_one) = (Polynomial::constant(Integer::ONE), Polynomial::constant(Integer::MINUS_ONE));
        let mut multipliers = right.combined(&one, &minus_one, left)?.multipliers;
        let multiple = multipliers.remove(&(self.generators.len() - 1))?.negated();
        let mut multiples = multipliers.iter().map(|(&number, multiplier)| self.generators[number].times(multiplier));
        let polynomial = multiples.try_fold(Polynomial::default(), |sum, multiple| Some(sum.plus(&multiple?)))?;
        Some(Congruence { identity: Consequence { polynomial, multipliers }, multiple })
    }
}

impl Solver {
    pub(super) fn add_remainder_lemmas(
        &mut self,
        terms: &mut Terms,
        candidate: &Candidate,
        situation: &Situation,
        budget: &mut Budget,
    ) -> bool {
        let by_divisor = self.remainders_by_divisor(terms, candidate, situation);
        if by_divisor.is_empty() {
            return false;
        }
        let equations = linked_to_products(situation, &situation.general_equations);
        let mut is_any_new = false;
        for (size, remainders) in by_divisor.into_iter().take(MAX_DIVISORS) {
            let mut modulo = Modulo::new(&equations, &size);
            budget.charge(4 * std::mem::take(&mut modulo.basis.work) as u64);
            for congruence in broken_congruences(&mut modulo, situation, &size, &remainders) {
                is_any_new |=
                    !congruence.identity.is_linear() && self.add_identity(terms, &equations, &congruence.identity);
                for multiple in [congruence.multiple.negated(), congruence.multiple] {
                    is_any_new |= self.add_sign_lemma(terms, &multiple, &size);
                    is_any_new |= self.add_sign_lemma(terms, &multiple.offset(Integer::MINUS_ONE), &size);
                }
            }
            budget.charge(4 * modulo.basis.work as u64);
        }
        is_any_new
    }

    /// Each divisor stands for itself and its negation, with the sign that makes it positive now.
    fn remainders_by_divisor(
        &self,
        terms: &Terms,
        candidate: &Candidate,
        situation: &Situation,
    ) -> Vec<(Polynomial, Vec<Polynomial>)> {
        let mut by_divisor: Vec<(_, Vec<_>)> = Vec::new();
        for term in candidate.relevance.nodes.iter().map(|&node| self.nodes.info(node).term) {
            if matches!(terms.op(term), Op::Remainder(_)) && terms.is_nonlinear(term) {
                let (size, remainder) =
                    (situation.magnitude(Polynomial::of(terms, terms.args(term)[1])), Polynomial::factor(term));
                match by_divisor.iter_mut().find(|(known, _)| *known == size) {
                    Some((_, remainders)) => remainders.push(remainder),
                    None => by_divisor.push((size, vec![remainder])),
                }
            }
        }
        by_divisor
    }

    /// Multiplies each linear comparison of a quotient by its divisor, and then rewrites the products that this brought in.
    pub(super) fn add_quotient_lemmas(
        &mut self,
        terms: &mut Terms,
        situation: &Situation,
        budget: &mut Budget,
    ) -> bool {
        let strict = situation.disequations.iter().map(|p| situation.magnitude(p.clone()).offset(Integer::MINUS_ONE));
        let (mut is_any_new, mut has_quotients) = (false, false);
        for comparison in situation.inequalities.iter().cloned().chain(strict).filter(|p| p.degree() == 1) {
            for factor in comparison.factors() {
                if matches!(terms.op(factor), Op::Quotient(_)) && terms.is_nonlinear(factor) {
                    let size = situation.magnitude(Polynomial::of(terms, terms.args(factor)[1]));
                    is_any_new |= self.add_sign_lemma(terms, &comparison, &size);
                    has_quotients = true;
                }
            }
        }
        let others: Vec<_> = situation.products.iter().filter(|product| !product.is_relevant).collect();
        is_any_new
            || (has_quotients && self.add_ideal_lemmas(terms, situation, &situation.general_equations, &others, budget))
    }
}

/// For each remainder, a congruence with a value near enough to be equal to it, where the current values miss that.
fn broken_congruences(
    modulo: &mut Modulo,
    situation: &Situation,
    size: &Polynomial,
    remainders: &[Polynomial],
) -> Vec<Congruence> {
    let reach = situation.value(size);
    let summands = modulo.generators.iter().flat_map(Polynomial::variable_part);
    let mut others: Vec<_> = summands.map(|(monomial, _)| monomial.clone()).collect();
    others.extend(situation.relevant().map(|product| product.monomial.clone()));
    others.sort_unstable();
    others.dedup();
    let is_small = |other: &Polynomial| !remainders.contains(other) && situation.value(other).abs() < reach;
    let others = others.into_iter().map(Polynomial::monomial).filter(is_small).take(MAX_OTHER_VALUES);
    let values: Vec<_> = remainders
        .iter()
        .cloned()
        .chain([Polynomial::default()])
        .chain(remainders.iter().map(Polynomial::negated))
        .chain(others)
        .collect();
    let forms: Vec<_> = values.iter().map(|value| modulo.basis.normal_form(value)).collect();
    let broken = |position: usize| {
        let form = forms[position].as_ref()?;
        let later = values.iter().zip(&forms).skip(position + 1);
        later.into_iter().find_map(|(value, other)| {
            let other = other.as_ref().filter(|other| other.polynomial == form.polynomial)?;
            let difference = situation.value(&values[position].minus(value));
            let congruence = modulo.congruence(form, other).filter(|_| difference.abs() < reach)?;
            (!difference.is_zero() || !situation.value(&congruence.multiple).is_zero()).then_some(congruence)
        })
    };
    (0..remainders.len()).filter_map(broken).collect()
}
