//! What evaluating code does beside giving a value: its checks, choices and calls, in the order of evaluation.

use super::TooLong;
use super::formula::{self, Substitution, and, implies, not};
use super::notation::Notation;
use crate::lang::{Bound, CheckId, CheckKind, ChoiceKind, Expr, ExprKind, FunctionId, Operation, Program, Relation};
use crate::lang::{ProcedureId, VariableId};

pub enum Effect {
    Check(CheckId, Expr),
    Assume(Expr),
}

/// One statement or condition. All its formulas are over the state before it, and over the chosen values.
#[derive(Default)]
pub struct Transition {
    /// New variables, which hold any values.
    pub chosen: Vec<VariableId>,
    pub effects: Vec<Effect>,
    /// Made at once, after the effects.
    pub writes: Substitution,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Context {
    Procedure(ProcedureId),
    /// The body of a recursive function, in which each recursive call is a check.
    Function(FunctionId),
}

pub struct Evaluation<'a> {
    pub program: &'a Program,
    pub notation: &'a mut Notation,
    pub context: Context,
    pub transition: Transition,
}

impl Transition {
    pub fn checks(&self) -> impl Iterator<Item = CheckId> {
        self.effects.iter().filter_map(|effect| match effect {
            Effect::Check(id, _) => Some(*id),
            Effect::Assume(_) => None,
        })
    }

    /// All that it assumes.
    pub fn assumptions(&self) -> Expr {
        and(self.effects.iter().filter_map(|effect| match effect {
            Effect::Assume(fact) => Some(fact.clone()),
            Effect::Check(..) => None,
        }))
    }
}

pub fn is_free_choice(program: &Program, condition: &Expr) -> bool {
    matches!(condition.kind, ExprKind::Choice(choice) if program[choice].kind == ChoiceKind::Star)
}

impl Evaluation<'_> {
    /// The value as an annotation.
    pub fn value(&mut self, expr: &Expr) -> Result<Expr, TooLong> {
        let mut value = expr.clone();
        self.evaluate(&mut value, &formula::truth(true))?;
        Ok(value)
    }

    pub fn choose(&mut self, variable: VariableId) -> Expr {
        self.transition.chosen.push(variable);
        self.notation.variable(variable)
    }

    pub fn check(&mut self, id: CheckId, guard: &Expr, goal: Expr) {
        self.transition.effects.push(Effect::Check(id, implies(guard.clone(), goal)));
    }

    fn has_effects(&self, expr: &Expr) -> bool {
        match self.context {
            Context::Function(function) => {
                expr.contains(&|part| matches!(part.kind, ExprKind::Apply(applied, _) if applied == function))
            }
            Context::Procedure(_) => expr.has_effects(),
        }
    }

    /// Turns code into its value, in place. It runs only where the guard holds.
    pub fn evaluate(&mut self, expr: &mut Expr, guard: &Expr) -> Result<(), TooLong> {
        if !self.has_effects(expr) {
            return Ok(());
        }
        match &mut expr.kind {
            ExprKind::Choice(choice) => {
                let variable = match self.program[*choice].kind {
                    ChoiceKind::Uninitialised(variable) => self.notation.another(variable),
                    _ => self.notation.temporary("u", &expr.ty),
                };
                *expr = self.choose(variable);
            }
            ExprKind::Call(call) => *expr = self.call(call, guard)?.expect("a call in an expression has a result"),
            ExprKind::And(operands) => self.short_circuit(operands, guard, |previous| previous)?,
            ExprKind::Or(operands) => self.short_circuit(operands, guard, not)?,
            ExprKind::Implies(premise, conclusion) => {
                self.short_circuit([&mut **premise, conclusion], guard, |previous| previous)?
            }
            ExprKind::Conditional(condition, yes, no) => {
                self.evaluate(condition, guard)?;
                self.evaluate_if(yes, guard, &mut vec![(**condition).clone()])?;
                self.evaluate_if(no, guard, &mut vec![not((**condition).clone())])?;
            }
            ExprKind::Compare(first, links) => self.chain(first, links, guard)?,
            ExprKind::Arithmetic(first, rest) => {
                self.evaluate(first, guard)?;
                rest.iter_mut().try_for_each(|operation| self.operand(operation, guard))?;
            }
            ExprKind::Select { array, index, bound } => {
                self.evaluate(array, guard)?;
                self.index(index, *bound, guard)?;
            }
            ExprKind::Store { array, index, bound, value } => {
                self.evaluate(array, guard)?;
                self.index(index, *bound, guard)?;
                self.evaluate(value, guard)?;
            }
            ExprKind::Apply(function, arguments) if self.context == Context::Function(*function) => {
                self.recursive_application(*function, arguments, expr.span, guard)?
            }
            // A recursive call is checked for every value of the binders.
            ExprKind::Quantified(_, binders, body) => {
                let mut any = Substitution::default();
                for &binder in binders.iter() {
                    let another = self.notation.another(binder);
                    any.insert(binder, self.choose(another));
                }
                self.evaluate(&mut formula::substitute(body, &any), guard)?;
            }
            _ => expr.children_mut().into_iter().try_for_each(|child| self.evaluate(child, guard))?,
        }
        Ok(())
    }

    /// Evaluates it where the conditions hold too. They are joined only when it has effects, and stay joined.
    fn evaluate_if(&mut self, expr: &mut Expr, guard: &Expr, conditions: &mut Vec<Expr>) -> Result<(), TooLong> {
        if !self.has_effects(expr) {
            return Ok(());
        }
        let mut joined = and(conditions.drain(..));
        self.notation.abbreviate(&mut joined)?;
        let mut inner = and([guard.clone(), joined.clone()]);
        self.notation.abbreviate(&mut inner)?;
        conditions.push(joined);
        self.evaluate(expr, &inner)
    }

    fn short_circuit<'e>(
        &mut self,
        operands: impl IntoIterator<Item = &'e mut Expr>,
        guard: &Expr,
        goes_on: fn(Expr) -> Expr,
    ) -> Result<(), TooLong> {
        let mut conditions = Vec::new();
        for operand in operands {
            self.evaluate_if(operand, guard, &mut conditions)?;
            conditions.push(goes_on(operand.clone()));
        }
        Ok(())
    }

    fn chain(&mut self, first: &mut Expr, links: &mut [(Relation, Expr)], guard: &Expr) -> Result<(), TooLong> {
        self.evaluate(first, guard)?;
        let (mut left, mut conditions) = (first, Vec::new());
        for (relation, right) in links {
            self.evaluate_if(right, guard, &mut conditions)?;
            conditions.push(formula::compare(left.clone(), *relation, right.clone()));
            left = right;
        }
        Ok(())
    }

    pub fn index(&mut self, index: &mut Expr, bound: Option<Bound>, guard: &Expr) -> Result<(), TooLong> {
        self.evaluate(index, guard)?;
        if let Some(Bound { size, span }) = bound {
            self.notation.abbreviate(index)?;
            let goal = formula::within(index.clone(), self.notation.variable(size));
            self.check(CheckId::new(CheckKind::Bounds, span), guard, goal);
        }
        Ok(())
    }

    pub fn operand(&mut self, operation: &mut Operation, guard: &Expr) -> Result<(), TooLong> {
        self.evaluate(&mut operation.operand, guard)?;
        if let Some(operator) = operation.division_check {
            self.notation.abbreviate(&mut operation.operand)?;
            let goal = formula::compare(operation.operand.clone(), Relation::NotEqual, formula::zero());
            self.check(CheckId::new(CheckKind::Division, operator), guard, goal);
        }
        Ok(())
    }
}
