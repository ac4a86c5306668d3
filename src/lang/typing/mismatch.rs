//! Holds an expression to the type that its place demands, and words the error if it has another.

use super::Checker;
use crate::diagnostic::Diagnostic;
use crate::lang::*;
use crate::source::Span;

impl<'a> Checker<'a> {
    /// `demand` gives the start of the message, up to the wanted type: "`+` needs".
    pub(super) fn expect(
        &mut self,
        expr: &'a syntax::Expr,
        wanted: &Type,
        demand: impl FnOnce() -> String,
    ) -> Option<Expr> {
        self.expect_if_known(expr, Some(wanted), demand)
    }

    /// With no wanted type, which follows an earlier error, it only looks for more errors.
    pub(super) fn expect_if_known(
        &mut self,
        expr: &'a syntax::Expr,
        wanted: Option<&Type>,
        demand: impl FnOnce() -> String,
    ) -> Option<Expr> {
        let checked = self.expression(expr)?;
        self.conform(checked, wanted?, demand)
    }

    pub(super) fn conform(&mut self, mut expr: Expr, wanted: &Type, demand: impl FnOnce() -> String) -> Option<Expr> {
        self.settle_unknown(&mut expr, wanted);
        if expr.ty == *wanted {
            return Some(expr);
        }
        let error = self.mismatch(&demand(), wanted, &expr.ty, expr.span);
        self.fail(match expr.as_variable().map(|variable| self.program[variable].role) {
            Some(Role::Implicit) => error.with_note("an undeclared variable has one type, which its other uses decide"),
            _ => error,
        })
    }

    /// Whether it is `unknown()`, or a choice between such, and so an `int` only by default.
    pub(super) fn is_open(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Choice(_) => expr.ty == Type::Int,
            ExprKind::Conditional(_, yes, no) => self.is_open(yes) && self.is_open(no),
            _ => false,
        }
    }

    pub(super) fn settle_unknown(&mut self, expr: &mut Expr, wanted: &Type) {
        fn make_bool(expr: &mut Expr, choices: &mut [Choice]) {
            expr.ty = Type::Bool;
            if let ExprKind::Choice(choice) = expr.kind {
                choices[choice.0].ty = Type::Bool;
            } else if let ExprKind::Conditional(_, yes, no) = &mut expr.kind {
                make_bool(yes, choices);
                make_bool(no, choices);
            }
        }
        if *wanted == Type::Bool && self.is_open(expr) {
            make_bool(expr, &mut self.program.choices);
        }
    }

    pub(super) fn type_of(&self, variable: VariableId) -> Option<Type> {
        (!self.untyped_variables.contains(&variable)).then(|| self.program[variable].ty.clone())
    }

    pub(super) fn mismatch(&self, demand: &str, wanted: &Type, found: &Type, span: Span) -> Diagnostic {
        let text = self.quote(span);
        let message = format!("{demand} {}, but `{text}` is {}", self.a_type(wanted), self.a_type(found));
        let error = Diagnostic::error("type-mismatch", span, message)
            .with_label(span, format!("this is {}", self.a_type(found)));
        match (wanted, found) {
            (_, Type::Array(element)) if **element == *wanted => {
                error.with_help(format!("did you mean an element, `{text}[…]`?"))
            }
            (Type::Bool, Type::Int) if text == "0" || text == "1" => {
                let truth = (text == "1").to_string();
                error.with_help(format!("write `{truth}`")).with_fix(span, truth)
            }
            (Type::Bool, Type::Int) => error.with_help(format!("compare it, as in `{text} != 0`")),
            (Type::Int, Type::Bool) => error.with_help(format!("to count it as a number, write `({text} ? 1 : 0)`")),
            _ => error,
        }
    }

    pub(super) fn not_an_array(&self, span: Span, found: &Type) -> Diagnostic {
        let message = format!("only an array has elements, but `{}` is {}", self.quote(span), self.a_type(found));
        Diagnostic::error("type-mismatch", span, message)
    }

    /// A type's name after its article.
    pub(super) fn a_type(&self, ty: &Type) -> String {
        let name = print::type_name(&self.program, ty);
        let article = if name.starts_with(['a', 'e', 'i', 'o', 'A', 'E', 'I', 'O']) { "an" } else { "a" };
        format!("{article} `{name}`")
    }
}
