//! Prints expressions with no more brackets than their structure needs.

use super::{comma_separated, type_name};
use crate::lang::*;

pub fn expression(program: &Program, expr: &Expr) -> String {
    expression_with(program, expr, &|variable| variable_name(program, variable))
}

/// Where a program has its own `abs`, `min`, `max` or `len`, the built-in one is left with its ACSL spelling.
fn is_redefined(program: &Program, builtin: &str) -> bool {
    program.functions.iter().any(|function| function.name == builtin)
        || program.procedures.iter().any(|procedure| procedure.name.as_deref() == Some(builtin))
}

fn variable_name(program: &Program, variable: VariableId) -> String {
    let name = &program[variable].name;
    match name.strip_prefix("len(") {
        Some(rest) if is_redefined(program, "len") => format!("\\length({rest}"),
        _ => name.clone(),
    }
}

/// Prints with the caller's names for variables, which must each read as one operand.
pub fn expression_with(program: &Program, expr: &Expr, name: &dyn Fn(VariableId) -> String) -> String {
    let mut printer = Printer { program, name, text: String::new() };
    printer.whole(expr);
    printer.text
}

/// How tightly a form binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Conditional,
    Iff,
    Implies,
    Or,
    And,
    Compare,
    Sum,
    Product,
    Prefix,
    Operand,
}

fn level(expr: &Expr) -> Level {
    match &expr.kind {
        ExprKind::Conditional(..) => Level::Conditional,
        ExprKind::Iff(..) => Level::Iff,
        ExprKind::Implies(..) => Level::Implies,
        ExprKind::Or(_) => Level::Or,
        ExprKind::And(_) => Level::And,
        ExprKind::Compare(..) => Level::Compare,
        ExprKind::Arithmetic(_, rest) if rest.iter().all(|next| next.operator.is_additive()) => Level::Sum,
        ExprKind::Arithmetic(..) => Level::Product,
        ExprKind::Negate(_) | ExprKind::Not(_) | ExprKind::Quantified(..) => Level::Prefix,
        ExprKind::Int(value) if value.is_negative() => Level::Prefix,
        _ => Level::Operand,
    }
}

struct Printer<'a> {
    program: &'a Program,
    name: &'a dyn Fn(VariableId) -> String,
    text: String,
}

impl Printer<'_> {
    fn push(&mut self, text: &str) -> &mut Self {
        self.text.push_str(text);
        self
    }

    fn whole(&mut self, expr: &Expr) -> &mut Self {
        self.operand(expr, Level::Conditional, true)
    }

    /// `is_last` says that no operator follows, which a quantifier's body would swallow.
    fn operand(&mut self, expr: &Expr, least: Level, is_last: bool) -> &mut Self {
        if level(expr) < least || !is_last && matches!(expr.kind, ExprKind::Quantified(..)) {
            self.push("(").bare(expr, true).push(")")
        } else {
            self.bare(expr, is_last)
        }
    }

    fn chain<'e>(
        &mut self,
        first: (&Expr, Level),
        rest: impl ExactSizeIterator<Item = (&'static str, &'e Expr)>,
        least: Level,
        is_last: bool,
    ) -> &mut Self {
        let count = rest.len();
        self.operand(first.0, first.1, false);
        for (index, (symbol, operand)) in rest.enumerate() {
            self.push(" ").push(symbol).push(" ").operand(operand, least, is_last && index + 1 == count);
        }
        self
    }

    fn list<'e>(&mut self, open: &str, all: impl IntoIterator<Item = &'e Expr>, close: &str) -> &mut Self {
        self.push(open);
        for (index, expr) in all.into_iter().enumerate() {
            self.push(if index == 0 { "" } else { ", " }).whole(expr);
        }
        self.push(close)
    }

    fn bare(&mut self, expr: &Expr, is_last: bool) -> &mut Self {
        use ExprKind::*;
        let (program, name) = (self.program, self.name);
        match &expr.kind {
            Int(value) => self.push(&value.to_string()),
            Bool(value) => self.push(&value.to_string()),
            Variable(variable) => self.push(&name(*variable)),
            Choice(choice) if program[*choice].kind == ChoiceKind::Star => self.push("*"),
            Choice(_) => self.push("unknown()"),
            // Two minus signs in a row would be the decrement.
            Negate(operand) => self.push("-").operand(operand, Level::Operand, is_last),
            Not(operand) if matches!(operand.kind, Quantified(..)) => {
                self.push("!").operand(operand, Level::Operand, is_last)
            }
            Not(operand) => self.push("!").operand(operand, Level::Prefix, is_last),
            Arithmetic(first, rest) => {
                let tighter = if level(expr) == Level::Sum { Level::Product } else { Level::Prefix };
                let rest = rest.iter().map(|next| (next.operator.symbol(), &next.operand));
                self.chain((first, level(expr)), rest, tighter, is_last)
            }
            Compare(first, links) => {
                let links = links.iter().map(|(relation, operand)| (relation.symbol(), operand));
                self.chain((first, Level::Sum), links, Level::Sum, is_last)
            }
            And(all) => {
                self.chain((&all[0], Level::And), all[1..].iter().map(|next| ("&&", next)), Level::Compare, is_last)
            }
            Or(all) => self.chain((&all[0], Level::Or), all[1..].iter().map(|next| ("||", next)), Level::And, is_last),
            Implies(left, right) => {
                self.operand(left, Level::Or, false).push(" ==> ").operand(right, Level::Implies, is_last)
            }
            Iff(left, right) => {
                self.operand(left, Level::Iff, false).push(" <==> ").operand(right, Level::Implies, is_last)
            }
            Conditional(condition, yes, no) => {
                self.operand(condition, Level::Iff, false).push(" ? ").whole(yes);
                self.push(" : ").operand(no, Level::Conditional, is_last)
            }
            Quantified(quantifier, variables, body) => {
                let binders = self.binders(variables);
                self.push(quantifier.keyword()).push(" ").push(&binders).push(" :: ").whole(body)
            }
            Select { array, index, .. } => self.operand(array, Level::Operand, false).push("[").whole(index).push("]"),
            Store { array, index, value, .. } => {
                self.operand(array, Level::Operand, false).push("[").whole(index);
                self.push(" := ").whole(value).push("]")
            }
            List(elements) => self.list("{", elements, "}"),
            Builtin(builtin, arguments) => {
                let escape = if is_redefined(program, builtin.name()) { "\\" } else { "" };
                self.push(escape).push(builtin.name()).list("(", arguments, ")")
            }
            Apply(function, arguments) => self.push(&program[*function].name).list("(", arguments, ")"),
            Call(call) => {
                self.push(program[call.callee].name.as_deref().unwrap_or_default()).list("(", call.values(), ")")
            }
            Old(inner) => self.push("old(").whole(inner).push(")"),
        }
    }

    /// A type is written only where it differs from the one before, which starts as `int`.
    fn binders(&self, variables: &[VariableId]) -> String {
        let mut carried = &Type::Int;
        comma_separated(variables.iter().map(|&variable| {
            let (ty, name) = (&self.program[variable].ty, (self.name)(variable));
            if std::mem::replace(&mut carried, ty) == ty {
                name
            } else {
                format!("{} {name}", type_name(self.program, ty))
            }
        }))
    }
}
