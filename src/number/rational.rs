//! Fractions in lowest terms, with a positive denominator.

use super::{Integer, forward_operator};
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Rational {
    numerator: Integer,
    denominator: Integer,
}

impl Rational {
    pub const ZERO: Self = Self::whole(Integer::ZERO);
    pub const ONE: Self = Self::whole(Integer::ONE);

    #[inline]
    const fn whole(numerator: Integer) -> Self {
        Self { numerator, denominator: Integer::ONE }
    }

    /// The denominator must not be zero.
    pub fn new(numerator: Integer, denominator: Integer) -> Self {
        assert!(!denominator.is_zero(), "a fraction needs a denominator");
        let common = numerator.gcd(&denominator);
        let common = if denominator.is_negative() { -common } else { common };
        Self { numerator: numerator.div_floor(&common), denominator: denominator.div_floor(&common) }
    }

    pub fn numerator(&self) -> &Integer {
        &self.numerator
    }

    pub fn denominator(&self) -> &Integer {
        &self.denominator
    }

    #[inline]
    pub fn is_integer(&self) -> bool {
        self.denominator.is_one()
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    #[inline]
    pub fn is_negative(&self) -> bool {
        self.numerator.is_negative()
    }

    #[inline]
    pub fn is_positive(&self) -> bool {
        self.numerator.is_positive()
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    pub fn floor(&self) -> Integer {
        self.numerator.div_floor(&self.denominator)
    }
}

impl From<Integer> for Rational {
    #[inline]
    fn from(integer: Integer) -> Self {
        Self::whole(integer)
    }
}

impl Add for &Rational {
    type Output = Rational;
    #[inline]
    fn add(self, other: Self) -> Rational {
        if self.is_integer() && other.is_integer() {
            return Rational::whole(&self.numerator + &other.numerator);
        }
        Rational::new(
            &self.numerator * &other.denominator + &other.numerator * &self.denominator,
            &self.denominator * &other.denominator,
        )
    }
}

impl Sub for &Rational {
    type Output = Rational;
    #[inline]
    fn sub(self, other: Self) -> Rational {
        self.add(&other.neg())
    }
}

impl Mul for &Rational {
    type Output = Rational;
    #[inline]
    fn mul(self, other: Self) -> Rational {
        let numerator = &self.numerator * &other.numerator;
        if self.is_integer() && other.is_integer() {
            return Rational::whole(numerator);
        }
        Rational::new(numerator, &self.denominator * &other.denominator)
    }
}

impl Div for &Rational {
    type Output = Rational;
    fn div(self, other: Self) -> Rational {
        Rational::new(&self.numerator * &other.denominator, &self.denominator * &other.numerator)
    }
}

impl Neg for &Rational {
    type Output = Rational;
    #[inline]
    fn neg(self) -> Rational {
        Rational { numerator: -&self.numerator, denominator: self.denominator.clone() }
    }
}

forward_operator!(Rational, Add, add, AddAssign, add_assign);
forward_operator!(Rational, Sub, sub, SubAssign, sub_assign);
forward_operator!(Rational, Mul, mul, MulAssign, mul_assign);

impl Ord for Rational {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if self.denominator == other.denominator {
            return self.numerator.cmp(&other.numerator);
        }
        (&self.numerator * &other.denominator).cmp(&(&other.numerator * &self.denominator))
    }
}

impl PartialOrd for Rational {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.numerator, self.denominator)
    }
}
