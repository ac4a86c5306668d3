//! Finds loop invariants, by guessing and checking.
//!
//! Guesses may come from anywhere. One leaves this module only as a clause of the program whose ordinary checks are proved.

mod advice;
mod clues;
mod estimate;
mod express;
mod formula;
mod guess;
mod inputs;
mod pool;
mod probes;
mod query;
mod sample;
mod search;
#[cfg(test)]
mod tests;
mod tidy;

use super::decide::guarded;
use super::decision::Attempt;
use super::{CheckReport, Conditions, Decision, Rules, Verdict};
use crate::encode::Owner;
use crate::lang::{CheckId, Clause, Expr, Loop, LoopId, Program, StatementKind};
use crate::prover::Limits;
use crate::source::Span;
use express::Writer;
use probes::Probes;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use search::Search;
use std::time::{Duration, Instant};

/// For each check, before an invariant is sought for it.
const STEPS_WITHOUT_INFERENCE: u64 = 2_000_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Infer {
    /// For the loops with no written invariant. For the others, what is found is only suggested.
    #[default]
    Auto,
    Always,
    Never,
}

pub struct Inferred {
    /// The keyword of its loop.
    pub place: Span,
    /// Source text that can stand after `invariant` there.
    pub invariant: String,
}

/// The loops that may get an invariant.
#[derive(Clone, Copy, PartialEq)]
enum Scope {
    Bare,
    All,
}

#[derive(Default)]
pub struct Inference {
    /// The program with the inferred invariants before the written ones, if there are any.
    pub program: Option<Program>,
    /// The checks that are proved already. The invariants inferred for one loop share their ids.
    proved: FxHashMap<CheckId, Attempt>,
    /// The checks that do not hold as the program is written.
    wanted: Vec<CheckId>,
    /// Those of them for which an invariant was sought in vain.
    missed: Vec<CheckId>,
    /// Whether proofs are checked, and that of an inferred invariant did not pass.
    is_uncertified: bool,
    time: Duration,
}

impl Scope {
    fn covers(self, repeat: &Loop) -> bool {
        self == Scope::All || repeat.invariants.is_empty()
    }
}

impl Inference {
    pub fn new(written: &Conditions) -> Self {
        let scope = match (written.options.infer, written.options.rules) {
            (Infer::Never, _) | (_, Rules::Textbook) => return Self::default(),
            (Infer::Auto, _) => Scope::Bare,
            (Infer::Always, _) => Scope::All,
        };
        let mut owners: Vec<_> =
            written.program.loops().filter(|(_, own)| scope.covers(own)).map(|(id, _)| id).collect();
        owners.dedup();
        let is_affected =
            |&check: &usize| matches!(written.checks()[check].owner, Owner::Procedure(id) if owners.contains(&id));
        let decide =
            |check| written.decide(check, &Limits { steps: STEPS_WITHOUT_INFERENCE, ..written.options.limits() });
        let affected: Vec<_> = (0..written.checks().len()).filter(is_affected).collect();
        let attempts: Vec<_> =
            affected.into_par_iter().map(|check| (written.checks()[check].id, decide(check))).collect();
        let mut inference = Self::default();
        for (id, attempt) in attempts {
            match attempt.decision {
                Decision::Proved(_) => _ = inference.proved.insert(id, attempt),
                _ => inference.wanted.push(id),
            }
        }
        if !inference.wanted.is_empty() {
            inference.seek(written, scope, written.options.limits());
        }
        inference
    }

    pub(super) fn known(&self, check: CheckId) -> Option<Attempt> {
        self.proved.get(&check).cloned()
    }

    /// Hides the checks of the inferred invariants. A proof that may rest on those is certified only if theirs are.
    pub(super) fn conceal(&self, checks: &mut Vec<CheckReport>) {
        checks.retain(|check| !check.id.is_inferred());
        for check in checks.iter_mut().filter(|check| self.is_uncertified && self.wanted.contains(&check.id)) {
            if let Verdict::Proved(evidence) = &mut check.verdict {
                evidence.certified = Some(false);
            }
        }
    }

    fn seek(&mut self, written: &Conditions, scope: Scope, limits: Limits) {
        let start = Instant::now();
        let (program, missed) = guarded(|| propose(written, scope, &self.wanted, limits)).unzip();
        self.missed = missed.unwrap_or_default();
        self.program = program.and_then(|program| self.confirmed(written, program));
        self.time = start.elapsed();
    }

    /// The program with only those inferred invariants that the ordinary checks prove together.
    fn confirmed(&mut self, written: &Conditions, mut program: Program) -> Option<Program> {
        let limits = written.options.limits();
        loop {
            let amended = written.amended(&program);
            let own: Vec<_> =
                (0..amended.checks().len()).filter(|&check| amended.checks()[check].id.is_inferred()).collect();
            let attempts: Vec<_> = own.par_iter().map(|&check| amended.decide(check, &limits)).collect();
            let mut ids = own.iter().map(|&check| amended.checks()[check].id);
            let Some(failed) = attempts.iter().position(|attempt| !matches!(attempt.decision, Decision::Proved(_)))
            else {
                let is_uncertified =
                    |attempt: &Attempt| matches!(attempt.decision, Decision::Proved(e) if e.certified == Some(false));
                self.is_uncertified = attempts.iter().any(is_uncertified);
                self.proved.extend(ids.zip(attempts));
                return (!own.is_empty()).then_some(program);
            };
            // The invariants of one loop share an id, and are checked in their order.
            let culprit = ids.clone().nth(failed)?;
            let position = ids.by_ref().take(failed).filter(|&id| id == culprit).count();
            change_loops(&mut program, &mut |repeat| {
                if inferred_keyword(repeat) == culprit.span {
                    repeat.invariants.remove(position);
                }
            });
        }
    }
}

/// The program with the invariants that the search has established, and the wanted checks that they do not prove.
fn propose(written: &Conditions, scope: Scope, wanted: &[CheckId], limits: Limits) -> (Program, Vec<CheckId>) {
    let loops = probes::open_loops(written.program, scope);
    let probed = probes::with_probes(written.program, &loops);
    let conditions = written.amended(&probed);
    let probes = Probes::new(&conditions, loops);
    let mut search = Search::new(written.program, &probes, limits);
    let is_wanted =
        |&check: &usize| wanted.contains(&conditions.checks()[check].id) && !search.places(check).is_empty();
    let checks: Vec<_> = (0..conditions.checks().len()).filter(is_wanted).collect();
    let open = search.prove(&checks);
    if scope == Scope::Bare {
        open.iter().for_each(|&check| search.establish_simple_facts(check));
    }
    let (mut program, mut invariants) = (written.program.clone(), Vec::new());
    for (place, probe) in probes.loops.iter().enumerate() {
        let formulas: Vec<_> =
            search.established.iter().filter(|fact| fact.place == place).map(|fact| fact.formula).collect();
        if !formulas.is_empty() {
            let mut writer = Writer::new(&mut search.pools.terms, &conditions.encoding.theory, &mut program, probe);
            invariants.extend(writer.invariants(&formulas).into_iter().map(|formula| (probe.open.repeat.id, formula)));
        }
    }
    add_invariants(&mut program, invariants);
    (program, open.into_iter().map(|check| conditions.checks()[check].id).collect())
}

/// Empty, and where the clause would be written.
fn inferred_keyword(repeat: &Loop) -> Span {
    Span::at(repeat.head.end)
}

/// They go before the written invariants, so that their checks assume none of those.
fn add_invariants(program: &mut Program, invariants: Vec<(LoopId, Expr)>) {
    let mut by_loop = FxHashMap::<_, Vec<_>>::default();
    invariants.into_iter().for_each(|(id, formula)| by_loop.entry(id).or_default().push(formula));
    change_loops(program, &mut |repeat| {
        let (keyword, formulas) = (inferred_keyword(repeat), by_loop.remove(&repeat.id).unwrap_or_default());
        repeat.invariants.splice(0..0, formulas.into_iter().map(|formula| Clause { keyword, formula }));
    });
}

fn change_loops(program: &mut Program, change: &mut impl FnMut(&mut Loop)) {
    for procedure in &mut program.procedures {
        procedure.change_statements(&mut |statement| {
            if let StatementKind::Loop(repeat) = &mut statement.kind {
                change(repeat);
            }
        });
    }
}
