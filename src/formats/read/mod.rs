//! From text to a well-sorted problem, or to one error with its place. What is outside the logic is refused, never guessed at.

mod error;
mod scan;
mod scopes;
mod smtlib;
#[cfg(test)]
mod tests;
mod tptp;
mod typing;

pub use error::{ErrorKind, ReadError};

use crate::logic::{Problem, Terms};
use crate::source::Source;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Tptp,
    Smtlib,
}

impl Format {
    /// By the extension of its name; failing that, by its first character, which is `(` or `;` in SMT-LIB alone.
    pub fn of(source: &Source) -> Self {
        match source.name().rsplit_once('.') {
            Some((_, "smt2")) => Self::Smtlib,
            Some((_, "p" | "ax")) => Self::Tptp,
            _ if source.text().trim_start().starts_with(['(', ';']) => Self::Smtlib,
            _ => Self::Tptp,
        }
    }
}

/// Given a text and the path in one of its `include`s, gives that file or the reason why not. One file always gets one name.
pub type Loader<'a> = dyn FnMut(&Source, &str) -> Result<Source, String> + 'a;

/// The formulas may hold tuples.
pub fn read_problem(terms: &mut Terms, source: &Source, load: &mut Loader) -> Result<Problem, Box<ReadError>> {
    match Format::of(source) {
        Format::Tptp => tptp::read(terms, source, load),
        Format::Smtlib => smtlib::read(terms, source.text()).map_err(|fault| fault.in_text(source)),
    }
}
