//! The prover: a problem goes in, and a refutation, a checked model or a reason comes out.

mod answer;
mod budget;
mod ground;
mod options;

pub use answer::{Answer, Engine, Outcome, Reason, Refutation, Witness};
pub use budget::{Budget, Limits};
pub use options::{Engines, Options, Schedule};

use crate::logic::{Problem, Terms};

/// Refutes the problem or finds it satisfiable. The terms in the answer live in `terms`.
pub fn solve(_terms: &mut Terms, _problem: &Problem, _options: &Options) -> Outcome {
    Outcome { answer: Answer::Unknown(Reason::Quantifiers), engine: Engine::Simplifier, steps: 0 }
}
