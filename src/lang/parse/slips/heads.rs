//! Slips in declarations and in heads, and tokens in the wrong place.

use super::{error, replace};
use crate::diagnostic::Diagnostic;
use crate::lang::parse::Rule;
use crate::lang::parse::explain::Stuck;
use crate::lang::token::{RESERVED, Token};

/// Slips in the head of a function, a procedure, a `for` or a quantifier.
pub fn misshapen_head(stuck: &Stuck) -> Option<Diagnostic> {
    let span = stuck.span(0);
    let statement: Vec<_> = stuck.statement().iter().map(|token| token.text).collect();
    let head = statement.iter().copied().rfind(|word| ["function", "predicate", "for"].contains(word));
    let lacks_result_type = match statement[..] {
        [_, "("] => ["int", "bool", "void"].contains(&stuck.text(0)),
        [_, "(", ")"] => stuck.text(0) == "{",
        _ => false,
    };
    match (head, stuck.text(0)) {
        (Some("function"), "(") if stuck.text(-2) == "function" => error(
            stuck.span(-1),
            "a function needs the type of its result",
            format!("write `function int {}(…)`", stuck.text(-1)),
        ),
        (Some("function" | "predicate"), "{") => error(
            span,
            "the body of a function is one expression",
            "write `= expression;`, or leave out `function` to make it a procedure",
        ),
        _ if lacks_result_type && stuck.statement()[0].is_name() => error(
            stuck.statement()[0].span(),
            "a procedure needs the type of its result",
            format!("write `void {0}(…)` or `int {0}(…)`", statement[0]),
        ),
        (Some("for"), _) if stuck.text(-2) == "," && stuck.expects(Rule::update_operator) => {
            replace(stuck.span(-2), "the three parts of a `for` are separated by `;`".to_owned(), ";")
        }
        _ if stuck.expects(Rule::binders_end) && stuck.text(-2) == ":" => replace(
            stuck.span(-2),
            "a single `:` gives a variable its type, and does not start the quantifier's body".to_owned(),
            "::",
        ),
        _ if stuck.expects(Rule::binders_end) && (stuck.text(0) == "|" || stuck.text(-1) == "in") => error(
            stuck.span(if stuck.text(0) == "|" { 0 } else { -1 }),
            "the range of a quantifier is part of its body",
            "write `forall i :: 0 <= i < n ==> …` or `exists i :: 0 <= i < n && …`",
        ),
        _ if stuck.expects(Rule::binders_end) => {
            error(span, "expected `::` after the variables of a quantifier", "write `forall i, j :: …`")
        }
        _ if stuck.expects(Rule::contract_clause) && stuck.text(-1) == ";" => {
            error(span, "expected the procedure's body, or another clause", "a contract is followed by `{ … }`")
        }
        _ => None,
    }
}

pub fn misused_token(stuck: &Stuck) -> Option<Diagnostic> {
    let (word, span) = (stuck.text(0), stuck.span(0));
    let wants_name = [Rule::name, Rule::declarator, Rule::binder].iter().any(|&rule| stuck.expects(rule));
    let is_declared = wants_name && !stuck.expects_expression() && !stuck.starts_line();
    let is_assigned = ["=", ":="].contains(&stuck.text(1)) && stuck.expects_statement();
    match word {
        "==" if stuck.expects(Rule::assign) => replace(span, "`==` compares, and does not assign".to_owned(), "="),
        ":=" if stuck.expects_operator() && stuck.expects(Rule::close_paren) => {
            replace(span, "`:=` assigns, and does not compare".to_owned(), "==")
        }
        "else" if stuck.expects_statement() => error(
            span,
            "this `else` follows no `if`",
            "a branch of several statements needs `{` and `}`, with no `;` after the `}`",
        ),
        ":" if ["int", "bool"].contains(&stuck.text(1)) && stuck.token(-1).is_some_and(Token::is_name) => {
            error(span, "a type stands before its variable", format!("write `{} {}`", stuck.text(1), stuck.text(-1)))
        }
        "[" if ["int", "bool"].contains(&stuck.text(-1)) => {
            error(span, "the size of an array stands after its name", "write `int a[10]`")
        }
        _ if RESERVED.contains(&word) && (is_declared || is_assigned) => {
            error(span, format!("`{word}` is a reserved word, and cannot be a name"), "choose another name")
        }
        _ if RESERVED.contains(&stuck.text(-1)) && ["=", ":="].contains(&word) => error(
            stuck.span(-1),
            format!("expected a name before `{word}`, but `{}` is a reserved word", stuck.text(-1)),
            "add or change the name",
        ),
        _ => None,
    }
}
