//! Looks for a real run that breaks a check. Wherever its inputs come from, a run counts only once the interpreter has
//! replayed it exactly.

mod oracles;
mod shrink;
mod unrolled;

pub(super) use oracles::{ALL_TRIALS, ModelOracle, SMALL_TRIALS};
pub(super) use unrolled::Cleared;

use super::Conditions;

use crate::encode::Owner;
use crate::interpret::{self, Interpreter, Oracle, Routine, Run, Stop};
use crate::lang::CheckId;
use crate::logic::Model;
use crate::prover::Limits;
use oracles::RandomValues;

const STEPS_OF_A_SHORT_RUN: u64 = 20_000;
const STEPS_OF_A_LONG_RUN: u64 = 1_000_000;
/// After this many runs that were cut short, more of them are not worth their time.
const MOST_CUT_RUNS: usize = 8;

pub(super) struct Search<'a> {
    conditions: &'a Conditions<'a>,
    check: usize,
    id: CheckId,
    owner: Owner,
    limits: &'a Limits,
}

pub(super) fn routine(owner: Owner) -> Routine {
    match owner {
        Owner::Function(function) => Routine::Function(function),
        Owner::Procedure(procedure) => Routine::Procedure(procedure),
    }
}

impl<'a> Search<'a> {
    pub fn new(conditions: &'a Conditions<'a>, check: usize, limits: &'a Limits) -> Self {
        let (id, owner) = (conditions.checks()[check].id, conditions.checks()[check].owner);
        Self { conditions, check, id, owner, limits }
    }

    /// Tries the inputs of the counterexample, then small inputs.
    pub fn around(&self, model: &Model) -> Option<Run> {
        self.with_inputs_of(model).or_else(|| self.with_random_inputs(SMALL_TRIALS))
    }

    fn with_inputs_of(&self, model: &Model) -> Option<Run> {
        let trace = self.conditions.retrace(self.check, model);
        let mut oracle = ModelOracle::new(self.conditions, model, &trace, self.owner);
        self.confirmed(self.run(&mut oracle, STEPS_OF_A_LONG_RUN))
    }

    pub fn with_random_inputs(&self, trials: u64) -> Option<Run> {
        let (mut oracle, mut cut_runs) = (RandomValues::new(self.conditions.program), 0);
        for trial in 0..trials {
            if cut_runs == MOST_CUT_RUNS || self.limits.are_reached() {
                break;
            }
            oracle.start(trial);
            let run = self.run(&mut oracle, if cut_runs == 0 { STEPS_OF_A_LONG_RUN } else { STEPS_OF_A_SHORT_RUN });
            cut_runs += usize::from(matches!(run.stop, Some(Stop::Limit(..))));
            let is_the_only_run = run.script == interpret::Script::default();
            let found = self.confirmed(run);
            if found.is_some() || is_the_only_run {
                return found;
            }
        }
        None
    }

    fn run(&self, oracle: &mut dyn Oracle, steps: u64) -> Run {
        let limits = interpret::Limits { steps, deadline: self.limits.deadline, ..interpret::Limits::default() };
        let interpreter = Interpreter::new(self.conditions.program, oracle, limits);
        match self.owner {
            Owner::Function(function) => interpreter.run_function(function),
            Owner::Procedure(procedure) => interpreter.run(procedure),
        }
    }

    fn breaks(&self, run: &Run) -> bool {
        run.stop == Some(Stop::Broken(self.id)) && run.unchecked.is_empty()
    }

    /// The run, made as small as it will go, if it breaks the check.
    fn confirmed(&self, run: Run) -> Option<Run> {
        self.breaks(&run).then(|| if let Owner::Procedure(_) = self.owner { self.shrunk(run) } else { run })
    }
}
