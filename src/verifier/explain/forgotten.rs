//! Under the textbook's rules, names a fact that a step of the proof forgot to carry.
//!
//! The candidates are the formulas, conditions and assignments before the step. One is named only if the counterexample loses
//! it at that step, and the prover shows that it could have been written there.

use super::Case;
use super::breach::Breach;
use crate::diagnostic::Diagnostic;
use crate::encode::{Event, Owner};
use crate::interpret::Value;
use crate::lang::{
    CheckId, Clause, Expr, ExprKind, Procedure, ProcedureId, Program, Relation, Role, StatementKind, Type, VariableId,
    print,
};
use crate::prover::Limits;
use crate::source::Span;
use crate::verifier::retrace::Trace;
use crate::verifier::{Conditions, Decision};

const MOST_TRIALS: usize = 12;
const STEPS_OF_A_TRIAL: u64 = 300_000;

/// A loop or an `assert`.
#[derive(Clone, Copy)]
struct Step {
    keyword: Span,
    /// Where its variables are in scope.
    offset: usize,
}

impl Case<'_> {
    pub(super) fn with_forgotten_fact(&self, diagnostic: Diagnostic, trace: &Trace, breach: &mut Breach) -> Diagnostic {
        let Owner::Procedure(procedure) = self.check.owner else { return diagnostic };
        let facts = candidates(self.program, &self.program[procedure]);
        let mut lost = Vec::new();
        for &moment in trace.events.iter().rev().take(MOST_TRIALS) {
            let step = match moment.event {
                Event::Forgotten { keyword, .. } => Step { keyword, offset: keyword.start },
                Event::LoopHead { id, .. } => {
                    let repeat = self.find_loop(id);
                    Step { keyword: repeat.keyword, offset: repeat.condition.span.start }
                }
                _ => continue,
            };
            let (before, after) = (self.state_at(trace, trace.just_before(moment)), self.state_at(trace, moment));
            let visible = self.program.visible_at(step.offset);
            let earlier =
                facts.iter().rev().filter(|fact| fact.span.end <= step.offset && self.can_be_written(fact, &visible));
            let is_lost = |fact: &&Expr| {
                breach.value(fact, &after) == Some(Value::Bool(false))
                    && breach.value(fact, &before) == Some(Value::Bool(true))
            };
            lost.extend(earlier.filter(is_lost).take(MOST_TRIALS - lost.len()).map(|fact| (step, fact)));
        }
        let carried =
            lost.into_iter().filter_map(|(step, fact)| Some((self.try_carrying(procedure, step, fact)?, step, fact)));
        let Some((repairs, step, fact)) = carried.min_by_key(|&(repairs, ..)| !repairs) else { return diagnostic };
        let (text, line) = (print::expression(self.program, fact), self.line(step.keyword));
        let effect = if repairs { ", and this check holds" } else { "" };
        diagnostic
            .with_note(format!("The step on line {line} forgets `{text}`, which holds before it."))
            .with_help(format!("add `{text}` to that step{effect}"))
    }

    fn can_be_written(&self, fact: &Expr, visible: &[VariableId]) -> bool {
        let is_out_of_reach = |part: &Expr| match &part.kind {
            ExprKind::Variable(variable) => {
                let is_size = || visible.iter().any(|&array| self.program[array].sizes.contains(variable));
                !(self.program[*variable].role == Role::Bound || visible.contains(variable) || is_size())
            }
            kind => matches!(kind, ExprKind::List(_)),
        };
        !fact.has_effects() && !fact.contains(&is_out_of_reach)
    }

    /// If the step still holds with the fact added: whether the failed check then holds too.
    fn try_carrying(&self, procedure: ProcedureId, step: Step, fact: &Expr) -> Option<bool> {
        let mut program = self.program.clone();
        add_fact(&mut program.procedures[procedure.0], step, fact);
        let conditions = Conditions::new(&program, self.conditions.options);
        let limits = Limits { steps: STEPS_OF_A_TRIAL, ..self.limits.clone() };
        let hold = |is_wanted: &dyn Fn(CheckId) -> bool| {
            let mut wanted = conditions.checks().iter().enumerate().filter(|(_, check)| is_wanted(check.id));
            wanted.all(|(index, _)| matches!(conditions.decide(index, &limits).decision, Decision::Proved(_)))
        };
        hold(&|id| id.span == step.keyword).then(|| hold(&|id| id == self.check.id))
    }
}

/// The checks of the step then have its keyword as their place.
fn add_fact(procedure: &mut Procedure, step: Step, fact: &Expr) {
    procedure.change_statements(&mut |statement| match &mut statement.kind {
        StatementKind::Assert(clause) if clause.keyword == step.keyword => {
            clause.formula.kind = ExprKind::And(vec![clause.formula.clone(), fact.clone()]);
        }
        StatementKind::Loop(repeat) if repeat.keyword == step.keyword => {
            repeat.invariants.push(Clause { keyword: step.keyword, formula: fact.clone() });
        }
        _ => {}
    });
}

/// In source order.
fn candidates(program: &Program, procedure: &Procedure) -> Vec<Expr> {
    let mut formulas: Vec<_> = procedure.requires.iter().map(|clause| clause.formula.clone()).collect();
    let equation = |variable: VariableId, value: &Expr| {
        let left = Expr::new(ExprKind::Variable(variable), program[variable].ty.clone(), value.span);
        Expr::new(ExprKind::Compare(Box::new(left), vec![(Relation::Equal, value.clone())]), Type::Bool, value.span)
    };
    let either_way = |condition: &Expr| {
        [condition.clone(), Expr::new(ExprKind::Not(Box::new(condition.clone())), Type::Bool, condition.span)]
    };
    procedure.walk(&mut |statement| match &statement.kind {
        StatementKind::Assert(clause) | StatementKind::Assume(clause) => formulas.push(clause.formula.clone()),
        StatementKind::Declare { variable, value, .. } => formulas.push(equation(*variable, value)),
        StatementKind::Assign { targets, values } => {
            let whole = targets.iter().zip(values).filter(|(target, _)| target.indices.is_empty());
            formulas.extend(whole.map(|(target, value)| equation(target.variable, value)));
        }
        StatementKind::If { condition, .. } => formulas.extend(either_way(condition)),
        StatementKind::Loop(repeat) => {
            formulas.extend(repeat.invariants.iter().map(|clause| clause.formula.clone()));
            formulas.extend(either_way(&repeat.condition));
        }
        _ => {}
    });
    formulas.iter().flat_map(Expr::conjuncts).map(|conjunct| conjunct.into_owned()).collect()
}
