//! First-order clauses.
//!
//! An atom is an `Eq`, `Less` or `LessEq`, a symbol or a `Select` of sort Bool, or a Boolean variable. Below it there is no
//! connective, comparison, `Ite`, binder or tuple: a Boolean argument is `True`, `False`, a variable, an application or a `Select`.

use super::Term;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Literal {
    pub atom: Term,
    pub positive: bool,
}

impl Literal {
    pub fn holds(atom: Term) -> Self {
        Self { atom, positive: true }
    }

    pub fn fails(atom: Term) -> Self {
        Self { atom, positive: false }
    }
}

impl std::ops::Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self { atom: self.atom, positive: !self.positive }
    }
}

/// A disjunction, whose free variables are universally quantified.
pub type Clause = Vec<Literal>;

#[derive(Clone, Debug)]
pub struct InputClause {
    pub literals: Clause,
    /// The index in [`Problem::inputs`](super::Problem::inputs) of the formula that it comes from.
    pub source: usize,
    /// Whether it only defines a fresh name, which other formulas may share.
    pub is_naming: bool,
}
