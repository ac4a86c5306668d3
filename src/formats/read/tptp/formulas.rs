//! From TPTP's syntax tree to terms: connectives, quantifiers, variables and applications.

use super::signature::Signature;
use super::syntax::{Expr, Head, Kind};
use crate::formats::read::error::{Fault, Reading};
use crate::formats::read::scopes::Scopes;
use crate::formats::read::typing::{Builder, Placed, check_arity};
use crate::logic::{Op, Quantifier, Sort, Symbol, Term};
use crate::source::Span;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    Cnf,
    Fof,
    Tff,
    Thf,
}

impl Language {
    pub fn is_typed(self) -> bool {
        matches!(self, Self::Tff | Self::Thf)
    }
}

pub struct Elaborator<'a> {
    pub build: Builder<'a>,
    /// That of the present formula.
    pub language: Language,
    pub signature: Signature,
    pub variables: Scopes<Term>,
    /// The symbols that the `let`s around bind.
    pub locals: Scopes<Symbol>,
    /// The variables that the present clause has used so far.
    clause_variables: Vec<Term>,
}

impl<'a> Elaborator<'a> {
    pub fn new(build: Builder<'a>) -> Self {
        let signature = Signature::new(build.terms);
        let (variables, locals) = (Scopes::new(), Scopes::new());
        Self { build, language: Language::Tff, signature, variables, locals, clause_variables: Vec::new() }
    }

    pub fn closed_formula(&mut self, expr: &Expr) -> Reading<Term> {
        let body = self.check(expr, Sort::BOOL)?;
        let variables = std::mem::take(&mut self.clause_variables);
        self.variables.leave(variables.len());
        let formula = self.build.terms.quantify(Quantifier::Forall, &variables, body);
        Ok(self.signature.tuple_symbols.bind(self.build.terms, formula))
    }

    pub fn check(&mut self, expr: &Expr, sort: Sort) -> Reading<Term> {
        let placed = self.placed(expr, Some(sort))?;
        self.build.expect(placed, sort)
    }

    /// `hint` is the sort that the place asks for. It only settles what undeclared symbols and untyped numbers are.
    pub fn placed(&mut self, expr: &Expr, hint: Option<Sort>) -> Reading<Placed> {
        let span = expr.span;
        let term = match &expr.kind {
            Kind::Apply(Head::Word(name), args) => self.application(name, args, hint, span)?,
            Kind::Apply(Head::Defined(name), args) => self.defined(name, args, hint, span)?,
            Kind::Apply(Head::Variable(name), args) if args.is_empty() => self.variable(name, span)?,
            Kind::Apply(Head::Number(text), args) if args.is_empty() => self.number(text, hint, span)?,
            Kind::Apply(Head::DistinctObject(name), args) if args.is_empty() => self.distinct_object(name),
            Kind::Apply(Head::Connective(operator), args) => self.applied_connective(operator, args, span)?,
            Kind::Apply(Head::Variable(_), _) => return Err(Fault::outside_logic(span, "a variable with arguments")),
            Kind::Apply(..) => return Err(Fault::ill_typed(span, "a number or a distinct object takes no arguments")),
            Kind::Infix(operator, operands) => self.infix(operator, operands, span)?,
            Kind::Not(body) => self.negation(body)?,
            Kind::Binder { quantifier, variables, body } => self.quantified(quantifier, variables, body, span)?,
            Kind::List(items) => {
                let components =
                    items.iter().map(|item| Ok(self.placed(item, None)?.0)).collect::<Reading<Vec<_>>>()?;
                self.build.terms.make(Op::Tuple, &components)
            }
        };
        Ok((term, span))
    }

    pub fn check_all(&mut self, exprs: &[Expr], sort: Sort) -> Reading<Vec<Term>> {
        exprs.iter().map(|expr| self.check(expr, sort)).collect()
    }

    /// Terms that should all have one sort.
    pub fn alike(&mut self, exprs: &[Expr], mut hint: Option<Sort>) -> Reading<Vec<Placed>> {
        let mut all = Vec::with_capacity(exprs.len());
        for expr in exprs {
            let placed = self.placed(expr, hint)?;
            hint = Some(self.build.terms.sort(placed.0));
            all.push(placed);
        }
        Ok(all)
    }

    fn negation(&mut self, body: &Expr) -> Reading<Term> {
        let body = self.check(body, Sort::BOOL)?;
        Ok(self.build.terms.not(body))
    }

    fn applied_connective(&mut self, operator: &str, args: &[Expr], span: Span) -> Reading<Term> {
        let arity = if operator == "~" { 1 } else { 2 };
        self.check_saturated(operator, arity, args.len(), span)?;
        if arity == 1 { self.negation(&args[0]) } else { self.infix(operator, args, span) }
    }

    fn infix(&mut self, operator: &str, operands: &[Expr], span: Span) -> Reading<Term> {
        let (op, is_negated) = match operator {
            "&" => (Op::And, false),
            "|" => (Op::Or, false),
            "~&" => (Op::And, true),
            "~|" => (Op::Or, true),
            "=>" | "<=" => (Op::Implies, false),
            "<=>" | "=" => (Op::Eq, false),
            "<~>" | "!=" => (Op::Eq, true),
            "==" | "-->" => {
                return Err(Fault::unsupported(span, format!("the operator `{operator}` is not supported")));
            }
            _ => return Err(Fault::syntax(span, format!("`{operator}` cannot join terms or formulas"))),
        };
        let mut args = if matches!(operator, "=" | "!=") {
            let sides = self.alike(operands, None)?;
            self.build.expect_alike(&sides)?
        } else {
            self.check_all(operands, Sort::BOOL)?
        };
        if operator == "<=" {
            args.reverse();
        }
        let formula = self.build.terms.make(op, &args);
        Ok(if is_negated { self.build.terms.not(formula) } else { formula })
    }

    fn quantified(&mut self, sign: &str, variables: &[Expr], body: &Expr, span: Span) -> Reading<Term> {
        let quantifier = match sign {
            _ if self.language == Language::Cnf => {
                return Err(Fault::syntax(span, "a clause has no quantifiers; use `fof`"));
            }
            "!" => Quantifier::Forall,
            "?" => Quantifier::Exists,
            "^" => return Err(Fault::outside_logic(span, "a lambda term")),
            "!>" | "?*" => return Err(Fault::outside_logic(span, "polymorphism")),
            _ => return Err(Fault::outside_logic(span, "a choice or a description")),
        };
        let variables = variables.iter().map(|variable| self.bind(variable, None)).collect::<Reading<Vec<_>>>()?;
        let body = self.check(body, Sort::BOOL)?;
        self.variables.leave(variables.len());
        Ok(self.build.terms.quantify(quantifier, &variables, body))
    }

    /// Brings `X: sort`, or `X` at the default sort, into scope.
    pub fn bind(&mut self, declaration: &Expr, default: Option<Sort>) -> Reading<Term> {
        let (variable, sort) = match declaration.sides(":") {
            Some((variable, sort)) => (variable, self.sort(sort)?),
            None => (declaration, default.unwrap_or(self.signature.individuals)),
        };
        let name = variable_name(variable)?;
        let variable = self.build.terms.fresh_variable(name, sort);
        self.variables.bind(name, variable);
        Ok(variable)
    }

    fn variable(&mut self, name: &str, span: Span) -> Reading<Term> {
        if let Some(variable) = self.variables.get(name) {
            return Ok(variable);
        }
        if self.language != Language::Cnf {
            return Err(Fault::ill_typed(span, format!("no quantifier binds the variable `{name}`")));
        }
        let variable = self.build.terms.fresh_variable(name, self.signature.individuals);
        self.variables.bind(name, variable);
        self.clause_variables.push(variable);
        Ok(variable)
    }

    fn application(&mut self, name: &str, args: &[Expr], hint: Option<Sort>, span: Span) -> Reading<Term> {
        let known = self.locals.get(name).or_else(|| self.signature.declared(name));
        let symbol = known.unwrap_or_else(|| self.undeclared(name, args.len(), hint));
        let parameters = self.build.terms.symbol(symbol).parameters.clone();
        self.check_saturated(name, parameters.len(), args.len(), span)?;
        let mut checked = Vec::with_capacity(args.len());
        for (arg, &sort) in args.iter().zip(parameters.iter()) {
            let placed = self.placed(arg, Some(sort))?;
            if known.is_none() && self.build.terms.sort(placed.0) != sort {
                let message = format!("`{name}` has no declared type, so its arguments must have sort `$i`");
                return Err(Fault::ill_typed(span, message));
            }
            checked.push(self.build.expect(placed, sort)?);
        }
        Ok(self.build.terms.apply(symbol, &checked))
    }

    /// Too few arguments are no mistake in THF, but they make a term of higher order.
    pub fn check_saturated(&self, name: &str, arity: usize, found: usize, span: Span) -> Reading<()> {
        if found < arity && self.language == Language::Thf {
            return Err(Fault::outside_logic(span, format_args!("`{name}` without all its {arity} arguments")));
        }
        check_arity(name, arity, found, span)
    }
}

pub fn variable_name<'a>(expr: &Expr<'a>) -> Reading<&'a str> {
    match &expr.kind {
        Kind::Apply(Head::Variable(name), args) if args.is_empty() => Ok(name),
        _ => Err(Fault::syntax(expr.span, "expected a variable, which starts with a capital letter")),
    }
}
