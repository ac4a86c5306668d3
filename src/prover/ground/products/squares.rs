//! Squares are not negative. Which squares matter to an inequality is found by completing them, one after the other.

use super::Situation;
use crate::logic::{Monomial, Polynomial, Terms};
use crate::number::Integer;
use crate::prover::Budget;
use crate::prover::ground::Solver;

const MAX_SQUARES: usize = 8;

impl Solver {
    pub(super) fn add_square_lemmas(&mut self, terms: &mut Terms, situation: &Situation, budget: &mut Budget) -> bool {
        let mut is_any_new = false;
        for inequality in situation.inequalities.iter().filter(|inequality| inequality.degree() > 1) {
            budget.charge(4 * inequality.summands().len() as u64);
            for base in refuting_squares(inequality).unwrap_or_default() {
                is_any_new |= self.add_sign_lemma(terms, &base, &base);
                is_any_new |= self.add_sign_lemma(terms, &base.negated(), &base.negated());
            }
        }
        is_any_new
    }
}

/// Polynomials such that a positive multiple of this one, plus multiples of their squares, is a negative number.
fn refuting_squares(inequality: &Polynomial) -> Option<Vec<Polynomial>> {
    let (mut rest, mut bases) = (inequality.negated(), Vec::new());
    while rest.degree() > 0 && bases.len() < MAX_SQUARES {
        let (root, weight) =
            rest.variable_part().iter().find_map(|(monomial, weight)| Some((root(monomial)?, weight)))?;
        if weight.is_negative() {
            return None;
        }
        // With `rest = w·m² + l·m + r`, the square of `2w·m + l` is `4w·rest` up to summands without `m`.
        let cofactors =
            rest.summands().iter().filter_map(|(monomial, c)| Some((monomial.divided_by(&root)?, c.clone())));
        let base = Polynomial::new(cofactors.chain([(root.clone(), weight.clone())]).collect());
        rest = rest.scaled(&(weight * &Integer::from(4))).minus(&base.times(&base)?);
        bases.push(base);
    }
    rest.as_constant()?.is_positive().then_some(bases)
}

fn root(monomial: &Monomial) -> Option<Monomial> {
    let half = Monomial::new(monomial.factors().iter().step_by(2).copied());
    (half.times(&half) == *monomial).then_some(half)
}
