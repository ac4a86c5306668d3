//! Statements that other languages have, and keywords that are misspelt.

use super::{error, replace};
use crate::diagnostic::{Diagnostic, closest};
use crate::lang::parse::Rule;
use crate::lang::parse::explain::Stuck;
use crate::lang::token::{Token, TokenKind};

const CONTRACT_KEYWORDS: [&str; 3] = ["requires", "ensures", "decreases"];
const STATEMENT_KEYWORDS: [&str; 12] = [
    "if",
    "else",
    "while",
    "for",
    "return",
    "assert",
    "assume",
    "havoc",
    "invariant",
    "function",
    "predicate",
    "axiom",
];

pub fn foreign_head(stuck: &Stuck) -> Option<Diagnostic> {
    let (previous, span) = (stuck.text(-1), stuck.span(0));
    if stuck.text(0) == "do" && stuck.expects_statement() {
        return match previous {
            ")" => error(span, "a loop has no `do` and `od`", "write `while (condition) { … }`"),
            _ => error(span, "there is no `do … while` loop", "use `while (true) { … }` and leave it with `break`"),
        };
    }
    if ["if", "while", "for"].contains(&previous) && stuck.expects(Rule::open_paren) {
        let head = if previous == "for" { "int i = 0; i < n; i++" } else { "condition" };
        return error(span, format!("expected `(` after `{previous}`"), format!("write `{previous} ({head}) {{ … }}`"));
    }
    if ["modifies", "reads", "returns"].contains(&stuck.text(0)) && stuck.expects(Rule::contract_clause) {
        let help = "a contract has `requires`, `ensures` and `decreases`, and the returned value is called `result`";
        return error(span, format!("there is no `{}` in this language", stuck.text(0)), help);
    }
    match stuck.statement() {
        [first, second, ..] if (first.text, second.text) == ("else", "(") && stuck.expects(Rule::update_operator) => {
            replace(first.span(), "`else` takes no condition".to_owned(), "else if")
        }
        _ => None,
    }
}

/// Such a word reads as a name, and the parser gets stuck within or after what it then expects.
pub fn foreign_word(stuck: &Stuck) -> Option<Diagnostic> {
    [stuck.token(-1), stuck.statement().first()].into_iter().flatten().find_map(|token| {
        let (word, span) = (token.text, token.span());
        let foreign = format!("there is no `{word}` in this language");
        match word {
            "od" | "fi" | "then" | "begin" | "end" | "endif" | "endwhile" | "done"
                if stuck.expects(Rule::update_operator) && word == stuck.text(-1) =>
            {
                error(span, foreign, "statements are grouped by `{` and `}`")
            }
            "elif" | "elsif" | "elseif" => replace(span, foreign, "else if"),
            "switch" | "goto" => error(span, foreign, "use `if` and `while`"),
            "new" if stuck.expects_operator() && ["int", "bool"].contains(&stuck.text(0)) => {
                error(span, foreign, "an array with a size is declared as `int a[5];`")
            }
            "struct" | "typedef" | "enum" | "class" => {
                error(span, foreign, "the types are `int`, `bool`, arrays, and abstract ones: `type key;`")
            }
            "const" | "static" | "unsigned" | "signed" | "long" | "short" | "extern" | "inline" | "ghost"
                if stuck.token(0).is_some_and(|next| next.kind == TokenKind::Word) =>
            {
                error(span, foreign, "leave it out").map(|error| error.with_fix(span, ""))
            }
            "behavior" | "lemma" | "logic" | "axiomatic" | "terminates" | "inductive" if token.in_annotation => error(
                span,
                format!("`{word}` of ACSL is not supported"),
                "contracts, loop invariants, loop variants and assertions are",
            ),
            _ => None,
        }
    })
}

/// A misspelt keyword reads as a type or a procedure, so the parser may get stuck only some tokens later.
pub fn misspelt_keyword(stuck: &Stuck) -> Option<Diagnostic> {
    let in_contract = stuck.token(0).filter(|_| stuck.expects(Rule::contract_clause));
    let starts_statement = |distance: &isize| {
        let goes_on = stuck
            .token(distance + 1)
            .is_some_and(|next| next.kind != TokenKind::Symbol || ["(", "{", "!", "¬", "∀", "∃"].contains(&next.text));
        goes_on && ["", ";", "{", "}", ")", "else"].contains(&stuck.text(distance - 1))
    };
    let first = -(stuck.statement().len() as isize);
    let starts = (first..0).filter(starts_statement).filter_map(|distance| stuck.token(distance));
    let mut names = in_contract.into_iter().chain(starts).filter(|token| token.is_name());
    let (token, meant) = names.find_map(|token| Some((token, keyword_like(token.text)?)))?;
    let error = error(token.span(), format!("`{}` is not a keyword", token.text), format!("did you mean `{meant}`?"));
    error.filter(|_| !is_defined(stuck, token.text)).map(|error| error.with_fix(token.span(), meant))
}

fn keyword_like(word: &str) -> Option<&'static str> {
    /// Many a short name is one letter away from `if` or `for`.
    const SHORTEST_MISSPELLING: usize = 4;
    let mut keywords = STATEMENT_KEYWORDS.into_iter().chain(CONTRACT_KEYWORDS);
    match word {
        "inv" => Some("invariant"),
        "variant" => Some("decreases"),
        "pre" | "precondition" => Some("requires"),
        "post" | "postcondition" => Some("ensures"),
        _ if word.len() < SHORTEST_MISSPELLING => keywords.find(|keyword| keyword.eq_ignore_ascii_case(word)),
        _ => closest(word, keywords),
    }
}

/// Whether the file seems to define a type or a procedure of this name.
fn is_defined(stuck: &Stuck, name: &str) -> bool {
    let defines = |pair: &[Token]| pair[1].text == name && ["type", "void", "int", "bool", "]"].contains(&pair[0].text);
    [stuck.before, stuck.after].iter().any(|tokens| tokens.windows(2).any(defines))
}

/// `{ x > 0 }` between statements, as in a Hoare triple on paper.
pub fn assertion_in_braces(stuck: &Stuck) -> Option<Diagnostic> {
    let (read, distance) = (stuck.statement(), -(stuck.statement().len() as isize) - 1);
    let end = stuck.after.iter().position(Token::parts_statements)?;
    let (open, close) = (stuck.token(distance)?, &stuck.after[end]);
    let is_formula_mark =
        |token: &Token| ["==", "!=", "<", "<=", ">", ">=", "≠", "≤", "≥", "true"].contains(&token.text);
    let is_formula = read.iter().chain(&stuck.after[..end]).any(is_formula_mark)
        && (stuck.expects(Rule::update_operator) || stuck.expects_statement());
    let is_own_block = (open.text, close.text) == ("{", "}") && ![")", "else"].contains(&stuck.text(distance - 1));
    if !is_formula || !is_own_block {
        return None;
    }
    let help = "write `assume …;` for a precondition, and `assert …;` for what must hold";
    error(open.span().to(close.span()), "braces hold statements, not an assertion", help)
}
