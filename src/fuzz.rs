//! What the fuzz targets in `tests/fuzz` do with their bytes. A panic is a finding, and so is a
//! proved check that the interpreter breaks.

use crate::analysis::{Analysis, Outcome};
use crate::formats::{self, Dialect};
use crate::interpret::{self, Interpreter, Script, Stop};
use crate::logic::Terms;
use crate::report::{self, Paint};
use crate::source::Source;
use crate::{cli, lang, prover, verifier};
use std::time::{Duration, Instant};

const TIMEOUT: Duration = Duration::from_millis(50);

/// Compiles, verifies, reports and runs a program.
pub fn program(bytes: &[u8]) {
    with_source(bytes, |source| {
        let compiled = lang::compile(&source);
        let analysis = Analysis::new(source, compiled, &verifier::Options { timeout: TIMEOUT, ..Default::default() });
        report::json(&analysis, true);
        for diagnostic in &analysis.diagnostics {
            report::rich(&analysis.source, diagnostic, Paint::Coloured);
            report::short(&analysis.source, diagnostic, Paint::Plain);
        }
        let Some(program) = &analysis.program else { return };
        let limits = interpret::Limits { steps: 10_000, ..Default::default() };
        for procedure in program.procedure_ids() {
            let run = Interpreter::new(program, &mut Script::default(), limits).run(procedure);
            let breaks = matches!(run.stop, Some(Stop::Broken(_))) && run.unchecked.is_empty();
            assert!(!(breaks && analysis.outcome == Outcome::Verified), "a run breaks a verified program");
        }
    });
}

/// Reads, writes and solves a TPTP or SMT-LIB problem.
pub fn problem(bytes: &[u8]) {
    with_source(bytes, |source| {
        let mut terms = Terms::new();
        match formats::read_problem(&mut terms, &source, &mut |_, _| Err("there are no files".to_owned())) {
            Err(error) => drop(report::rich(&error.text, &error.diagnostic, Paint::Plain)),
            Ok(problem) => {
                formats::write_problem(&mut terms, &problem, Dialect::TfxTuples, "");
                let limits = prover::Limits { deadline: Some(Instant::now() + TIMEOUT), ..Default::default() };
                let options = prover::Options { limits, schedule: prover::Schedule::Proving, ..Default::default() };
                prover::solve(&mut terms, &problem, &options);
            }
        }
    });
}

fn with_source(bytes: &[u8], work: impl FnOnce(Source) + Send) {
    thread_local! {
        static POOL: rayon::ThreadPool = cli::threads::pool(Some(1), 0).expect("a thread can be started");
    }
    if let Ok(source) = Source::decode("input", bytes) {
        POOL.with(|pool| pool.install(|| work(source)));
    }
}

#[cfg(test)]
mod tests {
    use crate::lang::generate::{Features, random_program};

    #[test]
    fn no_run_breaks_a_verified_random_program() {
        (0..20).for_each(|seed| super::program(random_program(seed, Features::ALL).as_bytes()));
    }

    #[test]
    fn a_problem_cut_short_anywhere_causes_no_panic() {
        let text = "tff(t, type, p: $int > $o). tff(c, conjecture, ![X: $int]: (p(X) => p($ite(X = 0, 0, X)))). % é";
        (0..=text.len()).for_each(|length| super::problem(&text.as_bytes()[..length]));
    }
}
