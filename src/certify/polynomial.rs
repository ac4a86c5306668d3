//! Polynomials with integer coefficients, whose unknowns are terms.

use crate::logic::Term;
use crate::number::Integer;
use smallvec::SmallVec;
use std::collections::BTreeMap;

/// Sorted factors; none for the constant.
pub type Monomial = SmallVec<[Term; 4]>;

/// No coefficient is 0, so equal polynomials are equal maps.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Polynomial(BTreeMap<Monomial, Integer>);

impl Polynomial {
    pub fn number(value: Integer) -> Self {
        Self::default().offset(value)
    }

    pub fn unknown(term: Term) -> Self {
        Self(BTreeMap::from([(Monomial::from_slice(&[term]), Integer::ONE)]))
    }

    pub fn summands(&self) -> impl ExactSizeIterator<Item = (&Monomial, &Integer)> {
        self.0.iter()
    }

    pub fn coefficient(&self, monomial: &[Term]) -> Integer {
        self.0.get(monomial).cloned().unwrap_or_default()
    }

    pub fn constant(&self) -> Integer {
        self.coefficient(&[])
    }

    /// The greatest summand, unless the polynomial is a constant.
    pub fn lead(&self) -> Option<(&Monomial, &Integer)> {
        self.0.last_key_value().filter(|(monomial, _)| !monomial.is_empty())
    }

    pub fn degree(&self) -> usize {
        self.0.keys().map(Monomial::len).max().unwrap_or(0)
    }

    /// The greatest common divisor of the coefficients other than the constant; 1 if there are none.
    pub fn content(&self) -> Integer {
        let coefficients = self.0.iter().filter(|(monomial, _)| !monomial.is_empty());
        coefficients.map(|(_, coefficient)| coefficient.abs()).reduce(|a, b| a.gcd(&b)).unwrap_or(Integer::ONE)
    }

    /// Divided by its content, with the constant rounded down. Over the integers it is at least 0 exactly when `self` is.
    pub fn tightened(mut self) -> Self {
        let content = self.content();
        self.0.values_mut().for_each(|coefficient| *coefficient = coefficient.div_floor(&content));
        self.0.retain(|_, coefficient| !coefficient.is_zero());
        self
    }

    fn add_summand(&mut self, monomial: Monomial, coefficient: Integer) {
        let sum = self.0.remove(&monomial).unwrap_or_default() + coefficient;
        if !sum.is_zero() {
            self.0.insert(monomial, sum);
        }
    }

    pub fn offset(mut self, constant: Integer) -> Self {
        self.add_summand(Monomial::new(), constant);
        self
    }

    /// `self + scale · other`.
    pub fn plus(mut self, scale: &Integer, other: &Self) -> Self {
        other.0.iter().for_each(|(monomial, coefficient)| self.add_summand(monomial.clone(), scale * coefficient));
        self
    }

    pub fn minus(self, other: &Self) -> Self {
        self.plus(&Integer::MINUS_ONE, other)
    }

    pub fn scaled(&self, scale: &Integer) -> Self {
        Self::default().plus(scale, self)
    }

    pub fn negated(&self) -> Self {
        self.scaled(&Integer::MINUS_ONE)
    }

    /// `-self - 1`, which is at least 0 exactly when `self` is not.
    pub fn complement(&self) -> Self {
        self.negated().offset(Integer::MINUS_ONE)
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut product = Self::default();
        for (left, a) in &self.0 {
            for (right, b) in &other.0 {
                let mut monomial: Monomial = left.iter().chain(right).copied().collect();
                monomial.sort_unstable();
                product.add_summand(monomial, a * b);
            }
        }
        product
    }
}
