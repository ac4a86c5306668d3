//! Interpretations with a finite description. A model is total: what it does not mention has its sort's first value.

use super::{Op, Sort, SortKind, Terms};
use crate::number::Integer;
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    Bool(bool),
    Int(Integer),
    /// An element of an abstract sort, below [`Model::size`].
    Element(u32),
    Array(Arc<ArrayValue>),
    Tuple(Vec<Value>),
}

/// No entry equals the default. Over a finite index sort, the default is the element at the first index, so that equal arrays look alike.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ArrayValue {
    pub entries: BTreeMap<Value, Value>,
    pub default: Value,
}

impl ArrayValue {
    pub fn get(&self, index: &Value) -> &Value {
        self.entries.get(index).unwrap_or(&self.default)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    pub entries: BTreeMap<Vec<Value>, Value>,
    pub default: Value,
    /// For a function into the integers: away from the entries, this multiple of this argument is added to the default.
    pub slope: Option<(Integer, usize)>,
}

impl Table {
    pub fn new(entries: BTreeMap<Vec<Value>, Value>, default: Value) -> Self {
        Self { entries, default, slope: None }
    }

    pub fn constant(value: Value) -> Self {
        Self::new(BTreeMap::new(), value)
    }

    pub fn get(&self, args: &[Value]) -> Value {
        self.entries.get(args).cloned().unwrap_or_else(|| self.default_at(|position| args[position].as_int()))
    }

    /// The value where no entry applies, given the integer arguments.
    pub fn default_at<'a>(&self, argument: impl Fn(usize) -> Option<&'a Integer>) -> Value {
        let sloped = |(slope, position): &(Integer, usize)| {
            Some(Value::Int(slope * argument(*position)? + self.default.as_int()?))
        };
        self.slope.as_ref().and_then(sloped).unwrap_or_else(|| self.default.clone())
    }
}

#[derive(Clone, Debug, Default)]
pub struct Model {
    pub sizes: BTreeMap<Sort, u32>,
    /// Keyed by `Op::Apply`; and by `Op::Quotient` and `Op::Remainder`, for their value on a dividend when the divisor is zero.
    /// A symbol with a definition takes its meaning from that instead.
    pub tables: BTreeMap<Op, Table>,
}

impl Model {
    /// The number of elements of an abstract sort.
    pub fn size(&self, sort: Sort) -> u32 {
        self.sizes.get(&sort).copied().unwrap_or(1)
    }
}

impl Value {
    /// `false`, 0, the first element, and arrays and tuples of those.
    pub fn first(terms: &Terms, sort: Sort) -> Self {
        match terms.sort_kind(sort) {
            SortKind::Bool => Self::Bool(false),
            SortKind::Int => Self::Int(Integer::ZERO),
            SortKind::Abstract(_) => Self::Element(0),
            SortKind::Array { element, .. } => {
                Self::Array(Arc::new(ArrayValue { entries: BTreeMap::new(), default: Self::first(terms, *element) }))
            }
            SortKind::Tuple(components) => {
                Self::Tuple(components.iter().map(|&sort| Self::first(terms, sort)).collect())
            }
        }
    }
}
