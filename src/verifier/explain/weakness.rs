//! The diagnoses for a counterexample that no real run was found to reach: an invariant or a measure is not inductive, or a
//! loop, a callee or a step of a proof says too little for what follows.

use super::breach::Breach;
use super::display::{branch_labels, clipped, listed};
use super::subject::Subject;
use super::{Case, Failure};
use crate::diagnostic::{Diagnostic, Table};
use crate::encode::{Event, Owner, Rules};
use crate::interpret::{Interpreter, Limits, State, Stop};
use crate::lang::{CheckKind, ExprKind, Loop, LoopId, ProcedureId};
use crate::logic::Model;
use crate::source::Span;
use crate::verifier::retrace::{Moment, Trace};
use crate::verifier::search::{Cleared, ModelOracle};
use std::collections::BTreeSet;

const STEPS_OF_AN_ITERATION: u64 = 200_000;

/// How far a failing run has been ruled out.
pub(super) fn how_far(cleared: Option<Cleared>) -> String {
    let Some(Cleared { bound, cut }) = cleared else {
        return "No run on small inputs was found to break it".to_owned();
    };
    let plural = if bound == 1 { "" } else { "s" };
    match (cut.loops, cut.calls) {
        (false, false) => "No real run breaks it".to_owned(),
        (true, false) => format!("No run of up to {bound} iteration{plural} breaks it"),
        (false, true) => format!("No run of up to {bound} nested call{plural} breaks it"),
        (true, true) => format!("No run of up to {bound} iteration{plural} and nested call{plural} breaks it"),
    }
}

impl<'a> Case<'a> {
    pub(super) fn weakness(&self, model: &Model, cleared: Option<Cleared>) -> (Failure, Diagnostic) {
        let trace = self.conditions.retrace(self.index, model);
        let mut oracle = ModelOracle::new(self.conditions, model, &trace, self.check.owner);
        let state = self.final_state(&trace);
        let own_loop = self.place.ends_iteration(self.check);
        let is_own_head = |moment: &Moment| matches!(moment.event, Event::LoopHead { id, .. } if own_loop.is_some_and(|own| own.id == id));
        let head = trace.events.iter().rposition(is_own_head);
        let before = head.map(|head| self.state_at(&trace, trace.events[head]));

        let broken = self.check.conjuncts.iter().find(|conjunct| trace.truth(conjunct.formula) == Some(false));
        let last_opening = || trace.events.iter().rposition(|moment| !matches!(moment.event, Event::Branch { .. }));
        let mut culprit = broken.and_then(|conjunct| trace.origin(conjunct.formula)).or_else(last_opening).max(head);
        if culprit != head
            && own_loop
                .zip(before.as_ref())
                .is_some_and(|(own, before)| self.iteration_breaks(own, before, &mut oracle))
        {
            culprit = head;
        }

        let mut diagnostic = self.error(false);
        let mut breach = Breach { case: self, oracle: &mut oracle, hint: broken.map(|conjunct| conjunct.span) };
        diagnostic.labels = breach.labels(&state, before.as_ref());
        let branches = trace.events[culprit.unwrap_or(0)..].iter().filter_map(|moment| match moment.event {
            Event::Branch { condition, taken } => Some((condition, taken)),
            _ => None,
        });
        diagnostic.labels.extend(branch_labels(&branches.collect::<Vec<_>>()));
        let how_far = how_far(cleared);
        let mut diagnostic = match (own_loop.zip(before.as_ref()).filter(|_| culprit == head), culprit) {
            (Some((own, before)), _) => self.not_inductive(diagnostic, own, before, &state, &how_far),
            (None, Some(culprit)) => self.says_too_little(diagnostic, &trace, trace.events[culprit], &state, &how_far),
            (None, None) => self.with_state(diagnostic, "state", &state).with_note(
                "This state meets all that is assumed, but the interpreter could not replay the run to it exactly.",
            ),
        };
        if self.conditions.options.rules == Rules::Textbook {
            diagnostic = self.with_forgotten_fact(diagnostic, &trace, &mut breach);
        }
        (self.failure(false, &state, before.as_ref()), diagnostic)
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
    fn iteration_breaks(&self, repeat: &Loop, before: &State, oracle: &mut ModelOracle) -> bool {
        let Owner::Procedure(procedure) = self.check.owner else { return false };
        let limits = Limits { steps: STEPS_OF_AN_ITERATION, ..Limits::default() };
        let run = Interpreter::new(self.program, oracle, limits).run_iteration(procedure, repeat, before.clone());
        run.stop == Some(Stop::Broken(self.check.id))
    }

    fn not_inductive(
        &self,
        mut diagnostic: Diagnostic,
        repeat: &Loop,
        before: &State,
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
        diagnostic
            .with_note(format!("{how_far}, {reading}."))
            .with_help("if the loop never reaches that state, add an invariant that rules it out")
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
        let mut on_entry = state.clone();
        on_entry.values.extend(state.entry.clone());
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
            .with_help("if the loop never reaches that state, add an invariant that rules it out")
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
