//! The reference interpreter: what a program means, by running it.
//!
//! It checks annotations as it goes, enters callees, and stops at the first broken check. It
//! never guesses: what it cannot evaluate exactly it reports as not checked.

mod call;
mod command;
mod expression;
mod flags;
mod notation;
mod oracle;
mod quantifier;
mod range;
mod routine;
mod state;
mod statement;
#[cfg(test)]
mod tests;
mod value;

pub use command::run_command;
pub use flags::Flags;
pub use oracle::{Oracle, Script};
pub use routine::{Input, Routine};
pub use state::State;
pub use value::{Array, Value};

use crate::lang::{CheckId, Expr, FunctionId, Loop, ProcedureId, Program, Statement, VariableId};
use crate::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::time::Instant;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// A step is a statement, an operator, or a few bytes of a large number or a copied array.
    pub steps: u64,
    /// Levels of calls, statements and operators within each other. The default needs a large stack.
    pub depth: usize,
    /// The length of a number.
    pub bits: usize,
    pub deadline: Option<Instant>,
}

impl Default for Limits {
    fn default() -> Self {
        Limits { steps: 20_000_000, depth: 40_000, bits: 1 << 22, deadline: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Steps,
    Depth,
    Bits,
    Time,
}

/// Why a run ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Broken(CheckId),
    /// The `assume`, axiom, or `requires` of the first procedure with this keyword is false.
    Excluded(Span),
    /// Code needs the value of this expression, which cannot be evaluated exactly.
    Undecided(Span),
    /// With the statement that was running.
    Limit(Limit, Span),
}

type Evaluated<T> = Result<T, Stop>;

#[derive(Clone, Debug)]
pub struct Run {
    /// `None` if it ran to its end.
    pub stop: Option<Stop>,
    /// What it returned.
    pub result: Option<Value>,
    /// The activation that it stopped in, which is the caller's for a check of a call. At the
    /// end of a procedure it has `result` too.
    pub state: State,
    /// The keywords of the clauses and measures that it passed without being able to evaluate
    /// them. The run is exact if there are none.
    pub unchecked: BTreeSet<Span>,
    pub script: Script,
    /// The parameters and uninitialised variables whose first value was read.
    pub inputs_read: BTreeSet<VariableId>,
}

/// What an observer is told, along with the state of the activation that it happens in.
#[derive(Clone, Copy, Debug)]
pub enum Event<'p> {
    /// A procedure is entered, after its `requires`.
    Enter(ProcedureId),
    /// It returns, before its `ensures`.
    Leave(ProcedureId),
    /// A loop's head is reached after this many iterations, before its invariants are checked.
    LoopHead(&'p Loop, usize),
    /// The condition of an `if` or a loop has this value.
    Branch(&'p Expr, bool),
    /// A statement with none inside it is done.
    Executed(&'p Statement),
}

type Observer<'p, 'o> = &'o mut dyn FnMut(Event<'p>, &State);

/// Makes one run, or one evaluation.
pub struct Interpreter<'p, 'o> {
    program: &'p Program,
    oracle: &'o mut dyn Oracle,
    observer: Option<Observer<'p, 'o>>,
    limits: Limits,
    state: State,
    /// The procedure or function that `state` belongs to.
    active: Routine,
    in_old: bool,
    steps: u64,
    depth: usize,
    /// The statement that is running.
    place: Span,
    applications: FxHashMap<(FunctionId, Vec<Value>), Value>,
    /// The parameters and uninitialised variables that still hold their first value.
    inputs: FxHashSet<VariableId>,
    inputs_read: BTreeSet<VariableId>,
    unchecked: BTreeSet<Span>,
    script: Script,
}

impl<'p, 'o> Interpreter<'p, 'o> {
    pub fn new(program: &'p Program, oracle: &'o mut dyn Oracle, limits: Limits) -> Self {
        Interpreter {
            program,
            oracle,
            observer: None,
            limits,
            state: State::default(),
            active: Routine::Procedure(program.main()),
            in_old: false,
            steps: 0,
            depth: 0,
            place: Span::default(),
            applications: FxHashMap::default(),
            inputs: FxHashSet::default(),
            inputs_read: BTreeSet::new(),
            unchecked: BTreeSet::new(),
            script: Script::default(),
        }
    }

    pub fn observed_by(self, observer: Observer<'p, 'o>) -> Self {
        Interpreter { observer: Some(observer), ..self }
    }

    /// Runs a procedure from its start, under the axioms and its `requires`.
    pub fn run(self, procedure: ProcedureId) -> Run {
        self.finish(|interpreter| interpreter.start_procedure(procedure))
    }

    /// Applies a function to the oracle's inputs, under the axioms before it.
    pub fn run_function(self, function: FunctionId) -> Run {
        self.finish(|interpreter| interpreter.start_function(function))
    }

    /// Runs one iteration from any state at a loop's head: the condition, the body, the step, the
    /// invariants and the measure. The state needs every variable and size that is in scope.
    pub fn run_iteration(mut self, procedure: ProcedureId, repeat: &'p Loop, state: State) -> Run {
        (self.active, self.state) = (Routine::Procedure(procedure), state);
        self.finish(|interpreter| interpreter.iteration(repeat, 0).map(|_| None))
    }

    /// The value of an annotation, if it has one that can be found exactly.
    pub fn evaluate(mut self, expr: &'p Expr, state: &State) -> Option<Value> {
        self.state = state.clone();
        self.value(expr).ok()
    }

    /// Values of its binders that make a `forall` false or an `exists` true.
    pub fn witness(mut self, quantified: &'p Expr, state: &State) -> Option<Vec<(VariableId, Value)>> {
        self.state = state.clone();
        self.find_witness(quantified)
    }

    fn finish(mut self, run: impl FnOnce(&mut Self) -> Evaluated<Option<Value>>) -> Run {
        let ending = run(&mut self);
        let (stop, result) = (ending.as_ref().err().copied(), ending.ok().flatten());
        let Interpreter { state, unchecked, script, inputs_read, .. } = self;
        Run { stop, result, state, unchecked, script, inputs_read }
    }

    fn notify(&mut self, event: Event<'p>) {
        if let Some(observer) = &mut self.observer {
            observer(event, &self.state);
        }
    }

    fn spend(&mut self, steps: usize) -> Evaluated<()> {
        const BETWEEN_CLOCK_READINGS: u64 = 4096;
        let before = self.steps;
        self.steps += steps as u64;
        let reads_clock = before / BETWEEN_CLOCK_READINGS != self.steps / BETWEEN_CLOCK_READINGS;
        if self.steps > self.limits.steps {
            Err(Stop::Limit(Limit::Steps, self.place))
        } else if reads_clock && self.limits.deadline.is_some_and(|deadline| Instant::now() > deadline) {
            Err(Stop::Limit(Limit::Time, self.place))
        } else {
            Ok(())
        }
    }

    /// Takes one step, one level further down.
    fn descend<T>(&mut self, work: impl FnOnce(&mut Self) -> Evaluated<T>) -> Evaluated<T> {
        self.spend(1)?;
        if self.depth == self.limits.depth {
            return Err(Stop::Limit(Limit::Depth, self.place));
        }
        self.depth += 1;
        let done = work(self);
        self.depth -= 1;
        done
    }
}
