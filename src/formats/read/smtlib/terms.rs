//! SMT-LIB's terms: names, binders and attributes. A `let` becomes sharing, which captures nothing since each variable is fresh.

use super::syntax::{Kind, Sexp};
use super::{Global, Script};
use crate::formats::read::error::{Fault, Reading};
use crate::formats::read::typing::{Placed, check_arity};
use crate::logic::{Op, Quantifier, Sort, Term};
use crate::number::Integer;
use crate::source::Span;

impl<'a> Script<'_, 'a> {
    pub fn check(&mut self, sexp: &'a Sexp<'a>, sort: Sort) -> Reading<Term> {
        let placed = self.placed(sexp)?;
        self.build.expect(placed, sort)
    }

    /// Fresh variables, and the body in their scope.
    pub fn abstraction(
        &mut self,
        variables: &[(&str, &'a Sexp<'a>)],
        body: &'a Sexp<'a>,
        sort: Sort,
    ) -> Reading<(Vec<Term>, Term)> {
        let mut bound = Vec::with_capacity(variables.len());
        for &(name, sort) in variables {
            let sort = self.sort(sort)?;
            let variable = self.build.terms.fresh_variable(name, sort);
            self.locals.bind(name, variable);
            bound.push(variable);
        }
        let body = self.check(body, sort)?;
        self.locals.leave(bound.len());
        Ok((bound, body))
    }

    fn placed(&mut self, sexp: &'a Sexp<'a>) -> Reading<Placed> {
        let term = match &sexp.kind {
            Kind::Symbol(name) => self.application(name, &[], sexp.span)?,
            Kind::Literal(text) => {
                let other = || Fault::outside_logic(sexp.span, "a decimal, a bit vector or a string");
                self.build.terms.int(Integer::parse(text, 10).ok_or_else(other)?)
            }
            Kind::List(items) if items.len() > 1 => self.compound(&items[0], &items[1..], sexp.span)?,
            _ => return Err(sexp.expected("a term")),
        };
        Ok((term, sexp.span))
    }

    fn compound(&mut self, head: &'a Sexp<'a>, rest: &'a [Sexp<'a>], span: Span) -> Reading<Term> {
        match (&head.kind, rest) {
            (Kind::Symbol("lambda"), _) if self.globals.get("lambda").is_none() => {
                Err(Fault::outside_logic(span, "a lambda term"))
            }
            (Kind::Symbol(name), _) => self.application(name, rest, span),
            (Kind::Reserved("forall"), [variables, body]) => self.quantified(Quantifier::Forall, variables, body),
            (Kind::Reserved("exists"), [variables, body]) => self.quantified(Quantifier::Exists, variables, body),
            (Kind::Reserved("let"), [bindings, body]) => self.let_in(bindings, body),
            (Kind::Reserved("!"), [term, attributes @ ..]) => self.annotated(term, attributes),
            (Kind::Reserved("as"), [name, sort]) => self.qualified(name, sort, &[], span),
            (Kind::Reserved("_"), _) => Err(Fault::outside_logic(span, "an indexed constant")),
            (Kind::Reserved("match"), _) => Err(Fault::outside_logic(span, "a datatype")),
            (Kind::Reserved(word), _) => Err(Fault::syntax(span, format!("`{word}` has the wrong number of parts"))),
            (Kind::List(parts), _) => match &parts[..] {
                [Sexp { kind: Kind::Reserved("as"), .. }, name, sort] => self.qualified(name, sort, rest, span),
                [Sexp { kind: Kind::Reserved("_"), .. }, name, divisor] if name.symbol()? == "divisible" => {
                    let args = [self.placed_all(rest)?, vec![self.placed(divisor)?]].concat();
                    check_arity("divisible", 1, rest.len(), span)?;
                    self.divisible(&args, span)
                }
                _ => Err(Fault::outside_logic(head.span, "an indexed or computed function")),
            },
            _ => Err(head.expected("a function")),
        }
    }

    fn placed_all(&mut self, sexps: &'a [Sexp<'a>]) -> Reading<Vec<Placed>> {
        sexps.iter().map(|sexp| self.placed(sexp)).collect()
    }

    fn application(&mut self, name: &str, args: &'a [Sexp<'a>], span: Span) -> Reading<Term> {
        let args = self.placed_all(args)?;
        match self.locals.get(name).map(Global::Label).or_else(|| self.globals.get(name)) {
            Some(Global::Label(term)) => check_arity(name, 0, args.len(), span).map(|()| term),
            Some(Global::Function(symbol)) => self.build.apply(Op::Apply(symbol), name, &args, span),
            None => self.theory_application(name, &args, span),
        }
    }

    fn qualified(&mut self, name: &Sexp, sort: &'a Sexp<'a>, args: &'a [Sexp<'a>], span: Span) -> Reading<Term> {
        let sort = self.sort(sort)?;
        let term = self.application(name.symbol()?, args, span)?;
        self.build.expect((term, span), sort)
    }

    fn quantified(&mut self, quantifier: Quantifier, variables: &'a Sexp<'a>, body: &'a Sexp<'a>) -> Reading<Term> {
        let (variables, body) = self.abstraction(&variables.pairs()?, body, Sort::BOOL)?;
        Ok(self.build.terms.quantify(quantifier, &variables, body))
    }

    fn let_in(&mut self, bindings: &'a Sexp<'a>, body: &'a Sexp<'a>) -> Reading<Term> {
        let bindings = bindings.pairs()?;
        let values = bindings.iter().map(|(_, value)| self.placed(value)).collect::<Reading<Vec<_>>>()?;
        bindings.iter().zip(values).for_each(|((name, _), (value, _))| self.locals.bind(name, value));
        let (body, _) = self.placed(body)?;
        self.locals.leave(bindings.len());
        Ok(body)
    }

    /// Of all attributes, only `:named` has a meaning.
    fn annotated(&mut self, term: &'a Sexp<'a>, attributes: &'a [Sexp<'a>]) -> Reading<Term> {
        let (term, _) = self.placed(term)?;
        for attribute in attributes.windows(2) {
            if matches!(attribute[0].kind, Kind::Keyword(":named")) && self.build.terms.is_ground(term) {
                self.add_global(&attribute[1], Global::Label(term))?;
                self.last_label = Some((attribute[1].symbol()?, term));
            }
        }
        Ok(term)
    }
}
