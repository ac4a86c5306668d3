//! Values as text, both ways: `-3`, `true`, `#0`, `[3, 1, 2]`, `[-1: 5, 90: 2, else: 1]`.
//!
//! An array's elements that are not written are 0 or `false`, unless `else` says otherwise.

use super::{Array, Value};
use crate::lang::Type;
use crate::number::Integer;
use std::fmt;
use thiserror::Error;

/// A list shows at most this many elements that only fill gaps; past that, indices are written.
const MOST_FILLERS: i64 = 24;
/// Rows that only fill gaps hold at most this many elements in all: their number is exponential in the dimensions.
const MOST_ELEMENTS_IN_FILLERS: i64 = 1_000;

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.with_sizes(&[]))
    }
}

impl Value {
    /// As text; an array with sizes shows just its elements within them.
    pub fn with_sizes(&self, sizes: &[Integer]) -> String {
        match self {
            Value::Int(value) => value.to_string(),
            Value::Bool(value) => value.to_string(),
            Value::Element(number) => format!("#{number}"),
            Value::Array(array) => format!("[{}]", array.items(sizes).join(", ")),
        }
    }
}

impl Array {
    fn items(&self, sizes: &[Integer]) -> Vec<String> {
        let show = |element: &Value| element.with_sizes(sizes.get(1..).unwrap_or_default());
        let is_shown = |index: &Integer| sizes.first().is_none_or(|size| !index.is_negative() && index < size);
        let entries: Vec<_> = self.entries().filter(|(index, _)| is_shown(index)).collect();
        let length = match (sizes.first(), entries.first(), entries.last()) {
            (Some(size), ..) => size.to_i64(),
            (None, Some((first, _)), _) if first.is_negative() => None,
            (None, ..) if !self.default().is_zero() => None,
            (None, _, last) => last.map_or(Some(0), |(last, _)| (*last + &Integer::ONE).to_i64()),
        };
        match length.filter(|&length| length <= entries.len() as i64 + most_fillers(sizes)) {
            Some(length) => (0..length).map(|index| show(self.get(&index.into()))).collect(),
            None => {
                let others = (!self.default().is_zero()).then(|| format!("else: {}", show(self.default())));
                entries.iter().map(|(index, element)| format!("{index}: {}", show(element))).chain(others).collect()
            }
        }
    }
}

fn most_fillers(sizes: &[Integer]) -> i64 {
    let shown = |size: &Integer| size.to_i64().unwrap_or(MOST_FILLERS).clamp(1, MOST_FILLERS);
    let elements_in_a_row = sizes.iter().skip(1).map(shown).fold(1, i64::saturating_mul);
    MOST_FILLERS.min(MOST_ELEMENTS_IN_FILLERS / elements_in_a_row)
}

#[derive(Debug, Error, PartialEq, Eq)]
#[error("expected {expected}, but found {found}")]
pub struct NotationError {
    expected: &'static str,
    found: String,
}

/// Reads values separated by commas, each of the next of `types`, until the text or the types end.
pub fn read_values<'t>(text: &str, types: impl IntoIterator<Item = &'t Type>) -> Result<Vec<Value>, NotationError> {
    let mut reader = Reader { rest: text };
    let mut values = Vec::new();
    for ty in types {
        if !values.is_empty() && !reader.skip(",") {
            break;
        }
        values.push(reader.value(ty)?);
    }
    if reader.rest.trim().is_empty() { Ok(values) } else { Err(reader.error("nothing more")) }
}

struct Reader<'a> {
    rest: &'a str,
}

impl Reader<'_> {
    fn error(&self, expected: &'static str) -> NotationError {
        let rest = self.rest.trim();
        NotationError { expected, found: if rest.is_empty() { "nothing".to_owned() } else { format!("`{rest}`") } }
    }

    fn skip(&mut self, symbol: &str) -> bool {
        self.rest.trim_start().strip_prefix(symbol).map(|rest| self.rest = rest).is_some()
    }

    /// Reads up to the next punctuation, and goes on only if `read` accepts that.
    fn word<T>(&mut self, expected: &'static str, read: impl FnOnce(&str) -> Option<T>) -> Result<T, NotationError> {
        let (word, rest) = self.rest.split_at(self.rest.find([',', ':', '[', ']']).unwrap_or(self.rest.len()));
        let value = read(word.trim()).ok_or_else(|| self.error(expected))?;
        self.rest = rest;
        Ok(value)
    }

    fn integer(&mut self) -> Result<Integer, NotationError> {
        self.word("an integer", |word| match word.split_once(['x', 'X']) {
            Some((sign @ ("0" | "-0"), digits)) if digits.starts_with(|c: char| c.is_ascii_hexdigit()) => {
                Integer::parse(&format!("{sign}{digits}"), 16)
            }
            _ => Integer::parse(word, 10),
        })
    }

    fn value(&mut self, ty: &Type) -> Result<Value, NotationError> {
        Ok(match ty {
            Type::Int => Value::Int(self.integer()?),
            Type::Bool => Value::Bool(self.word("`true` or `false`", |word| word.parse().ok())?),
            Type::Abstract(_) => {
                Value::Element(self.word("an element such as `#0`", |word| word.trim_start_matches('#').parse().ok())?)
            }
            Type::Array(element) => Value::Array(self.array(element)?),
        })
    }

    fn array(&mut self, element: &Type) -> Result<Array, NotationError> {
        if !self.skip("[") {
            return Err(self.error("an array such as `[3,1,2]`"));
        }
        let (mut default, mut entries, mut index) = (Value::zero(element), Vec::new(), Integer::ZERO);
        while !self.skip("]") {
            if self.skip("else:") {
                default = self.value(element)?;
            } else {
                let mut ahead = Reader { rest: self.rest };
                if let Ok(written) = ahead.integer()
                    && ahead.skip(":")
                {
                    (index, self.rest) = (written, ahead.rest);
                }
                entries.push((index.clone(), self.value(element)?));
                index += &Integer::ONE;
            }
            if !self.skip(",") && !self.rest.trim_start().starts_with(']') {
                return Err(self.error("`,` or `]`"));
            }
        }
        let mut array = Array::constant(default);
        entries.into_iter().for_each(|(index, element)| array.set(index, element));
        Ok(array)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, ty: &Type) -> Value {
        read_values(text, [ty]).unwrap().remove(0)
    }

    #[test]
    fn what_is_printed_reads_back() {
        let row = Type::array_of(Type::Int);
        let matrix = Type::array_of(row.clone());
        for (text, ty) in [
            ("-123456789012345678901234567890", &Type::Int),
            ("[]", &row),
            ("[3, 0, 2]", &row),
            ("[-1: 5, 90: 2]", &row),
            ("[0: 0, else: 1]", &row),
            ("[[1], [], [else: 7]]", &matrix),
            ("[false, true]", &Type::array_of(Type::Bool)),
        ] {
            assert_eq!(read(text, ty).to_string(), text);
        }
    }

    #[test]
    fn sizes_decide_which_elements_are_shown() {
        let array = read("[-1: 9, 1, 2, 3: 4]", &Type::array_of(Type::Int));
        assert_eq!(array.with_sizes(&[3.into()]), "[1, 2, 0]");
        assert_eq!(array.with_sizes(&[(-1).into()]), "[]");
        assert_eq!(array.with_sizes(&[1000.into()]), "[0: 1, 1: 2, 3: 4]");
    }

    #[test]
    fn many_dimensions_are_not_filled_in() {
        let ty = (0..12).fold(Type::Int, |element, _| Type::array_of(element));
        let array = read("[3: [[[[[[[[[[[7]]]]]]]]]]]]", &ty);
        let shown = array.with_sizes(&vec![20.into(); 12]);
        assert!(shown.len() < 2_000, "{}", shown.len());
        assert_eq!(read(&shown, &ty), array);
    }

    #[test]
    fn integers_are_written_as_in_programs() {
        assert_eq!(read("-0x1F", &Type::Int), Value::Int((-31).into()));
        assert!(["0x-5", "--5", "0x"].iter().all(|text| read_values(text, [&Type::Int]).is_err()));
    }

    #[test]
    fn a_wrong_value_is_named() {
        let error = |text, ty: Type| read_values(text, [&ty]).unwrap_err().to_string();
        assert_eq!(error("true", Type::Int), "expected an integer, but found `true`");
        assert_eq!(error("1,2", Type::Int), "expected nothing more, but found `,2`");
        assert_eq!(error("[1", Type::array_of(Type::Int)), "expected `,` or `]`, but found nothing");
    }
}
