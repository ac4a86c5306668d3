//! A diagnostic on one line, as compilers print it and editors read it.

use super::{Paint, Style, printable};
use crate::diagnostic::{Diagnostic, Severity};
use crate::source::Source;
use codespan_reporting::diagnostic::{self as codespan, Label};
use codespan_reporting::term::{Config, DisplayStyle, emit_into_string};

pub fn short(source: &Source, diagnostic: &Diagnostic, paint: Paint) -> String {
    let severity = match diagnostic.severity {
        Severity::Error => codespan::Severity::Error,
        Severity::Warning => codespan::Severity::Warning,
        Severity::Note => codespan::Severity::Note,
    };
    let help = diagnostic.help.as_ref().map_or_else(String::new, |help| format!("; {help}"));
    let start = diagnostic.span.start.min(source.text().len());
    let entry = codespan::Diagnostic::new(severity)
        .with_code(diagnostic.code)
        .with_message(format!("{}{help}", diagnostic.message))
        .with_label(Label::primary((), start..start));
    let config = Config { display_style: DisplayStyle::Short, ..Config::default() };
    let line = emit_into_string(&config, source.as_file(), &entry).expect("the label lies within the file");
    let title = format!("{}[{}]", diagnostic.severity.name(), diagnostic.code);
    printable(line.trim_end()).replacen(&title, &paint.apply(Style::of(diagnostic.severity), &title), 1) + "\n"
}
