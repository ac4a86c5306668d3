//! The library's face: source text in, report out.

use crate::analysis::{Analysis, Outcome};
use crate::cli::threads;
use crate::diagnostic::Diagnostic;
use crate::lang;
use crate::report::{self, Paint};
use crate::source::{Position, Source};
use crate::verifier::{CheckReport, Options};
use std::time::Duration;
use std::{fmt, io};

/// Checks a program, giving each check at most `timeout`. Messages call the text `name`.
///
/// The work is done on threads of its own, one for each core. The only error is that they could
/// not be started: a text that is no program gives a report with [`Outcome::Error`].
///
/// ```
/// use foolproof::Outcome;
/// use std::time::Duration;
///
/// let program = "int x, y;
///                if (x > y) x, y = y, x;
///                assert x <= y;
///                assert x < y;";
/// let report = foolproof::verify("swap.imp", program, Duration::from_secs(10))?;
///
/// assert_eq!(report.outcome(), Outcome::Failed);
/// let checks: Vec<_> = report.checks().map(|check| (check.line, check.outcome)).collect();
/// assert_eq!(checks, [(3, Outcome::Verified), (4, Outcome::Failed)]);
/// assert!(report.to_string().contains("swap.imp:4:16"));
/// assert!(report.to_json().contains(r#""counterexample""#));
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn verify(name: &str, text: &str, timeout: Duration) -> io::Result<Report> {
    let options = Options { timeout, ..Options::default() };
    let source = Source::new(name, text);
    Ok(threads::pool(None, options.memory)?.install(|| {
        let compiled = lang::compile(&source);
        Report::of(Analysis::new(source, compiled, &options))
    }))
}

/// What [`verify`] found. It displays as the `verify` command prints it.
// It holds no tree: dropping a deep one needs a larger stack than the caller may have.
pub struct Report {
    source: Source,
    diagnostics: Vec<Diagnostic>,
    checks: Vec<Check>,
    outcome: Outcome,
    summary: String,
    json: String,
}

/// One check of a program, with its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Check {
    /// Such as `assert`, `invariant-preserved` or `bounds`.
    pub kind: &'static str,
    /// Counted from 1.
    pub line: usize,
    /// Counted from 1, in characters.
    pub column: usize,
    /// Never [`Outcome::Error`].
    pub outcome: Outcome,
}

impl Report {
    fn of(analysis: Analysis) -> Self {
        let (summary, json) = (report::summary(&analysis, Paint::Plain), report::json(&analysis, false));
        let Analysis { source, diagnostics, checks, outcome, .. } = analysis;
        let placed = |check: &CheckReport| {
            let Position { line, column } = source.position(check.id.span.start);
            Check { kind: check.id.kind.name(), line, column, outcome: Outcome::of(&check.verdict) }
        };
        let checks = checks.iter().map(placed).collect();
        Report { source, diagnostics, checks, outcome, summary, json }
    }

    /// The worst outcome of any check.
    pub fn outcome(&self) -> Outcome {
        self.outcome
    }

    /// Those of each function and procedure, then those of the main program.
    pub fn checks(&self) -> impl Iterator<Item = Check> {
        self.checks.iter().copied()
    }

    /// The line that `verify --format json` prints, with counterexamples and diagnostics.
    pub fn to_json(&self) -> String {
        self.json.clone()
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for diagnostic in &self.diagnostics {
            writeln!(f, "{}", report::rich(&self.source, diagnostic, Paint::Plain))?;
        }
        f.write_str(&self.summary)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_report_of_a_deep_program_needs_no_large_stack() {
        let blocks = "{".repeat(4_000) + &"}".repeat(4_000);
        let text = format!("int i = 0; while (i < 9) i++; assert i == 9; {blocks}");
        let report = verify("deep.imp", &text, Duration::from_secs(600)).unwrap();
        assert!(report.to_json().contains(r#""invariant":"#));
        let small = std::thread::Builder::new().stack_size(64 << 10);
        let shown = small.spawn(move || report.to_string()).unwrap().join().unwrap();
        assert!(shown.ends_with("deep.imp: verified (1 check proved)\n"), "{shown}");
    }
}
