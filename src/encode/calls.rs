//! Procedures: each is checked alone, and a call sees only the contract.

use super::encoder::{Encoder, Frame, Mode};
use super::statement::Position;
use super::{Conjunct, Event, Fact, Owner};
use crate::lang::{Call, CheckId, CheckKind, Parameter, ProcedureId};
use crate::logic::{Op, Origin, Term};

impl Encoder<'_> {
    /// Encodes a procedure from any arguments that its `requires` allows.
    pub fn procedure(&mut self, id: ProcedureId) {
        self.start(Owner::Procedure(id));
        let procedure = &self.program[id];
        procedure.parameters.iter().for_each(|parameter| _ = self.declare(parameter.variable));
        for parameter in &procedure.parameters {
            for (&size, expr) in self.program[parameter.variable].sizes.iter().zip(&parameter.sizes) {
                let (value, cell) = (self.annotation(expr), self.declare(size));
                self.bind(cell, value);
            }
        }
        procedure.requires.iter().for_each(|clause| self.assume_clause(clause, Fact::Assumption));
        self.body(id);
    }

    /// Runs the body in a frame that has the parameters and their sizes, and checks `ensures`.
    pub fn body(&mut self, id: ProcedureId) {
        let procedure = &self.program[id];
        self.frame.procedure = Some(id);
        let assigned = || procedure.parameters.iter().filter(|parameter| parameter.assigned);
        for &Parameter { variable, .. } in assigned() {
            let old = self.name(&format!("old_{}", self.program[variable].name), self.cell(variable));
            self.frame.on_entry.insert(variable, old);
            self.frame.alive.push(variable);
        }
        procedure.result.iter().for_each(|result| _ = self.declare(result.variable));
        let returned = self.flag("returned");
        self.frame.returned = Some(returned);
        self.catching(returned, |this| this.scoped(&procedure.body, Position::Tail));

        let cells = self.frame.cells.clone();
        for parameter in assigned().filter(|parameter| !parameter.written) {
            self.frame.cells.insert(parameter.variable, self.frame.on_entry[&parameter.variable]);
        }
        procedure.ensures.iter().for_each(|clause| self.check_clause(CheckKind::Postcondition, clause));
        self.frame.cells = cells;
    }

    /// The result, if the callee has one.
    pub fn call(&mut self, call: &Call) -> Option<Term> {
        let arguments: Vec<_> = call.values().map(|argument| self.repeatable_value(argument)).collect();
        let mut callee = self.callee_frame(call, &arguments);
        self.check_precondition(call, &mut callee);
        self.check_call_descends(call, &mut callee);
        match self.mode {
            Mode::Proof(_) => self.trust_contract(call, callee),
            Mode::Runs(_) => self.enter(call, callee),
        }
    }

    pub fn within<T>(&mut self, frame: &mut Frame, encode: impl FnOnce(&mut Self) -> T) -> T {
        std::mem::swap(&mut self.frame, frame);
        let result = encode(self);
        std::mem::swap(&mut self.frame, frame);
        result
    }

    /// A frame in which the parameters stand for the arguments themselves.
    fn callee_frame(&mut self, call: &Call, arguments: &[Term]) -> Frame {
        let parameters = &self.program[call.callee].parameters;
        let cells = parameters.iter().map(|parameter| parameter.variable).zip(arguments.iter().copied()).collect();
        let mut frame = Frame { cells, ..Frame::default() };
        for parameter in parameters {
            for (&size, expr) in self.program[parameter.variable].sizes.iter().zip(&parameter.sizes) {
                let value = self.within(&mut frame, |this| this.annotation(expr));
                frame.cells.insert(size, self.repeatable(value));
            }
        }
        frame
    }

    fn check_precondition(&mut self, call: &Call, callee: &mut Frame) {
        let procedure = &self.program[call.callee];
        let mut conjuncts = Vec::new();
        for (parameter, argument) in procedure.parameters.iter().zip(&call.arguments) {
            for (wanted, &given) in self.program[parameter.variable].sizes.iter().zip(&argument.sizes) {
                let formula = self.terms.make(Op::LessEq, &[callee.cells[wanted], self.cell(given)]);
                conjuncts.push(Conjunct { span: argument.value.span, formula });
            }
        }
        for clause in &procedure.requires {
            conjuncts.extend(self.within(callee, |this| this.conjuncts(&clause.formula)));
        }
        if !conjuncts.is_empty() {
            self.check(CheckId::new(CheckKind::Precondition, call.span), conjuncts);
        }
    }

    fn check_call_descends(&mut self, call: &Call, callee: &mut Frame) {
        let program = self.program;
        let Some(caller) = self.frame.procedure.filter(|&caller| program.call_must_decrease(caller, call.callee))
        else {
            return;
        };
        if let (Some(before), Some(after)) = (&program[caller].decreases, &program[call.callee].decreases) {
            let before = self.on_entry(|this| this.measure(before));
            let after = self.within(callee, |this| this.measure(after));
            self.check_descent(call.span, &before, &after);
        }
    }

    fn trust_contract(&mut self, call: &Call, mut callee: Frame) -> Option<Term> {
        let procedure = &self.program[call.callee];
        let (mut written, mut outputs) = (Vec::new(), Vec::new());
        for (parameter, argument) in procedure.parameters.iter().zip(call.values()) {
            if let Some(variable) = argument.as_variable().filter(|_| parameter.written) {
                let after = self.any_value(variable, Origin::Named);
                callee.on_entry.insert(parameter.variable, self.cell(variable));
                callee.cells.insert(parameter.variable, after);
                written.push(self.cell(variable));
                outputs.push(after);
            }
        }
        let result = procedure.result.as_ref().map(|result| {
            let sort = self.sort(&self.program[result.variable].ty);
            let value = self.terms.fresh_constant(procedure.name.as_deref().unwrap_or("result"), sort, Origin::Named);
            callee.cells.insert(result.variable, value);
            value
        });
        outputs.extend(result);
        if !outputs.is_empty() {
            let (guard, open) = (self.guard(), self.terms.tuple(&outputs));
            self.note(Event::Call { callee: call.callee, span: call.span, guard, open });
        }
        for clause in &procedure.ensures {
            let promise = self.within(&mut callee, |this| this.annotation(&clause.formula));
            self.assume(promise, Fact::Contract);
        }
        self.bind_all(&written, &outputs[..written.len()]);
        result
    }
}
