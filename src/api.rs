//! The library's face: source text in, report out.

use crate::analysis::{Analysis, Outcome};
use crate::cli::threads;
use crate::report::{self, Paint};
use crate::source::Source;
use crate::{lang, verifier};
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
    let options = verifier::Options { timeout, ..verifier::Options::default() };
    let source = Source::new(name, text);
    Ok(threads::pool(None, options.memory)?.install(|| {
        let compiled = lang::compile(&source);
        let mut analysis = Analysis::new(source, compiled, &options);
        let json = report::json(&analysis, false);
        // Dropped here, since a deep tree needs the large stack for that too.
        analysis.program = None;
        Report { analysis, json }
    }))
}

/// What [`verify`] found. It displays as the `verify` command prints it.
pub struct Report {
    analysis: Analysis,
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
    /// The worst outcome of any check.
    pub fn outcome(&self) -> Outcome {
        self.analysis.outcome
    }

    /// Those of each function and procedure, then those of the main program.
    pub fn checks(&self) -> impl Iterator<Item = Check> {
        self.analysis.checks.iter().map(|check| {
            let place = self.analysis.source.position(check.id.span.start);
            Check {
                kind: check.id.kind.name(),
                line: place.line,
                column: place.column,
                outcome: Outcome::of(&check.verdict),
            }
        })
    }

    /// The line that `verify --format json` prints, with counterexamples and diagnostics.
    pub fn to_json(&self) -> String {
        self.json.clone()
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for diagnostic in &self.analysis.diagnostics {
            writeln!(f, "{}", report::rich(&self.analysis.source, diagnostic, Paint::Plain))?;
        }
        f.write_str(&report::summary(&self.analysis, Paint::Plain))
    }
}
