//! The diagnoses for a counterexample that no real run was found to reach: an invariant or a measure is not inductive, or a
//! loop, a callee or a step of a proof says too little for what follows.

use super::breach::Breach;
use super::display::{branch_labels, clipped, how_far, listed};
use super::subject::Subject;
use super::{Case, Certainty, Failure, on_entry};
use crate::diagnostic::{Diagnostic, Table};
use crate::encode::{Conjunct, Event, Owner, Rules};
use crate::interpret::{Interpreter, Limits, State, Stop};
use crate::lang::{CheckKind, ExprKind, Loop, LoopId, ProcedureId};
use crate::logic::Model;
use crate::source::Span;
use crate::verifier::retrace::{Moment, Trace};
use crate::verifier::search::{Cleared, ModelOracle};
use std::collections::BTreeSet;

const STEPS_OF_AN_ITERATION: u64 = 200_000;
const ADD_AN_INVARIANT: &str = "if the loop never reaches that state, add an invariant that rules it out";

/// The iteration at whose end the check fails.
struct Iteration<'a> {
    repeat: &'a Loop,
    /// Where it starts among the trace's events.
    head: usize,
    before: State,
}

/// Each condition with the value that it had.
fn branches(moments: &[Moment]) -> Vec<(Span, bool)> {
    let branch = |moment: &Moment| match moment.event {
        Event::Branch { condition, taken } => Some((condition, taken)),
        _ => None,
    };
    moments.iter().filter_map(branch).collect()
}

impl<'a> Case<'a> {
    pub(super) fn weakness(&self, model: &Model, cleared: Option<Cleared>) -> (Failure, Diagnostic) {
        let trace = self.conditions.retrace(self.index, model);
        let mut oracle = ModelOracle::new(self.conditions, model, &trace, self.check.owner);
        let state = self.final_state(&trace);
        let iteration = self.iteration(&trace);
        let before = iteration.as_ref().map(|iteration| &iteration.before);
        let broken = self.check.conjuncts.iter().find(|conjunct| trace.truth(conjunct.formula) == Some(false));
        let culprit = self.culprit(&trace, broken, iteration.as_ref(), &mut oracle);

        let mut diagnostic = self.error(Certainty::Possible);
        let mut breach = Breach { case: self, oracle: &mut oracle, hint: broken.map(|conjunct| conjunct.span) };
        diagnostic.labels = breach.labels(&state, before);
        diagnostic.labels.extend(branch_labels(&branches(&trace.events[culprit.unwrap_or(0)..])));
        let how_far = how_far(cleared);
        let mut diagnostic = match (&iteration, culprit) {
            (Some(own), _) if culprit == Some(own.head) => self.not_inductive(diagnostic, own, &state, &how_far),
            (_, Some(culprit)) => self.says_too_little(diagnostic, &trace, trace.events[culprit], &state, &how_far),
            (_, None) => self.with_state(diagnostic, "state", &state).with_note(
                "This state meets all that is assumed, but the interpreter could not replay the run to it exactly.",
            ),
        };
        if self.conditions.options.rules == Rules::Textbook {
            diagnostic = self.with_forgotten_fact(diagnostic, &trace, &mut breach);
        }
        (self.failure(Certainty::Possible, before.unwrap_or(&state)), diagnostic)
    }

    /// `None` unless the check comes at the end of an iteration.
    fn iteration(&self, trace: &Trace) -> Option<Iteration<'a>> {
        let repeat = self.place.ends_iteration(self.check)?;
        let is_head = |moment: &Moment| matches!(moment.event, Event::LoopHead { id, .. } if id == repeat.id);
        let head = trace.events.iter().rposition(is_head)?;
        Some(Iteration { repeat, head, before: self.state_at(trace, trace.events[head]) })
    }

    /// The event that is to blame: the last one that left open a value of the broken conjunct, within the iteration if any.
    fn culprit(
        &self,
        trace: &Trace,
        broken: Option<&Conjunct>,
        iteration: Option<&Iteration>,
        oracle: &mut ModelOracle,
    ) -> Option<usize> {
        let last_opening = || trace.events.iter().rposition(|moment| !matches!(moment.event, Event::Branch { .. }));
        let origin = broken.and_then(|conjunct| trace.origin(conjunct.formula)).or_else(last_opening);
        match iteration {
            Some(own) if origin <= Some(own.head) || self.iteration_breaks(own, oracle) => Some(own.head),
            _ => origin,
        }
    }

    pub(super) fn state_at(&self, trace: &Trace, moment: Moment) -> State {
        self.conditions.state(trace, self.check.owner, Some(moment))
    }

    /// In `ensures`, a parameter that is passed by value means its value on entry.
    fn final_state(&self, trace: &Trace) -> State {
        let mut state = self.conditions.state(trace, self.check.owner, None);
        if self.check.id.kind == CheckKind::Postcondition {
            let by_value = state.entry.iter().filter(|(parameter, _)| !self.program[**parameter].ty.is_array());
            state.values.extend(by_value.map(|(&parameter, value)| (parameter, value.clone())));
        }
        state
    }

    /// Whether the check fails even when the inner loops and the callees really run.
    fn iteration_breaks(&self, Iteration { repeat, before, .. }: &Iteration, oracle: &mut ModelOracle) -> bool {
        let Owner::Procedure(procedure) = self.check.owner else { return false };
        let limits = Limits { steps: STEPS_OF_AN_ITERATION, ..Limits::default() };
        let run = Interpreter::new(self.program, oracle, limits).run_iteration(procedure, repeat, before.clone());
        run.stop == Some(Stop::Broken(self.check.id))
    }

    fn not_inductive(
        &self,
        mut diagnostic: Diagnostic,
        Iteration { repeat, before, .. }: &Iteration,
        after: &State,
        how_far: &str,
    ) -> Diagnostic {
        let rows = [("before".to_owned(), Some(before)), ("after".to_owned(), Some(after))];
        diagnostic.table = self.table(&self.loop_columns(repeat), rows);
        if let Some(table) = &mut diagnostic.table {
            self.add_old_values(table, before);
        }
        let reading = match self.check.id.kind {
            CheckKind::Termination => {
                "so the measure may be right and the invariants too weak: they allow the state before"
            }
            _ => "so it may be true but too weak: the invariants allow the state before",
        };
        diagnostic.with_note(format!("{how_far}, {reading}.")).with_help(ADD_AN_INVARIANT)
    }

    /// A column for each changed parameter that the formula takes back to its value on entry.
    fn add_old_values(&self, table: &mut Table, state: &State) {
        let Subject::Formula(formula) = self.place.subject else { return };
        let mut parameters = BTreeSet::new();
        formula.walk(&mut |expr| {
            if let ExprKind::Old(inner) = &expr.kind {
                inner.walk(&mut |part| parameters.extend(part.as_variable()));
            }
        });
        let on_entry = on_entry(state);
        parameters.retain(|parameter| on_entry.values.get(parameter) != state.values.get(parameter));
        for parameter in parameters {
            let value = clipped(on_entry.show(self.program, parameter).unwrap_or_default());
            table.header.push(format!("old({})", self.program[parameter].name));
            table.rows.iter_mut().for_each(|row| row.push(value.clone()));
        }
    }

    fn says_too_little(
        &self,
        mut diagnostic: Diagnostic,
        trace: &Trace,
        culprit: Moment,
        state: &State,
        how_far: &str,
    ) -> Diagnostic {
        match culprit.event {
            Event::LoopHead { id, .. } => {
                let repeat = self.find_loop(id);
                let allowed = self.state_at(trace, culprit);
                diagnostic.table = self.table(&self.loop_columns(repeat), [("allowed".to_owned(), Some(&allowed))]);
                self.blame_loop(diagnostic, repeat, how_far)
            }
            Event::Call { callee, span, .. } => {
                self.blame_callee(self.with_state(diagnostic, "allowed", state), callee, span, how_far)
            }
            Event::Forgotten { keyword, .. } => self
                .with_state(diagnostic, "allowed", &self.state_at(trace, culprit))
                .with_label(keyword, "what follows knows only this formula")
                .with_note(format!(
                    "{how_far}, so the assertion on line {} may say too little: it allows this state.",
                    self.line(keyword)
                )),
            Event::Branch { .. } | Event::Choice { .. } => diagnostic,
        }
    }

    fn blame_loop(&self, diagnostic: Diagnostic, repeat: &Loop, how_far: &str) -> Diagnostic {
        let mut forgotten = self.loop_columns(repeat);
        forgotten.retain(|variable| repeat.assigned.contains(variable));
        let forgotten = match self.conditions.options.rules {
            Rules::Framed if !forgotten.is_empty() => {
                listed(&forgotten.iter().map(|&variable| self.program[variable].name.clone()).collect::<Vec<_>>())
            }
            _ => "the variables".to_owned(),
        };
        let line = self.line(repeat.keyword);
        let (label, note) = if repeat.invariants.is_empty() {
            (
                format!("with no invariant, this loop forgets {forgotten}"),
                format!("the loop on line {line} needs an invariant: without one it allows"),
            )
        } else {
            (
                format!("of {forgotten}, only this loop's invariants and condition are known"),
                format!("the invariants of the loop on line {line} may say too little: they allow"),
            )
        };
        diagnostic
            .with_label(repeat.keyword, label)
            .with_note(format!("{how_far}, so {note} this state."))
            .with_help(ADD_AN_INVARIANT)
    }

    fn blame_callee(&self, diagnostic: Diagnostic, callee: ProcedureId, call: Span, how_far: &str) -> Diagnostic {
        let name = self.program[callee].name.as_deref().unwrap_or_default();
        let label = if self.program[callee].ensures.is_empty() {
            format!("`{name}` has no `ensures`, so nothing is known of what comes back")
        } else {
            format!("of what comes back, only the `ensures` of `{name}` is known")
        };
        let line = self.line(self.program[callee].span);
        diagnostic
            .with_label(call, label)
            .with_note(format!("{how_far}, so the contract of `{name}` may say too little: it allows this state."))
            .with_help(format!(
                "a caller never sees the body: add an `ensures` to `{name}` on line {line} that rules this state out"
            ))
    }

    fn with_state(&self, diagnostic: Diagnostic, name: &str, state: &State) -> Diagnostic {
        let columns = self.columns(self.place.scope_offset(self.check), |_| false);
        Diagnostic { table: self.table(&columns, [(name.to_owned(), Some(state))]), ..diagnostic }
    }

    pub(super) fn find_loop(&self, id: LoopId) -> &'a Loop {
        let found = self.program.loops().find(|(_, repeat)| repeat.id == id);
        found.expect("a trace names only the program's loops").1
    }
}
