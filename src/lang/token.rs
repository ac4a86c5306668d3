//! Splits a text into tokens, and opens its annotation comments.
//!
//! The grammar reads characters, not these tokens. They serve what needs no parse, or has none:
//! blanking comments, limiting depth, explaining a syntax error, and colouring in an editor.

use crate::source::Span;
use pest::unicode::{DECIMAL_NUMBER, LETTER, MARK};

pub const RESERVED: [&str; 28] = [
    "int",
    "bool",
    "void",
    "if",
    "else",
    "while",
    "for",
    "do",
    "break",
    "continue",
    "return",
    "assert",
    "assume",
    "havoc",
    "skip",
    "invariant",
    "decreases",
    "requires",
    "ensures",
    "function",
    "predicate",
    "type",
    "axiom",
    "forall",
    "exists",
    "true",
    "false",
    "old",
];

/// Longer ones come before their prefixes.
const LONG_SYMBOLS: [&str; 25] = [
    "<==>", "==>", "<=>", "<->", "==", "!=", "<=", ">=", "=>", "->", "&&", "||", "::", ":=", "++", "--", "+=", "-=",
    "*=", "/=", "%=", "**", "<<", ">>", "..",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// A name or a keyword, with the backslash of ACSL if it has one.
    Word,
    Number,
    /// An operator, punctuation, or any other character.
    Symbol,
    /// A comment, or one of the marks around the text of an annotation comment.
    Comment,
    /// From a `/*` that is never closed to the end.
    UnclosedComment,
    /// A line that starts with `#`.
    Directive,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    pub start: usize,
    /// Whether it stands in an annotation comment.
    pub in_annotation: bool,
}

impl Token<'_> {
    pub fn span(&self) -> Span {
        Span::new(self.start, self.start + self.text.len())
    }

    pub fn is_code(&self) -> bool {
        matches!(self.kind, TokenKind::Word | TokenKind::Number | TokenKind::Symbol)
    }

    /// Whether it is a `;` or a brace, after which a statement may start.
    pub fn parts_statements(&self) -> bool {
        [";", "{", "}"].contains(&self.text)
    }

    pub fn is_name(&self) -> bool {
        self.kind == TokenKind::Word && !RESERVED.contains(&self.text)
    }
}

pub fn tokens(text: &str) -> impl Iterator<Item = Token<'_>> {
    Scanner { text, position: 0, starts_line: true, annotation: None }
}

struct Scanner<'a> {
    text: &'a str,
    position: usize,
    /// Whether only spaces and comments stand between the start of the line and `position`.
    starts_line: bool,
    /// In an annotation comment, its closing mark, which is empty for `//@`.
    annotation: Option<Span>,
}

impl<'a> Iterator for Scanner<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        let end = self.annotation.map_or(self.text.len(), |mark| mark.start);
        let spaces = prefix_length(&self.text[self.position..end], is_space);
        self.starts_line |= self.text[self.position..][..spaces].contains('\n');
        self.position += spaces;
        let in_annotation = self.annotation.is_some();
        let (kind, length) = if self.position < end {
            self.classify(&self.text[self.position..end])
        } else {
            match self.annotation.take()?.range().len() {
                0 => return self.next(),
                length => (TokenKind::Comment, length),
            }
        };
        let start = self.position;
        self.position += length;
        self.starts_line &= kind == TokenKind::Comment;
        let text = &self.text[start..self.position];
        Some(Token { kind, text, start, in_annotation })
    }
}

impl Scanner<'_> {
    /// The kind and length of the token that starts `rest`, which is not empty.
    fn classify(&mut self, rest: &str) -> (TokenKind, usize) {
        let line_length = || rest.find('\n').unwrap_or(rest.len());
        let first = rest.chars().next().unwrap_or_default();
        let in_annotation = self.annotation.is_some();
        if rest.starts_with("//") {
            self.comment(rest, Span::at(line_length()))
        } else if let Some(inside) = rest.strip_prefix("/*") {
            match inside.find("*/") {
                Some(length) => self.comment(rest, Span::new(length + 2, length + 4)),
                None => (TokenKind::UnclosedComment, rest.len()),
            }
        } else if first == '@' && in_annotation && self.is_margin(rest) {
            (TokenKind::Comment, prefix_length(rest, |c| c == '@'))
        } else if first == '#' && self.starts_line && !in_annotation {
            // A comment that starts on the line may go on, or be an annotation.
            let line = &rest[..line_length()];
            let comments = ["//", "/*"].iter().filter_map(|mark| line.find(mark));
            (TokenKind::Directive, comments.min().unwrap_or(line.len()))
        } else if first.is_ascii_digit() {
            (TokenKind::Number, prefix_length(rest, continues_name))
        } else if starts_name(first) {
            (TokenKind::Word, prefix_length(rest, continues_name))
        } else if first == '\\' && rest[1..].starts_with(starts_name) {
            (TokenKind::Word, 1 + prefix_length(&rest[1..], continues_name))
        } else if "()[]{},;".contains(first) {
            (TokenKind::Symbol, 1)
        } else {
            let long = LONG_SYMBOLS.iter().find(|symbol| rest.starts_with(**symbol));
            (TokenKind::Symbol, long.map_or(first.len_utf8(), |symbol| symbol.len()))
        }
    }

    /// A comment whose closing mark is at `close` within `rest`; of an annotation, just its opening.
    fn comment(&mut self, rest: &str, close: Span) -> (TokenKind, usize) {
        if !rest[2..].starts_with('@') {
            return (TokenKind::Comment, close.end);
        }
        match self.annotation {
            None => {
                let at = self.position;
                self.annotation = Some(Span::new(at + close.start, at + close.end));
                (TokenKind::Comment, "//@".len())
            }
            Some(_) if rest.starts_with("//") => (TokenKind::Comment, "//@".len()),
            // Left to the parser to refuse: an annotation must never pass for a comment.
            Some(_) => (TokenKind::Symbol, 1),
        }
    }

    /// Whether this `@` leads a line or ends the comment.
    fn is_margin(&self, rest: &str) -> bool {
        self.starts_line || rest.trim_start_matches('@').is_empty()
    }
}

fn prefix_length(text: &str, accept: impl Fn(char) -> bool) -> usize {
    text.find(|c| !accept(c)).unwrap_or(text.len())
}

/// Spaces of no width count too: they come along, unseen, with pasted text.
fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{2060}' | '\u{feff}')
}

fn starts_name(c: char) -> bool {
    c.is_ascii_alphabetic() || c == '_' || !c.is_ascii() && LETTER(c)
}

fn continues_name(c: char) -> bool {
    starts_name(c) || c.is_ascii_digit() || !c.is_ascii() && (MARK(c) || DECIMAL_NUMBER(c))
}
