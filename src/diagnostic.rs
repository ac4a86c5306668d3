//! The one form of every message about a place in a file: errors, warnings and failed checks.

use crate::source::Span;

/// The code of the warning that a check, or a whole file, has no verdict.
pub const UNKNOWN_CODE: &str = "unknown";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Note,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "note",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    /// A stable name for scripts, in kebab case.
    pub code: &'static str,
    /// One line that makes sense without the rest.
    pub message: String,
    /// The place that gives the line and column.
    pub span: Span,
    /// Remarks on parts of the text. With none, `span` is marked without a remark.
    pub labels: Vec<Label>,
    /// Shown below the source excerpt, before the notes.
    pub table: Option<Table>,
    pub notes: Vec<String>,
    /// What to do about it.
    pub help: Option<String>,
    pub fix: Option<Fix>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub span: Span,
    pub message: String,
}

/// A few rows of values. The first column names the row; every row is as long as the header.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

/// An edit that an editor can offer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub span: Span,
    pub replacement: String,
}

impl Diagnostic {
    pub fn new(severity: Severity, code: &'static str, span: Span, message: impl Into<String>) -> Self {
        Diagnostic {
            severity,
            code,
            message: message.into(),
            span,
            labels: Vec::new(),
            table: None,
            notes: Vec::new(),
            help: None,
            fix: None,
        }
    }

    pub fn error(code: &'static str, span: Span, message: impl Into<String>) -> Self {
        Diagnostic::new(Severity::Error, code, span, message)
    }

    pub fn warning(code: &'static str, span: Span, message: impl Into<String>) -> Self {
        Diagnostic::new(Severity::Warning, code, span, message)
    }

    /// Whether it is about the file as a whole, which is said by `Span::default()` and no label.
    pub fn is_about_file(&self) -> bool {
        self.span == Span::default() && self.labels.is_empty()
    }

    pub fn with_label(mut self, span: Span, message: impl Into<String>) -> Self {
        let message = message.into();
        self.labels.push(Label { span, message });
        self
    }

    pub fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    pub fn with_fix(mut self, span: Span, replacement: impl Into<String>) -> Self {
        let replacement = replacement.into();
        self.fix = Some(Fix { span, replacement });
        self
    }
}

/// `1 check`, `2 checks`.
pub fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The candidate that a misspelt word most likely means, if one is close. Case is ignored.
pub fn closest<'c>(word: &str, candidates: impl IntoIterator<Item = &'c str>) -> Option<&'c str> {
    /// A distance takes quadratic time.
    const MOST_BYTES: usize = 64;
    const CHARACTERS_PER_EDIT: usize = 3;
    let written = (word.len() <= MOST_BYTES).then(|| word.to_lowercase())?;
    let short = candidates.into_iter().filter(|candidate| candidate.len() <= MOST_BYTES);
    let (edits, meant) =
        short.map(|candidate| (strsim::osa_distance(&written, &candidate.to_lowercase()), candidate)).min()?;
    (edits <= written.chars().count() / CHARACTERS_PER_EDIT).then_some(meant)
}
