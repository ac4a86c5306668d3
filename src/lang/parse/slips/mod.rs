//! The usual slips behind a syntax error. Each function knows some, and the first that fits is reported.

mod expressions;
mod heads;
mod statements;
mod symbols;

use super::explain::Stuck;
use crate::diagnostic::Diagnostic;
use crate::source::Span;

pub fn recognise(stuck: &Stuck) -> Option<Diagnostic> {
    let slips = [
        symbols::foreign_character,
        symbols::foreign_operator,
        statements::foreign_head,
        statements::foreign_word,
        statements::misspelt_keyword,
        statements::assertion_in_braces,
        expressions::foreign_expression,
        heads::misshapen_head,
        heads::misused_token,
    ];
    slips.iter().find_map(|slip| slip(stuck))
}

fn error(span: Span, message: impl Into<String>, help: impl Into<String>) -> Option<Diagnostic> {
    Some(Diagnostic::error("syntax", span, message).with_help(help))
}

fn replace(span: Span, message: String, right: &str) -> Option<Diagnostic> {
    error(span, message, format!("write `{right}`")).map(|error| error.with_fix(span, right))
}
