//! Quantifiers in a model: by listing a finite sort or a short range, and otherwise by quantifier elimination.

use super::{Evaluation, Evaluator, Inexact};
use crate::logic::{Op, Polynomial, Quantifier, Sort, Term, Value};
use crate::number::Integer;

/// Up to this length, listing a range is cheaper than eliminating its variable.
const SHORT_RANGE: i64 = 64;
const LONGEST_RANGE: i64 = 20_000;
const MAX_NARROWING_DEPTH: usize = 8;
/// How far from 0 a witness is tried when nothing else works.
const PROBE_RADIUS: i64 = 3;

#[derive(Clone, Default)]
struct Range {
    least: Option<Integer>,
    most: Option<Integer>,
}

impl Range {
    fn len(&self) -> Option<i64> {
        (self.most.as_ref()? - self.least.as_ref()? + Integer::ONE).max(Integer::ZERO).to_i64()
    }

    fn hull(&self, other: &Self) -> Self {
        let both = |a: &Option<Integer>, b: &Option<Integer>| a.clone().zip(b.clone());
        Self {
            least: both(&self.least, &other.least).map(|(a, b)| a.min(b)),
            most: both(&self.most, &other.most).map(|(a, b)| a.max(b)),
        }
    }

    fn first_values(&self, count: i64) -> Vec<Value> {
        let start = match (&self.least, &self.most) {
            (Some(least), _) => least.clone(),
            (None, Some(most)) => most - &Integer::from(count - 1),
            (None, None) => Integer::from(-count / 2),
        };
        (0..count).map(|offset| Value::Int(&start + &Integer::from(offset))).collect()
    }
}

/// Values for some variables.
pub type Witness = Vec<(Term, Value)>;

impl Evaluator<'_> {
    pub(super) fn quantified(&mut self, quantifier: Quantifier, variables: &[Term], body: Term) -> Evaluation<bool> {
        let wanted = quantifier == Quantifier::Exists;
        Ok(self.witness(variables, body, wanted)?.is_some() == wanted)
    }

    /// Values of the variables for which the body is `wanted`, or `None` if there are none.
    pub fn witness(&mut self, variables: &[Term], body: Term, wanted: bool) -> Result<Option<Witness>, Inexact> {
        let Some(&first) = variables.first() else {
            return Ok((self.truth(body)? == wanted).then(Vec::new));
        };
        // Narrowing and elimination both go through all the variables for each of them.
        self.burn(variables.len().saturating_pow(2) / 8)?;
        for &variable in variables {
            if let Some(values) = self.model.values_of(self.terms, self.terms.sort(variable))? {
                return self.try_values(variable, values, variables, body, wanted);
            }
        }
        if let Some(&array) = variables.iter().find(|&&variable| self.terms.sort(variable) != Sort::INT) {
            let some_array = vec![Value::first(self.terms, self.terms.sort(array))];
            return self.try_values(array, some_array, variables, body, wanted)?.map(Some).ok_or(Inexact);
        }
        let ranges = self.ranges(variables, body, wanted);
        let lengths = ranges.iter().enumerate().filter_map(|(position, range)| Some((range.len()?, position)));
        let shortest = lengths.min().filter(|&(length, _)| length <= LONGEST_RANGE);
        if shortest.is_none_or(|(length, _)| length > SHORT_RANGE)
            && let Ok(found) = self.eliminate(variables, body, wanted)
        {
            return Ok(found);
        }
        match shortest {
            Some((length, at)) => {
                self.try_values(variables[at], ranges[at].first_values(length), variables, body, wanted)
            }
            None => {
                let probes = ranges[0].first_values(2 * PROBE_RADIUS + 1);
                self.try_values(first, probes, variables, body, wanted)?.map(Some).ok_or(Inexact)
            }
        }
    }

    fn try_values(
        &mut self,
        variable: Term,
        values: Vec<Value>,
        variables: &[Term],
        body: Term,
        wanted: bool,
    ) -> Evaluation<Option<Witness>> {
        let rest: Vec<_> = variables.iter().copied().filter(|&other| other != variable).collect();
        let mut result = Ok(None);
        for value in values {
            self.burn(2)?;
            let binding = [(variable, value)];
            match self.binding(&binding, |this| this.witness(&rest, body, wanted)) {
                Ok(Some(witness)) => return Ok(Some(witness.into_iter().chain(binding).collect())),
                Ok(None) => {}
                Err(Inexact) => result = Err(Inexact),
            }
        }
        result
    }

    /// For each integer variable, a range outside which the body is never `wanted`.
    fn ranges(&mut self, variables: &[Term], body: Term, wanted: bool) -> Vec<Range> {
        let mut ranges = vec![Range::default(); variables.len()];
        for _ in variables {
            self.narrow(variables, body, wanted, &mut ranges, 0);
        }
        ranges
    }

    fn narrow(&mut self, variables: &[Term], formula: Term, wanted: bool, ranges: &mut Vec<Range>, depth: usize) {
        let (op, args) = (self.terms.op(formula), self.terms.args(formula));
        if depth == MAX_NARROWING_DEPTH || self.burn(4).is_err() {
            return;
        }
        match (op, args) {
            (Op::Not, &[inner]) => self.narrow(variables, inner, !wanted, ranges, depth + 1),
            (Op::And | Op::Or | Op::Implies, _) => {
                let parts = args.iter().enumerate().map(|(at, &part)| (part, wanted != (op == Op::Implies && at == 0)));
                if (op == Op::And) == wanted {
                    return parts.for_each(|(part, wanted)| self.narrow(variables, part, wanted, ranges, depth + 1));
                }
                let cases = parts.map(|(part, wanted)| {
                    let mut case = ranges.clone();
                    self.narrow(variables, part, wanted, &mut case, depth + 1);
                    case
                });
                let hull = cases.reduce(|a, b| a.iter().zip(&b).map(|(a, b)| a.hull(b)).collect());
                *ranges = hull.expect("a junction has parts");
            }
            (Op::Less | Op::LessEq | Op::Eq, &[left, right]) if self.terms.sort(left) == Sort::INT => {
                let difference = Polynomial::difference(self.terms, left, right);
                let never_positive = match (op, wanted) {
                    (Op::Eq, false) => vec![],
                    (Op::Eq, true) => vec![difference.negated(), difference],
                    (_, true) => vec![difference.offset(i64::from(op == Op::Less).into())],
                    (_, false) => vec![difference.negated().offset(i64::from(op == Op::LessEq).into())],
                };
                for polynomial in never_positive {
                    self.narrow_by(variables, &polynomial, ranges);
                }
            }
            _ => {}
        }
    }

    /// Narrows by `polynomial ≤ 0`, if that is linear in the variables.
    fn narrow_by(&mut self, variables: &[Term], polynomial: &Polynomial, ranges: &mut [Range]) -> Option<()> {
        let mut constant = Integer::ZERO;
        let mut linear = Vec::new();
        for (monomial, coefficient) in polynomial.summands() {
            if let Some(position) = variables.iter().position(|&variable| monomial.factors() == [variable]) {
                linear.push((position, coefficient));
            } else if monomial
                .factors()
                .iter()
                .any(|&f| self.terms.free_variables(f).iter().any(|v| variables.contains(v)))
            {
                return None;
            } else {
                let mut factors = monomial.factors().iter();
                constant += &factors
                    .try_fold(coefficient.clone(), |product, &f| Some(product * self.value(f).ok()?.as_int()?))?;
            }
        }
        for &(position, coefficient) in &linear {
            let least_rest =
                linear.iter().filter(|other| other.0 != position).try_fold(constant.clone(), |sum, &(other, c)| {
                    Some(
                        sum + c
                            * (if c.is_positive() { &ranges[other].least } else { &ranges[other].most }).as_ref()?,
                    )
                });
            let (Some(least_rest), range) = (least_rest, &mut ranges[position]) else { continue };
            if coefficient.is_positive() {
                range.most = range.most.take().into_iter().chain([(-least_rest).div_floor(coefficient)]).min();
            } else {
                range.least = range.least.take().max(Some((-least_rest).div_ceil(coefficient)));
            }
        }
        Some(())
    }
}
