//! One version of an open text. Dropping it cancels the work on it.

use crate::analysis::{Analysis, NO_CHECKS_CODE};
use crate::diagnostic::Diagnostic;
use crate::lang::{self, Compiled, Program};
use crate::source::Source;
use crate::verifier::CheckReport;
use lsp_types::Uri;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

pub struct Document {
    pub uri: Uri,
    pub version: i32,
    pub source: Source,
    /// `None` if the text has errors.
    pub program: Option<Program>,
    pub diagnostics: Vec<Diagnostic>,
    /// Empty until it is verified.
    pub checks: Vec<CheckReport>,
    pub phase: Phase,
    /// Whether the editor may still show messages about an earlier version.
    pub replaces_another: bool,
    pub is_stale: Arc<AtomicBool>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Phase {
    Typing {
        start_at: Instant,
    },
    /// At `clear_at` the messages about the earlier version come down, with or without new ones.
    Verifying {
        clear_at: Option<Instant>,
    },
    Done,
}

impl Phase {
    pub fn timer(self) -> Option<Instant> {
        match self {
            Phase::Typing { start_at } => Some(start_at),
            Phase::Verifying { clear_at } => clear_at,
            Phase::Done => None,
        }
    }
}

impl Document {
    pub fn new(uri: Uri, version: i32, text: &str, replaces_another: bool) -> Self {
        let source = Source::new(uri.path().as_estr().decode().into_string_lossy(), text);
        let Compiled { program, diagnostics } = lang::compile(&source);
        let (checks, phase, is_stale) = (Vec::new(), Phase::Done, Arc::default());
        Document { uri, version, source, program, diagnostics, checks, phase, replaces_another, is_stale }
    }

    pub fn compiled(&self) -> Compiled {
        Compiled { program: self.program.clone(), diagnostics: self.diagnostics.clone() }
    }

    pub fn finish(&mut self, analysis: Analysis) {
        (self.checks, self.diagnostics, self.phase) = (analysis.checks, analysis.diagnostics, Phase::Done);
        // A program that is still being written has no checks yet, which is no fault.
        self.diagnostics.retain(|diagnostic| diagnostic.code != NO_CHECKS_CODE);
    }
}

impl Drop for Document {
    fn drop(&mut self) {
        self.is_stale.store(true, Ordering::Relaxed);
    }
}
