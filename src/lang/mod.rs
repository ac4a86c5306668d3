//! The `.imp` language: from text to the typed [`Program`], and back to text.

mod check;
mod expr;
#[cfg(test)]
pub mod generate;
pub mod limits;
mod operator;
mod parse;
pub mod print;
mod program;
mod statement;
mod syntax;
#[cfg(test)]
mod tests;
pub mod token;
mod typing;
mod walk;

pub use check::{CheckId, CheckKind};
pub use expr::*;
pub use operator::*;
pub use program::*;
pub use statement::*;

use crate::diagnostic::{Diagnostic, Severity};
use crate::source::Source;
use limits::MAX_ERRORS;

pub struct Compiled {
    /// `None` exactly when one of the diagnostics is an error.
    pub program: Option<Program>,
    /// In source order.
    pub diagnostics: Vec<Diagnostic>,
}

/// Parses, resolves and types a program.
pub fn compile(source: &Source) -> Compiled {
    let mut diagnostics = Vec::new();
    let file = parse::parse(source.text(), &mut diagnostics);
    let program = file.map(|file| typing::check(&file, source.text(), &mut diagnostics));
    diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
    diagnostics.dedup();
    let mut errors = (0..diagnostics.len()).filter(|&index| diagnostics[index].severity == Severity::Error).peekable();
    let program = program.filter(|_| errors.peek().is_none());
    if let Some(cut) = errors.nth(MAX_ERRORS) {
        let message = format!("only the first {MAX_ERRORS} errors are shown");
        diagnostics[cut] = Diagnostic::error("limit", diagnostics[cut].span, message);
        diagnostics.truncate(cut + 1);
    }
    Compiled { program, diagnostics }
}

/// The program of a text that must be well formed.
#[cfg(test)]
pub fn compile_text(text: &str) -> Program {
    let Compiled { program, diagnostics } = compile(&Source::new("test.imp", text));
    program.unwrap_or_else(|| panic!("{text}\n{diagnostics:#?}"))
}
