//! The outline in rows of bounded width, for a terminal or a printed page.

use super::findings::{Group, Standing};
use super::wrap::{wrap, wrap_prose};
use super::{DEEPEST_INDENT, Document};
use crate::report::printable;
use crate::verifier::outline::{Assertion, Consequence, LineKind, Rule};

/// With the indentation, but without the rule.
pub const WIDTH: usize = 84;
const ARROW: &str = "==> ";

#[derive(Clone, Copy, PartialEq)]
pub enum Ink {
    Code,
    /// Comments and explanations.
    Prose,
    Formula,
    /// A row that may start with the arrow of a side condition.
    Verdict(Standing),
}

pub struct Row {
    pub indent: usize,
    pub ink: Ink,
    pub text: String,
    pub rule: Option<Rule>,
}

struct Rows {
    rows: Vec<Row>,
    indent: usize,
}

impl Rows {
    fn add(&mut self, extra: usize, ink: Ink, text: &str, mut rule: Option<Rule>) {
        let (first, text) = (self.indent + extra, printable(text));
        let pieces = if ink == Ink::Prose { wrap_prose(&text, WIDTH - first) } else { wrap(&text, WIDTH - first) };
        for (hang, piece) in pieces {
            let indent = first + hang;
            self.rows.push(Row { indent, ink, text: piece.to_owned(), rule: rule.take() });
        }
    }
}

pub fn braced(Assertion { name, formula }: &Assertion) -> String {
    name.as_ref().map_or_else(|| format!("{{ {formula} }}"), |name| format!("{{ {name}: {formula} }}"))
}

impl Document<'_> {
    pub(super) fn rows(&self) -> Vec<Row> {
        let mut rows = Rows { rows: Vec::new(), indent: 0 };
        for line in &self.outline.lines {
            rows.indent = 2 * line.depth.min(DEEPEST_INDENT);
            match &line.kind {
                LineKind::Blank => rows.add(0, Ink::Code, "", None),
                LineKind::Comment(text) => rows.add(0, Ink::Prose, text, None),
                LineKind::Code(code) => rows.add(0, Ink::Code, &code.text, code.rule),
                LineKind::Assertion(assertion) => rows.add(0, Ink::Formula, &braced(assertion), None),
                LineKind::Definition(text) => rows.add(2, Ink::Formula, &format!("where {text}"), None),
                LineKind::Frame(facts) => rows.add(0, Ink::Formula, &format!("frame: {facts}"), None),
                LineKind::Consequence(consequence) => self.consequence_rows(consequence, &mut rows),
            }
        }
        rows.rows
    }

    fn consequence_rows(&self, consequence: &Consequence, rows: &mut Rows) {
        for (index, Group { standing, checks, summary }) in self.findings.groups(consequence).into_iter().enumerate() {
            let ink = Ink::Verdict(standing);
            match index {
                0 => rows.add(0, ink, &format!("{ARROW}{summary}"), Some(Rule::Consequence)),
                _ => rows.add(ARROW.len(), ink, &summary, None),
            }
            for check in checks {
                let Some(diagnostic) = self.findings.diagnostic(check) else { continue };
                let line = self.analysis.source.line(check.span.start);
                rows.add(ARROW.len() + 2, Ink::Prose, &format!("line {line}: {}", diagnostic.message), None);
                if let Some(values) = self.findings.counterexample(check) {
                    rows.add(ARROW.len() + 2, Ink::Prose, &format!("counterexample: {values}"), None);
                }
            }
        }
    }
}
