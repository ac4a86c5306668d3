//! The syntax tree of a TPTP file. A run of one operator is one node, so that only nesting makes a tree deep.

use crate::formats::read::error::{Fault, Reading};
use crate::formats::read::scan::{MAX_DEPTH, Quotation, scan, span_of, too_deep};
use crate::source::Span;
use pest::Parser;
use pest::error::ErrorVariant;
use std::borrow::Cow;

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/tptp.pest"]
struct Grammar;

type Pair<'a> = pest::iterators::Pair<'a, Rule>;

const QUOTATIONS: &[Quotation] = &[
    Quotation { open: "%", close: "\n", has_escapes: false },
    Quotation { open: "/*", close: "*/", has_escapes: false },
    Quotation { open: "{", close: "}", has_escapes: false },
    Quotation { open: "'", close: "'", has_escapes: true },
    Quotation { open: "\"", close: "\"", has_escapes: true },
];

pub enum Item<'a> {
    Include { path: Cow<'a, str>, selection: Option<Vec<(Cow<'a, str>, Span)>>, span: Span },
    Annotated(Annotated<'a>),
}

pub struct Annotated<'a> {
    pub language: &'a str,
    pub name: Cow<'a, str>,
    pub role: (&'a str, Span),
    pub formula: Expr<'a>,
}

pub struct Expr<'a> {
    pub kind: Kind<'a>,
    pub span: Span,
}

pub enum Kind<'a> {
    /// `f`, `f(a, b)` or `f @ a @ b`.
    Apply(Head<'a>, Vec<Expr<'a>>),
    /// Two or more operands.
    Infix(&'a str, Vec<Expr<'a>>),
    Not(Box<Expr<'a>>),
    Binder {
        quantifier: &'a str,
        variables: Vec<Expr<'a>>,
        body: Box<Expr<'a>>,
    },
    List(Vec<Expr<'a>>),
}

pub enum Head<'a> {
    /// Without its quotes.
    Word(Cow<'a, str>),
    Variable(&'a str),
    Defined(&'a str),
    Number(&'a str),
    /// With its quotes.
    DistinctObject(&'a str),
    /// In brackets, as THF applies it.
    Connective(&'a str),
}

/// The items of the text, each built when it is asked for.
pub fn parse(text: &str) -> Reading<impl Iterator<Item = Reading<Item<'_>>>> {
    let unclosed = scan(text, QUOTATIONS)?;
    let pairs = Grammar::parse(Rule::file, text).map_err(|error| {
        let rules =
            if let ErrorVariant::ParsingError { positives, .. } = &error.variant { &positives[..] } else { &[] };
        unclosed.explain(text, &error.location, expectation(rules))
    })?;
    Ok(pairs.filter(|pair| pair.as_rule() != Rule::EOI).map(item))
}

fn expectation(rules: &[Rule]) -> &'static str {
    let wants = |rule| rules.contains(&rule);
    match () {
        () if wants(Rule::stop) => "`.`",
        () if wants(Rule::open) => "`(`",
        () if wants(Rule::comma) => "`,`",
        () if wants(Rule::colon) => "`:`",
        () if wants(Rule::expression) || wants(Rule::variable) => "a term or a formula",
        () if wants(Rule::operator) => "an operator, `,` or a closing bracket",
        () if wants(Rule::role) => "a role, such as `axiom`",
        () if wants(Rule::word) => "a name",
        () if wants(Rule::single_quoted) => "a path in single quotes",
        () if wants(Rule::list) || wants(Rule::selection) => "a list in `[` and `]`",
        () => "`fof(name, role, formula).`, the same with `cnf`, `tff` or `thf`, or `include('path').`",
    }
}

fn item(pair: Pair) -> Reading<Item> {
    let is_include = pair.as_rule() == Rule::include;
    let mut parts = pair.into_inner().filter(|part| !matches!(part.as_rule(), Rule::open | Rule::comma));
    let mut next = || parts.next().expect("the grammar asks for it");
    let first = next();
    if is_include {
        let selection = Some(next()).filter(|part| part.as_rule() == Rule::selection);
        let selection =
            selection.map(|names| names.into_inner().map(|name| (unquote(name.as_str()), span_of(&name))).collect());
        return Ok(Item::Include { path: unquote(first.as_str()), selection, span: span_of(&first) });
    }
    let (name, role) = (unquote(next().as_str()), next());
    let formula = expression(next(), 0)?;
    Ok(Item::Annotated(Annotated { language: first.as_str(), name, role: (role.as_str(), span_of(&role)), formula }))
}

fn unquote(word: &str) -> Cow<'_, str> {
    match word.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')) {
        Some(inner) if inner.contains('\\') => {
            inner.split("\\\\").map(|part| part.replace("\\'", "'")).collect::<Vec<_>>().join("\\").into()
        }
        inner => inner.unwrap_or(word).into(),
    }
}

/// A prefix operator reaches over the operators from this level up: `~ a = b` is `~(a = b)`.
const PREFIX_LEVEL: u8 = 7;
const APPLICATION_LEVEL: u8 = 8;

/// How tightly an operator binds, and whether it may be repeated without brackets.
fn precedence(operator: &str) -> (u8, bool) {
    match operator {
        ";" => (0, true),
        ":=" | "==" | "-->" | "<<" => (1, false),
        ":" => (2, false),
        "&" | "|" => (4, true),
        ">" => (5, true),
        "*" | "+" => (6, true),
        "=" | "!=" => (PREFIX_LEVEL, false),
        "@" => (APPLICATION_LEVEL, true),
        _ => (3, false),
    }
}

fn expression(pair: Pair, depth: usize) -> Reading<Expr> {
    Run { pairs: pair.into_inner().peekable() }.climb(0, depth)
}

fn expressions(pair: Pair, depth: usize) -> Reading<Vec<Expr>> {
    pair.into_inner().map(|pair| expression(pair, depth)).collect()
}

/// The operands and operators of one expression.
struct Run<'a> {
    pairs: std::iter::Peekable<pest::iterators::Pairs<'a, Rule>>,
}

impl<'a> Run<'a> {
    fn climb(&mut self, min_level: u8, depth: usize) -> Reading<Expr<'a>> {
        let mut left = self.operand(min_level, depth)?;
        while let Some(operator) = self.next_operator(|level| level >= min_level) {
            let (level, repeats) = precedence(operator.as_str());
            let mut operands = vec![left, self.climb(level + 1, depth)?];
            while let Some(next) = self.next_operator(|other| other == level) {
                if !repeats || next.as_str() != operator.as_str() {
                    let message = format!("`{}` after `{}` needs brackets", next.as_str(), operator.as_str());
                    return Err(Fault::syntax(span_of(&next), message));
                }
                operands.push(self.climb(level + 1, depth)?);
            }
            let span = operands[0].span.to(operands[operands.len() - 1].span);
            let kind = if level == APPLICATION_LEVEL {
                application(operands)?
            } else {
                Kind::Infix(operator.as_str(), operands)
            };
            left = Expr { kind, span };
        }
        Ok(left)
    }

    fn next_operator(&mut self, accepts: impl Fn(u8) -> bool) -> Option<Pair<'a>> {
        self.pairs.next_if(|pair| accepts(precedence(pair.as_str()).0))
    }

    fn operand(&mut self, min_level: u8, depth: usize) -> Reading<Expr<'a>> {
        let pair = self.pairs.next().expect("an operator has an operand");
        let (text, mut span) = (pair.as_str(), span_of(&pair));
        if depth > MAX_DEPTH {
            return Err(too_deep(span));
        }
        let head = match pair.as_rule() {
            Rule::expression => return expression(pair, depth + 1),
            Rule::list => return Ok(Expr { kind: Kind::List(expressions(pair, depth + 1)?), span }),
            Rule::negation | Rule::binder => return self.prefixed(pair, min_level.max(PREFIX_LEVEL), depth + 1),
            Rule::foreign | Rule::modality => {
                return Err(Fault::outside_logic(span, format_args!("the operator `{text}`")));
            }
            Rule::variable => Head::Variable(text),
            Rule::defined_word => Head::Defined(text),
            Rule::number => Head::Number(text),
            Rule::distinct_object => Head::DistinctObject(text),
            Rule::connective => Head::Connective(text),
            _ => Head::Word(unquote(text)),
        };
        let mut args = Vec::new();
        if let Some(arguments) = self.pairs.next_if(|next| next.as_rule() == Rule::arguments) {
            span = span.to(span_of(&arguments));
            args = expressions(arguments, depth + 1)?;
        }
        Ok(Expr { kind: Kind::Apply(head, args), span })
    }

    fn prefixed(&mut self, prefix: Pair<'a>, level: u8, depth: usize) -> Reading<Expr<'a>> {
        let body = Box::new(self.climb(level, depth)?);
        let span = span_of(&prefix).to(body.span);
        let mut parts = prefix.into_inner();
        let kind = match (parts.next(), parts.next()) {
            (Some(sign), Some(list)) => {
                Kind::Binder { quantifier: sign.as_str(), variables: expressions(list, depth)?, body }
            }
            _ => Kind::Not(body),
        };
        Ok(Expr { kind, span })
    }
}

/// `f @ a @ b` as `f(a, b)`.
fn application(mut operands: Vec<Expr>) -> Reading<Kind> {
    let function = operands.remove(0);
    let Kind::Apply(head, mut args) = function.kind else {
        return Err(Fault::outside_logic(function.span, "applying anything but a symbol"));
    };
    args.append(&mut operands);
    Ok(Kind::Apply(head, args))
}

impl<'a> Expr<'a> {
    /// The two sides of this operator, if it is the top one.
    pub fn sides(&self, operator: &str) -> Option<(&Self, &Self)> {
        match self.operands(operator) {
            [left, right] => Some((left, right)),
            _ => None,
        }
    }

    /// The operands of this operator if it is the top one; else the expression alone.
    pub fn operands(&self, operator: &str) -> &[Self] {
        match &self.kind {
            Kind::Infix(top, operands) if *top == operator => operands,
            _ => std::slice::from_ref(self),
        }
    }

    /// The items if it is a list; else the expression alone.
    pub fn items(&self) -> &[Self] {
        if let Kind::List(items) = &self.kind { items } else { std::slice::from_ref(self) }
    }

    /// The word, if it is one without arguments.
    pub fn word(&self) -> Option<&str> {
        match &self.kind {
            Kind::Apply(Head::Word(word), args) if args.is_empty() => Some(word),
            _ => None,
        }
    }
}
