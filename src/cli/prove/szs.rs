//! The SZS ontology's words for what became of a problem.

use crate::cli::Status;
use crate::formats::ErrorKind;
use crate::logic::{Problem, Role};
use crate::prover::{Answer, Reason};

/// Its `Debug` form is the word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Szs {
    Theorem,
    Unsatisfiable,
    ContradictoryAxioms,
    CounterSatisfiable,
    Satisfiable,
    GaveUp,
    Timeout,
    ResourceOut,
    SyntaxError,
    TypeError,
    InputError,
    Inappropriate,
}

impl Szs {
    pub fn of(answer: &Answer, problem: &Problem) -> Self {
        let has_conjecture = problem.inputs.iter().any(|input| input.role == Role::Conjecture);
        match answer {
            Answer::Refuted(refutation) if refutation.uses_conjecture(problem) => Self::Theorem,
            Answer::Refuted(_) if has_conjecture => Self::ContradictoryAxioms,
            Answer::Refuted(_) => Self::Unsatisfiable,
            Answer::Satisfiable(_) if has_conjecture => Self::CounterSatisfiable,
            Answer::Satisfiable(_) => Self::Satisfiable,
            Answer::Unknown(Reason::Time) => Self::Timeout,
            Answer::Unknown(Reason::Memory | Reason::Steps) => Self::ResourceOut,
            Answer::Unknown(_) => Self::GaveUp,
        }
    }

    pub fn status(self) -> Status {
        match self {
            Self::GaveUp | Self::Timeout | Self::ResourceOut => Status::Unknown,
            Self::SyntaxError | Self::TypeError | Self::InputError | Self::Inappropriate => Status::BadInput,
            _ => Status::Success,
        }
    }
}

impl From<ErrorKind> for Szs {
    fn from(kind: ErrorKind) -> Self {
        match kind {
            ErrorKind::Syntax => Self::SyntaxError,
            ErrorKind::Type => Self::TypeError,
            ErrorKind::Input => Self::InputError,
            ErrorKind::Inappropriate => Self::Inappropriate,
        }
    }
}
