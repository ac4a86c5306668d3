//! S-expressions.

use crate::formats::read::error::{Fault, Reading};
use crate::formats::read::scan::{Quotation, scan, span_of};
use crate::source::Span;
use pest::Parser;
use pest::error::ErrorVariant;

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/smtlib.pest"]
struct Grammar;

const QUOTATIONS: &[Quotation] = &[
    Quotation { open: ";", close: "\n", has_escapes: false },
    Quotation { open: "|", close: "|", has_escapes: false },
    Quotation { open: "\"", close: "\"", has_escapes: false },
];

pub struct Sexp<'a> {
    pub kind: Kind<'a>,
    pub span: Span,
}

pub enum Kind<'a> {
    /// Without its bars.
    Symbol(&'a str),
    /// A word that starts a special form. In bars it is a symbol like any other.
    Reserved(&'a str),
    Keyword(&'a str),
    Literal(&'a str),
    List(Vec<Sexp<'a>>),
}

pub fn parse(text: &str) -> Reading<Vec<Sexp<'_>>> {
    let unclosed = scan(text, QUOTATIONS)?;
    let pairs = Grammar::parse(Rule::script, text).map_err(|error| {
        let is_inside =
            matches!(&error.variant, ErrorVariant::ParsingError { positives, .. } if positives.contains(&Rule::symbol));
        unclosed.explain(
            text,
            &error.location,
            if is_inside { "a symbol, a number or a bracket" } else { "a command in brackets" },
        )
    })?;
    Ok(pairs.filter(|pair| pair.as_rule() != Rule::EOI).map(sexp).collect())
}

fn sexp(pair: pest::iterators::Pair<Rule>) -> Sexp {
    let (text, span) = (pair.as_str(), span_of(&pair));
    let kind = match pair.as_rule() {
        Rule::list => Kind::List(pair.into_inner().map(sexp).collect()),
        Rule::keyword => Kind::Keyword(text),
        Rule::literal => Kind::Literal(text),
        Rule::quoted_symbol => Kind::Symbol(text.trim_matches('|')),
        _ if matches!(text, "!" | "_" | "as" | "let" | "forall" | "exists" | "match" | "par") => Kind::Reserved(text),
        _ => Kind::Symbol(text),
    };
    Sexp { kind, span }
}

impl<'a> Sexp<'a> {
    pub fn symbol(&self) -> Reading<&'a str> {
        if let Kind::Symbol(name) = self.kind { Ok(name) } else { Err(self.expected("a symbol")) }
    }

    /// `what` says what it counts.
    pub fn number(&self, what: &str) -> Reading<usize> {
        let digits = if let Kind::Literal(digits) = self.kind { digits } else { "" };
        digits.parse().map_err(|_| self.expected(what))
    }

    pub fn list(&self) -> Reading<&[Self]> {
        if let Kind::List(items) = &self.kind { Ok(items) } else { Err(self.expected("a list in brackets")) }
    }

    /// A list of `(symbol x)`.
    pub fn pairs(&self) -> Reading<Vec<(&'a str, &Self)>> {
        let pairs = self.list()?.iter().map(|pair| match pair.list()? {
            [name, value] => Ok((name.symbol()?, value)),
            _ => Err(pair.expected("a symbol and one expression, in brackets")),
        });
        pairs.collect()
    }

    pub fn expected(&self, what: &str) -> Fault {
        Fault::syntax(self.span, format!("expected {what}"))
    }
}
