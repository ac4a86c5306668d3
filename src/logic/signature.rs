//! Sorts and symbols. Names are for people only: two symbols of one name are still two symbols.

use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Sort(pub(super) u32);

impl Sort {
    pub const BOOL: Self = Self(0);
    pub const INT: Self = Self(1);
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SortKind {
    Bool,
    Int,
    /// Any non-empty set.
    Abstract(Arc<str>),
    /// Total maps, equal when they agree at every index.
    Array {
        index: Sort,
        element: Sort,
    },
    /// FOOL+ only.
    Tuple(Arc<[Sort]>),
}

/// A function, predicate or constant. A predicate is a function into [`Sort::BOOL`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(pub(super) u32);

#[derive(Clone, Debug)]
pub struct SymbolInfo {
    pub name: Arc<str>,
    pub parameters: Arc<[Sort]>,
    pub result: Sort,
    pub origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The user's own.
    Declared,
    /// The witness of an existential quantifier.
    Skolem,
    /// A fresh name for a term or a formula.
    Named,
}
