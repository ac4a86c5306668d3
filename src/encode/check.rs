//! What the encoding asks to be proved.

use super::Path;
use crate::lang::{CheckId, FunctionId, LoopId, ProcedureId, VariableId};
use crate::logic::{Term, Terms};
use crate::source::Span;

pub struct Check {
    pub id: CheckId,
    pub owner: Owner,
    pub path: Path,
    /// The goal, over the cells as they are bound at the end of the path.
    pub conjuncts: Vec<Conjunct>,
    /// The loop whose invariant or measure it checks.
    pub of_loop: Option<LoopId>,
    /// For `termination`, the components of the measure.
    pub measure: Vec<Descent>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    Function(FunctionId),
    Procedure(ProcedureId),
}

pub struct Conjunct {
    pub span: Span,
    pub formula: Term,
    /// The parts whose values explain why it is false. They may use the variables of its quantifiers.
    pub shown: Vec<Shown>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Shown {
    pub subject: Subject,
    pub term: Term,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    Text(Span),
    Variable(VariableId),
}

#[derive(Clone, Copy)]
pub struct Descent {
    pub span: Span,
    pub before: Term,
    pub after: Term,
}

/// A place that deserves a warning if no state reaches it.
pub struct Site {
    pub keyword: Span,
    pub kind: SiteKind,
    pub owner: Owner,
    pub path: Path,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SiteKind {
    Assertion,
    Postcondition,
    LoopBody,
}

impl Conjunct {
    pub(super) fn all(terms: &mut Terms, conjuncts: &[Conjunct]) -> Term {
        terms.and(&conjuncts.iter().map(|conjunct| conjunct.formula).collect::<Vec<_>>())
    }
}
