//! Pasted characters, and the operators of other languages.

use super::{error, replace};
use crate::diagnostic::Diagnostic;
use crate::lang::parse::Rule;
use crate::lang::parse::explain::Stuck;
use crate::lang::token::TokenKind;
use crate::source::Span;

/// From a full-width form, as East Asian keyboards type it, down to its ASCII character.
const FULL_WIDTH_OFFSET: u32 = 0xFEE0;

pub fn foreign_character(stuck: &Stuck) -> Option<Diagnostic> {
    let token = stuck.token(0).filter(|token| token.kind == TokenKind::Symbol)?;
    let (character, span) = (token.text.chars().next()?, token.span());
    let code = format!("U+{:04X}", u32::from(character));
    let lookalike =
        |name: &str, right: &str| replace(span, format!("`{character}` is {name} ({code}), not `{right}`"), right);
    let no_text = "there are no strings or characters, only `int`, `bool` and arrays";
    match character {
        '‐' | '‑' | '‒' | '–' | '—' | '―' => lookalike("a typographic dash", "-"),
        '×' | '·' | '⋅' | '∗' => lookalike("a multiplication sign", "*"),
        '÷' => lookalike("a division sign", "/"),
        '\u{37e}' => lookalike("a look-alike", ";"),
        '！'..='～' => {
            lookalike("a full-width form", &char::from_u32(u32::from(character) - FULL_WIDTH_OFFSET)?.to_string())
        }
        '∈' => {
            error(span, "there are no sets", "write a range with comparisons, as in `forall i :: 0 <= i < n ==> …`")
        }
        '⩽' | '≦' => lookalike("a look-alike", "<="),
        '⩾' | '≧' => lookalike("a look-alike", ">="),
        '←' | '≔' => lookalike("an assignment sign", ":="),
        '‘' | '’' | '“' | '”' | '„' | '′' => {
            error(span, format!("`{character}` is a curly quote ({code})"), no_text)
        }
        '"' | '\'' => error(span, "a quote has no meaning here", no_text),
        _ if character.is_ascii_graphic() || "∀∃↔⇔⟺→⇒⟹∨∧≠≤≥−¬".contains(character) => None,
        _ => error(span, format!("the character `{character}` ({code}) has no meaning here"), "remove it"),
    }
}

pub fn foreign_operator(stuck: &Stuck) -> Option<Diagnostic> {
    let not_an_operator =
        |span: Span, right| replace(span, format!("`{}` is not an operator", &stuck.source[span.range()]), right);
    if stuck.span(-1).end == stuck.span(0).start {
        let both = stuck.span(-1).to(stuck.span(0));
        match (stuck.text(-1), stuck.text(0)) {
            ("<", ">") | ("=", "!") => return not_an_operator(both, "!="),
            ("=", "<") => return not_an_operator(both, "<="),
            ("==", "=") => return not_an_operator(both, "=="),
            ("!=", "=") => return not_an_operator(both, "!="),
            ("/", "\\") => return not_an_operator(both, "&&"),
            ("<=", "=") => {
                return error(both, "`<==` is not an operator", "write `<=`, or turn it round and write `==>`");
            }
            _ => {}
        }
    }
    if stuck.text(-1) == "not" && stuck.expects_operator() {
        return not_an_operator(stuck.span(-1), "!");
    }
    let span = stuck.span(0);
    match stuck.text(0) {
        "**" => error(span, "there is no operator for powers", "multiply, or define a `function`"),
        "<<" | ">>" | "~" => error(span, "there are no operators on bits", "use `*`, `/` and `%`"),
        "<" if stuck.text(1) == "-" && stuck.expects(Rule::assign) => not_an_operator(span.to(stuck.span(1)), ":="),
        _ if !stuck.expects_operator() => None,
        "\\" if stuck.text(1) == "/" => not_an_operator(span.to(stuck.span(1)), "||"),
        "and" | "AND" | "&" => not_an_operator(span, "&&"),
        "or" | "OR" | "|" => not_an_operator(span, "||"),
        "implies" => not_an_operator(span, "==>"),
        "iff" => not_an_operator(span, "<==>"),
        "mod" => not_an_operator(span, "%"),
        "div" => not_an_operator(span, "/"),
        "xor" => not_an_operator(span, "!="),
        "^" => error(span, "`^` is not an operator", "for a power multiply; for exclusive or write `!=`"),
        _ => None,
    }
}
