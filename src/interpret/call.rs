//! Enters procedures and functions.

use super::statement::{Flow, check_decrease};
use super::{Evaluated, Event, Interpreter, Routine, State, Stop, Value};
use crate::lang::*;
use crate::source::Span;
use std::mem::replace;

impl<'p> Interpreter<'p, '_> {
    pub(super) fn start_procedure(&mut self, id: ProcedureId) -> Evaluated<Option<Value>> {
        let procedure = &self.program[id];
        (self.active, self.place) = (Routine::Procedure(id), procedure.span);
        let inputs = procedure.parameters.iter().map(|parameter| self.input(parameter.variable)).collect();
        self.state = self.entry_state(id, inputs);
        self.set_parameter_sizes(id)?;
        self.program.axioms.iter().chain(&procedure.requires).try_for_each(|clause| self.assume(clause))?;
        self.state.measure = self.measure(procedure.decreases.as_ref())?;
        self.body(id)
    }

    pub(super) fn start_function(&mut self, id: FunctionId) -> Evaluated<Option<Value>> {
        let function = &self.program[id];
        self.place = function.span;
        let inputs: Vec<_> = function.parameters.iter().map(|&parameter| self.input(parameter)).collect();
        self.state.values = function.parameters.iter().copied().zip(inputs.iter().cloned()).collect();
        self.program.axioms[..function.axioms_before].iter().try_for_each(|axiom| self.assume(axiom))?;
        self.apply(id, inputs, function.span).map(Some)
    }

    fn input(&mut self, parameter: VariableId) -> Value {
        let ty = &self.program[parameter].ty;
        let value = self.oracle.input(parameter, ty).unwrap_or_else(|| Value::zero(ty));
        self.inputs.insert(parameter);
        self.script.inputs.insert(parameter, value.clone());
        value
    }

    pub(super) fn choose(&mut self, choice: ChoiceId) -> Value {
        let (ty, made) = (&self.program[choice].ty, self.script.choices.entry(choice).or_default());
        let value = self.oracle.choose(choice, made.len(), ty).unwrap_or_else(|| Value::zero(ty));
        made.push(value.clone());
        value
    }

    fn entry_state(&self, id: ProcedureId, arguments: Vec<Value>) -> State {
        let parameters = self.program[id].parameters.iter().map(|parameter| parameter.variable);
        let values: rustc_hash::FxHashMap<_, _> = parameters.zip(arguments).collect();
        State { entry: values.clone(), values, measure: None }
    }

    fn set_parameter_sizes(&mut self, id: ProcedureId) -> Evaluated<()> {
        let mut parameters = self.program[id].parameters.iter();
        parameters.try_for_each(|parameter| self.set_sizes(parameter.variable, &parameter.sizes))
    }

    /// Runs the body and checks the `ensures`, in the procedure's own state.
    fn body(&mut self, id: ProcedureId) -> Evaluated<Option<Value>> {
        let procedure = &self.program[id];
        self.notify(Event::Enter(id));
        let returned = match self.statements(&procedure.body)? {
            Flow::Return(value) => value,
            _ => procedure.result.as_ref().map(|result| self.choose(result.missing)),
        };
        self.state.values.extend(procedure.result.as_ref().map(|result| result.variable).zip(returned.clone()));
        self.notify(Event::Leave(id));
        self.check_ensures(procedure)?;
        Ok(returned)
    }

    /// Parameters passed by value have their values on entry while this lasts, and if it fails.
    fn check_ensures(&mut self, procedure: &'p Procedure) -> Evaluated<()> {
        let mut finals = Vec::new();
        for variable in procedure.assigned_copies() {
            let on_entry = self.state.entry[&variable].clone();
            finals.extend(self.state.values.insert(variable, on_entry).map(|value| (variable, value)));
        }
        procedure.ensures.iter().try_for_each(|clause| self.check(clause, CheckKind::Postcondition))?;
        self.state.values.extend(finals);
        Ok(())
    }

    pub(super) fn call(&mut self, call: &'p Call) -> Evaluated<Option<Value>> {
        let arguments = self.values(call.values())?;
        let callee_state = self.entry_state(call.callee, arguments);
        let (caller, place) = (replace(&mut self.state, callee_state), self.place);
        let active = replace(&mut self.active, Routine::Procedure(call.callee));
        if let Err(stop) = self.admit(call, &caller, active) {
            self.state = caller;
            return Err(stop);
        }
        let returned = self.body(call.callee)?;
        let mut callee = replace(&mut self.state, caller);
        (self.active, self.place) = (active, place);
        for (parameter, argument) in call.written_arguments(self.program) {
            self.state.values.extend(argument.as_variable().zip(callee.values.remove(&parameter.variable)));
        }
        Ok(returned)
    }

    /// The checks of a call, made in the callee's state.
    fn admit(&mut self, call: &'p Call, caller: &State, active: Routine) -> Evaluated<()> {
        let callee = &self.program[call.callee];
        let broken = Err(Stop::Broken(CheckId::new(CheckKind::Precondition, call.span)));
        self.set_parameter_sizes(call.callee)?;
        for (parameter, argument) in callee.parameters.iter().zip(&call.arguments) {
            for (needed, given) in self.program[parameter.variable].sizes.iter().zip(&argument.sizes) {
                let given = caller.values.get(given).cloned().ok_or(Stop::Undecided(call.span))?;
                if self.read(*needed, call.span)?.into_int() > given.into_int() {
                    return broken;
                }
            }
        }
        for clause in &callee.requires {
            if self.is_false(clause)? {
                return broken;
            }
        }
        self.state.measure = self.measure(callee.decreases.as_ref())?;
        match active {
            Routine::Procedure(id) if self.program.call_must_decrease(id, call.callee) => {
                check_decrease(caller.measure.as_deref(), self.state.measure.as_deref(), call.span)
            }
            _ => Ok(()),
        }
    }

    pub(super) fn apply(&mut self, id: FunctionId, arguments: Vec<Value>, span: Span) -> Evaluated<Value> {
        let function = &self.program[id];
        let Some(body) = &function.body else { return self.apply_abstract(id, arguments, span) };
        let values = function.parameters.iter().copied().zip(arguments.iter().cloned()).collect();
        let caller = replace(&mut self.state, State { values, ..State::default() });
        let (active, in_old) = (replace(&mut self.active, Routine::Function(id)), replace(&mut self.in_old, false));
        let bound = caller.measure.as_deref().filter(|_| active == Routine::Function(id));
        let value = self.measure(function.decreases.as_ref()).and_then(|measure| {
            check_decrease(bound, measure.as_deref(), span)?;
            self.state.measure = measure;
            self.unfold(id, arguments, body)
        });
        (self.state, self.active, self.in_old) = (caller, active, in_old);
        value
    }

    /// Recursive functions are remembered, since a textbook definition may take exponential time.
    fn unfold(&mut self, id: FunctionId, arguments: Vec<Value>, body: &'p Expr) -> Evaluated<Value> {
        if self.program[id].decreases.is_none() {
            return self.value(body);
        }
        self.spend(arguments.iter().map(Value::weight).sum())?;
        let key = (id, arguments);
        if let Some(known) = self.applications.get(&key) {
            return Ok(known.clone());
        }
        let value = self.value(body)?;
        self.applications.insert(key, value.clone());
        Ok(value)
    }

    fn apply_abstract(&mut self, id: FunctionId, arguments: Vec<Value>, span: Span) -> Evaluated<Value> {
        self.spend(arguments.iter().map(Value::weight).sum())?;
        let key = (id, arguments);
        if let Some(known) = self.applications.get(&key) {
            return Ok(known.clone());
        }
        let value = self.oracle.apply(id, &key.1).ok_or(Stop::Undecided(span))?;
        self.script.applications.push((id, key.1.clone(), value.clone()));
        self.applications.insert(key, value.clone());
        Ok(value)
    }
}
