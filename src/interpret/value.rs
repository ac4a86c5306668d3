//! The values of a run. Each has one form only, so `==` on them is the language's `==`.

use crate::lang::Type;
use crate::number::Integer;
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Int(Integer),
    Bool(bool),
    Array(Array),
    /// An element of an abstract type, numbered from 0.
    Element(usize),
}

/// A total map that differs from its default at finitely many indices. Copies share until written.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Array(Arc<Cells>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Cells {
    default: Value,
    /// None of them equals the default.
    entries: BTreeMap<Integer, Value>,
}

impl Value {
    /// 0, `false`, the first element, or an array of those.
    pub fn zero(ty: &Type) -> Value {
        match ty {
            Type::Int => Value::Int(Integer::ZERO),
            Type::Bool => Value::Bool(false),
            Type::Abstract(_) => Value::Element(0),
            Type::Array(element) => Value::Array(Array::constant(Value::zero(element))),
        }
    }

    pub fn is_zero(&self) -> bool {
        match self {
            Value::Int(value) => value.is_zero(),
            Value::Bool(value) => !value,
            Value::Element(number) => *number == 0,
            Value::Array(array) => array.0.entries.is_empty() && array.default().is_zero(),
        }
    }

    /// Roughly the steps that it takes to hash or compare it, at least one.
    pub(super) fn weight(&self) -> usize {
        const ENTRIES_IN_A_STEP: usize = 4;
        const BITS_IN_A_STEP: usize = 512;
        match self {
            Value::Array(array) => 1 + array.entries().len() / ENTRIES_IN_A_STEP,
            Value::Int(number) => 1 + number.bits() / BITS_IN_A_STEP,
            Value::Bool(_) | Value::Element(_) => 1,
        }
    }

    pub(super) fn into_int(self) -> Integer {
        match self {
            Value::Int(value) => value,
            _ => unreachable!("a typed program asks only an `int` for its number"),
        }
    }

    pub(super) fn into_array(self) -> Array {
        match self {
            Value::Array(array) => array,
            _ => unreachable!("a typed program asks only an array for its elements"),
        }
    }
}

impl Array {
    pub fn constant(default: Value) -> Self {
        Array(Arc::new(Cells { default, entries: BTreeMap::new() }))
    }

    /// The elements from index 0 on, and `default` at every other index.
    pub fn from_list(elements: impl IntoIterator<Item = Value>, default: Value) -> Self {
        let mut array = Array::constant(default);
        (0..).zip(elements).for_each(|(index, element)| array.set(Integer::from(index), element));
        array
    }

    pub fn default(&self) -> &Value {
        &self.0.default
    }

    /// The elements that differ from the default, by ascending index.
    pub fn entries(&self) -> impl DoubleEndedIterator<Item = (&Integer, &Value)> + ExactSizeIterator {
        self.0.entries.iter()
    }

    pub fn get(&self, index: &Integer) -> &Value {
        self.0.entries.get(index).unwrap_or(&self.0.default)
    }

    pub fn set(&mut self, index: Integer, element: Value) {
        let cells = Arc::make_mut(&mut self.0);
        if element == cells.default {
            cells.entries.remove(&index);
        } else {
            cells.entries.insert(index, element);
        }
    }

    /// Takes an element out, so that a row can be written without being copied.
    pub(super) fn take(&mut self, index: &Integer) -> Value {
        let cells = Arc::make_mut(&mut self.0);
        cells.entries.remove(index).unwrap_or_else(|| cells.default.clone())
    }

    /// How many entries the next write will have to copy.
    pub(super) fn shared_entries(&self) -> usize {
        if Arc::strong_count(&self.0) > 1 { self.0.entries.len() } else { 0 }
    }
}
