//! From the prover's decision on a check to a verdict and a message in the user's terms.

use super::decide::Attempt;
use super::{Conditions, Decision, Failure, Verdict};
use crate::diagnostic::Diagnostic;
use crate::source::Source;

pub(super) fn conclude(
    conditions: &Conditions,
    _source: &Source,
    attempts: &[Attempt],
    index: usize,
) -> (Verdict, Option<Diagnostic>) {
    let check = &conditions.checks()[index];
    match &attempts[index].decision {
        Decision::Proved(evidence) => (Verdict::Proved(*evidence), None),
        Decision::Unknown(doubt) => {
            let message =
                format!("this {} check is neither proved nor refuted: {:?}", check.id.kind.name(), doubt.cause);
            (Verdict::Unknown(doubt.clone()), Some(Diagnostic::warning("unknown", check.id.span, message)))
        }
        Decision::Failed(model) => {
            let state = conditions.state(&conditions.retrace(index, model), check.owner, None);
            let visible = state.visible_at(conditions.program, check.id.span.start);
            let counterexample = visible.into_iter().map(|(variable, value)| (variable, value.clone())).collect();
            let message = format!("this {} check fails", check.id.kind.name());
            let diagnostic = Diagnostic::error(check.id.kind.name(), check.id.span, message);
            (Verdict::Failed(Failure { reachable: false, counterexample }), Some(diagnostic))
        }
    }
}
