//! A pass over brackets, quotes and comments. It bounds the nesting before the parser recurses, and explains its failures.

use super::error::{Fault, Reading};
use crate::source::Span;
use pest::error::InputLocation;

/// How deep brackets and prefix operators may nest.
pub const MAX_DEPTH: usize = 10_000;

const LONGEST_QUOTED_WORD: usize = 40;

/// A comment or a quotation, in which brackets do not count.
pub struct Quotation {
    pub open: &'static str,
    pub close: &'static str,
    /// Whether a backslash protects the next character. Such a quotation ends on its line.
    pub has_escapes: bool,
}

pub fn too_deep(span: Span) -> Fault {
    Fault::input(span, format!("this is nested more than {MAX_DEPTH} deep"))
}

/// The brackets and the quotation that are open at the end of a text.
pub struct Unclosed {
    brackets: Vec<usize>,
    quotation: Option<Span>,
}

pub fn scan(text: &str, quotations: &[Quotation]) -> Reading<Unclosed> {
    let bytes = text.as_bytes();
    let (mut brackets, mut offset) = (Vec::new(), 0);
    let mut unclosed = None;
    while let Some(&byte) = bytes.get(offset) {
        match byte {
            b'(' | b'[' if brackets.len() == MAX_DEPTH => return Err(too_deep(Span::new(offset, offset + 1))),
            b'(' | b'[' => brackets.push(offset),
            b')' => drop(brackets.pop_if(|&mut open| bytes[open] == b'(')),
            b']' => drop(brackets.pop_if(|&mut open| bytes[open] == b'[')),
            _ if byte.is_ascii_alphanumeric() => {}
            _ => {
                if let Some(quotation) =
                    quotations.iter().find(|known| bytes[offset..].starts_with(known.open.as_bytes()))
                {
                    let start = offset + quotation.open.len();
                    match quotation.length(&bytes[start..]) {
                        Some(length) => offset = start + length - 1,
                        None => {
                            // No parser gets past this place.
                            unclosed = (quotation.close != "\n").then(|| Span::new(offset, start));
                            break;
                        }
                    }
                }
            }
        }
        offset += 1;
    }
    Ok(Unclosed { brackets, quotation: unclosed })
}

impl Quotation {
    /// The bytes up to and including its end.
    fn length(&self, rest: &[u8]) -> Option<usize> {
        let mut offset = 0;
        while !rest.get(offset..)?.starts_with(self.close.as_bytes()) {
            match rest.get(offset)? {
                b'\n' if self.has_escapes => return None,
                b'\\' if self.has_escapes => offset += 2,
                _ => offset += 1,
            }
        }
        Some(offset + self.close.len())
    }
}

impl Unclosed {
    /// The message for a parser that stopped at `location`, where it wanted what `expected` says.
    pub fn explain(&self, text: &str, location: &InputLocation, expected: &str) -> Fault {
        let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = *location;
        if let Some(span) = self.quotation.filter(|span| span.start <= offset) {
            return Fault::syntax(span, format!("this `{}` is never closed", &text[span.range()]));
        }
        let rest = &text[offset..];
        let Some(first) = rest.chars().next() else {
            return match self.brackets.last() {
                Some(&open) => {
                    Fault::syntax(Span::new(open, open + 1), format!("this `{}` is never closed", &text[open..=open]))
                }
                None => Fault::syntax(
                    Span::at(text.trim_end().len()),
                    format!("expected {expected}, but the file ends here"),
                ),
            };
        };
        let word = rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(rest.len());
        let token = &rest[..word.clamp(first.len_utf8(), LONGEST_QUOTED_WORD)];
        let code = if first.is_ascii_graphic() { String::new() } else { format!(" (U+{:04X})", u32::from(first)) };
        Fault::syntax(Span::new(offset, offset + token.len()), format!("expected {expected}, found `{token}`{code}"))
    }
}

pub fn span_of<Rule: pest::RuleType>(pair: &pest::iterators::Pair<Rule>) -> Span {
    let span = pair.as_span();
    Span::new(span.start(), span.end())
}
