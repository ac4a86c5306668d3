//! What a FOOL+ term is made of. Formulas are the terms of sort Bool.

use super::Symbol;
use crate::number::Rounding;

/// A term in a [`Terms`](super::Terms) bank. Equal terms have equal ids, and arguments have smaller ids than their term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(pub(super) u32);

impl Term {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);

    pub fn truth(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Variable {
    /// A binder's variable; see [`Terms::fresh_variable`](super::Terms::fresh_variable).
    Named(u32),
    /// A clause's variable. One number at two sorts makes two variables.
    Numbered(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Quantifier {
    Forall,
    Exists,
}

/// The head of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Op {
    False,
    True,
    Not,
    /// Two or more arguments.
    And,
    /// Two or more arguments.
    Or,
    Implies,
    /// At sort Bool this is equivalence.
    Eq,
    /// Condition, then, else; at any sort.
    Ite,
    /// The bound variables, then the body.
    Quantified(Quantifier),
    /// `left₁, right₁, …, leftₙ, rightₙ, body`: simultaneous and not recursive. A left side is a symbol applied to distinct
    /// variables, which its right side may use, or a tuple of constants. It hides the outer meaning of those symbols in the body.
    Let,
    Tuple,
    Variable(Variable),
    Apply(Symbol),
    /// See [`Terms::numeral`](super::Terms::numeral).
    Numeral(u32),
    /// Two or more arguments.
    Add,
    Sub,
    Neg,
    /// Two or more arguments.
    Mul,
    /// For a zero divisor, some function of the dividend: a different one for each such `Op`.
    Quotient(Rounding),
    /// Unspecified for a zero divisor, like [`Op::Quotient`].
    Remainder(Rounding),
    Less,
    LessEq,
    Select,
    Store,
}
