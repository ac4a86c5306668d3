//! The sort checks that both readers need.

use super::Format;
use super::error::{Fault, Reading};
use crate::logic::{Op, Sort, SortKind, Term, Terms};
use crate::source::Span;

/// `distinct` grows with the square of its arguments.
pub const MAX_DISTINCT: usize = 1_000;

const DEEPEST_SORT_SHOWN: usize = 4;

/// A term, and where it was written.
pub type Placed = (Term, Span);

/// Builds terms, and refuses those that are ill-sorted.
pub struct Builder<'a> {
    pub terms: &'a mut Terms,
    pub format: Format,
}

impl Builder<'_> {
    pub fn expect(&self, (term, span): Placed, sort: Sort) -> Reading<Term> {
        if self.terms.sort(term) == sort {
            return Ok(term);
        }
        Err(Fault::ill_typed(
            span,
            format!("expected {}, found {}", self.describe(sort), self.describe(self.terms.sort(term))),
        ))
    }

    pub fn expect_all(&self, args: &[Placed], sort: Sort) -> Reading<Vec<Term>> {
        args.iter().map(|&arg| self.expect(arg, sort)).collect()
    }

    /// The arguments, which must all have the sort of the first.
    pub fn expect_alike(&self, args: &[Placed]) -> Reading<Vec<Term>> {
        self.expect_all(args, args.first().map_or(Sort::BOOL, |first| self.terms.sort(first.0)))
    }

    /// Applies a symbol, `Select`, `Store` or `Ite`, which the text at `span` calls `name`.
    pub fn apply(&mut self, op: Op, name: &str, args: &[Placed], span: Span) -> Reading<Term> {
        let sorts = match op {
            Op::Apply(symbol) => self.terms.symbol(symbol).parameters.to_vec(),
            Op::Ite => {
                let branch = args.get(1).map_or(Sort::BOOL, |then| self.terms.sort(then.0));
                vec![Sort::BOOL, branch, branch]
            }
            _ => {
                let arity = if op == Op::Select { 2 } else { 3 };
                check_arity(name, arity, args.len(), span)?;
                let array = self.terms.sort(args[0].0);
                let not_an_array =
                    || Fault::ill_typed(args[0].1, format!("expected an array, found {}", self.describe(array)));
                let (index, element) = self.terms.array_parts(array).ok_or_else(not_an_array)?;
                [array, index, element][..arity].to_vec()
            }
        };
        check_arity(name, sorts.len(), args.len(), span)?;
        let args = args.iter().zip(sorts).map(|(&arg, sort)| self.expect(arg, sort)).collect::<Reading<Vec<_>>>()?;
        Ok(self.terms.make(op, &args))
    }

    pub fn distinct(&mut self, args: &[Placed], span: Span) -> Reading<Term> {
        if args.len() > MAX_DISTINCT {
            return Err(Fault::input(span, format!("at most {MAX_DISTINCT} terms can be called distinct at once")));
        }
        let args = self.expect_alike(args)?;
        Ok(self.terms.distinct(&args))
    }

    pub fn absolute(&mut self, value: Term) -> Term {
        let (zero, negated) = (self.terms.int(0), self.terms.make(Op::Neg, &[value]));
        let is_negative = self.terms.make(Op::Less, &[value, zero]);
        self.terms.ite(is_negative, negated, value)
    }

    fn describe(&self, sort: Sort) -> String {
        if sort == Sort::BOOL {
            "a formula".to_owned()
        } else {
            format!("a term of sort `{}`", self.sort_name(sort, DEEPEST_SORT_SHOWN))
        }
    }

    fn sort_name(&self, sort: Sort, depth: usize) -> String {
        let part = |sort: &Sort| if depth == 0 { "…".to_owned() } else { self.sort_name(*sort, depth - 1) };
        match (self.terms.sort_kind(sort), self.format) {
            (SortKind::Abstract(name), _) => name.to_string(),
            (SortKind::Bool, Format::Tptp) => "$o".to_owned(),
            (SortKind::Bool, Format::Smtlib) => "Bool".to_owned(),
            (SortKind::Int, Format::Tptp) => "$int".to_owned(),
            (SortKind::Int, Format::Smtlib) => "Int".to_owned(),
            (SortKind::Array { index, element }, Format::Tptp) => format!("$array({}, {})", part(index), part(element)),
            (SortKind::Array { index, element }, Format::Smtlib) => {
                format!("(Array {} {})", part(index), part(element))
            }
            (SortKind::Tuple(components), _) => {
                format!("[{}]", components.iter().map(part).collect::<Vec<_>>().join(", "))
            }
        }
    }
}

pub fn check_arity(name: &str, expected: usize, found: usize, span: Span) -> Reading<()> {
    if expected == found {
        return Ok(());
    }
    let noun = if expected == 1 { "argument" } else { "arguments" };
    Err(Fault::ill_typed(span, format!("`{name}` takes {expected} {noun}, but has {found} here")))
}
