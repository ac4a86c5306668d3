//! Exact numbers. Machine words are a fast path only: no operation wraps or rounds.

mod integer;
mod random;
mod rational;
#[cfg(test)]
mod tests;

pub use integer::{Integer, Rounding};
pub use random::Random;
pub use rational::Rational;

/// Derives the by-value and assigning forms of an operator from its by-reference form.
macro_rules! forward_operator {
    ($type:ty, $op:ident, $method:ident, $assign_op:ident, $assign:ident) => {
        impl std::ops::$op<$type> for $type {
            type Output = $type;
            #[inline]
            fn $method(self, other: $type) -> $type {
                std::ops::$op::$method(&self, &other)
            }
        }
        impl std::ops::$op<&$type> for $type {
            type Output = $type;
            #[inline]
            fn $method(self, other: &$type) -> $type {
                std::ops::$op::$method(&self, other)
            }
        }
        impl std::ops::$assign_op<&$type> for $type {
            #[inline]
            fn $assign(&mut self, other: &$type) {
                *self = std::ops::$op::$method(&*self, other);
            }
        }
    };
}
use forward_operator;
