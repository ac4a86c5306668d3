//! Checks expressions, and marks the operators in code that are checks.

use super::{Checker, Mode, Owner};
use crate::diagnostic::Diagnostic;
use crate::lang::syntax::{self, ExprKind as Written};
use crate::lang::*;
use crate::source::Span;

/// An expression without its span.
pub type Typed = Option<(ExprKind, Type)>;

impl<'a> Checker<'a> {
    pub(super) fn expression(&mut self, expr: &'a syntax::Expr) -> Option<Expr> {
        let span = expr.span;
        let (kind, ty) = match &expr.kind {
            Written::Group(inner) => return self.expression(inner),
            Written::Star => return Some(self.choice_expression(ChoiceKind::Star, Type::Bool, span)),
            Written::Int(value) => Some((ExprKind::Int(value.clone()), Type::Int)),
            Written::Bool(value) => Some((ExprKind::Bool(*value), Type::Bool)),
            Written::Name(name) => self.variable(name).map(|id| (ExprKind::Variable(id), self.program[id].ty.clone())),
            Written::Negate(operand) => self.unary(ExprKind::Negate, operand, Type::Int, "-"),
            Written::Not(operand) => self.unary(ExprKind::Not, operand, Type::Bool, "!"),
            Written::Arithmetic(first, rest) => self.arithmetic(first, rest),
            Written::Compare(first, links) => self.comparison(first, links),
            Written::And(operands) => self.junction(ExprKind::And, operands, "&&"),
            Written::Or(operands) => self.junction(ExprKind::Or, operands, "||"),
            Written::Implies(left, right) => self.connective(ExprKind::Implies, left, right, "==>"),
            Written::Iff(left, right) => self.connective(ExprKind::Iff, left, right, "<==>"),
            Written::Conditional(condition, yes, no) => self.conditional(condition, yes, no),
            Written::Quantified(quantifier, binders, body) => self.quantified(*quantifier, binders, body),
            Written::Subscript { array, index, value, brackets } => {
                self.subscript(array, index, value.as_deref(), *brackets)
            }
            Written::Call(name, arguments) => self.call(name, arguments, span),
            Written::Old(inner) => self.old(inner, span),
            Written::List(_) => unreachable!("the grammar has lists in initial values only"),
        }?;
        Some(Expr::new(kind, ty, span))
    }

    fn operand(&mut self, operand: &'a syntax::Expr, ty: &Type, symbol: &str) -> Option<Expr> {
        self.expect(operand, ty, || format!("`{symbol}` needs"))
    }

    fn unary(&mut self, make: fn(Box<Expr>) -> ExprKind, operand: &'a syntax::Expr, ty: Type, symbol: &str) -> Typed {
        Some((make(Box::new(self.operand(operand, &ty, symbol)?)), ty))
    }

    fn arithmetic(&mut self, first: &'a syntax::Expr, rest: &'a [syntax::Operation]) -> Typed {
        let first = self.operand(first, &Type::Int, rest[0].operator.symbol());
        let rest = self.all(rest, Self::operation)?;
        let mut first = first?;
        // Brackets on the left change nothing, so `(a + b) + c` is one chain too.
        if let ExprKind::Arithmetic(_, earlier) = &mut first.kind
            && earlier[0].operator.is_additive() == rest[0].operator.is_additive()
        {
            earlier.extend(rest);
            return Some((first.kind, Type::Int));
        }
        Some((ExprKind::Arithmetic(Box::new(first), rest), Type::Int))
    }

    pub(super) fn operation(&mut self, operation: &'a syntax::Operation) -> Option<Operation> {
        let &syntax::Operation { operator, symbol, ref operand } = operation;
        let operand = self.operand(operand, &Type::Int, &self.text[symbol.range()])?;
        let divides = matches!(operator, Operator::Divide | Operator::Remainder);
        let division_check = (divides && self.mode == Mode::Code).then_some(symbol);
        Some(Operation { operator, operand, division_check })
    }

    fn comparison(&mut self, first: &'a syntax::Expr, links: &'a [syntax::Comparison]) -> Typed {
        let written = std::iter::once(first).chain(links.iter().map(|link| &link.operand));
        let operands = self.all(written, Self::expression);
        if let Some(error) = self.chain_error(first, links) {
            return self.fail(error);
        }
        let operands = operands?;
        let ordering = links.iter().find(|link| link.relation.is_ordering());
        let decided = operands.iter().find(|operand| !self.is_open(operand));
        let ty = decided.filter(|_| ordering.is_none()).map_or(Type::Int, |operand| operand.ty.clone());
        let symbol = &self.text[ordering.unwrap_or(&links[0]).symbol.range()];
        let demand = || match ordering {
            Some(_) => format!("`{symbol}` needs"),
            None => format!("like its other side, this side of `{symbol}` must be"),
        };
        let operands = self.all(operands, |checker, operand| checker.conform(operand, &ty, demand))?;
        if let Some(sized) = operands.iter().find(|operand| !self.sizes_in_code(operand).is_empty()) {
            let help = "compare its elements, in a loop or with `forall`";
            return self.fail(self.sized_as_a_whole(sized.span, "compared", help));
        }
        let mut operands = operands.into_iter();
        let first = Box::new(operands.next()?);
        let links = links.iter().map(|link| link.relation).zip(operands).collect();
        Some((ExprKind::Compare(first, links), Type::Bool))
    }

    fn chain_error(&self, first: &syntax::Expr, links: &[syntax::Comparison]) -> Option<Diagnostic> {
        let assigns = links.iter().find(|link| &self.text[link.symbol.range()] == "=");
        if let Some(link) = assigns.filter(|_| self.mode == Mode::Code) {
            let error = Diagnostic::error(
                "assignment-in-expression",
                link.symbol,
                "`=` does not compare in code, and an assignment is no expression",
            );
            return Some(error.with_help("to compare, write `==`").with_fix(link.symbol, "=="));
        }
        let goes = |way: fn(Relation) -> bool| links.iter().any(|link| way(link.relation));
        let message = if links.len() > 1 && links.iter().any(|link| link.relation == Relation::NotEqual) {
            "`!=` cannot be part of a chain of comparisons"
        } else if goes(Relation::ascends) && goes(Relation::descends) {
            "a chain of comparisons must go in one direction"
        } else {
            return None;
        };
        let span = first.span.to(links.last()?.operand.span);
        let lefts = std::iter::once(first).chain(links.iter().map(|link| &link.operand));
        let pairs: Vec<_> =
            lefts.zip(links).map(|(left, link)| &self.text[left.span.to(link.operand.span).range()]).collect();
        let conjunction = pairs.join(" && ");
        let help = match pairs.len() {
            2 => format!("write `{conjunction}`"),
            _ => "join the comparisons with `&&`".to_owned(),
        };
        Some(Diagnostic::error("comparison-chain", span, message).with_help(help).with_fix(span, conjunction))
    }

    fn junction(&mut self, make: fn(Vec<Expr>) -> ExprKind, operands: &'a [syntax::Expr], symbol: &str) -> Typed {
        let mut operands = self.all(operands, |checker, operand| checker.operand(operand, &Type::Bool, symbol))?;
        // As in a sum, brackets on the left change nothing.
        if let (ExprKind::And(earlier), "&&") | (ExprKind::Or(earlier), "||") = (&mut operands[0].kind, symbol) {
            let mut merged = std::mem::take(earlier);
            merged.extend(operands.drain(1..));
            operands = merged;
        }
        Some((make(operands), Type::Bool))
    }

    fn connective(
        &mut self,
        make: fn(Box<Expr>, Box<Expr>) -> ExprKind,
        left: &'a syntax::Expr,
        right: &'a syntax::Expr,
        symbol: &str,
    ) -> Typed {
        let [left, right] = [left, right].map(|side| self.operand(side, &Type::Bool, symbol));
        Some((make(Box::new(left?), Box::new(right?)), Type::Bool))
    }

    fn conditional(&mut self, condition: &'a syntax::Expr, yes: &'a syntax::Expr, no: &'a syntax::Expr) -> Typed {
        let condition = self.operand(condition, &Type::Bool, "?");
        let (yes, no) = (self.expression(yes), self.expression(no));
        let (mut yes, no) = (yes?, no?);
        self.settle_unknown(&mut yes, &no.ty);
        let ty = yes.ty.clone();
        let no = self.conform(no, &ty, || "like the other branch, this one must be".to_owned())?;
        Some((ExprKind::Conditional(Box::new(condition?), Box::new(yes), Box::new(no)), ty))
    }

    fn quantified(
        &mut self,
        quantifier: Quantifier,
        binders: &'a [(syntax::TypeName, syntax::Name)],
        body: &'a syntax::Expr,
    ) -> Typed {
        let mode = if self.mode == Mode::Code { Mode::QuantifierInCode } else { self.mode };
        self.in_block(body.span.end, |checker| {
            let declare = |(ty, name): &'a (_, syntax::Name)| {
                let ty = checker.resolve_type(ty);
                checker.declare(name, ty, Role::Bound, name.span.end)
            };
            let variables = binders.iter().map(declare).collect();
            let body = checker.in_mode(mode, |checker| checker.operand(body, &Type::Bool, quantifier.keyword()))?;
            Some((ExprKind::Quantified(quantifier, variables, Box::new(body)), Type::Bool))
        })
    }

    pub(super) fn index(&mut self, index: &'a syntax::Expr) -> Option<Expr> {
        self.expect(index, &Type::Int, || "an index must be".to_owned())
    }

    fn subscript(
        &mut self,
        array: &'a syntax::Expr,
        index: &'a syntax::Expr,
        value: Option<&'a syntax::Expr>,
        span: Span,
    ) -> Typed {
        let (array, index) = (self.expression(array), self.index(index));
        let element = array.as_ref().and_then(|array| match array.ty.element() {
            Some(element) => Some(element.clone()),
            None => self.fail(self.not_an_array(array.span, &array.ty)),
        });
        let value =
            value.map(|value| self.expect_if_known(value, element.as_ref(), || "the new element must be".to_owned()));
        let (array, index, element) = (Box::new(array?), Box::new(index?), element?);
        let bound = self.sizes_in_code(&array).first().map(|&size| Bound { size, span });
        Some(match value {
            None => (ExprKind::Select { array, index, bound }, element),
            Some(value) => (ExprKind::Store { array, index, bound, value: Box::new(value?) }, Type::array_of(element)),
        })
    }

    fn old(&mut self, inner: &'a syntax::Expr, span: Span) -> Typed {
        let error = |message: &str| Diagnostic::error("misplaced-old", span, message);
        let keep = "keep the earlier value in a variable, as in `int x0 = x;`";
        match (self.owner, self.mode) {
            (Owner::Procedure(_), Mode::Annotation) => {}
            (Owner::Procedure(_), _) => {
                return self.fail(error("`old` has a meaning only in annotations, not in code").with_help(keep));
            }
            (Owner::Main, _) => return self.fail(error("`old` has a meaning only in a procedure").with_help(keep)),
            _ => return self.fail(error("`old` has a meaning only in a procedure")),
        }
        let inner = self.expression(inner)?;
        if let Some(late) = self.only_later_variables(&inner) {
            let message = format!("`{}` has no value on entry, to which `old` looks back", self.program[late].name);
            return self.fail(error(&message).with_help(keep));
        }
        let ty = inner.ty.clone();
        Some((ExprKind::Old(Box::new(inner)), ty))
    }

    /// A local variable in an expression with no parameter. `old(a[i])` makes sense; `old(i)` not.
    fn only_later_variables(&self, expr: &Expr) -> Option<VariableId> {
        let mut variables = Vec::new();
        expr.walk(&mut |part| variables.extend(part.as_variable()));
        let with_role = |roles: &[Role]| variables.iter().copied().find(|&id| roles.contains(&self.program[id].role));
        with_role(&[Role::Local, Role::Result]).filter(|_| with_role(&[Role::Parameter]).is_none())
    }
}
