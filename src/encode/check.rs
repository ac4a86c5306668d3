//! What the encoding asks to be proved.

use super::Path;
use crate::lang::{CheckId, FunctionId, ProcedureId};
use crate::logic::{Term, Terms};
use crate::source::Span;

pub struct Check {
    pub id: CheckId,
    pub owner: Owner,
    pub path: Path,
    /// The goal, over the cells as they are bound at the end of the path.
    pub conjuncts: Vec<Conjunct>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Owner {
    Function(FunctionId),
    Procedure(ProcedureId),
}

#[derive(Clone, Copy)]
pub struct Conjunct {
    pub span: Span,
    pub formula: Term,
}

/// A place that deserves a warning if no state reaches it.
pub struct Site {
    pub keyword: Span,
    pub kind: SiteKind,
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
