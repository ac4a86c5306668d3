//! Integers of any size. A value that fits an `i64` is always stored as one, so equality is structural.

use super::forward_operator;
use dashu_int::IBig;
use dashu_int::ops::{BitTest, Gcd, UnsignedAbs};
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};
use std::sync::Arc;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Integer(Repr);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64),
    Big(Arc<IBig>),
}

/// Which way a quotient is rounded; the remainder makes up the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Rounding {
    /// Toward zero, as in C.
    Truncate,
    /// Toward minus infinity.
    Floor,
    /// So that the remainder is never negative, as in SMT-LIB.
    Euclid,
}

impl Integer {
    pub const ZERO: Self = Self(Repr::Small(0));
    pub const ONE: Self = Self(Repr::Small(1));
    pub const MINUS_ONE: Self = Self(Repr::Small(-1));

    /// Reads digits of the radix, with an optional sign.
    pub fn parse(text: &str, radix: u32) -> Option<Self> {
        match i64::from_str_radix(text, radix) {
            Ok(small) => Some(small.into()),
            Err(_) if text.contains('_') => None,
            Err(_) => IBig::from_str_radix(text, radix).ok().map(Self::from_big),
        }
    }

    fn from_big(big: IBig) -> Self {
        match i64::try_from(&big) {
            Ok(small) => small.into(),
            Err(_) => Self(Repr::Big(Arc::new(big))),
        }
    }

    fn to_big(&self) -> IBig {
        match &self.0 {
            Repr::Small(small) => IBig::from(*small),
            Repr::Big(big) => IBig::clone(big),
        }
    }

    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Repr::Small(small) => Some(small),
            Repr::Big(_) => None,
        }
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Small(0))
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self.0, Repr::Small(1))
    }

    #[inline]
    pub fn is_negative(&self) -> bool {
        *self < Self::ZERO
    }

    #[inline]
    pub fn is_positive(&self) -> bool {
        *self > Self::ZERO
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The length of the magnitude in bits, by which callers limit growth.
    pub fn bits(&self) -> usize {
        match &self.0 {
            Repr::Small(small) => 64 - small.unsigned_abs().leading_zeros() as usize,
            Repr::Big(big) => big.as_ref().unsigned_abs().bit_len(),
        }
    }

    /// Quotient and remainder, or `None` for a zero divisor.
    pub fn div_rem(&self, divisor: &Self, rounding: Rounding) -> Option<(Self, Self)> {
        if divisor.is_zero() {
            return None;
        }
        let quotient = self.combine(divisor, i64::checked_div, |a, b| a / b);
        let remainder = self - &(&quotient * divisor);
        let keep = match rounding {
            Rounding::Truncate => true,
            Rounding::Floor => remainder.is_zero() || remainder.is_negative() == divisor.is_negative(),
            Rounding::Euclid => !remainder.is_negative(),
        };
        Some(if keep {
            (quotient, remainder)
        } else if rounding == Rounding::Euclid && divisor.is_negative() {
            (quotient + Self::ONE, remainder - divisor)
        } else {
            (quotient - Self::ONE, remainder + divisor)
        })
    }

    /// The quotient rounded down. The divisor must not be zero.
    pub fn div_floor(&self, divisor: &Self) -> Self {
        if divisor.is_one() {
            return self.clone();
        }
        self.div_rem(divisor, Rounding::Floor).expect("the divisor is not zero").0
    }

    /// The quotient rounded up. The divisor must not be zero.
    pub fn div_ceil(&self, divisor: &Self) -> Self {
        -(-self).div_floor(divisor)
    }

    /// Whether `multiple` is a multiple of this number.
    pub fn divides(&self, multiple: &Self) -> bool {
        multiple.div_rem(self, Rounding::Truncate).map_or(multiple.is_zero(), |(_, rest)| rest.is_zero())
    }

    /// The greatest common divisor, which is never negative.
    pub fn gcd(&self, other: &Self) -> Self {
        if let (Repr::Small(a), Repr::Small(b)) = (&self.0, &other.0) {
            let (mut a, mut b) = (a.unsigned_abs(), b.unsigned_abs());
            while b != 0 {
                (a, b) = (b, a % b);
            }
            return i64::try_from(a).map_or_else(|_| Self::from_big(a.into()), Self::from);
        }
        Self::from_big(self.to_big().gcd(other.to_big()).into())
    }

    /// The least common multiple of two numbers that are not zero.
    pub fn lcm(&self, other: &Self) -> Self {
        (self.div_floor(&self.gcd(other)) * other).abs()
    }

    #[inline]
    fn combine(&self, other: &Self, small: impl Fn(i64, i64) -> Option<i64>, big: fn(IBig, IBig) -> IBig) -> Self {
        if let (Repr::Small(a), Repr::Small(b)) = (&self.0, &other.0)
            && let Some(result) = small(*a, *b)
        {
            return result.into();
        }
        self.combine_big(other, big)
    }

    #[cold]
    fn combine_big(&self, other: &Self, big: fn(IBig, IBig) -> IBig) -> Self {
        Self::from_big(big(self.to_big(), other.to_big()))
    }
}

impl Default for Integer {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<i64> for Integer {
    #[inline]
    fn from(small: i64) -> Self {
        Self(Repr::Small(small))
    }
}

impl Add for &Integer {
    type Output = Integer;
    #[inline]
    fn add(self, other: Self) -> Integer {
        self.combine(other, i64::checked_add, |a, b| a + b)
    }
}

impl Sub for &Integer {
    type Output = Integer;
    #[inline]
    fn sub(self, other: Self) -> Integer {
        self.combine(other, i64::checked_sub, |a, b| a - b)
    }
}

impl Mul for &Integer {
    type Output = Integer;
    #[inline]
    fn mul(self, other: Self) -> Integer {
        self.combine(other, i64::checked_mul, |a, b| a * b)
    }
}

impl Neg for &Integer {
    type Output = Integer;
    #[inline]
    fn neg(self) -> Integer {
        &Integer::ZERO - self
    }
}

impl Neg for Integer {
    type Output = Integer;
    #[inline]
    fn neg(self) -> Integer {
        -&self
    }
}

forward_operator!(Integer, Add, add, AddAssign, add_assign);
forward_operator!(Integer, Sub, sub, SubAssign, sub_assign);
forward_operator!(Integer, Mul, mul, MulAssign, mul_assign);

impl Ord for Integer {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Repr::Small(a), Repr::Small(b)) => a.cmp(b),
            (Repr::Big(a), Repr::Big(b)) => a.cmp(b),
            (Repr::Big(big), Repr::Small(_)) => big.as_ref().cmp(&IBig::ZERO),
            (Repr::Small(_), Repr::Big(big)) => IBig::ZERO.cmp(big),
        }
    }
}

impl PartialOrd for Integer {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Small(small) => fmt::Display::fmt(small, f),
            Repr::Big(big) => fmt::Display::fmt(big, f),
        }
    }
}

impl fmt::Debug for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
