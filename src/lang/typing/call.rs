//! Checks calls of procedures, functions and built-ins.

use super::expression::Typed;
use super::{Callable, Checker, Mode, Owner};
use crate::diagnostic::{Diagnostic, plural};
use crate::lang::syntax::{self, Name};
use crate::lang::*;
use crate::source::Span;

impl<'a> Checker<'a> {
    pub(super) fn call(&mut self, name: &'a Name, arguments: &'a [syntax::Expr], span: Span) -> Typed {
        match self.callee(name, arguments)? {
            Callable::Function(function) => self.application(function, name, arguments),
            Callable::Procedure(procedure) => self.call_for_result(procedure, name, arguments, span),
            Callable::Builtin(builtin) => {
                let parameters: &[&str] = if builtin == Builtin::Abs { &["x"] } else { &["x", "y"] };
                self.count_arguments(name, parameters, arguments)?;
                let demand = || format!("`{}` needs", name.text);
                let arguments =
                    self.all(arguments, |checker, argument| checker.expect(argument, &Type::Int, demand))?;
                Some((ExprKind::Builtin(builtin, arguments), Type::Int))
            }
            Callable::Len => self.length(name, arguments),
            Callable::Unknown => {
                self.count_arguments(name, &[], arguments)?;
                self.code_only("`unknown()`", span, "store it in a variable first")?;
                Some((ExprKind::Choice(self.choice(ChoiceKind::Unknown, Type::Int, span)), Type::Int))
            }
        }
    }

    pub(super) fn call_statement(&mut self, name: &'a Name, arguments: &'a [syntax::Expr], span: Span) -> Option<Call> {
        if let Callable::Procedure(procedure) = self.callee(name, arguments)? {
            return self.procedure_call(procedure, name, arguments, span);
        }
        let message = format!("`{}` is a function, so this call does nothing", name.text);
        self.fail(Diagnostic::error("unused-value", span, message).with_help("assign its value to a variable"))
    }

    fn callee(&mut self, name: &'a Name, arguments: &'a [syntax::Expr]) -> Option<Callable> {
        let callable = self.callable(&name.text);
        if callable.is_none() {
            self.report(self.unknown_callee(name));
            self.all(arguments, Self::expression);
        }
        callable
    }

    fn code_only(&mut self, what: &str, span: Span, help: &str) -> Option<()> {
        let place = match self.mode {
            Mode::Code => return Some(()),
            Mode::QuantifierInCode => "a quantifier's body",
            Mode::Annotation => "an annotation",
        };
        let error = Diagnostic::error("call-in-annotation", span, format!("{place} cannot call {what}"));
        self.fail(error.with_help(help))
    }

    fn count_arguments(&mut self, name: &Name, parameters: &[&str], arguments: &'a [syntax::Expr]) -> Option<()> {
        if parameters.len() == arguments.len() {
            return Some(());
        }
        let takes = match parameters {
            [] => "no arguments".to_owned(),
            _ => format!("{} ({})", plural(parameters.len(), "argument"), parameters.join(", ")),
        };
        let verb = if arguments.len() == 1 { "is" } else { "are" };
        let message = format!("`{}` takes {takes}, but {} {verb} given", name.text, arguments.len());
        self.all(arguments, Self::expression);
        self.fail(Diagnostic::error("argument-count", name.span, message))
    }

    fn arguments(
        &mut self,
        name: &Name,
        declared: &'a [syntax::Declarator],
        parameters: Vec<VariableId>,
        arguments: &'a [syntax::Expr],
    ) -> Option<Vec<Expr>> {
        let names: Vec<_> = declared.iter().map(|parameter| parameter.name.text.as_str()).collect();
        self.count_arguments(name, &names, arguments)?;
        self.all(arguments.iter().zip(parameters).zip(names), |checker, ((argument, variable), parameter)| {
            let demand = || format!("the parameter `{parameter}` of `{}` needs", name.text);
            checker.expect_if_known(argument, checker.type_of(variable).as_ref(), demand)
        })
    }

    fn application(&mut self, id: FunctionId, name: &Name, arguments: &'a [syntax::Expr]) -> Typed {
        let Function { span, parameters, result, .. } = &self.program[id];
        let (definition, parameters, result) = (*span, parameters.clone(), result.clone());
        if name.span < definition {
            let message = format!("the function `{}` is used before it is declared", name.text);
            let error = Diagnostic::error("undeclared-name", name.span, message).with_label(name.span, "used here");
            self.report(error.with_label(definition, "declared here").with_help("move its declaration up"));
        }
        let arguments = self.arguments(name, &self.file.functions[id.0].parameters, parameters, arguments)?;
        (!self.untyped_functions.contains(&id)).then_some((ExprKind::Apply(id, arguments), result))
    }

    fn call_for_result(&mut self, id: ProcedureId, name: &Name, arguments: &'a [syntax::Expr], span: Span) -> Typed {
        let help = "store its result in a variable first, or make it a `function`";
        self.code_only(&format!("the procedure `{}`", name.text), span, help)?;
        let call = self.procedure_call(id, name, arguments, span);
        let Some(result) = &self.program[id].result else {
            let message = format!("`{}` is void, so this call has no value", name.text);
            return self.fail(Diagnostic::error("type-mismatch", span, message).with_help("call it as a statement"));
        };
        Some((ExprKind::Call(call?), self.type_of(result.variable)?))
    }

    fn procedure_call(
        &mut self,
        callee: ProcedureId,
        name: &Name,
        arguments: &'a [syntax::Expr],
        span: Span,
    ) -> Option<Call> {
        let parameters: Vec<_> = self.program[callee].parameters.iter().map(|parameter| parameter.variable).collect();
        let values = self.arguments(name, &self.file.procedures[callee.0].parameters, parameters.clone(), arguments)?;
        let arguments = self.all(values.into_iter().zip(parameters), |checker, (value, parameter)| {
            let sizes = checker.sizes_in_code(&value);
            if sizes.len() > checker.program[parameter].sizes.len() {
                return checker.fail(checker.size_would_be_lost(&value, parameter, sizes.len()));
            }
            Some(Argument { value, sizes })
        })?;
        Some(Call { callee, arguments, span })
    }

    fn size_would_be_lost(&self, argument: &Expr, parameter: VariableId, sizes: usize) -> Diagnostic {
        let Variable { name, span, .. } = &self.program[parameter];
        let message =
            format!("`{}` has a size, so it can be passed only to a parameter with one", self.quote(argument.span));
        Diagnostic::error("sized-array", argument.span, message)
            .with_label(argument.span, format!("this has {}", plural(sizes, "size")))
            .with_label(*span, "this parameter lacks one")
            .with_help(format!("declare the parameter like `int {name}{}`", "[n]".repeat(sizes)))
    }

    fn length(&mut self, name: &Name, arguments: &'a [syntax::Expr]) -> Typed {
        self.count_arguments(name, &["array"], arguments)?;
        let array = self.expression(&arguments[0])?;
        if !array.ty.is_array() {
            return self.fail(self.not_an_array(array.span, &array.ty));
        }
        let Some(&size) = self.sizes_of(&array).first() else {
            let message = format!("`{}` has no size: it has an element at every index", self.quote(array.span));
            let help = match self.owner {
                Owner::Function(_) => "a function sees no sizes, so give it the length as a parameter",
                _ => "declare it with one, as in `int a[n]`, or keep its length in a variable",
            };
            return self.fail(Diagnostic::error("array-size", array.span, message).with_help(help));
        };
        Some((ExprKind::Variable(size), Type::Int))
    }
}
