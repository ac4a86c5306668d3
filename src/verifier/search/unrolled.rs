//! Asks the prover for a failing run, with the loops unrolled and the callees entered to a growing bound.

use super::{ModelOracle, STEPS_OF_A_LONG_RUN, Search};
use crate::encode::{Cut, Owner, Runs, Treatment, encode_runs};
use crate::interpret::{Run, Script};
use crate::lang::{CheckId, ProcedureId};
use crate::logic::{Model, Terms};
use crate::verifier::conditions::conjecture;
use crate::verifier::decide::Prover;
use crate::verifier::decision::{Attempt, Decision};
use crate::verifier::prefix::PrefixBuilder;
use crate::verifier::retrace::Trace;
use rustc_hash::FxHashSet;

const BOUNDS: [usize; 4] = [1, 2, 4, 8];
const STEPS_FOR_EACH_BOUND: u64 = 1_000_000;

/// It is proved that no run within the bound breaks the check.
#[derive(Clone, Copy)]
pub(in crate::verifier) struct Cleared {
    pub bound: usize,
    pub cut: Cut,
}

impl Search<'_> {
    /// Without a run, it tells how far the prover has ruled one out.
    pub fn by_unrolling(&self, attempts: &[Attempt]) -> Result<Run, Option<Cleared>> {
        let Owner::Procedure(procedure) = self.owner else { return Err(None) };
        let checks = self.conditions.checks().iter().zip(attempts);
        let unproved = checks.filter(|(_, attempt)| !matches!(attempt.decision, Decision::Proved(_)));
        let unproved: FxHashSet<_> = unproved.map(|(check, _)| check.id).collect();
        let treatment = |id: CheckId| match id {
            _ if id == self.id => Treatment::Sought,
            _ if unproved.contains(&id) => Treatment::Passed,
            _ => Treatment::Ignored,
        };
        let mut cleared = None;
        for bound in BOUNDS.into_iter().take_while(|_| !self.limits.are_reached()) {
            let mut terms = Terms::new();
            let runs = encode_runs(&mut terms, self.conditions.program, procedure, bound, &treatment);
            match self.decide(&mut terms, &runs) {
                Decision::Failed(model) => return self.replay(&terms, &runs, procedure, &model).ok_or(cleared),
                Decision::Proved(_) if runs.cut.for_size => break,
                Decision::Proved(_) if runs.cut == Cut::default() => {
                    return Err(Some(Cleared { bound, cut: runs.cut }));
                }
                Decision::Proved(_) => cleared = Some(Cleared { bound, cut: runs.cut }),
                Decision::Unknown(_) => break,
            }
        }
        Err(cleared)
    }

    fn decide(&self, terms: &mut Terms, runs: &Runs) -> Decision {
        let mut builder = PrefixBuilder::new(&runs.paths);
        builder.go_to(terms, runs.path);
        let goal = builder.lower(terms, runs.goal);
        let inputs = builder.finish().items.into_iter().map(|item| item.input).chain([conjecture(goal)]).collect();
        let posed = self.conditions.pose_in(terms, &runs.theory, self.owner, inputs);
        Prover::new(self.conditions, self.limits).solve(terms, &posed, STEPS_FOR_EACH_BOUND)
    }

    fn replay(&self, terms: &Terms, runs: &Runs, procedure: ProcedureId, model: &Model) -> Option<Run> {
        let program = self.conditions.program;
        let mut trace = Trace::new(terms, &runs.paths, self.conditions.definitions(&runs.theory), model);
        let parameters = program[procedure].parameters.iter().zip(&runs.arguments);
        let inputs =
            parameters.filter_map(|(parameter, &cell)| Some((parameter.variable, trace.value(cell)?))).collect();
        trace.follow(&runs.paths.steps(runs.path));
        let script = Script { inputs, choices: trace.choices, ..Script::default() };
        let mut oracle = ModelOracle { program, theory: &runs.theory, model, script };
        self.confirmed(self.run(&mut oracle, STEPS_OF_A_LONG_RUN))
    }
}
