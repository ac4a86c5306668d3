//! Values, states and lists as they appear in messages.

use super::Case;
use crate::diagnostic::{Label, Table};
use crate::interpret::State;
use crate::lang::{Expr, Loop, VariableId, print};
use crate::source::Span;
use crate::verifier::search::Cleared;
use rustc_hash::FxHashSet;

const LONGEST_TEXT: usize = 48;
const MOST_COLUMNS: usize = 8;
const MOST_BRANCHES: usize = 4;

pub fn clipped(text: String) -> String {
    match text.char_indices().nth(LONGEST_TEXT) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}

/// `a`, `a and b`, `a, b and c`.
pub fn listed(items: &[String]) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        [others @ .., last] => format!("{} and {last}", others.join(", ")),
    }
}

/// How far a failing run has been ruled out.
pub fn how_far(cleared: Option<Cleared>) -> String {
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

/// The last few branches that were taken.
pub fn branch_labels(branches: &[(Span, bool)]) -> impl Iterator<Item = Label> {
    let last = &branches[branches.len().saturating_sub(MOST_BRANCHES)..];
    last.iter().map(|&(span, taken)| Label { span, message: format!("{taken} here") })
}

impl Case<'_> {
    pub(super) fn text(&self, expr: &Expr) -> String {
        clipped(print::expression(self.program, expr))
    }

    pub(super) fn excerpt(&self, span: Span) -> String {
        clipped(self.source.slice(span).split_whitespace().collect::<Vec<_>>().join(" "))
    }

    pub(super) fn line(&self, span: Span) -> usize {
        self.source.line(span.start)
    }

    /// `x = 3`
    pub(super) fn equation(&self, state: &State, variable: VariableId) -> Option<String> {
        Some(format!("{} = {}", self.program[variable].name, clipped(state.show(self.program, variable)?)))
    }

    /// The variables in scope at the offset that are preferred, and as many of the others as fit.
    pub(super) fn columns(&self, offset: usize, is_preferred: impl Fn(VariableId) -> bool) -> Vec<VariableId> {
        let mut variables = self.program.visible_at(offset);
        variables.reverse();
        variables.sort_by_key(|&variable| !is_preferred(variable));
        variables.truncate(MOST_COLUMNS);
        variables.sort_unstable();
        variables
    }

    pub(super) fn loop_columns(&self, repeat: &Loop) -> Vec<VariableId> {
        let assigned: FxHashSet<_> = repeat.assigned.iter().collect();
        self.columns(repeat.condition.span.start, |variable| assigned.contains(&variable))
    }

    pub(super) fn table<'s>(
        &self,
        columns: &[VariableId],
        rows: impl IntoIterator<Item = (String, Option<&'s State>)>,
    ) -> Option<Table> {
        let names = columns.iter().map(|&variable| self.program[variable].name.clone());
        let row = |(name, state): (String, Option<&State>)| {
            let cell = |&variable: &VariableId| state.and_then(|state| state.show(self.program, variable));
            [name].into_iter().chain(columns.iter().map(cell).map(|text| clipped(text.unwrap_or_default()))).collect()
        };
        let header = [String::new()].into_iter().chain(names).collect();
        (!columns.is_empty()).then(|| Table { header, rows: rows.into_iter().map(row).collect() })
    }
}
