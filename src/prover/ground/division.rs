//! What quotients and remainders mean, as lemmas.

use super::Solver;
use crate::logic::{Literal, Op, Rule, Term, Terms};
use crate::number::Rounding;

impl Solver {
    pub(super) fn define_division(&mut self, terms: &mut Terms, rounding: Rounding, dividend: Term, divisor: Term) {
        let quotient = terms.make(Op::Quotient(rounding), &[dividend, divisor]);
        let remainder = terms.make(Op::Remainder(rounding), &[dividend, divisor]);
        let zero = terms.int(0);
        let negated_divisor = terms.make_normal(Op::Neg, &[divisor]);
        let multiple = terms.make(Op::Mul, &[divisor, quotient]);
        let restored = terms.make_normal(Op::Add, &[multiple, remainder]);
        let undefined = Literal::holds(terms.equal(divisor, zero));
        let mut lemmas = vec![vec![undefined, Literal::holds(terms.equal(dividend, restored))]];
        let mut less = |left, right| Literal::holds(terms.make(Op::Less, &[left, right]));
        let (positive_divisor, negative_divisor) = (less(zero, divisor), less(divisor, zero));
        let (not_negative, not_positive) = (!less(remainder, zero), !less(zero, remainder));
        lemmas.push(vec![!positive_divisor, less(remainder, divisor)]);
        match rounding {
            Rounding::Euclid => {
                lemmas
                    .extend([vec![!negative_divisor, less(remainder, negated_divisor)], vec![undefined, not_negative]]);
            }
            Rounding::Floor => lemmas.extend([
                vec![!positive_divisor, not_negative],
                vec![!negative_divisor, not_positive],
                vec![!negative_divisor, less(divisor, remainder)],
            ]),
            Rounding::Truncate => lemmas.extend([
                vec![!positive_divisor, less(negated_divisor, remainder)],
                vec![!negative_divisor, less(remainder, negated_divisor)],
                vec![!negative_divisor, less(divisor, remainder)],
                vec![undefined, less(dividend, zero), not_negative],
                vec![undefined, less(zero, dividend), not_positive],
            ]),
        }
        for lemma in lemmas {
            self.add_lemma(lemma, Rule::Division);
        }
    }
}
