//! Integer terms as polynomials over their non-arithmetic subterms.

use super::{Op, Term, Terms};
use crate::number::Integer;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::cmp::Ordering;

/// A product that would pass one of these limits is not multiplied out, and counts as one factor.
const MAX_DEGREE: usize = 24;
const MAX_PRODUCT_MONOMIALS: usize = 1_000;
const MAX_COEFFICIENT_BITS: usize = 1 << 20;

/// Factors, greatest first. Monomials are ordered by degree, then by factors, which multiplication respects.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Monomial(SmallVec<[Term; 4]>);

impl Monomial {
    pub fn new(factors: impl IntoIterator<Item = Term>) -> Self {
        let mut factors: SmallVec<[Term; 4]> = factors.into_iter().collect();
        factors.sort_unstable_by(|a, b| b.cmp(a));
        Self(factors)
    }

    pub fn factors(&self) -> &[Term] {
        &self.0
    }

    pub fn times(&self, other: &Self) -> Self {
        Self::new(self.0.iter().chain(&other.0).copied())
    }

    /// The factors that are left when those shared with `other` are taken out.
    pub fn without(&self, other: &Self) -> Self {
        let mut rest = self.0.clone();
        for factor in &other.0 {
            if let Some(position) = rest.iter().position(|own| own == factor) {
                rest.remove(position);
            }
        }
        Self(rest)
    }

    /// The exact quotient, if there is one.
    pub fn divided_by(&self, divisor: &Self) -> Option<Self> {
        let degree = self.0.len().checked_sub(divisor.0.len())?;
        Some(self.without(divisor)).filter(|rest| rest.0.len() == degree)
    }

    pub fn to_term(&self, terms: &mut Terms) -> Term {
        terms.make(Op::Mul, &self.0)
    }
}

impl Ord for Monomial {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.0.len(), &self.0).cmp(&(other.0.len(), &other.0))
    }
}

impl PartialOrd for Monomial {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Distinct monomials, greatest first, none with the coefficient 0. The constant is the coefficient of the empty monomial.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Polynomial(Vec<(Monomial, Integer)>);

impl Polynomial {
    pub fn new(mut summands: Vec<(Monomial, Integer)>) -> Self {
        summands.sort_by(|a, b| b.0.cmp(&a.0));
        summands.dedup_by(|later, earlier| {
            let same = later.0 == earlier.0;
            if same {
                earlier.1 += &later.1;
            }
            same
        });
        summands.retain(|(_, coefficient)| !coefficient.is_zero());
        Self(summands)
    }

    pub fn constant(value: Integer) -> Self {
        Self::new(vec![(Monomial::default(), value)])
    }

    pub fn monomial(monomial: Monomial) -> Self {
        Self(vec![(monomial, Integer::ONE)])
    }

    pub fn factor(term: Term) -> Self {
        Self::monomial(Monomial::new([term]))
    }

    pub fn of(terms: &Terms, term: Term) -> Self {
        Self::read(terms, term, &mut FxHashMap::default())
    }

    /// `left - right`.
    pub fn difference(terms: &Terms, left: Term, right: Term) -> Self {
        Self::of(terms, left).minus(&Self::of(terms, right))
    }

    fn read(terms: &Terms, term: Term, known: &mut FxHashMap<Term, Self>) -> Self {
        match terms.op(term) {
            Op::Add | Op::Sub | Op::Neg | Op::Mul => {}
            _ => return terms.numeral(term).map_or_else(|| Self::factor(term), |value| Self::constant(value.clone())),
        }
        let args = terms.args(term);
        // A term over leaves is quicker to read again than to remember.
        let is_nested = args.iter().any(|&arg| matches!(terms.op(arg), Op::Add | Op::Sub | Op::Neg | Op::Mul));
        if is_nested && let Some(polynomial) = known.get(&term) {
            return polynomial.clone();
        }
        let mut parts = args.iter().map(|&arg| Self::read(terms, arg, known));
        let first = parts.next().expect("an operator has arguments");
        let polynomial = match terms.op(term) {
            Op::Add => Self::new(first.0.into_iter().chain(parts.flat_map(|part| part.0)).collect()),
            Op::Sub => parts.fold(first, |difference, part| difference.minus(&part)),
            Op::Neg => first.negated(),
            _ => parts.try_fold(first, |product, part| product.times(&part)).unwrap_or_else(|| Self::factor(term)),
        };
        if is_nested {
            known.insert(term, polynomial.clone());
        }
        polynomial
    }

    pub fn summands(&self) -> &[(Monomial, Integer)] {
        &self.0
    }

    /// The factors of all its monomials, with repeats.
    pub fn factors(&self) -> impl Iterator<Item = Term> {
        self.0.iter().flat_map(|(monomial, _)| monomial.factors()).copied()
    }

    /// The summands without the constant.
    pub fn variable_part(&self) -> &[(Monomial, Integer)] {
        let has_constant = self.0.last().is_some_and(|(monomial, _)| monomial.0.is_empty());
        &self.0[..self.0.len() - usize::from(has_constant)]
    }

    pub fn constant_part(&self) -> Integer {
        self.0.get(self.variable_part().len()).map_or(Integer::ZERO, |(_, constant)| constant.clone())
    }

    pub fn as_constant(&self) -> Option<Integer> {
        self.variable_part().is_empty().then(|| self.constant_part())
    }

    /// The greatest common divisor of the coefficients, the constant aside.
    pub fn content(&self) -> Integer {
        self.variable_part().iter().fold(Integer::ZERO, |content, (_, coefficient)| content.gcd(coefficient))
    }

    pub fn degree(&self) -> usize {
        self.0.first().map_or(0, |(monomial, _)| monomial.0.len())
    }

    pub fn plus(&self, other: &Self) -> Self {
        Self::new([&self.0[..], &other.0].concat())
    }

    pub fn minus(&self, other: &Self) -> Self {
        Self::new(self.0.iter().cloned().chain(other.0.iter().map(|(monomial, c)| (monomial.clone(), -c))).collect())
    }

    pub fn offset(&self, constant: Integer) -> Self {
        let constant = Some(self.constant_part() + constant).filter(|constant| !constant.is_zero());
        Self(self.variable_part().iter().cloned().chain(constant.map(|value| (Monomial::default(), value))).collect())
    }

    pub fn negated(&self) -> Self {
        Self(self.0.iter().map(|(monomial, coefficient)| (monomial.clone(), -coefficient)).collect())
    }

    pub fn scaled(&self, scale: &Integer) -> Self {
        Self::new(self.0.iter().map(|(monomial, coefficient)| (monomial.clone(), coefficient * scale)).collect())
    }

    /// The quotient, if the divisor divides every coefficient. The divisor must not be zero.
    pub fn divided(&self, divisor: &Integer) -> Option<Self> {
        let summands =
            self.0.iter().map(|(monomial, c)| divisor.divides(c).then(|| (monomial.clone(), c.div_floor(divisor))));
        summands.collect::<Option<_>>().map(Self)
    }

    /// The product, unless it is too large.
    pub fn times(&self, other: &Self) -> Option<Self> {
        let bits = |polynomial: &Self| polynomial.0.iter().map(|(_, c)| c.bits()).max().unwrap_or(0);
        let is_scaling = self.degree() == 0 || other.degree() == 0;
        let is_wide =
            self.degree() + other.degree() > MAX_DEGREE || self.0.len() * other.0.len() > MAX_PRODUCT_MONOMIALS;
        if (is_wide && !is_scaling) || bits(self) + bits(other) > MAX_COEFFICIENT_BITS {
            return None;
        }
        Some(Self::new(
            self.0.iter().flat_map(|(m, c)| other.0.iter().map(move |(n, d)| (m.times(n), c * d))).collect(),
        ))
    }

    /// `(p, q)` with `self = factor·p + q`, where `q` does not have the factor.
    pub fn split_off(&self, factor: Term) -> (Self, Self) {
        let factor = Monomial::new([factor]);
        let with = self.0.iter().filter_map(|(monomial, c)| Some((monomial.divided_by(&factor)?, c.clone())));
        let without = self.0.iter().filter(|(monomial, _)| !monomial.0.contains(&factor.0[0]));
        (Self(with.collect()), Self(without.cloned().collect()))
    }

    /// Equal polynomials give the same term.
    pub fn to_term(&self, terms: &mut Terms) -> Term {
        let summand = |(monomial, coefficient): &(Monomial, Integer)| {
            let mut factors = monomial.0.clone();
            if !coefficient.is_one() {
                factors.insert(0, terms.int(coefficient.clone()));
            }
            terms.make(Op::Mul, &factors)
        };
        let summands: SmallVec<[Term; 4]> = self.0.iter().map(summand).collect();
        terms.make(Op::Add, &summands)
    }
}

impl Terms {
    /// Whether it multiplies two terms that are not numerals.
    pub fn is_product(&self, term: Term) -> bool {
        self.op(term) == Op::Mul && self.args(term).iter().filter(|&&factor| self.numeral(factor).is_none()).count() > 1
    }

    /// Whether it is a product, or divides by something other than a numeral.
    pub fn is_nonlinear(&self, term: Term) -> bool {
        match (self.op(term), self.args(term)) {
            (Op::Quotient(_) | Op::Remainder(_), &[_, divisor]) => self.numeral(divisor).is_none(),
            _ => self.is_product(term),
        }
    }

    /// Like [`Terms::make`], but arithmetic comes out as a polynomial, and a division of numerals as its value.
    pub fn make_normal(&mut self, op: Op, args: &[Term]) -> Term {
        if let (Op::Quotient(rounding) | Op::Remainder(rounding), &[dividend, divisor]) = (op, args)
            && let (Some(dividend), Some(divisor)) = (self.numeral(dividend), self.numeral(divisor))
            && let Some((quotient, remainder)) = dividend.div_rem(divisor, rounding)
        {
            return self.int(if matches!(op, Op::Quotient(_)) { quotient } else { remainder });
        }
        let term = self.make(op, args);
        match op {
            Op::Add | Op::Sub | Op::Neg | Op::Mul => Polynomial::of(self, term).to_term(self),
            _ => term,
        }
    }

    /// An instance of a term with no binder, its arithmetic in normal form. `done` starts as the values of all its variables,
    /// and collects the new subterms.
    pub fn normal_instance(&mut self, term: Term, done: &mut FxHashMap<Term, Term>) -> Term {
        if self.is_ground(term) {
            return term;
        }
        if let Some(&result) = done.get(&term) {
            return result;
        }
        let mut args = self.owned_args(term);
        args.iter_mut().for_each(|arg| *arg = self.normal_instance(*arg, done));
        let result = self.make_normal(self.op(term), &args);
        done.insert(term, result);
        result
    }
}
