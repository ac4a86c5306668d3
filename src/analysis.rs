//! All that is found out about one source text: what the command line, the language server and
//! the library each present in their own way.

use crate::diagnostic::{Diagnostic, Severity, UNKNOWN_CODE};
use crate::lang::{Compiled, Program};
use crate::source::{Source, Span};
use crate::verifier::{self, CheckReport, Inferred, Options, Verdict};
use std::panic::{AssertUnwindSafe, catch_unwind};

pub const NO_CHECKS_CODE: &str = "no-checks";

pub struct Analysis {
    pub source: Source,
    /// `None` if the text has errors.
    pub program: Option<Program>,
    pub checks: Vec<CheckReport>,
    pub inferred: Vec<Inferred>,
    /// The program with those invariants, if there are any.
    pub amended: Option<Program>,
    /// In source order.
    pub diagnostics: Vec<Diagnostic>,
    pub outcome: Outcome,
}

/// What is known of a whole program, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    /// Every check is proved.
    Verified,
    /// No check failed, but one is neither proved nor refuted.
    Unknown,
    /// A check has a counterexample.
    Failed,
    /// The text is not a program.
    Error,
}

impl Outcome {
    /// `verified`, `unknown`, `failed` or `error`.
    pub fn name(self) -> &'static str {
        match self {
            Outcome::Verified => "verified",
            Outcome::Unknown => "unknown",
            Outcome::Failed => "failed",
            Outcome::Error => "error",
        }
    }

    pub(crate) fn of(verdict: &Verdict) -> Self {
        match verdict {
            Verdict::Proved(_) => Outcome::Verified,
            Verdict::Unknown(_) => Outcome::Unknown,
            Verdict::Failed(_) => Outcome::Failed,
        }
    }
}

impl Analysis {
    /// Verifies the program, if there is one, on the current rayon pool.
    pub fn new(source: Source, compiled: Compiled, options: &Options) -> Self {
        let Compiled { program, diagnostics } = compiled;
        // The verifier changes nothing that outlives it, so a panic leaves no damage behind.
        let verify = |program| catch_unwind(AssertUnwindSafe(|| verifier::verify(program, &source, options))).ok();
        let report = program.as_ref().map(verify);
        let mut analysis = Analysis {
            source,
            program,
            checks: Vec::new(),
            inferred: Vec::new(),
            amended: None,
            diagnostics,
            outcome: Outcome::Error,
        };
        match report {
            Some(Some(report)) => analysis.add(report),
            Some(None) => analysis.give_up(),
            None => {}
        }
        analysis
    }

    fn add(&mut self, report: verifier::Report) {
        if report.checks.is_empty() {
            let warning = Diagnostic::warning(NO_CHECKS_CODE, Span::default(), "nothing was checked");
            self.diagnostics.push(warning.with_help("say what should hold with `assert`, `ensures` or `invariant`"));
        }
        self.outcome = report.checks.iter().map(|check| Outcome::of(&check.verdict)).max().unwrap_or(Outcome::Verified);
        (self.checks, self.inferred, self.amended) = (report.checks, report.inferred, report.amended);
        self.diagnostics.extend(report.diagnostics);
        self.diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
    }

    fn give_up(&mut self) {
        let warning =
            Diagnostic::warning(UNKNOWN_CODE, Span::default(), "an internal error kept this file from being checked");
        self.diagnostics.insert(0, warning.with_help("please report it, with the file"));
        self.outcome = Outcome::Unknown;
    }

    /// The warnings, other than those that only say that a check is unknown.
    pub fn warnings(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics
            .iter()
            .filter(|diagnostic| diagnostic.severity == Severity::Warning && diagnostic.code != UNKNOWN_CODE)
    }

    pub fn has_warnings(&self) -> bool {
        self.warnings().next().is_some()
    }
}
