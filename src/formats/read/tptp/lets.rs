//! The three notations of `$let`. Each binding gets a symbol of its own, so nothing is hidden or captured later.

use super::formulas::{Elaborator, variable_name};
use super::signature::{Type, typing};
use super::syntax::{Expr, Head, Kind};
use crate::formats::read::error::{Fault, Reading};
use crate::formats::read::typing::check_arity;
use crate::logic::{Op, Origin, Sort, SortKind, Symbol, Term};
use crate::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};

/// The bindings of one `$let`, while their right sides are read in the scope outside it.
#[derive(Default)]
struct Bindings<'e> {
    /// The types that are given and not yet used; `None` in the notations without types.
    types: Option<FxHashMap<&'e str, (Type, Span)>>,
    names: FxHashSet<&'e str>,
    symbols: Vec<(&'e str, Symbol)>,
    sides: Vec<(Term, Term)>,
}

impl<'e> Bindings<'e> {
    /// Notes that the name is bound, and returns its type if types are given.
    fn claim(&mut self, name: &'e str, span: Span) -> Reading<Option<Type>> {
        if !self.names.insert(name) {
            return Err(Fault::ill_typed(span, format!("`{name}` is bound twice in this `$let`")));
        }
        let untyped = || Fault::ill_typed(span, format!("this `$let` gives no type for `{name}`"));
        self.types.as_mut().map(|types| types.remove(name).map(|(of_type, _)| of_type).ok_or_else(untyped)).transpose()
    }
}

impl Elaborator<'_> {
    /// `$let(types, definitions, body)`, or the paper's `$let(definitions, body)`.
    pub fn let_in(&mut self, args: &[Expr], hint: Option<Sort>, span: Span) -> Reading<Term> {
        let mut bindings = Bindings::default();
        let (definitions, body) = match args {
            [definitions, body] => (definitions, body),
            [types, definitions, body] => {
                let types = types.items().iter().map(|item| {
                    let (name, of_type) = typing(item)?;
                    Ok((name, (self.function_type(of_type)?, item.span)))
                });
                bindings.types = Some(types.collect::<Reading<_>>()?);
                (definitions, body)
            }
            _ => {
                return Err(Fault::syntax(
                    span,
                    "expected `$let(types, definitions, body)` or `$let(definitions, body)`",
                ));
            }
        };
        for definition in definitions.items().iter().flat_map(|item| item.operands(";")) {
            let no_definition = || Fault::syntax(definition.span, "expected a definition, such as `x := 1`");
            let (left, right) = definition.sides(":=").ok_or_else(no_definition)?;
            match &left.kind {
                Kind::List(names) => self.bind_tuple(names, right, &mut bindings)?,
                _ => self.bind_function(left, right, &[], None, &mut bindings)?,
            }
        }
        if let Some((name, (_, span))) = bindings.types.iter().flatten().min_by_key(|(_, (_, span))| *span) {
            return Err(Fault::ill_typed(*span, format!("this `$let` gives no definition for `{name}`")));
        }
        self.let_body(&bindings, body, hint)
    }

    /// `$let_tt(![X]: f(X) = e, body)` and its kin.
    pub fn legacy_let(&mut self, name: &str, args: &[Expr], hint: Option<Sort>, span: Span) -> Reading<Term> {
        check_arity(name, 2, args.len(), span)?;
        let (mut definition, mut declarations) = (&args[0], Vec::new());
        while let Kind::Binder { quantifier: "!", variables, body } = &definition.kind {
            declarations.extend(variables);
            definition = body;
        }
        let predicate = definition.sides("<=>").map(|sides| (sides, Some(Sort::BOOL)));
        let no_definition = || Fault::syntax(definition.span, "expected a definition, with `=` or `<=>`");
        let ((left, right), result) =
            predicate.or(definition.sides("=").map(|sides| (sides, None))).ok_or_else(no_definition)?;
        let mut bindings = Bindings::default();
        self.bind_function(left, right, &declarations, result, &mut bindings)?;
        self.let_body(&bindings, &args[1], hint)
    }

    /// `declarations` may give the parameters their sorts.
    fn bind_function<'e>(
        &mut self,
        left: &'e Expr,
        right: &Expr,
        declarations: &[&Expr],
        result: Option<Sort>,
        bindings: &mut Bindings<'e>,
    ) -> Reading<()> {
        let Kind::Apply(Head::Word(name), parameters) = &left.kind else {
            return Err(Fault::syntax(left.span, "expected a symbol to define"));
        };
        let of_type = bindings.claim(name, left.span)?;
        let variables = self.bind_parameters(name, parameters, declarations, of_type.as_ref(), left.span)?;
        let value = match of_type.map(|of_type| of_type.result).or(result) {
            Some(sort) => self.check(right, sort)?,
            None => self.placed(right, None)?.0,
        };
        self.variables.leave(variables.len());
        let left = self.local_symbol(name, &variables, self.build.terms.sort(value), bindings);
        bindings.sides.push((left, value));
        Ok(())
    }

    fn bind_parameters(
        &mut self,
        name: &str,
        parameters: &[Expr],
        declarations: &[&Expr],
        of_type: Option<&Type>,
        span: Span,
    ) -> Reading<Vec<Term>> {
        check_arity(
            name,
            of_type.map_or(parameters.len(), |of_type| of_type.parameters.len()),
            parameters.len(),
            span,
        )?;
        let mut names = FxHashSet::default();
        let mut variables = Vec::new();
        for (index, parameter) in parameters.iter().enumerate() {
            let own = declared_name(parameter)?;
            if !names.insert(own) {
                return Err(Fault::ill_typed(parameter.span, format!("`{own}` is a parameter twice")));
            }
            let declaration = declarations.iter().find(|other| declared_name(other).is_ok_and(|other| other == own));
            let sort = of_type.map(|of_type| of_type.parameters[index]);
            let variable = self.bind(declaration.unwrap_or(&parameter), sort)?;
            variables.push(sort.map_or(Ok(variable), |sort| self.build.expect((variable, parameter.span), sort))?);
        }
        Ok(variables)
    }

    fn bind_tuple<'e>(&mut self, names: &'e [Expr], right: &Expr, bindings: &mut Bindings<'e>) -> Reading<()> {
        let (value, _) = self.placed(right, None)?;
        let sorts = match self.build.terms.sort_kind(self.build.terms.sort(value)) {
            SortKind::Tuple(sorts) if sorts.len() == names.len() => sorts.clone(),
            _ => return Err(Fault::ill_typed(right.span, format!("expected a tuple of {}", names.len()))),
        };
        let mut components = Vec::new();
        for (expr, &sort) in names.iter().zip(sorts.iter()) {
            let name = expr.word().ok_or_else(|| Fault::syntax(expr.span, "expected a constant to define"))?;
            let of_type = bindings.claim(name, expr.span)?.unwrap_or(Type { parameters: Vec::new(), result: sort });
            check_arity(name, of_type.parameters.len(), 0, expr.span)?;
            components.push(self.local_symbol(name, &[], of_type.result, bindings));
        }
        let left = self.build.terms.make(Op::Tuple, &components);
        bindings.sides.push((left, self.build.expect((value, right.span), self.build.terms.sort(left))?));
        Ok(())
    }

    fn local_symbol<'e>(
        &mut self,
        name: &'e str,
        variables: &[Term],
        result: Sort,
        bindings: &mut Bindings<'e>,
    ) -> Term {
        let terms = &mut *self.build.terms;
        let parameters: Vec<_> = variables.iter().map(|&variable| terms.sort(variable)).collect();
        let symbol = terms.declare(name, &parameters, result, Origin::Named);
        bindings.symbols.push((name, symbol));
        terms.apply(symbol, variables)
    }

    fn let_body(&mut self, bindings: &Bindings, body: &Expr, hint: Option<Sort>) -> Reading<Term> {
        bindings.symbols.iter().for_each(|&(name, symbol)| self.locals.bind(name, symbol));
        let (body, _) = self.placed(body, hint)?;
        self.locals.leave(bindings.symbols.len());
        Ok(self.build.terms.let_in(&bindings.sides, body))
    }
}

/// The variable of `X` or `X: sort`.
fn declared_name<'a>(declaration: &Expr<'a>) -> Reading<&'a str> {
    variable_name(declaration.sides(":").map_or(declaration, |(variable, _)| variable))
}
