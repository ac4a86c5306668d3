//! Expressions that other languages have, and this one has not.

use super::{error, replace};
use crate::diagnostic::Diagnostic;
use crate::lang::parse::Rule;
use crate::lang::parse::explain::Stuck;
use crate::lang::token::TokenKind;

pub fn foreign_expression(stuck: &Stuck) -> Option<Diagnostic> {
    let span = stuck.span(0);
    let is_number = |distance| stuck.token(distance).is_some_and(|token| token.kind == TokenKind::Number);
    match stuck.text(0) {
        "." if is_number(-1) || is_number(1) && stuck.expects_expression() => {
            let whole = stuck.span(-isize::from(is_number(-1))).to(stuck.span(isize::from(is_number(1))));
            error(
                whole,
                "there are no floating-point numbers, only integers",
                "multiply and divide integers: half of `x` is `x / 2`",
            )
        }
        "." if ["length", "size", "Length"].contains(&stuck.text(1)) => {
            error(span.to(stuck.span(1)), "an array has no fields", "the size of `int a[n]` is `len(a)`")
        }
        "*" if stuck.expects(Rule::name) && !stuck.expects_expression()
            || stuck.expects(Rule::declarator) && ["int", "bool"].contains(&stuck.text(-1)) =>
        {
            error(span, "there are no pointers", "for an array write `int[] a`")
        }
        "*" if stuck.expects_expression() && [";", ")", ","].contains(&stuck.text(1)) => replace(
            span,
            "`*` is a free choice only as the whole condition of an `if` or a loop".to_owned(),
            "unknown()",
        ),
        "*" | "&" if stuck.expects_expression() || stuck.expects_statement() || stuck.expects(Rule::name) => {
            error(span, "there are no pointers", "pass an array, or return a value")
        }
        step @ ("++" | "--") if stuck.expects_expression() || stuck.expects_operator() && !stuck.starts_line() => {
            let message = format!("`{step}` is a statement and cannot stand inside an expression");
            error(span, message, "make it a statement of its own, before or after this one")
        }
        "[" if stuck.expects(Rule::open_brace) && stuck.expects_expression() => {
            error(span, "a list of elements is written in braces", "write `int a[] = {1, 2, 3};`")
        }
        "{" if stuck.expects_expression() && ["=", ":="].contains(&stuck.text(-1)) => {
            error(span, "a list of elements can stand only in a declaration", "write `int a[] = {1, 2, 3};`")
        }
        "," if stuck.expects(Rule::close_bracket) => {
            let error = error(span, "each index has brackets of its own", "write `m[i][j]`");
            error.map(|error| error.with_fix(span, "]["))
        }
        "if" if stuck.expects_expression() && !stuck.starts_line() => {
            error(span, "`if` is a statement, and has no value", "write `condition ? one : other`")
        }
        "return" if stuck.expects_expression() && stuck.statement().iter().any(|token| token.text == "ensures") => {
            replace(span, "the returned value is called `result`".to_owned(), "result")
        }
        word if word.len() > 1 && word.starts_with('\\') && !stuck.expects_operator() => {
            error(span, format!("`{word}` is not supported"), r"`\forall`, `\exists`, `\result` and `\old` are")
        }
        _ => None,
    }
}
