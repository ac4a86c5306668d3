//! Checks statements.

use super::{Checker, Owner};
use crate::diagnostic::{Diagnostic, plural};
use crate::lang::syntax::{self, StatementKind as Written};
use crate::lang::*;
use crate::number::Integer;
use crate::source::Span;

impl<'a> Checker<'a> {
    /// Checks statements in the present scope. Those with an error are left out.
    pub(super) fn statements(&mut self, statements: &'a [syntax::Statement]) -> Vec<Statement> {
        let mut checked = Vec::with_capacity(statements.len());
        for statement in statements {
            let span = statement.span;
            if let Written::Declare(declarators) = &statement.kind {
                for (index, declarator) in declarators.iter().enumerate() {
                    let span = if index == 0 { Span::new(span.start, declarator.span.end) } else { declarator.span };
                    checked.extend(self.declaration(declarator).map(|kind| Statement { kind, span }));
                }
            } else {
                checked.extend(self.statement(statement).map(|kind| Statement { kind, span }));
            }
        }
        checked
    }

    /// Checks a block, a branch or a loop's body in a scope of its own.
    fn block(&mut self, statement: &'a syntax::Statement) -> Vec<Statement> {
        let statements = match &statement.kind {
            Written::Block(statements) => statements,
            _ => std::slice::from_ref(statement),
        };
        self.in_block(statement.span.end, |checker| checker.statements(statements))
    }

    fn statement(&mut self, statement: &'a syntax::Statement) -> Option<StatementKind> {
        let span = statement.span;
        match &statement.kind {
            Written::Block(_) | Written::Declare(_) => Some(StatementKind::Block(self.block(statement))),
            Written::Assign(targets, values) => self.assignment(targets, values, span),
            Written::Update(target, operation) => self.update(target, operation),
            Written::Havoc(names) => self.all(names, Self::havoc).map(StatementKind::Havoc),
            Written::Call(name, arguments) => self.call_statement(name, arguments, span).map(StatementKind::Call),
            Written::Assert(clause) => self.clause(clause).map(StatementKind::Assert),
            Written::Assume(clause) => self.clause(clause).map(StatementKind::Assume),
            Written::Requires(clause) => self.main_clause(clause, "assume").map(StatementKind::Assume),
            Written::Ensures(clause) => self.main_clause(clause, "assert").map(StatementKind::Ensures),
            Written::If(condition, then_branch, else_branch) => {
                let condition = self.condition(condition);
                let then_branch = self.block(then_branch);
                let else_branch = else_branch.as_ref().map_or_else(Vec::new, |branch| self.block(branch));
                Some(StatementKind::If { condition: condition?, then_branch, else_branch })
            }
            Written::Loop(repeat) => self.in_block(span.end, |checker| checker.loop_statement(repeat)),
            Written::Break => self.jump("break", span).map(|()| StatementKind::Break),
            Written::Continue => self.jump("continue", span).map(|()| StatementKind::Continue),
            Written::Return(value) => self.return_statement(value.as_ref(), span),
        }
    }

    fn assignment(
        &mut self,
        targets: &'a [syntax::Place],
        values: &'a [syntax::Expr],
        span: Span,
    ) -> Option<StatementKind> {
        if targets.len() != values.len() {
            let message = format!(
                "this assignment has {} but {}",
                plural(targets.len(), "target"),
                plural(values.len(), "value")
            );
            return self.fail(Diagnostic::error("assignment-count", span, message));
        }
        let places: Vec<_> = targets.iter().map(|target| self.place(target)).collect();
        let values = self.all(values.iter().zip(&places), |checker, (value, place)| {
            let text = checker.text;
            let demand = || format!("`{}` needs", place.as_ref().map_or("", |(place, _)| &text[place.span.range()]));
            checker.expect_if_known(value, place.as_ref().map(|(_, ty)| ty), demand)
        });
        let targets = places.into_iter().map(|place| Some(place?.0)).collect::<Option<_>>()?;
        Some(StatementKind::Assign { targets, values: values? })
    }

    fn update(&mut self, target: &'a syntax::Place, operation: &'a syntax::Operation) -> Option<StatementKind> {
        let (place, checked) = (self.place(target), self.operation(operation));
        let (target, ty) = place?;
        if ty != Type::Int {
            let demand = format!("`{}` needs", self.quote(operation.symbol));
            return self.fail(self.mismatch(&demand, &Type::Int, &ty, target.span));
        }
        Some(StatementKind::Update { target, operation: checked? })
    }

    fn place(&mut self, place: &'a syntax::Place) -> Option<(Place, Type)> {
        let variable = self.variable(&place.name);
        let indices = self.all(&place.indices, |checker, (index, _)| checker.index(index));
        let (variable, indices) = (variable?, indices?);
        let Variable { ty, sizes, .. } = &self.program[variable];
        let (mut ty, mut array) = (ty, place.name.span);
        let mut subscripts = Vec::new();
        for (dimension, (index, &(_, span))) in indices.into_iter().zip(&place.indices).enumerate() {
            let Some(element) = ty.element() else {
                return self.fail(self.not_an_array(array, ty));
            };
            (ty, array) = (element, array.to(span));
            let bound = sizes.get(dimension).map(|&size| Bound { size, span });
            subscripts.push(Subscript { index, bound });
        }
        if sizes.len() > subscripts.len() {
            return self.fail(self.sized_as_a_whole(place.span, "assigned", "assign its elements in a loop"));
        }
        Some((Place { variable, indices: subscripts, span: place.span }, ty.clone()))
    }

    fn havoc(&mut self, name: &'a syntax::Name) -> Option<(VariableId, ChoiceId)> {
        let variable = self.variable(name)?;
        let ty = self.program[variable].ty.clone();
        Some((variable, self.choice(ChoiceKind::Havoc(variable), ty, name.span)))
    }

    fn main_clause(&mut self, clause: &'a syntax::Clause, inside: &str) -> Option<Clause> {
        if self.owner == Owner::Main {
            return self.clause(clause);
        }
        let message = format!("a procedure's `{}` cannot stand in its body", self.quote(clause.keyword));
        let help = format!("put it between the parameters and the `{{`, or write `{inside}` here");
        self.fail(Diagnostic::error("misplaced-clause", clause.keyword, message).with_help(help))
    }

    /// The condition of an `if` or a loop, where an `int` is compared with 0.
    fn condition(&mut self, condition: &'a syntax::Expr) -> Option<Expr> {
        let mut checked = self.expression(condition)?;
        self.settle_unknown(&mut checked, &Type::Bool);
        if checked.ty != Type::Int {
            return self.conform(checked, &Type::Bool, || "a condition must be".to_owned());
        }
        let span = checked.span;
        let zero = Expr::new(ExprKind::Int(Integer::ZERO), Type::Int, Span::at(span.end));
        let kind = ExprKind::Compare(Box::new(checked), vec![(Relation::NotEqual, zero)]);
        Some(Expr::new(kind, Type::Bool, span))
    }

    fn loop_statement(&mut self, repeat: &'a syntax::Loop) -> Option<StatementKind> {
        let id = LoopId(self.loop_count);
        self.loop_count += 1;
        let init = self.statements(&repeat.init);
        let condition = self.condition(&repeat.condition);
        let step = self.statements(&repeat.step);
        let invariants = self.clauses(&repeat.invariants);
        let decreases = repeat.decreases.as_ref().and_then(|measure| self.measure(measure));
        self.open_loops += 1;
        let body = self.block(&repeat.body);
        self.open_loops -= 1;
        Some(StatementKind::Loop(Box::new(Loop {
            id,
            keyword: repeat.keyword,
            head: repeat.head,
            init,
            condition: condition?,
            invariants,
            decreases,
            body,
            step,
            assigned: Vec::new(),
        })))
    }

    fn jump(&mut self, keyword: &str, span: Span) -> Option<()> {
        if self.open_loops > 0 {
            return Some(());
        }
        let error = Diagnostic::error("misplaced-jump", span, format!("`{keyword}` is not inside a loop"));
        let whole = if self.owner == Owner::Main { "program" } else { "procedure" };
        self.fail(error.with_help(format!("to leave the {whole}, use `return`")))
    }

    fn return_statement(&mut self, value: Option<&'a syntax::Expr>, span: Span) -> Option<StatementKind> {
        let (name, result) = match self.owner {
            Owner::Procedure(id) => (format!("`{}`", self.owner_name()), self.program[id].result.as_ref()),
            _ => ("the main program".to_owned(), None),
        };
        match (value, result.map(|result| result.variable)) {
            (None, None) => Some(StatementKind::Return(None)),
            (Some(value), Some(result)) => {
                let checked = self.expect_if_known(value, self.type_of(result).as_ref(), || format!("{name} returns"));
                Some(StatementKind::Return(Some(checked?)))
            }
            (Some(value), None) => {
                let error = Diagnostic::error("return-value", value.span, format!("{name} has no result to return"));
                self.fail(error.with_help("write `return;`").with_fix(span, "return;"))
            }
            (None, Some(result)) => {
                let message = format!("{name} must return {}", self.a_type(&self.program[result].ty));
                self.fail(Diagnostic::error("return-value", span, message))
            }
        }
    }
}
