//! Diagnostics and their fixes, in the protocol's form.

use super::document::Document;
use super::place;
use crate::diagnostic::{Diagnostic, Severity};
use crate::report;
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, DiagnosticRelatedInformation, DiagnosticSeverity, Location,
    NumberOrString, PublishDiagnosticsParams, Range, TextEdit, WorkspaceEdit,
};

pub fn diagnostics(document: &Document) -> PublishDiagnosticsParams {
    let all = document.diagnostics.iter().map(|diagnostic| convert(document, diagnostic)).collect();
    PublishDiagnosticsParams::new(document.uri.clone(), all, Some(document.version))
}

fn convert(document: &Document, diagnostic: &Diagnostic) -> lsp_types::Diagnostic {
    let related = diagnostic.labels.iter().map(|label| DiagnosticRelatedInformation {
        location: Location::new(document.uri.clone(), place::range(&document.source, label.span)),
        message: label.message.clone(),
    });
    let mut lines = vec![diagnostic.message.clone()];
    lines.extend(diagnostic.table.iter().flat_map(report::table_lines));
    lines.extend(diagnostic.notes.iter().cloned());
    lines.extend(diagnostic.help.iter().map(|help| format!("help: {help}")));
    lsp_types::Diagnostic {
        range: place::range(&document.source, diagnostic.span),
        severity: Some(match diagnostic.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Note => DiagnosticSeverity::INFORMATION,
        }),
        code: Some(NumberOrString::String(diagnostic.code.to_owned())),
        source: Some("verify".to_owned()),
        message: lines.join("\n"),
        related_information: Some(related.collect()),
        ..lsp_types::Diagnostic::default()
    }
}

/// The fixes for the diagnostics on the lines of `range`.
pub fn quick_fixes(document: &Document, range: Range) -> Vec<CodeActionOrCommand> {
    let source = &document.source;
    let action = |diagnostic: &Diagnostic| {
        let (fix, own) = (diagnostic.fix.as_ref()?, place::range(source, diagnostic.span));
        if own.end.line < range.start.line || range.end.line < own.start.line {
            return None;
        }
        let title = match (source.slice(fix.span), fix.replacement.trim()) {
            ("", new) => format!("Insert `{new}`"),
            (old, "") => format!("Remove `{old}`"),
            (old, new) => format!("Replace `{old}` with `{new}`"),
        };
        let edit = TextEdit::new(place::range(source, fix.span), fix.replacement.clone());
        Some(CodeActionOrCommand::CodeAction(CodeAction {
            title: report::printable(&title),
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![convert(document, diagnostic)]),
            edit: Some(WorkspaceEdit::new([(document.uri.clone(), vec![edit])].into())),
            ..CodeAction::default()
        }))
    };
    document.diagnostics.iter().filter_map(action).collect()
}
