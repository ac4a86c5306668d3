//! The limits on a program's text. Every later pass may recurse once per level of nesting.

use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// Levels of nesting. A bracket, an `if`, a loop and an operator around another each count one.
pub const MAX_DEPTH: usize = 5_000;
pub const MAX_TOKENS: usize = 2_000_000;
pub const MAX_DIMENSIONS: usize = 1_000;
pub const MAX_DIGITS: usize = 1_000_000;
/// Errors reported for one file.
pub const MAX_ERRORS: usize = 100;

pub fn too_deep(span: Span) -> Diagnostic {
    let message = format!("this is nested more than {MAX_DEPTH} levels deep");
    Diagnostic::error("limit", span, message)
        .with_help("split it up, with variables for parts of an expression or with procedures")
}

pub fn too_many_dimensions(span: Span) -> Diagnostic {
    let message = format!("this array has more than {MAX_DIMENSIONS} dimensions");
    Diagnostic::error("limit", span, message)
}
