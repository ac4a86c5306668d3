//! A second opinion on each refutation: its steps are replayed one by one, with no search.
//!
//! It shares terms, numbers and the proof's data types with the prover, and no reasoning: polynomials, congruence closure and
//! unit propagation are all written again here, as plainly as they can be.
//!
//! The invariant: every model of the input clauses, with suitable values for the fresh symbols introduced so far, satisfies
//! each step that was accepted. So inputs that lead to the empty clause have no model.

mod arithmetic;
mod arrays;
mod clauses;
mod comparisons;
mod equality;
mod induction;
mod literals;
mod names;
mod normal;
mod polynomial;
mod replay;
#[cfg(test)]
mod tests;
mod traverse;

use crate::logic::{Induction, InputClause, Proof, Terms};
use replay::{Checker, Objection};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Certified,
    /// No step was found wrong, but the time ran out or some arithmetic was too large to compare.
    Unchecked,
    Wrong(Flaw),
}

/// A fault of the prover, never of its input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "the prover's proof is wrong{}{}: {reason}. This is a bug in Foolproof: please report it, with this input",
    step.map_or(String::new(), |step| format!(" at step {}", step + 1)),
    lemma.map_or(String::new(), |lemma| format!(" in lemma {}", lemma + 1))
)]
pub struct Flaw {
    /// A position among the lemmas; `None` for the main proof.
    pub lemma: Option<usize>,
    /// A position among the steps; `None` for the proof as a whole.
    pub step: Option<usize>,
    pub reason: &'static str,
}

/// Checks that the proof refutes the inputs, and that each lemma follows by induction. `must_stop` is asked now and then.
pub fn check(
    terms: &Terms,
    inputs: &[InputClause],
    proof: &Proof,
    lemmas: &[Induction],
    must_stop: &dyn Fn() -> bool,
) -> Verdict {
    // A bank of its own, so that checking leaves no trace on later searches.
    let mut checker = Checker::new(terms.clone(), must_stop);
    let mut verdict = Verdict::Certified;
    for (position, lemma) in lemmas.iter().map(Some).chain([None]).enumerate() {
        let result = match lemma {
            Some(lemma) => (checker.induction(lemma).map_err(|objection| (None, objection)))
                .and_then(|()| checker.refutation(&lemma.inputs, &lemma.proof)),
            None => checker.refutation(inputs, proof),
        };
        match result {
            Ok(()) => {}
            Err((_, Objection::Stopped)) => return Verdict::Unchecked,
            Err((_, Objection::TooLarge)) => verdict = Verdict::Unchecked,
            Err((step, Objection::Wrong(reason))) => {
                return Verdict::Wrong(Flaw { lemma: lemma.map(|_| position), step, reason });
            }
        }
    }
    verdict
}
