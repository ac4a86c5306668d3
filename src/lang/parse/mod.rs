//! From text to the syntax tree.

mod clause;
mod explain;
mod expression;
mod item;
mod prepare;
mod slips;
mod statement;

use super::limits::{self, MAX_DEPTH};
use super::syntax::{File, Name};
use super::token::Token;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use grammar::{Grammar, Rule};
use pest::Parser;

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "../grammar/imp.pest"]
    pub struct Grammar;
}

type Pair<'a> = pest::iterators::Pair<'a, Rule>;

/// Reads a program. A tree may come with errors, if none of them hides what the rest means.
pub fn parse(text: &str, diagnostics: &mut Vec<Diagnostic>) -> Option<File> {
    let prepared = prepare::prepare(text, diagnostics)?;
    let file = match Grammar::parse(Rule::file, &prepared.text) {
        Ok(mut pairs) => pairs.next()?,
        Err(error) => {
            diagnostics.extend(explain::syntax_error(&error, text, &prepared));
            return None;
        }
    };
    let mut builder = Builder { tokens: &prepared.tokens, diagnostics, depth: 0, declared_types: Vec::new() };
    match builder.file(file) {
        Ok(file) => prepared.is_whole.then_some(file),
        Err(TooDeep(span)) => {
            diagnostics.push(limits::too_deep(span));
            None
        }
    }
}

/// Turns the parser's pairs into the syntax tree.
struct Builder<'a> {
    tokens: &'a [Token<'a>],
    diagnostics: &'a mut Vec<Diagnostic>,
    /// An upper bound on the depth of the node being built.
    depth: usize,
    /// The base types of the declarations that were met.
    declared_types: Vec<String>,
}

/// The one error that ends the building.
struct TooDeep(Span);

type Built<T> = Result<T, TooDeep>;

impl Builder<'_> {
    fn nested<T>(&mut self, levels: usize, span: Span, build: impl FnOnce(&mut Self) -> Built<T>) -> Built<T> {
        if self.depth + levels > MAX_DEPTH {
            let token = self.token_at(span.start);
            return Err(TooDeep(token.map_or(span, Token::span)));
        }
        self.depth += levels;
        let built = build(self);
        self.depth -= levels;
        built
    }

    fn token_at(&self, offset: usize) -> Option<&Token<'_>> {
        self.tokens.get(self.tokens.partition_point(|token| token.start < offset))
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }
}

/// The parts of a pair, without its punctuation.
struct Parts<'a>(std::iter::Peekable<std::vec::IntoIter<Pair<'a>>>);

impl<'a> Parts<'a> {
    fn of(pair: Pair<'a>) -> Self {
        use Rule::*;
        let matters = |part: &Pair| {
            !matches!(
                part.as_rule(),
                comma
                    | semicolon
                    | colon
                    | open_paren
                    | close_paren
                    | open_bracket
                    | close_bracket
                    | open_brace
                    | close_brace
                    | binders_end
                    | EOI
            )
        };
        let parts: Vec<_> = pair.into_inner().filter(matters).collect();
        Parts(parts.into_iter().peekable())
    }

    /// The next part, which the grammar says is there.
    fn required(&mut self) -> Pair<'a> {
        self.next().expect("the grammar requires this part")
    }

    fn optional(&mut self, rule: Rule) -> Option<Pair<'a>> {
        self.0.next_if(|part| part.as_rule() == rule)
    }

    fn repeated(&mut self, rule: Rule) -> Vec<Pair<'a>> {
        std::iter::from_fn(|| self.optional(rule)).collect()
    }
}

impl<'a> Iterator for Parts<'a> {
    type Item = Pair<'a>;

    fn next(&mut self) -> Option<Pair<'a>> {
        self.0.next()
    }
}

/// Pest counts the spaces before an absent last part into a pair; this leaves them out.
fn span_of(pair: &Pair) -> Span {
    let start = pair.as_span().start();
    Span::new(start, start + pair.as_str().trim_end().len())
}

fn name_of(pair: Pair) -> Name {
    Name { text: pair.as_str().to_owned(), span: span_of(&pair) }
}
