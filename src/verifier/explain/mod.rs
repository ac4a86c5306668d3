//! From the decision on a check to its verdict, and to a message in the program's own terms.
//!
//! A failed check gets one of three diagnoses: a real run breaks it; it is not inductive; or a loop or a callee says too little.

mod breach;
mod display;
mod forgotten;
mod real_run;
mod subject;
mod unknown;
mod weakness;

use super::decision::Attempt;
use super::search::Search;
use super::{Cause, Conditions, Decision, Doubt, Failure, Verdict};
use crate::diagnostic::{Diagnostic, UNKNOWN_CODE};
use crate::encode::{Check, Owner};
use crate::interpret::{Run, State};
use crate::lang::{CheckId, CheckKind, Program};
use crate::prover::Limits;
use crate::source::Source;
use subject::{Place, Subject};

/// A check that is not proved, and all that its message draws on.
struct Case<'a> {
    conditions: &'a Conditions<'a>,
    program: &'a Program,
    source: &'a Source,
    index: usize,
    check: &'a Check,
    place: Place<'a>,
    limits: &'a Limits,
}

/// Whether the program goes wrong at a failed check.
#[derive(Clone, Copy, PartialEq)]
enum Certainty {
    /// A real run breaks the check.
    Certain,
    /// Only a state that the annotations allow is known to break it.
    Possible,
}

/// `run` is one that is already known to break the check. Without one, the prover is asked for one.
pub(super) fn conclude(
    conditions: &Conditions,
    source: &Source,
    attempts: &[Attempt],
    index: usize,
    run: Option<Run>,
    limits: &Limits,
) -> (Verdict, Option<Diagnostic>) {
    let case = || {
        let (program, check) = (conditions.program, &conditions.checks()[index]);
        Case { conditions, program, source, index, check, place: Place::of(program, check), limits }
    };
    let search = Search::new(conditions, index, limits);
    let (failure, diagnostic) = match (&attempts[index].decision, run) {
        (Decision::Proved(evidence), _) => return (Verdict::Proved(*evidence), None),
        (_, Some(run)) => case().real_run(&run),
        (Decision::Failed(model), None) => match search.by_unrolling(attempts) {
            Ok(run) => case().real_run(&run),
            Err(cleared) => case().weakness(model, cleared),
        },
        (Decision::Unknown(doubt), None) => {
            let found = if conditions.may_fail(index) { search.by_unrolling(attempts) } else { Err(None) };
            match found {
                Ok(run) => case().real_run(&run),
                Err(cleared) => return (Verdict::Unknown(doubt.clone()), Some(case().unknown(doubt, cleared))),
            }
        }
    };
    (Verdict::Failed(failure), Some(diagnostic))
}

/// For when [`conclude`] has panicked.
pub(super) fn internal_error(id: CheckId) -> (Verdict, Option<Diagnostic>) {
    let diagnostic = Diagnostic::warning(UNKNOWN_CODE, id.span, "an internal error ended the work on this check");
    (Verdict::Unknown(Doubt { cause: Cause::InternalError, open: Vec::new() }), Some(diagnostic))
}

/// The state with its parameters back at their values on entry.
fn on_entry(state: &State) -> State {
    let mut on_entry = state.clone();
    on_entry.values.extend(state.entry.clone());
    on_entry
}

impl Case<'_> {
    fn error(&self, certainty: Certainty) -> Diagnostic {
        let (certain, possible) = match (self.check.id.kind, &self.place.subject) {
            (CheckKind::Assert, _) => ("this assertion fails", "this assertion does not follow from what is known"),
            (CheckKind::Postcondition, _) => {
                ("this postcondition fails", "this postcondition does not follow from what is known")
            }
            (CheckKind::InvariantEntry, _) => (
                "this invariant is false when the loop is reached",
                "this invariant is not known to hold when the loop is reached",
            ),
            (CheckKind::InvariantPreserved, _) => {
                ("this invariant is not preserved", "this invariant is not preserved")
            }
            (CheckKind::Termination, Subject::Measure(_)) => (
                "this measure does not fall in every iteration",
                "this measure is not known to fall in every iteration",
            ),
            (CheckKind::Termination, _) => (
                "the measure does not fall at this recursive call",
                "the measure is not known to fall at this recursive call",
            ),
            (CheckKind::Precondition, _) => (
                "this call breaks the callee's precondition",
                "this call is not known to meet the callee's precondition",
            ),
            (CheckKind::Division, _) => ("this divides by zero", "this divisor is not known to differ from zero"),
            (CheckKind::Bounds, _) => ("this index is out of bounds", "this index is not known to be within bounds"),
        };
        let message = if certainty == Certainty::Certain { certain } else { possible };
        Diagnostic::error(self.check.id.kind.name(), self.check.id.span, message)
    }

    /// For a check at the end of an iteration, the state is that at its start.
    fn failure(&self, certainty: Certainty, state: &State) -> Failure {
        let mut variables = self.program.visible_at(self.place.scope_offset(self.check));
        if let (Owner::Procedure(procedure), CheckKind::Postcondition) = (self.check.owner, self.check.id.kind) {
            variables.extend(self.program[procedure].result.iter().map(|result| result.variable));
        }
        let with_value = |variable| Some((variable, state.values.get(&variable)?.clone()));
        let counterexample = variables.into_iter().filter_map(with_value).collect();
        Failure { reachable: certainty == Certainty::Certain, counterexample }
    }
}
