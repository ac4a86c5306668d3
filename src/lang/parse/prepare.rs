//! Readies a text for the grammar: blanks all that is not code, and refuses runaway input.
//!
//! Blanking keeps every byte in its place, so the parser's offsets are those of the source.

use crate::diagnostic::Diagnostic;
use crate::lang::limits::{self, MAX_DEPTH, MAX_TOKENS};
use crate::lang::token::{Token, TokenKind, tokens};
use crate::source::Span;

pub struct Prepared<'a> {
    /// The tokens in their places, with ASCII spaces between them.
    pub text: String,
    pub tokens: Vec<Token<'a>>,
    /// False if text that has a meaning was left out with an error, so that names may be missing.
    pub is_whole: bool,
}

pub fn prepare<'a>(source: &'a str, diagnostics: &mut Vec<Diagnostic>) -> Option<Prepared<'a>> {
    let mut code = Vec::new();
    let mut is_whole = true;
    for (count, token) in tokens(source).enumerate() {
        if count == MAX_TOKENS {
            let message = format!("the program is longer than {MAX_TOKENS} words and symbols");
            diagnostics.push(Diagnostic::error("limit", token.span(), message));
            return None;
        } else if token.is_code() {
            code.push(token);
        } else if let Some(error) = lexical_error(token) {
            diagnostics.push(error);
            is_whole = false;
        } else {
            diagnostics.extend(missed_annotation(token));
        }
    }
    let tokens = without_assigns(&code, diagnostics);
    if let Some(span) = first_too_deep(&tokens) {
        diagnostics.push(limits::too_deep(span));
        return None;
    }
    let mut text = String::with_capacity(source.len());
    for token in &tokens {
        text.extend(std::iter::repeat_n(' ', token.start - text.len()));
        text.push_str(token.text);
    }
    Some(Prepared { text, tokens, is_whole })
}

fn lexical_error(token: Token) -> Option<Diagnostic> {
    match token.kind {
        TokenKind::UnclosedComment => {
            let opening = Span::new(token.start, token.start + 2);
            let error = Diagnostic::error("unclosed-comment", opening, "this comment is never closed");
            Some(error.with_help("end it with `*/`, with no space between the two"))
        }
        TokenKind::Directive if !token.text[1..].trim_start().starts_with("include") => Some(directive_error(token)),
        _ => None,
    }
}

/// A formatter may turn `//@ assert p;` into `// @ assert p;`, and the check would vanish unnoticed.
fn missed_annotation(comment: Token) -> Option<Diagnostic> {
    const KEYWORDS: [&str; 8] =
        ["assert", "assume", "requires", "ensures", "invariant", "decreases", "loop", "loop_invariant"];
    let (mark, text) = comment.text.split_at_checked("//".len()).filter(|_| comment.kind == TokenKind::Comment)?;
    let clause = text.strip_prefix(['/', '*']).unwrap_or(text).trim_start().strip_prefix('@')?;
    if !KEYWORDS.contains(&tokens(clause).next()?.text) || !clause.contains(';') {
        return None;
    }
    let opening = Span::new(comment.start, comment.span().end - clause.len());
    let warning = Diagnostic::warning("not-an-annotation", opening, "this is a plain comment, so it is not checked");
    Some(
        warning.with_help(format!("an annotation starts with exactly `{mark}@`")).with_fix(opening, format!("{mark}@")),
    )
}

fn directive_error(token: Token) -> Diagnostic {
    let span = Span::new(token.start, token.start + token.text.trim_end().len());
    let words: Vec<&str> = token.text.split_whitespace().collect();
    let error = |message: &str| Diagnostic::error("directive", span, message);
    let no_define = "there is no preprocessor, so `#define` does not work";
    match words[..] {
        ["#define", name, value] if !name.contains('(') => {
            let declaration = format!("int {name} = {value};");
            error(no_define).with_help(format!("write `{declaration}`")).with_fix(span, declaration)
        }
        ["#define", ..] => error(no_define).with_help("use a variable or a `function`"),
        _ => error("there is no preprocessor, and `#` does not start a comment")
            .with_help("a comment starts with `//`; only `#include` lines are skipped"),
    }
}

/// Drops the `assigns` clauses of ACSL, each with a warning.
fn without_assigns<'a>(code: &[Token<'a>], diagnostics: &mut Vec<Diagnostic>) -> Vec<Token<'a>> {
    let mut kept: Vec<Token> = Vec::with_capacity(code.len());
    let mut rest = code;
    while let [first, ..] = rest {
        let starts_clause = kept.last().is_none_or(|last| !last.in_annotation || last.text == ";");
        match assigns_clause(rest).filter(|_| starts_clause) {
            Some(clause) => {
                let span = first.span().to(clause[clause.len() - 1].span());
                let note = "what a loop or a procedure writes is found from its body";
                let warning = Diagnostic::warning("assigns-skipped", span, "this `assigns` clause is not checked");
                diagnostics.push(warning.with_note(note));
                rest = &rest[clause.len()..];
            }
            None => {
                kept.push(*first);
                rest = &rest[1..];
            }
        }
    }
    kept
}

/// The `assigns` clause that starts `tokens`, with its `;`.
fn assigns_clause<'t, 'a>(tokens: &'t [Token<'a>]) -> Option<&'t [Token<'a>]> {
    let keyword = usize::from(tokens[0].text == "loop");
    if tokens.get(keyword)?.text != "assigns" {
        return None;
    }
    // A keyword ends the search, so that a missing `;` cannot swallow the next clause.
    let belongs = |token: &Token| {
        let starts_clause = ["loop", "loop_invariant", "assigns"].contains(&token.text);
        let is_keyword = token.kind == TokenKind::Word && !token.is_name() || starts_clause;
        token.in_annotation && !is_keyword && ![";", "=", ":="].contains(&token.text)
    };
    let end = keyword + 1 + tokens[keyword + 1..].iter().position(|token| !belongs(token))?;
    (tokens[0].in_annotation && tokens[end].text == ";").then(|| &tokens[..=end])
}

/// Bounds the recursion of the parser, which goes one level down for each open bracket and each
/// unfinished `if`, loop or `?`.
fn first_too_deep(tokens: &[Token]) -> Option<Span> {
    #[derive(Clone, Copy, Default)]
    struct Level {
        base: usize,
        unfinished: usize,
        in_clause: bool,
    }
    let mut outer = Vec::new();
    let mut level = Level::default();
    for (index, token) in tokens.iter().enumerate() {
        match token.text {
            "if" | "while" | "for" | "?" => level.unfinished += 1,
            "invariant" | "loop_invariant" | "decreases" | "variant" => level.in_clause = true,
            "(" | "[" | "{" => {
                level.in_clause &= token.text != "{";
                outer.push(level);
                let base = level.base + level.unfinished + 1;
                level = Level { base, ..Level::default() };
            }
            ")" | "]" | "}" => level = outer.pop().unwrap_or_default(),
            _ => {}
        }
        let before_else = tokens.get(index + 1).is_some_and(|next| next.text == "else");
        let may_end_statement = token.text == "}" || token.text == ";" && !ends_binders(tokens, index);
        if may_end_statement && !std::mem::take(&mut level.in_clause) && !before_else {
            level.unfinished = 0;
        }
        if level.base + level.unfinished > MAX_DEPTH {
            return Some(token.span());
        }
    }
    None
}

/// Whether the `;` at `index` is that of `\forall integer k;`.
fn ends_binders(tokens: &[Token], index: usize) -> bool {
    let is_quantifier = |token: &Token| ["forall", "exists", "∀", "∃"].contains(&token.text.trim_start_matches('\\'));
    let in_binder = |token: &Token| token.kind == TokenKind::Word || [",", ":", "[", "]"].contains(&token.text);
    let mut before = tokens[..index].iter().rev();
    before.find(|token| is_quantifier(token) || !in_binder(token)).is_some_and(is_quantifier)
}
