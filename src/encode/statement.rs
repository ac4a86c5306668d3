//! Statements other than loops and calls.

use super::encoder::Encoder;
use super::{Event, Fact};
use crate::lang::{CheckKind, Clause, Expr, ExprKind, Place, Statement, StatementKind, Subscript, VariableId};
use crate::logic::{Op, Term};

/// Whether anything of the procedure's body follows a statement.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    Inner,
    /// A `return` here need not jump.
    Tail,
}

impl Encoder<'_> {
    /// A statement list, with the scope of its declarations.
    pub fn scoped(&mut self, statements: &[Statement], position: Position) {
        let alive = self.frame.alive.len();
        match statements.split_last() {
            Some((last, others)) => {
                others.iter().for_each(|statement| self.statement(statement, Position::Inner));
                self.statement(last, position);
            }
            None => self.fall_through(position),
        }
        self.frame.alive.truncate(alive);
    }

    pub fn statement(&mut self, statement: &Statement, position: Position) {
        match &statement.kind {
            StatementKind::Block(statements) => return self.scoped(statements, position),
            StatementKind::Return(value) => return self.leave(value.as_ref(), position),
            StatementKind::If { condition, then_branch, else_branch } => {
                let value = self.value(condition);
                let arm = |statements, taken| {
                    move |this: &mut Self| {
                        this.note(Event::Branch { condition: condition.span, taken });
                        this.scoped(statements, position);
                    }
                };
                return self.branch(value, arm(then_branch, true), arm(else_branch, false));
            }
            StatementKind::Declare { variable, sizes, value } => self.declaration(*variable, sizes, value),
            StatementKind::Assign { targets, values } => self.assignment(targets, values),
            StatementKind::Update { target, operation } => {
                let (cell, indices) = (self.cell(target.variable), self.indices(target));
                let old = indices.iter().fold(cell, |array, &index| self.terms.make(Op::Select, &[array, index]));
                let new = self.operate(old, operation);
                let value = self.stored(cell, &indices, new);
                self.bind(cell, value);
            }
            StatementKind::Havoc(choices) => {
                for &(variable, choice) in choices {
                    let value = self.choose(choice);
                    self.bind(self.cell(variable), value);
                }
            }
            StatementKind::Call(call) => _ = self.call(call),
            StatementKind::Assert(clause) => self.assertion(clause),
            StatementKind::Ensures(clause) => self.check_clause(CheckKind::Postcondition, clause),
            StatementKind::Assume(clause) => self.assume_clause(clause, Fact::Assumption),
            StatementKind::Loop(repeat) => self.repeat(repeat),
            StatementKind::Break => self.jump(self.frame.broke.expect("`break` is inside a loop")),
            StatementKind::Continue => self.jump(self.frame.continued.expect("`continue` is inside a loop")),
        }
        self.fall_through(position);
    }

    fn result_cell(&self) -> Option<Term> {
        self.program[self.frame.procedure?].result.as_ref().map(|result| self.cell(result.variable))
    }

    /// A body that ends without `return` returns what the result's cell held from the start: any value.
    fn fall_through(&mut self, position: Position) {
        let result = self.frame.procedure.and_then(|procedure| self.program[procedure].result.as_ref());
        if let (Position::Tail, Some(result)) = (position, result) {
            self.note(Event::Choice { choice: result.missing, value: self.cell(result.variable), guard: Term::TRUE });
        }
    }

    fn leave(&mut self, value: Option<&Expr>, position: Position) {
        let value = value.map(|value| self.value(value));
        if let Some((cell, value)) = self.result_cell().zip(value) {
            self.bind(cell, value);
        }
        if position == Position::Inner {
            self.jump(self.frame.returned.expect("`return` is inside a body"));
        }
    }

    fn declaration(&mut self, variable: VariableId, sizes: &[Expr], value: &Expr) {
        for (&size, expr) in self.program[variable].sizes.iter().zip(sizes) {
            self.declare_as(size, expr);
        }
        if let ExprKind::Choice(choice) = value.kind {
            let value = self.declare(variable);
            self.note(Event::Choice { choice, value, guard: Term::TRUE });
        } else {
            self.declare_as(variable, value);
        }
        self.frame.alive.push(variable);
    }

    fn declare_as(&mut self, variable: VariableId, value: &Expr) {
        let value = self.value(value);
        let cell = self.declare(variable);
        self.bind(cell, value);
    }

    fn assignment(&mut self, targets: &[Place], values: &[Expr]) {
        let mut indices: Vec<_> = targets.iter().map(|target| self.indices(target)).collect();
        if let [Expr { kind: ExprKind::Call(call), .. }] = values
            && self.program[call.callee].parameters.iter().any(|parameter| parameter.written)
        {
            // The callee may write an array that an index reads.
            indices[0].iter_mut().for_each(|index| *index = self.name("index", *index));
        }
        let values: Vec<_> = values.iter().map(|value| self.value(value)).collect();
        let (mut cells, mut contents) = (Vec::new(), Vec::new());
        for ((target, indices), value) in targets.iter().zip(&indices).zip(values) {
            let cell = self.cell(target.variable);
            let slot = cells.iter().position(|&other| other == cell).unwrap_or_else(|| {
                cells.push(cell);
                contents.push(cell);
                cells.len() - 1
            });
            contents[slot] = self.stored(contents[slot], indices, value);
        }
        self.bind_all(&cells, &contents);
    }

    fn indices(&mut self, place: &Place) -> Vec<Term> {
        let evaluate = |subscript: &Subscript| {
            let index = self.index(&subscript.index, subscript.bound);
            self.repeatable(index)
        };
        place.indices.iter().map(evaluate).collect()
    }

    /// `whole` with `value` at the indices.
    fn stored(&mut self, whole: Term, indices: &[Term], value: Term) -> Term {
        let Some((&index, inner)) = indices.split_first() else { return value };
        let whole = self.repeatable(whole);
        let element = if inner.is_empty() {
            value
        } else {
            let row = self.terms.make(Op::Select, &[whole, index]);
            self.stored(row, inner, value)
        };
        self.terms.make(Op::Store, &[whole, index, element])
    }

    fn assertion(&mut self, clause: &Clause) {
        self.check_clause(CheckKind::Assert, clause);
        if self.follows_textbook() {
            let open = self.forget(&self.frame.alive.clone());
            self.note(Event::Forgotten { keyword: clause.keyword, open });
            self.assume_clause(clause, Fact::Invariant);
        }
    }
}
