//! The first diagnosis: a real run breaks the check. It shows the inputs, each iteration, and the command that repeats the run.

use super::breach::Breach;
use super::display::{branch_labels, listed};
use super::{Case, Certainty, Failure};
use crate::diagnostic::{Diagnostic, Table};
use crate::encode::Owner;
use crate::interpret::{Event, Interpreter, Limits, Run, State, run_command};
use crate::lang::{CheckKind, ChoiceKind, Loop};
use crate::source::Span;
use crate::verifier::search::routine;

const FIRST_ROWS: usize = 3;
const LAST_ROWS: usize = 5;
const MOST_INPUTS: usize = 8;

/// What one activation has done so far.
#[derive(Default)]
struct History<'p> {
    /// The loop that is followed, and the states at its head, each with the number of iterations done.
    repeat: Option<&'p Loop>,
    heads: Vec<(usize, State)>,
    /// Since the last of those.
    branches: Vec<(Span, bool)>,
}

impl<'a> Case<'a> {
    pub(super) fn real_run(&self, run: &Run) -> (Failure, Diagnostic) {
        let (history, start) = self.replay(run);
        let state = if let Owner::Function(_) = self.check.owner { &start } else { &run.state };
        let before = self.place.ends_iteration(self.check).and_then(|_| history.heads.iter().nth_back(1));
        let before = before.map(|(_, state)| state);

        let mut diagnostic = self.error(Certainty::Certain);
        diagnostic.labels = Breach { case: self, oracle: &mut run.script.clone(), hint: None }.labels(state, before);
        diagnostic.labels.extend(branch_labels(&history.branches));
        diagnostic.table = self.iterations(&history, state);
        let inputs = self.inputs(run, start.clone());
        let note = if inputs.is_empty() { String::new() } else { format!(", starting from {}", listed(&inputs)) };
        let command = run_command(self.program, self.source, routine(self.check.owner), run);
        let diagnostic =
            diagnostic.with_note(format!("A real run breaks it{note}.")).with_help(format!("to repeat it: {command}"));
        (self.failure(Certainty::Certain, before.unwrap_or(state)), diagnostic)
    }

    /// The history of the activation that failed, and the state in which the run started.
    fn replay(&self, run: &Run) -> (History<'a>, State) {
        let mut start = State::default();
        start.values.extend(run.script.inputs.clone());
        let Owner::Procedure(procedure) = self.check.owner else { return (History::default(), start) };
        let (mut stack, mut left) = (Vec::<History>::new(), None);
        let mut observer = |event: Event<'a>, state: &State| match event {
            Event::Enter(_) => {
                if stack.is_empty() {
                    start = state.clone();
                }
                stack.push(History::default());
            }
            Event::Leave(_) => left = stack.pop(),
            _ => stack.last_mut().into_iter().for_each(|history| self.record(history, event, state)),
        };
        let mut script = run.script.clone();
        Interpreter::new(self.program, &mut script, Limits::default()).observed_by(&mut observer).run(procedure);
        let has_left = self.check.id.kind == CheckKind::Postcondition && procedure != self.program.main();
        (if has_left { left } else { stack.pop() }.unwrap_or_default(), start)
    }

    /// It follows the loop that the check lies in, or else whichever ran last.
    fn record(&self, history: &mut History<'a>, event: Event<'a>, state: &State) {
        let own_end = self.place.ends_iteration(self.check);
        let own = own_end.or(self.place.within.first().copied());
        match event {
            Event::LoopHead(repeat, done) if own.is_none_or(|own| own.id == repeat.id) => {
                if self.place.of_loop.is_some_and(|checked| checked.id == repeat.id) && own_end.is_none() {
                    return;
                }
                if done == 0 || history.repeat.is_none_or(|followed| followed.id != repeat.id) {
                    (history.repeat, history.heads) = (Some(repeat), Vec::new());
                }
                if history.heads.len() == FIRST_ROWS + LAST_ROWS {
                    history.heads.remove(FIRST_ROWS);
                }
                history.heads.push((done, state.clone()));
                if own_end.is_none() {
                    history.branches.clear();
                }
            }
            Event::Branch(condition, _) if own_end.is_some_and(|own| own.condition.span == condition.span) => {
                history.branches.clear()
            }
            Event::Branch(condition, _) if history.repeat.is_some_and(|own| own.condition.span == condition.span) => {}
            Event::Branch(condition, taken) => {
                history.branches.retain(|&(span, _)| span != condition.span);
                history.branches.push((condition.span, taken));
            }
            _ => {}
        }
    }

    fn iterations(&self, history: &History, last: &State) -> Option<Table> {
        let repeat = history.repeat?;
        let mut columns = self.loop_columns(repeat);
        columns.retain(|variable| repeat.assigned.contains(variable));
        let mut rows = Vec::new();
        let mut expected = 0;
        for (done, state) in &history.heads {
            if *done != expected {
                rows.push(("…".to_owned(), None));
            }
            rows.push((if *done == 0 { "loop entry".to_owned() } else { format!("iteration {done}") }, Some(state)));
            expected = done + 1;
        }
        let (_, head) = history.heads.last()?;
        let is_inside = self.place.within.iter().any(|outer| outer.id == repeat.id);
        if is_inside && columns.iter().any(|variable| head.values.get(variable) != last.values.get(variable)) {
            rows.push(("at the failure".to_owned(), Some(last)));
        }
        self.table(&columns, rows)
    }

    /// The parameters and uninitialised variables that the run read.
    fn inputs(&self, run: &Run, mut start: State) -> Vec<String> {
        let mut variables: Vec<_> = run.script.inputs.keys().copied().collect();
        for (&choice, values) in &run.script.choices {
            if let (ChoiceKind::Uninitialised(variable), [value]) = (self.program[choice].kind, &values[..]) {
                let sizes = self.program[variable].sizes.iter().filter_map(|size| run.state.values.get_key_value(size));
                start.values.extend(sizes.map(|(&size, value)| (size, value.clone())));
                start.values.insert(variable, value.clone());
                variables.push(variable);
            }
        }
        variables.retain(|variable| run.inputs_read.contains(variable));
        variables.into_iter().filter_map(|variable| self.equation(&start, variable)).take(MOST_INPUTS).collect()
    }
}
