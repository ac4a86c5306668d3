//! The effects of a call, which sees only the contract, and of a function's call of itself.

use super::TooLong;
use super::effects::{Context, Effect, Evaluation};
use super::formula::{self, Substitution, and};
use crate::lang::{Call, CheckId, CheckKind, Expr, FunctionId, Measure, Relation};
use crate::source::Span;

fn components(measure: &Measure, values: &Substitution) -> Vec<Expr> {
    measure.components.iter().map(|component| formula::substitute(component, values)).collect()
}

impl Evaluation<'_> {
    /// The result, if the callee has one.
    pub fn call(&mut self, call: &mut Call, guard: &Expr) -> Result<Option<Expr>, TooLong> {
        let (program, mut on_entry) = (self.program, Substitution::default());
        let callee = &program[call.callee];
        for (parameter, argument) in callee.parameters.iter().zip(&mut call.arguments) {
            self.evaluate(&mut argument.value, guard)?;
            self.notation.abbreviate(&mut argument.value)?;
            on_entry.insert(parameter.variable, argument.value.clone());
        }
        for parameter in &callee.parameters {
            for (&size, expr) in program[parameter.variable].sizes.iter().zip(&parameter.sizes) {
                let mut value = formula::substitute(expr, &on_entry);
                self.notation.abbreviate(&mut value)?;
                on_entry.insert(size, value);
            }
        }
        self.check_precondition(call, &on_entry, guard);
        if let Context::Procedure(caller) = self.context
            && program.call_must_decrease(caller, call.callee)
            && let (Some(before), Some(after)) = (&program[caller].decreases, &callee.decreases)
        {
            let goal = formula::descent(components(before, &self.notation.on_entry), components(after, &on_entry));
            self.check(CheckId::new(CheckKind::Termination, call.span), guard, goal);
        }
        Ok(self.trust_contract(call, &on_entry, guard))
    }

    fn check_precondition(&mut self, call: &Call, on_entry: &Substitution, guard: &Expr) {
        let (callee, mut goals) = (&self.program[call.callee], Vec::new());
        for (parameter, argument) in callee.parameters.iter().zip(&call.arguments) {
            for (wanted, &given) in self.program[parameter.variable].sizes.iter().zip(&argument.sizes) {
                goals.push(formula::compare(
                    on_entry[wanted].clone(),
                    Relation::LessEqual,
                    self.notation.variable(given),
                ));
            }
        }
        goals.extend(callee.requires.iter().map(|clause| formula::substitute(&clause.formula, on_entry)));
        if !goals.is_empty() {
            self.check(CheckId::new(CheckKind::Precondition, call.span), guard, and(goals));
        }
    }

    fn trust_contract(&mut self, call: &Call, on_entry: &Substitution, guard: &Expr) -> Option<Expr> {
        let (program, mut on_exit) = (self.program, on_entry.clone());
        let callee = &program[call.callee];
        for (parameter, argument) in call.written_arguments(program) {
            if let Some(variable) = argument.as_variable() {
                let after = self.notation.another(variable);
                let after = self.choose(after);
                on_exit.insert(parameter.variable, after.clone());
                self.transition.writes.insert(variable, after);
            }
        }
        let result = callee.result.as_ref().map(|result| {
            let value = self.notation.temporary("r", &program[result.variable].ty);
            let value = self.choose(value);
            on_exit.insert(result.variable, value.clone());
            value
        });
        let promise =
            and(callee.ensures.iter().map(|clause| formula::instantiate(&clause.formula, &on_exit, on_entry)));
        self.transition.effects.push(Effect::Assume(formula::implies(guard.clone(), promise)));
        result
    }

    pub fn recursive_application(
        &mut self,
        function: FunctionId,
        arguments: &mut [Expr],
        span: Span,
        guard: &Expr,
    ) -> Result<(), TooLong> {
        let (function, mut values) = (&self.program[function], Substitution::default());
        for (&parameter, argument) in function.parameters.iter().zip(arguments) {
            self.evaluate(argument, guard)?;
            self.notation.abbreviate(argument)?;
            values.insert(parameter, argument.clone());
        }
        if let Some(measure) = &function.decreases {
            let goal = formula::descent(measure.components.clone(), components(measure, &values));
            self.check(CheckId::new(CheckKind::Termination, span), guard, goal);
        }
        Ok(())
    }
}
