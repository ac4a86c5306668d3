//! Bounds on variables, on their sums and differences and on what the program compares; and congruences.

use super::Guesser;
use crate::logic::{Monomial, Op, Polynomial, Sort, Term};
use crate::number::{Integer, Rounding};
use crate::verifier::infer::formula::{factors, is_scalar};
use crate::verifier::infer::tidy::{at_least_zero, difference, is_zero, negate};

/// How far a comparison of the program may be loosened.
const MOST_SLACK: i64 = 12;
const MOST_SCALES: usize = 5;
const LARGEST_MODULUS: i64 = 1 << 16;

impl Guesser<'_> {
    pub(super) fn bounds(&mut self) {
        for clue in &self.clues.atoms {
            if is_scalar(self.terms, clue.term) {
                self.loosen(clue.term, u32::from(!clue.is_goal));
            }
        }
        for flag in self.clues.of_sort(self.terms, Sort::BOOL) {
            let negated = negate(self.terms, flag);
            [flag, negated].into_iter().for_each(|literal| self.offer(literal, 1));
        }
        let variables = self.integers();
        let columns: Vec<_> = variables.iter().map(|&variable| self.column(variable)).collect();
        for (second, &variable) in variables.iter().enumerate().filter(|(_, v)| self.clues.is_assigned(**v)) {
            let (own, column) = (Polynomial::factor(variable), &columns[second]);
            self.confine(&own, &column.iter().flatten().copied().collect::<Vec<_>>(), 1);
            for first in 0..second {
                for (sign, cost) in [(-1, 2), (1, 5)] {
                    let combined = |(a, b): (&Option<i64>, &Option<i64>)| (*a)?.checked_add((*b)?.checked_mul(sign)?);
                    let values: Vec<_> = column.iter().zip(&columns[first]).filter_map(combined).collect();
                    self.confine(&own.plus(&Polynomial::factor(variables[first]).scaled(&sign.into())), &values, cost);
                }
            }
        }
    }

    /// The comparison in both directions, each loosened no more than the states ask: so a loop's condition gives its last value.
    fn loosen(&mut self, atom: Term, cost: u32) {
        let Some(slack) = difference(self.terms, atom).filter(|_| self.clues.varies(self.terms, atom)) else { return };
        let term = slack.to_term(self.terms);
        let values: Vec<_> = self.column(term).into_iter().flatten().collect();
        let is_linear = slack.degree() == 1 && factors(&slack).all(|factor| self.terms.is_variable(factor));
        if !matches!(self.terms.op(atom), Op::Less | Op::LessEq) {
            let is_zero_always = values.iter().all(|&value| value == 0);
            let negated = negate(self.terms, atom);
            [atom, negated]
                .into_iter()
                .for_each(|literal| self.offer(literal, cost + if is_zero_always { 0 } else { 3 }));
            if is_zero_always || !is_linear {
                return;
            }
        }
        for sign in [1, -1] {
            let least =
                values.iter().map(|value| value.saturating_mul(sign)).min().unwrap_or(0).clamp(-MOST_SLACK - 1, 0);
            let (signed, most) = (slack.scaled(&sign.into()), if is_linear { MOST_SLACK } else { 1 });
            for (rank, bound) in (0..).zip([least, least - 1]).filter(|(_, bound)| *bound >= -most) {
                let formula = at_least_zero(self.terms, &signed.offset((-bound).into()));
                self.offer(formula, cost + 2 * rank + if bound < -2 { 3 } else { 0 });
            }
        }
        if slack.variable_part().len() > 1 && is_linear {
            let constant = slack.constant_part().to_i64().unwrap_or(0);
            let values: Vec<_> = values.iter().map(|value| value.saturating_sub(constant)).collect();
            self.congruence(&slack.offset(-Integer::from(constant)), &values, cost + 4);
        }
    }

    /// Of one variable by a multiple of another, and by the sum of two; only where some state meets the bound.
    pub(super) fn wide_bounds(&mut self) {
        let variables = self.integers();
        let columns: Vec<_> = variables.iter().map(|&variable| self.column(variable)).collect();
        let scales = self.constants.iter().map(|constant| constant.abs()).filter(|&scale| scale > 2).take(MOST_SCALES);
        let (scales, count) = (scales.chain([2]).collect::<Vec<_>>(), variables.len());
        let mut sums = Vec::new();
        for (x, y) in (0..count).flat_map(|x| (0..count).map(move |y| (x, y))).filter(|(x, y)| x != y) {
            sums.extend(scales.iter().map(|&scale| vec![(x, 1), (y, -scale)]));
            sums.extend((0..y).filter(|&z| z != x).map(|z| vec![(x, 1), (y, -1), (z, -1)]));
        }
        for (sum, sign) in sums.iter().flat_map(|sum| [(sum, 1), (sum, -1)]) {
            let value = |row: usize| {
                sum.iter().try_fold(0_i64, |total, &(at, scale)| {
                    total.checked_add(columns[at][row]?.checked_mul(sign * scale)?)
                })
            };
            let mut values = (0..self.states.len()).filter_map(value);
            if let Some(least @ -1..=1) =
                values.try_fold(i64::MAX, |least, value| (value >= -1).then_some(least.min(value)))
            {
                let summands = sum.iter().map(|&(at, scale)| (Monomial::new([variables[at]]), (sign * scale).into()));
                let formula = at_least_zero(self.terms, &Polynomial::new(summands.collect()).offset((-least).into()));
                self.offer(formula, 5 + least.unsigned_abs() as u32);
            }
        }
    }

    fn confine(&mut self, term: &Polynomial, values: &[i64], cost: u32) {
        for sign in [1, -1] {
            let Some(least) = values.iter().map(|value| value.saturating_mul(sign)).min() else { return };
            let is_written = |&constant: &i64| least.abs_diff(constant * sign) <= 1;
            let mut bounds = Vec::new();
            if least.unsigned_abs() <= 2 || self.constants.iter().any(is_written) {
                bounds.push((least, if least.unsigned_abs() <= 1 { 0 } else { 2 }));
            }
            bounds.extend([(1, 1), (0, 0), (-1, 4)].into_iter().filter(|&(bound, _)| bound < least));
            if term.summands().len() == 1 {
                let written = self.constants.iter().map(|constant| constant * sign).filter(|&bound| bound < least);
                bounds.extend(written.max().map(|bound| (bound, 5)));
            }
            for (bound, extra) in bounds {
                let formula = at_least_zero(self.terms, &term.scaled(&sign.into()).offset((-bound).into()));
                self.offer(formula, cost + extra);
            }
        }
        self.congruence(term, values, cost + 3);
    }

    /// As `(term - r) % m == 0`, which holds whatever the sign.
    fn congruence(&mut self, term: &Polynomial, values: &[i64], cost: u32) {
        let Some(first) = values.first().map(|&first| Integer::from(first)) else { return };
        let mut modulus = Integer::ZERO;
        for &value in values {
            modulus = modulus.gcd(&(&Integer::from(value) - &first));
            if modulus.is_one() {
                return;
            }
        }
        if !modulus.is_zero() && modulus <= LARGEST_MODULUS.into() {
            let residue = &first - &(&first.div_floor(&modulus) * &modulus);
            let formula = self.divisible(&term.offset(-residue), modulus);
            self.offer(formula, cost);
        }
    }

    pub(super) fn divisible(&mut self, dividend: &Polynomial, modulus: Integer) -> Term {
        let operands = [dividend.to_term(self.terms), self.terms.int(modulus)];
        let remainder = self.terms.make(Op::Remainder(Rounding::Truncate), &operands);
        is_zero(self.terms, &Polynomial::factor(remainder))
    }
}
