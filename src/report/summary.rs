//! The lines that sum up a file, a batch, and what each check cost.

use super::rich::table_lines;
use super::{Paint, Style, printable};
use crate::analysis::{Analysis, Outcome};
use crate::diagnostic::{Severity, Table, plural};
use crate::verifier::{Effort, Verdict};

pub fn summary(analysis: &Analysis, paint: Paint) -> String {
    let count = |outcome| analysis.checks.iter().filter(|check| Outcome::of(&check.verdict) == outcome).count();
    let total = analysis.checks.len();
    let (style, word, details) = match analysis.outcome {
        Outcome::Error => {
            let errors = analysis.diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Error);
            (Style::Bad, "not checked", plural(errors.count(), "error"))
        }
        _ if total == 0 => (Style::Doubtful, "nothing checked", "no checks".to_owned()),
        Outcome::Verified => (Style::Good, "verified", format!("{} proved", plural(total, "check"))),
        outcome => {
            let counts = [("failed", Outcome::Failed), ("unknown", Outcome::Unknown), ("proved", Outcome::Verified)];
            let style = if outcome == Outcome::Failed { Style::Bad } else { Style::Doubtful };
            (
                style,
                outcome.name(),
                format!("{}: {}", plural(total, "check"), tally(counts.map(|(word, own)| (word, count(own))))),
            )
        }
    };
    format!("{}: {} ({details})\n", printable(analysis.source.name()), paint.apply(style, word))
}

pub fn batch_summary(outcomes: &[Outcome], paint: Paint) -> String {
    let count = |outcome| outcomes.iter().filter(|&&own| own == outcome).count();
    let counts = [
        ("verified", Outcome::Verified),
        ("failed", Outcome::Failed),
        ("unknown", Outcome::Unknown),
        ("with errors", Outcome::Error),
    ];
    let line = format!("{}: {}", plural(outcomes.len(), "file"), tally(counts.map(|(word, own)| (word, count(own)))));
    format!("\n{}\n", paint.apply(Style::Strong, &line))
}

fn tally(counts: impl IntoIterator<Item = (&'static str, usize)>) -> String {
    let present = counts.into_iter().filter(|&(_, count)| count > 0);
    present.map(|(word, count)| format!("{count} {word}")).collect::<Vec<_>>().join(", ")
}

/// A table with a row for each check.
pub fn stats(analysis: &Analysis) -> String {
    let rows = analysis.checks.iter().map(|check| {
        vec![
            check.id.kind.name().to_owned(),
            analysis.source.line(check.id.span.start).to_string(),
            verdict_name(&check.verdict).to_owned(),
            engine_name(check.effort),
            check.effort.steps.to_string(),
            format!("{:.2}", check.effort.time.as_secs_f64() * 1000.0),
        ]
    });
    let header = ["check", "line", "verdict", "engine", "steps", "ms"].map(str::to_owned).to_vec();
    let lines = table_lines(&Table { header, rows: rows.collect() });
    lines.iter().filter(|_| !analysis.checks.is_empty()).map(|line| format!("  {line}\n")).collect()
}

pub fn verdict_name(verdict: &Verdict) -> &'static str {
    match verdict {
        Verdict::Proved(_) => "proved",
        Verdict::Failed(_) => "failed",
        Verdict::Unknown(_) => "unknown",
    }
}

pub(super) fn engine_name(effort: Effort) -> String {
    format!("{:?}", effort.engine).to_lowercase()
}
