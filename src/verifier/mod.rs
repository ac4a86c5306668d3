//! Drives the checks of a program, and says what each verdict means for the user. It knows nothing of terminals.
//!
//! Checks run on the current rayon pool, each from the same frozen terms, so the report does not depend on the pool's size.

mod carry;
mod cases;
mod conditions;
mod decide;
mod decision;
mod explain;
mod export;
mod infer;
pub mod outline;
mod prefix;
mod retrace;
mod search;
mod slice;
#[cfg(test)]
mod tests;
mod vacuity;

pub use crate::encode::Rules;
pub use conditions::Conditions;
pub use decision::{Cause, Decision, Doubt, Effort, Evidence};
pub use infer::{Infer, Inference, Inferred};

use crate::diagnostic::Diagnostic;

use crate::interpret::{Run, Value};
use crate::lang::{CheckId, Program, VariableId};
use crate::prover::{Engines, Limits};
use crate::source::Source;
use decide::guarded;
use decision::Attempt;
use rayon::prelude::*;
use search::Search;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// For each check, unless the options say otherwise.
const MEMORY: usize = 256 << 20;

#[derive(Clone, Debug)]
pub struct Options {
    /// For each check.
    pub timeout: Duration,
    /// In bytes, for each check.
    pub memory: usize,
    pub rules: Rules,
    pub infer: Infer,
    pub engines: Engines,
    pub check_proofs: bool,
    /// Once it is set, every check that is left is `unknown`.
    pub cancel: Option<Arc<AtomicBool>>,
}

pub struct Report {
    /// Those of the functions, then those of each procedure in the order of a run, then those of the main program.
    pub checks: Vec<CheckReport>,
    /// One for each check that is not proved, and the warnings; in source order.
    pub diagnostics: Vec<Diagnostic>,
    /// In source order.
    pub inferred: Vec<Inferred>,
    /// The program with those invariants, if there are any.
    pub amended: Option<Program>,
}

pub struct CheckReport {
    pub id: CheckId,
    /// The name of its procedure or function; `None` in the main program.
    pub procedure: Option<String>,
    pub verdict: Verdict,
    pub effort: Effort,
}

#[derive(Debug)]
pub enum Verdict {
    Proved(Evidence),
    Failed(Failure),
    Unknown(Doubt),
}

#[derive(Debug)]
pub struct Failure {
    /// Whether the interpreter replayed a run from the start of the procedure to this failure.
    pub reachable: bool,
    /// The variables in scope; for the checks at the end of an iteration, at its start.
    pub counterexample: Vec<(VariableId, Value)>,
}

impl Default for Options {
    fn default() -> Self {
        let timeout = Duration::from_secs(10);
        Self {
            timeout,
            memory: MEMORY,
            rules: Rules::default(),
            infer: Infer::default(),
            engines: Engines::All,
            check_proofs: false,
            cancel: None,
        }
    }
}

impl Options {
    /// For a check that starts now.
    pub fn limits(&self) -> Limits {
        Limits {
            deadline: Instant::now().checked_add(self.timeout),
            memory: self.memory,
            cancel: self.cancel.iter().cloned().collect(),
            ..Limits::default()
        }
    }
}

pub fn verify(program: &Program, source: &Source, options: &Options) -> Report {
    let written = Conditions::new(program, options);
    let inference = Inference::new(&written);
    let amended = inference.program.as_ref().map(|program| written.amended(program));
    let conditions = amended.as_ref().unwrap_or(&written);
    let known = |check: usize| Some((inference.known(conditions.checks()[check].id)?, None));
    let indices = (0..conditions.checks().len()).into_par_iter().with_max_len(1);
    let (attempts, runs): (Vec<_>, Vec<_>) =
        indices.map(|check| known(check).unwrap_or_else(|| attempt(conditions, check))).unzip();
    let repair = |checks, cancel| inference.repair(&written, checks, cancel);
    let (mut checks, mut diagnostics, repair) = conclude_all(conditions, source, &attempts, runs, repair);
    inference.advise(&written, &repair, source, &checks, &mut diagnostics);
    let mut diagnostics: Vec<_> = diagnostics.into_iter().flatten().chain(inference.notes(source)).collect();
    diagnostics.extend(vacuity::warnings(conditions, &checks.iter().map(|check| &check.verdict).collect::<Vec<_>>()));
    diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
    inference.conceal(&mut checks);
    Report { checks, diagnostics, inferred: inference.inferred(), amended: inference.program }
}

/// Decides a check, and tries some runs unless it is proved. One that resists the prover gets its runs early, which may spare
/// the wait for the timeout.
fn attempt(conditions: &Conditions, check: usize) -> (Attempt, Option<Run>) {
    let (start, limits) = (Instant::now(), conditions.options.limits());
    let search = Search::new(conditions, check, &limits);
    let mut attempt =
        conditions.decide(check, &Limits { steps: conditions.steps_of_a_first_attempt(check), ..limits.clone() });
    let mut run = None;
    if let Decision::Unknown(_) = attempt.decision {
        run = guarded(|| conditions.may_fail(check).then(|| search.with_random_inputs(search::ALL_TRIALS))?).flatten();
        if run.is_none() && attempt.decision.ran_out_of_steps() {
            let steps = attempt.effort.steps;
            attempt = conditions.decide(check, &limits);
            attempt.effort.steps += steps;
        }
        attempt.effort.time = start.elapsed();
    }
    if let Decision::Failed(model) = &attempt.decision {
        run = guarded(|| search.around(model)).flatten();
    }
    (attempt, run)
}

/// The report and the message of each check, and the repair of those that failed without a run.
///
/// Looking for a deeper run and for a repair take about as long, and the first seldom finds one. So an idle thread may start on
/// the repair, which is given up if a run turns up after all.
fn conclude_all(
    conditions: &Conditions,
    source: &Source,
    attempts: &[Attempt],
    runs: Vec<Option<Run>>,
    repair: impl Fn(Vec<CheckId>, Arc<AtomicBool>) -> Inference + Sync,
) -> (Vec<CheckReport>, Vec<Option<Diagnostic>>, Inference) {
    let lacks_a_run = |&check: &usize| matches!(attempts[check].decision, Decision::Failed(_)) && runs[check].is_none();
    let suspects: Vec<_> = (0..runs.len()).filter(lacks_a_run).map(|check| conditions.checks()[check].id).collect();
    let outdated = Arc::new(AtomicBool::new(false));
    let is_current = || !outdated.load(Ordering::Relaxed);
    let conclude_each = || {
        let conclude = |(index, run)| conclude(conditions, source, attempts, index, run);
        let (checks, diagnostics): (Vec<_>, Vec<_>) = runs.into_par_iter().enumerate().map(conclude).unzip();
        outdated.store(without_a_run(&checks) != suspects, Ordering::Relaxed);
        (checks, diagnostics)
    };
    let repair_early = || is_current().then(|| repair(suspects.clone(), outdated.clone()));
    let ((checks, diagnostics), early) = rayon::join(conclude_each, repair_early);
    let repaired = early.filter(|_| is_current()).unwrap_or_else(|| repair(without_a_run(&checks), Arc::default()));
    (checks, diagnostics, repaired)
}

/// In the time that the attempt has left.
fn conclude(
    conditions: &Conditions,
    source: &Source,
    attempts: &[Attempt],
    index: usize,
    run: Option<Run>,
) -> (CheckReport, Option<Diagnostic>) {
    let (options, check, effort) = (conditions.options, &conditions.checks()[index], attempts[index].effort);
    let deadline = Instant::now().checked_add(options.timeout.saturating_sub(effort.time));
    let limits = Limits { deadline, ..options.limits() };
    let conclusion = guarded(|| explain::conclude(conditions, source, attempts, index, run, &limits));
    let (verdict, diagnostic) = conclusion.unwrap_or_else(|| explain::internal_error(check.id));
    let procedure = search::routine(check.owner).name(conditions.program).map(str::to_owned);
    (CheckReport { id: check.id, procedure, verdict, effort }, diagnostic)
}

/// The checks that failed, though no run was found to break them.
fn without_a_run(checks: &[CheckReport]) -> Vec<CheckId> {
    let is_unexplained =
        |check: &&CheckReport| matches!(check.verdict, Verdict::Failed(Failure { reachable: false, .. }));
    checks.iter().filter(is_unexplained).map(|check| check.id).collect()
}
