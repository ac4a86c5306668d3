//! Says why a check is neither proved nor refuted, and which of its conjuncts are open.

use super::Case;
use super::display::{how_far, listed};
use crate::diagnostic::{Diagnostic, Label, UNKNOWN_CODE};
use crate::lang::CheckKind;
use crate::prover::Reason;
use crate::verifier::search::Cleared;
use crate::verifier::{Cause, Doubt};

const MOST_CONJUNCTS: usize = 5;

impl Case<'_> {
    pub(super) fn unknown(&self, doubt: &Doubt, cleared: Option<Cleared>) -> Diagnostic {
        let claim = match self.check.id.kind {
            CheckKind::Assert => "this assertion holds",
            CheckKind::InvariantEntry => "this invariant holds when the loop is reached",
            CheckKind::InvariantPreserved => "this invariant is preserved",
            CheckKind::Termination => "the measure falls here",
            CheckKind::Precondition => "this call meets the callee's precondition",
            CheckKind::Postcondition => "this postcondition holds",
            CheckKind::Division => "this divisor differs from zero",
            CheckKind::Bounds => "this index is within bounds",
        };
        let (why, help) = self.cause(doubt.cause);
        let mut diagnostic =
            Diagnostic::warning(UNKNOWN_CODE, self.check.id.span, format!("unknown whether {claim}: {why}"));
        diagnostic.help = help.map(str::to_owned);
        let all: Vec<_> = self.check.conjuncts.iter().map(|conjunct| conjunct.span).collect();
        let open = if doubt.open.is_empty() { &all } else { &doubt.open };
        let shown = &open[..open.len().min(MOST_CONJUNCTS)];
        diagnostic.labels =
            shown.iter().map(|&span| Label { span, message: "neither proved nor refuted".to_owned() }).collect();
        if open.len() < all.len() {
            let mut names: Vec<_> = shown.iter().map(|&span| format!("`{}`", self.excerpt(span))).collect();
            names.extend((shown.len() < open.len()).then(|| format!("{} more", open.len() - shown.len())));
            diagnostic = diagnostic.with_note(format!("It holds if {} can be proved.", listed(&names)));
        }
        if cleared.is_some() { diagnostic.with_note(format!("{}.", how_far(cleared))) } else { diagnostic }
    }

    fn cause(&self, cause: Cause) -> (String, Option<&'static str>) {
        const SMALLER_STEPS: &str = "an `assert` of an intermediate fact gives the prover a smaller step to take";
        let (why, help) = match cause {
            Cause::Prover(Reason::Time) => {
                let seconds = self.conditions.options.timeout.as_secs_f64();
                let help =
                    "allow more with `--timeout`, or `assert` an intermediate fact to give the prover a smaller step";
                return (format!("the time of {seconds} s ran out"), Some(help));
            }
            Cause::Undefined(function) => {
                let why = format!("it mentions `{}`, whose termination is not proved", self.program[function].name);
                return (why, Some("a recursive definition is used only once its measure is proved to fall"));
            }
            Cause::Prover(Reason::Memory) => ("the prover's memory ran out", Some(SMALLER_STEPS)),
            Cause::Prover(Reason::Steps) => ("the prover's steps ran out", Some(SMALLER_STEPS)),
            Cause::Prover(Reason::Nonlinear) => {
                ("the prover could not settle its nonlinear arithmetic", Some(SMALLER_STEPS))
            }
            Cause::Prover(Reason::Quantifiers) => ("the prover could not settle its quantifiers", Some(SMALLER_STEPS)),
            Cause::Prover(Reason::Cancelled) => ("the work was cancelled", None),
            Cause::WrongProof(flaw) => return (flaw.to_string(), None),
            Cause::InternalError => {
                ("an internal error ended the work on it", Some("this is a fault in Foolproof: please report it"))
            }
        };
        (why.to_owned(), help)
    }
}
