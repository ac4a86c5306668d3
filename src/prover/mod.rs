//! The prover: a problem goes in, and a refutation, a checked model or a reason comes out.

mod answer;
mod budget;
mod ground;
mod induction;
mod instantiation;
mod options;
mod prepared;
mod schedule;

pub use answer::{Answer, Engine, Outcome, Reason, Refutation, Witness};
pub use budget::{Budget, Limits};
pub use options::{Engines, Options, Schedule};
pub use schedule::solve;
