//! Runs statements, and checks clauses and measures.

use super::{Evaluated, Event, Interpreter, Stop, Value};
use crate::lang::*;
use crate::number::Integer;
use crate::source::Span;

/// How a statement ends.
pub enum Flow {
    Next,
    Break,
    Continue,
    Return(Option<Value>),
}

impl<'p> Interpreter<'p, '_> {
    pub(super) fn statements(&mut self, statements: &'p [Statement]) -> Evaluated<Flow> {
        for statement in statements {
            match self.descend(|interpreter| interpreter.statement(statement))? {
                Flow::Next => {}
                jump => return Ok(jump),
            }
        }
        Ok(Flow::Next)
    }

    fn statement(&mut self, statement: &'p Statement) -> Evaluated<Flow> {
        self.place = statement.span;
        let mut flow = Flow::Next;
        match &statement.kind {
            StatementKind::Block(statements) => return self.statements(statements),
            StatementKind::If { condition, then_branch, else_branch } => {
                let branch = if self.branch(condition)? { then_branch } else { else_branch };
                return self.statements(branch);
            }
            StatementKind::Loop(repeat) => return self.repeat(repeat),
            StatementKind::Declare { variable, sizes, value } => self.declare(*variable, sizes, value)?,
            StatementKind::Assign { targets, values } => self.assign(targets, values)?,
            StatementKind::Update { target, operation } => self.update(target, operation)?,
            StatementKind::Havoc(variables) => {
                for &(variable, choice) in variables {
                    let value = self.choose(choice);
                    self.write(variable, &[], value)?;
                }
            }
            StatementKind::Call(call) => drop(self.call(call)?),
            StatementKind::Assert(clause) => self.check(clause, CheckKind::Assert)?,
            StatementKind::Ensures(clause) => self.check(clause, CheckKind::Postcondition)?,
            StatementKind::Assume(clause) => self.assume(clause)?,
            StatementKind::Break => flow = Flow::Break,
            StatementKind::Continue => flow = Flow::Continue,
            StatementKind::Return(value) => {
                flow = Flow::Return(value.as_ref().map(|value| self.value(value)).transpose()?)
            }
        }
        self.notify(Event::Executed(statement));
        Ok(flow)
    }

    fn declare(&mut self, variable: VariableId, sizes: &'p [Expr], value: &'p Expr) -> Evaluated<()> {
        self.set_sizes(variable, sizes)?;
        let initial = self.value(value)?;
        self.write(variable, &[], initial)?;
        if value.as_missing_value(self.program).is_some() {
            self.inputs.insert(variable);
        }
        Ok(())
    }

    pub(super) fn set_sizes(&mut self, array: VariableId, sizes: &'p [Expr]) -> Evaluated<()> {
        for (&variable, size) in self.program[array].sizes.iter().zip(sizes) {
            let size = self.value(size)?;
            self.state.values.insert(variable, size);
        }
        Ok(())
    }

    fn assign(&mut self, targets: &'p [Place], values: &'p [Expr]) -> Evaluated<()> {
        let indices: Vec<_> = targets.iter().map(|target| self.indices(target)).collect::<Evaluated<_>>()?;
        let values = self.values(values)?;
        let mut writes = targets.iter().zip(indices).zip(values);
        writes.try_for_each(|((target, indices), value)| self.write(target.variable, &indices, value))
    }

    fn update(&mut self, target: &'p Place, operation: &'p Operation) -> Evaluated<()> {
        let indices = self.indices(target)?;
        let whole = self.read(target.variable, target.span)?;
        let current = indices.iter().fold(whole, |array, index| array.into_array().get(index).clone());
        let updated = self.operate(current.into_int(), operation)?;
        self.write(target.variable, &indices, Value::Int(updated))
    }

    fn indices(&mut self, place: &'p Place) -> Evaluated<Vec<Integer>> {
        place.indices.iter().map(|subscript| self.index(&subscript.index, subscript.bound)).collect()
    }

    pub(super) fn write(&mut self, variable: VariableId, indices: &[Integer], value: Value) -> Evaluated<()> {
        fn replaced(whole: Value, indices: &[Integer], value: Value, copied: &mut usize) -> Value {
            let Some((index, inner)) = indices.split_first() else { return value };
            let mut array = whole.into_array();
            *copied += array.shared_entries();
            let element = replaced(array.take(index), inner, value, copied);
            array.set(index.clone(), element);
            Value::Array(array)
        }
        if indices.is_empty() {
            self.inputs.remove(&variable);
            self.state.values.insert(variable, value);
            return Ok(());
        }
        let whole = self.state.values.remove(&variable).ok_or(Stop::Undecided(self.place))?;
        let mut copied = 0;
        self.state.values.insert(variable, replaced(whole, indices, value, &mut copied));
        self.spend(copied)
    }

    fn branch(&mut self, condition: &'p Expr) -> Evaluated<bool> {
        let taken = self.truth(condition)?;
        self.notify(Event::Branch(condition, taken));
        Ok(taken)
    }

    fn repeat(&mut self, repeat: &'p Loop) -> Evaluated<Flow> {
        self.statements(&repeat.init)?;
        self.reach_head(repeat, 0)?;
        let mut done = 0;
        loop {
            if let Some(exit) = self.iteration(repeat, done)? {
                return Ok(exit);
            }
            done += 1;
        }
    }

    /// Goes from the head to the head again, or else tells how the loop is left.
    pub(super) fn iteration(&mut self, repeat: &'p Loop, done: usize) -> Evaluated<Option<Flow>> {
        self.place = repeat.head;
        if !self.branch(&repeat.condition)? {
            return Ok(Some(Flow::Next));
        }
        let before = self.measure(repeat.decreases.as_ref())?;
        match self.statements(&repeat.body)? {
            Flow::Next | Flow::Continue => {}
            Flow::Break => return Ok(Some(Flow::Next)),
            leave @ Flow::Return(_) => return Ok(Some(leave)),
        }
        self.statements(&repeat.step)?;
        self.reach_head(repeat, done + 1)?;
        if let Some(measure) = &repeat.decreases {
            let after = self.measure(Some(measure))?;
            check_decrease(before.as_deref(), after.as_deref(), measure.keyword)?;
        }
        Ok(None)
    }

    fn reach_head(&mut self, repeat: &'p Loop, done: usize) -> Evaluated<()> {
        self.place = repeat.head;
        self.notify(Event::LoopHead(repeat, done));
        let kind = if done == 0 { CheckKind::InvariantEntry } else { CheckKind::InvariantPreserved };
        repeat
            .invariants
            .iter()
            .filter(|invariant| !invariant.is_inferred())
            .try_for_each(|invariant| self.check(invariant, kind))
    }

    pub(super) fn check(&mut self, clause: &'p Clause, kind: CheckKind) -> Evaluated<()> {
        if self.is_false(clause)? { Err(Stop::Broken(CheckId::new(kind, clause.keyword))) } else { Ok(()) }
    }

    pub(super) fn assume(&mut self, clause: &'p Clause) -> Evaluated<()> {
        if self.is_false(clause)? { Err(Stop::Excluded(clause.keyword)) } else { Ok(()) }
    }

    pub(super) fn is_false(&mut self, clause: &'p Clause) -> Evaluated<bool> {
        let truth = self.truth(&clause.formula);
        Ok(self.unless_undecided(truth, clause.keyword)? == Some(false))
    }

    pub(super) fn measure(&mut self, measure: Option<&'p Measure>) -> Evaluated<Option<Vec<Integer>>> {
        let Some(measure) = measure else { return Ok(None) };
        let components = measure.components.iter().map(|component| self.integer(component)).collect();
        self.unless_undecided(components, measure.keyword)
    }

    fn unless_undecided<T>(&mut self, evaluated: Evaluated<T>, keyword: Span) -> Evaluated<Option<T>> {
        match evaluated {
            Err(Stop::Undecided(_)) => {
                self.unchecked.insert(keyword);
                Ok(None)
            }
            other => other.map(Some),
        }
    }
}

/// The `termination` check at `span`. A measure with no value was recorded as not checked.
pub fn check_decrease(before: Option<&[Integer]>, after: Option<&[Integer]>, span: Span) -> Evaluated<()> {
    let (Some(before), Some(after)) = (before, after) else { return Ok(()) };
    match before.iter().zip(after).find(|(old, new)| old != new) {
        Some((old, new)) if new < old && !old.is_negative() => Ok(()),
        _ => Err(Stop::Broken(CheckId::new(CheckKind::Termination, span))),
    }
}
