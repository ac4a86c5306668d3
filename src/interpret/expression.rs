//! Evaluates expressions.

use super::{Array, Evaluated, Interpreter, Limit, Stop, Value};
use crate::lang::*;
use crate::number::{Integer, Rounding};
use crate::source::Span;

const BITS_ADDED_IN_A_STEP: usize = 128;
const BITS_MULTIPLIED_IN_A_STEP: usize = 16;

impl<'p> Interpreter<'p, '_> {
    pub(super) fn value(&mut self, expr: &'p Expr) -> Evaluated<Value> {
        self.descend(|interpreter| interpreter.value_of_kind(expr))
    }

    pub(super) fn values(&mut self, all: impl IntoIterator<Item = &'p Expr>) -> Evaluated<Vec<Value>> {
        all.into_iter().map(|expr| self.value(expr)).collect()
    }

    pub(super) fn integer(&mut self, expr: &'p Expr) -> Evaluated<Integer> {
        self.value(expr).map(Value::into_int)
    }

    pub(super) fn truth(&mut self, expr: &'p Expr) -> Evaluated<bool> {
        Ok(self.value(expr)? == Value::Bool(true))
    }

    fn value_of_kind(&mut self, expr: &'p Expr) -> Evaluated<Value> {
        use ExprKind::*;
        match &expr.kind {
            Int(value) => Ok(Value::Int(value.clone())),
            Bool(value) => Ok(Value::Bool(*value)),
            Variable(variable) => self.read(*variable, expr.span),
            Choice(choice) => Ok(self.choose(*choice)),
            Negate(operand) => self.integer(operand).map(|value| Value::Int(-value)),
            Not(operand) => self.truth(operand).map(|value| Value::Bool(!value)),
            Arithmetic(first, rest) => self.arithmetic(first, rest).map(Value::Int),
            Compare(first, links) => self.compare(first, links).map(Value::Bool),
            And(operands) => self.any(operands.iter().map(|operand| (operand, false))).map(|any| Value::Bool(!any)),
            Or(operands) => self.any(operands.iter().map(|operand| (operand, true))).map(Value::Bool),
            Implies(left, right) => self.any([(&**left, false), (right, true)].into_iter()).map(Value::Bool),
            Iff(left, right) => Ok(Value::Bool(self.truth(left)? == self.truth(right)?)),
            Conditional(condition, yes, no) => {
                self.truth(condition).and_then(|taken| self.value(if taken { yes } else { no }))
            }
            Quantified(quantifier, variables, body) => {
                self.quantified(*quantifier, variables, body, expr.span).map(Value::Bool)
            }
            Select { array, index, bound } => self.select(array, index, *bound),
            Store { array, index, bound, value } => self.store(array, index, *bound, value),
            List(elements) => self.list(elements, &expr.ty),
            Builtin(builtin, arguments) => self.builtin(*builtin, arguments).map(Value::Int),
            Apply(function, arguments) => {
                self.values(arguments).and_then(|arguments| self.apply(*function, arguments, expr.span))
            }
            Call(call) => self.call(call)?.ok_or(Stop::Undecided(expr.span)),
            Old(inner) => self.looking_back(|interpreter| interpreter.value(inner)),
        }
    }

    pub(super) fn looking_back<T>(&mut self, evaluate: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.in_old, true);
        let value = evaluate(self);
        self.in_old = outer;
        value
    }

    /// Only a state that was handed in can lack a variable.
    pub(super) fn read(&mut self, variable: VariableId, span: Span) -> Evaluated<Value> {
        if self.inputs.contains(&variable) {
            self.inputs_read.insert(variable);
        }
        let looks_back = self.in_old && self.program[variable].role == Role::Parameter;
        let values = if looks_back { &self.state.entry } else { &self.state.values };
        values.get(&variable).cloned().ok_or(Stop::Undecided(span))
    }

    fn arithmetic(&mut self, first: &'p Expr, rest: &'p [Operation]) -> Evaluated<Integer> {
        let first = self.integer(first)?;
        rest.iter().try_fold(first, |left, operation| self.operate(left, operation))
    }

    pub(super) fn operate(&mut self, left: Integer, operation: &'p Operation) -> Evaluated<Integer> {
        let right = self.integer(&operation.operand)?;
        let bits = left.bits() + right.bits();
        self.spend(
            bits / if operation.operator.is_additive() { BITS_ADDED_IN_A_STEP } else { BITS_MULTIPLIED_IN_A_STEP },
        )?;
        match operation.operator {
            Operator::Add => Ok(left + right),
            Operator::Subtract => Ok(left - right),
            Operator::Multiply if bits > self.limits.bits => Err(Stop::Limit(Limit::Bits, self.place)),
            Operator::Multiply => Ok(left * right),
            operator => match (left.div_rem(&right, Rounding::Truncate), operation.division_check) {
                (Some((quotient, remainder)), _) => Ok(if operator == Operator::Divide { quotient } else { remainder }),
                (None, Some(span)) => Err(Stop::Broken(CheckId::new(CheckKind::Division, span))),
                (None, None) => self.divide_by_zero(operator, left).ok_or(Stop::Undecided(operation.operand.span)),
            },
        }
    }

    fn divide_by_zero(&mut self, operator: Operator, dividend: Integer) -> Option<Integer> {
        let key = (operator, dividend);
        let known = self.script.divisions_by_zero.get(&key).cloned();
        let value = known.or_else(|| self.oracle.divide_by_zero(operator, &key.1))?;
        self.script.divisions_by_zero.insert(key, value.clone());
        Some(value)
    }

    fn compare(&mut self, first: &'p Expr, links: &'p [(Relation, Expr)]) -> Evaluated<bool> {
        let mut left = self.value(first)?;
        for (relation, operand) in links {
            let right = self.value(operand)?;
            self.spend(right.weight() - 1)?;
            let holds = match (relation, &left, &right) {
                (Relation::Less, Value::Int(left), Value::Int(right)) => left < right,
                (Relation::LessEqual, Value::Int(left), Value::Int(right)) => left <= right,
                (Relation::Greater, Value::Int(left), Value::Int(right)) => left > right,
                (Relation::GreaterEqual, Value::Int(left), Value::Int(right)) => left >= right,
                _ => (left == right) == (*relation == Relation::Equal),
            };
            if !holds {
                return Ok(false);
            }
            left = right;
        }
        Ok(true)
    }

    /// Whether some operand has the truth value beside it; it stops at the first that has. After
    /// an undecided operand a later one may still settle it, if skipping that one has no effect.
    fn any(&mut self, operands: impl Iterator<Item = (&'p Expr, bool)>) -> Evaluated<bool> {
        let mut undecided = None;
        for (operand, decisive) in operands {
            if let Some(stop) = undecided.filter(|_| operand.has_effects()) {
                return Err(stop);
            }
            match self.truth(operand) {
                Ok(truth) if truth == decisive => return Ok(true),
                Ok(_) => {}
                Err(stop @ Stop::Undecided(_)) if !operand.has_effects() => undecided = undecided.or(Some(stop)),
                Err(Stop::Broken(_)) if undecided.is_some() => {}
                Err(stop) => return Err(stop),
            }
        }
        undecided.map_or(Ok(false), Err)
    }

    pub(super) fn index(&mut self, index: &'p Expr, bound: Option<Bound>) -> Evaluated<Integer> {
        let index = self.integer(index)?;
        match bound {
            Some(Bound { size, span }) if index.is_negative() || index >= self.read(size, span)?.into_int() => {
                Err(Stop::Broken(CheckId::new(CheckKind::Bounds, span)))
            }
            _ => Ok(index),
        }
    }

    fn select(&mut self, array: &'p Expr, index: &'p Expr, bound: Option<Bound>) -> Evaluated<Value> {
        let array = self.value(array)?.into_array();
        Ok(array.get(&self.index(index, bound)?).clone())
    }

    fn store(&mut self, array: &'p Expr, index: &'p Expr, bound: Option<Bound>, value: &'p Expr) -> Evaluated<Value> {
        let mut array = self.value(array)?.into_array();
        let (index, value) = (self.index(index, bound)?, self.value(value)?);
        self.spend(array.shared_entries())?;
        array.set(index, value);
        Ok(Value::Array(array))
    }

    fn list(&mut self, elements: &'p [Expr], ty: &Type) -> Evaluated<Value> {
        let default = Value::zero(ty).into_array().default().clone();
        Ok(Value::Array(Array::from_list(self.values(elements)?, default)))
    }

    fn builtin(&mut self, builtin: Builtin, arguments: &'p [Expr]) -> Evaluated<Integer> {
        let first = self.integer(&arguments[0])?;
        Ok(match builtin {
            Builtin::Abs => first.abs(),
            Builtin::Min => first.min(self.integer(&arguments[1])?),
            Builtin::Max => first.max(self.integer(&arguments[1])?),
        })
    }
}
