//! A diagnostic for a person: its message, the marked source, then its table, notes and help.

use super::excerpt::Excerpt;
use super::{Paint, Style, printable};
use crate::diagnostic::{Diagnostic, Label, Severity, Table};
use crate::source::{Position, Source};
use ariadne::{Color, Config, IndexType, Report, ReportKind};

pub fn rich(source: &Source, diagnostic: &Diagnostic, paint: Paint) -> String {
    let severity = paint.apply(Style::of(diagnostic.severity), &format!("{}:", diagnostic.severity.name()));
    let message = paint.apply(Style::Strong, &printable(&diagnostic.message));
    let mut text = if diagnostic.is_about_file() {
        format!("{severity} {}: {message}\n", printable(source.name()))
    } else {
        format!("{severity} {message}\n{}", marked_source(source, diagnostic, paint))
    };
    for line in diagnostic.table.iter().flat_map(table_lines) {
        text += &format!("  {line}\n");
    }
    let notes = diagnostic.notes.iter().map(|note| ("note:", note));
    for (kind, remark) in notes.chain(diagnostic.help.iter().map(|help| ("help:", help))) {
        let lines: Vec<_> = remark.lines().map(printable).collect();
        text += &format!("  {} {}\n", paint.apply(Style::Aside, kind), lines.join("\n        "));
    }
    text
}

/// The rows of a table in columns: the first flush left, the others flush right.
pub fn table_lines(table: &Table) -> Vec<String> {
    let rows: Vec<Vec<_>> = [&table.header]
        .into_iter()
        .chain(&table.rows)
        .map(|row| row.iter().map(|cell| printable(cell)).collect())
        .collect();
    let width = |column: usize| rows.iter().filter_map(|row| Some(row.get(column)?.chars().count())).max().unwrap_or(0);
    let widths: Vec<_> = (0..table.header.len()).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).enumerate().map(|(column, (cell, width))| {
            let padding = " ".repeat(width - cell.chars().count());
            if column == 0 { format!("{cell}{padding}") } else { format!("  {padding}{cell}") }
        });
        cells.collect::<String>().trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}

fn marked_source(source: &Source, diagnostic: &Diagnostic, paint: Paint) -> String {
    // Ariadne would count the column in the excerpt, so the true place replaces this name.
    const NAME: &str = "\u{1}";
    let mut labels = diagnostic.labels.clone();
    if labels.is_empty() {
        labels.push(Label { span: diagnostic.span, message: "here".to_owned() });
    }
    let excerpt = Excerpt::new(source, &labels.iter().map(|label| label.span).collect::<Vec<_>>());
    let main_line = source.line(diagnostic.span.start);
    let mut marks: Vec<_> = labels.iter().zip(&excerpt.ranges).collect();
    marks.sort_by_key(|(_, range)| range.start);
    let marks = marks.into_iter().map(|(label, range)| {
        let colour = match diagnostic.severity {
            Severity::Error if source.line(label.span.start) == main_line => Color::Red,
            Severity::Warning if source.line(label.span.start) == main_line => Color::Yellow,
            _ => Color::Cyan,
        };
        ariadne::Label::new((NAME, range.clone())).with_message(printable(&label.message)).with_color(colour)
    });
    let config = Config::new().with_color(paint == Paint::Coloured).with_index_type(IndexType::Byte);
    let report = Report::build(ReportKind::Error, (NAME, 0..0)).with_config(config).with_labels(marks).finish();
    let shown = ariadne::Source::from(excerpt.text.as_str());
    let mut drawn = Vec::new();
    report.write((NAME, shown), &mut drawn).expect("writing to memory does not fail");

    let Position { line, column } = source.position(diagnostic.span.start);
    let with_place = |text: &str| match text.split_once(NAME) {
        Some((before, after)) => {
            let after = after.trim_start_matches(|c: char| c == ':' || c.is_ascii_digit());
            format!("{before}{}:{line}:{column}{after}\n", printable(source.name()))
        }
        None => format!("{}\n", text.trim_end()),
    };
    String::from_utf8_lossy(&drawn).lines().skip(1).map(with_place).collect()
}
