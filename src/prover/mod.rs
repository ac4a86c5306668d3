//! The prover: a problem goes in, and a refutation, a checked model or a reason comes out.

mod answer;
mod attempts;
mod budget;
mod finite_model;
mod ground;
mod induction;
mod instantiation;
mod options;
mod portfolio;
mod prepared;
mod relay;
mod saturation;
mod schedule;

pub use answer::{Answer, Engine, Outcome, Reason, Refutation, Witness};
pub use budget::{Budget, Limits};
pub use options::{Engines, Options, Schedule};
pub use schedule::solve;
