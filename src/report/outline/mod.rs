//! Renders a proof outline as text, as LaTeX or as a web page.

mod findings;
mod html;
mod latex;
mod rows;
mod tex_text;
mod text;
mod wrap;

use super::{Paint, summary};
use crate::analysis::{Analysis, Outcome};
use crate::verifier::Rules;
use crate::verifier::outline::{LineKind, Outline};
use findings::Findings;

/// Deeper lines are indented no further.
const DEEPEST_INDENT: usize = 16;

/// An outline with the verdicts of its side conditions.
pub struct Document<'a> {
    analysis: &'a Analysis,
    outline: &'a Outline,
    findings: Findings<'a>,
}

impl<'a> Document<'a> {
    pub fn new(analysis: &'a Analysis, outline: &'a Outline) -> Self {
        Document { analysis, outline, findings: Findings::new(analysis, outline) }
    }

    fn summary(&self, paint: Paint) -> String {
        summary(self.analysis, paint).trim_end().to_owned()
    }

    /// What the reader needs to know beside the lines.
    fn remarks(&self) -> Vec<String> {
        let has_frame = self.outline.lines.iter().any(|line| match &line.kind {
            LineKind::Consequence(consequence) => consequence.frame.is_some(),
            _ => false,
        });
        let frame = has_frame.then_some(match self.outline.rules {
            Rules::Framed => "A loop keeps what is known of the variables that it does not assign: its frame.",
            Rules::Textbook => "What is known of sizes and of parameters that are never assigned is kept: the frame.",
        });
        let has_doubt = self.analysis.outcome != Outcome::Verified;
        let order = has_doubt.then_some("Each check assumes the checks before it, whatever their verdicts.");
        let warnings = self.analysis.warnings().filter(|warning| !warning.is_about_file());
        let line = |offset| self.analysis.source.line(offset);
        let warnings =
            warnings.map(|warning| format!("Warning at line {}: {}.", line(warning.span.start), warning.message));
        frame.into_iter().chain(order).map(str::to_owned).chain(warnings).collect()
    }
}
