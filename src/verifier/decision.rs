//! What the prover's work on one check comes to.

use crate::certify::Flaw;
use crate::lang::FunctionId;
use crate::logic::Model;
use crate::prover::{Engine, Reason};
use crate::source::Span;
use std::time::Duration;

#[derive(Clone, Debug)]
pub struct Attempt {
    pub decision: Decision,
    pub effort: Effort,
}

#[derive(Clone, Debug)]
pub enum Decision {
    Proved(Evidence),
    /// It satisfies the check's whole path, and breaks the goal.
    Failed(Model),
    Unknown(Doubt),
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Evidence {
    /// Whether the proof passed the independent check, if that was asked for.
    pub certified: Option<bool>,
    /// A hint that what is assumed is contradictory.
    pub(super) ignores_goal: bool,
}

#[derive(Clone, Debug)]
pub struct Doubt {
    pub cause: Cause,
    /// The conjuncts that are not proved, if the goal has several.
    pub open: Vec<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Prover(Reason),
    /// It may hold by the definition of this function, whose termination is not proved.
    Undefined(FunctionId),
    /// The independent check found a wrong step in a proof.
    WrongProof(Flaw),
    /// A panic.
    InternalError,
}

#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// The engine that did the most work of those that gave an answer.
    pub engine: Engine,
    pub steps: u64,
    pub time: Duration,
}

impl Cause {
    /// A stable name for scripts.
    pub fn name(self) -> &'static str {
        match self {
            Cause::Prover(Reason::Time) => "time",
            Cause::Prover(Reason::Memory) => "memory",
            Cause::Prover(Reason::Steps) => "steps",
            Cause::Prover(Reason::Cancelled) => "cancelled",
            Cause::Prover(Reason::Nonlinear) => "nonlinear",
            Cause::Prover(Reason::Quantifiers) => "quantifiers",
            Cause::Undefined(_) => "unproved-termination",
            Cause::InternalError => "internal-error",
            Cause::WrongProof(_) => "wrong-proof",
        }
    }
}

impl Evidence {
    /// For a proof in two parts.
    pub(super) fn and(self, other: Self) -> Self {
        Self { certified: self.certified.min(other.certified), ignores_goal: self.ignores_goal || other.ignores_goal }
    }
}

impl Decision {
    /// For an attempt from which only a proof counts.
    pub(super) fn evidence(&self) -> Option<Evidence> {
        match self {
            Decision::Proved(evidence) => Some(*evidence),
            _ => None,
        }
    }

    pub(super) fn doubt(cause: Cause) -> Self {
        Decision::Unknown(Doubt { cause, open: Vec::new() })
    }

    pub fn ran_out_of_steps(&self) -> bool {
        matches!(self, Decision::Unknown(Doubt { cause: Cause::Prover(Reason::Steps), .. }))
    }
}
