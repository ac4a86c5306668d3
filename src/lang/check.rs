//! What can be checked in a program. The encoder and the interpreter name a check alike.

use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum CheckKind {
    Assert,
    InvariantEntry,
    InvariantPreserved,
    Termination,
    Precondition,
    Postcondition,
    Division,
    Bounds,
}

impl CheckKind {
    pub const ALL: [CheckKind; 8] = {
        use CheckKind::*;
        [Assert, InvariantEntry, InvariantPreserved, Termination, Precondition, Postcondition, Division, Bounds]
    };

    /// The name in reports and in the names of exported files.
    pub fn name(self) -> &'static str {
        match self {
            CheckKind::Assert => "assert",
            CheckKind::InvariantEntry => "invariant-entry",
            CheckKind::InvariantPreserved => "invariant-preserved",
            CheckKind::Termination => "termination",
            CheckKind::Precondition => "precondition",
            CheckKind::Postcondition => "postcondition",
            CheckKind::Division => "division",
            CheckKind::Bounds => "bounds",
        }
    }
}

/// The identity of a check: no two checks of a program have the same.
///
/// | Kind | `span` |
/// |---|---|
/// | assert, invariant, postcondition | `Clause::keyword` |
/// | termination of a loop | `Measure::keyword` |
/// | termination of a recursive call | `Call::span`, or the `Expr::span` of an `Apply` |
/// | precondition: one for all sizes and `requires`, before the call's termination | `Call::span` |
/// | division | `Operation::division_check` |
/// | bounds | `Bound::span` |
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct CheckId {
    pub span: Span,
    pub kind: CheckKind,
}

impl CheckId {
    pub fn new(kind: CheckKind, span: Span) -> Self {
        CheckId { span, kind }
    }

    /// Whether it is a check of an inferred invariant. Those of one loop share their ids, and are never reported.
    pub fn is_inferred(self) -> bool {
        matches!(self.kind, CheckKind::InvariantEntry | CheckKind::InvariantPreserved) && self.span.range().is_empty()
    }
}
