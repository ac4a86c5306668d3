//! The tree of paths. Checks that follow the same statements share the nodes of those statements.

use crate::lang::{ChoiceId, LoopId, ProcedureId};
use crate::logic::Term;
use crate::source::Span;

/// `left := right`, where `left` is a cell or a tuple of cells.
#[derive(Clone, Copy)]
pub struct Binding {
    pub left: Term,
    pub right: Term,
}

pub enum Step {
    Let(Binding),
    /// A finished conditional. `binding` is all its meaning; the branches are kept so that a counterexample can be retraced.
    Conditional {
        binding: Option<Binding>,
        condition: Term,
        then: Vec<StepId>,
        otherwise: Vec<StepId>,
    },
    Assume(Term, Fact),
    Event(Event),
}

/// Why a formula is assumed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fact {
    /// `assume` or `requires`.
    Assumption,
    /// Control came this way.
    Condition,
    Invariant,
    /// A callee's `ensures`.
    Contract,
    /// What was assumed within a finished conditional.
    Branch,
    /// The goal of the check with this index.
    Checked(usize),
}

/// What happened in the program's terms. It has no logical meaning.
#[derive(Clone, Copy)]
pub enum Event {
    /// A free choice, which is made only if `guard` holds.
    Choice {
        choice: ChoiceId,
        value: Term,
        guard: Term,
    },
    Branch {
        condition: Span,
        taken: bool,
    },
    /// The loop has just forgotten the tuple of cells `open`.
    LoopHead {
        id: LoopId,
        open: Term,
    },
    /// The callee's contract stood in for its body, if `guard` holds. `open` is the tuple of the values that came back.
    Call {
        callee: ProcedureId,
        span: Span,
        guard: Term,
        open: Term,
    },
    /// The `assert` with this keyword has just forgotten the tuple of cells `open`.
    Forgotten {
        keyword: Span,
        open: Term,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StepId(u32);

/// A sequence of steps, named by its last node. A path is greater than its prefixes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Path(u32);

impl Path {
    pub const EMPTY: Self = Self(0);
}

#[derive(Default)]
pub struct Paths {
    steps: Vec<Step>,
    /// For each path but the empty one, its longest proper prefix and its last step.
    nodes: Vec<(Path, StepId)>,
}

impl Step {
    pub fn binding(&self) -> Option<Binding> {
        match *self {
            Step::Let(binding) => Some(binding),
            Step::Conditional { binding, .. } => binding,
            Step::Assume(..) | Step::Event(_) => None,
        }
    }
}

impl Fact {
    /// What the fact is called in problems.
    pub fn name(self) -> &'static str {
        match self {
            Fact::Assumption => "assumption",
            Fact::Condition => "condition",
            Fact::Invariant => "invariant",
            Fact::Contract => "contract",
            Fact::Branch => "branch",
            Fact::Checked(_) => "checked",
        }
    }
}

impl Paths {
    pub fn step(&self, id: StepId) -> &Step {
        &self.steps[id.0 as usize]
    }

    pub fn split_last(&self, path: Path) -> Option<(Path, StepId)> {
        path.0.checked_sub(1).map(|index| self.nodes[index as usize])
    }

    /// From the first to the last.
    pub fn steps(&self, path: Path) -> Vec<StepId> {
        let nodes = std::iter::successors(self.split_last(path), |&(prefix, _)| self.split_last(prefix));
        let mut steps: Vec<_> = nodes.map(|(_, step)| step).collect();
        steps.reverse();
        steps
    }

    pub(super) fn step_count(&self) -> usize {
        self.steps.len()
    }

    pub(super) fn add(&mut self, step: Step) -> StepId {
        self.steps.push(step);
        StepId(self.steps.len() as u32 - 1)
    }

    pub(super) fn extend(&mut self, path: Path, steps: &[StepId]) -> Path {
        steps.iter().fold(path, |prefix, &step| {
            self.nodes.push((prefix, step));
            Path(self.nodes.len() as u32)
        })
    }
}
