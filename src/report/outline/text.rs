//! The outline for a terminal, with the rule of each step in the right margin.

use super::Document;
use super::findings::Standing;
use super::rows::{Ink, Row};
use crate::report::{Paint, Style, printable};

impl Document<'_> {
    pub fn text(&self, paint: Paint) -> String {
        let (rows, mut text) = (self.rows(), String::new());
        let width = |row: &Row| row.indent + row.text.chars().count();
        let margin = rows.iter().filter(|row| row.rule.is_some()).map(width).max().unwrap_or(0) + 2;
        for row in &rows {
            let style = match row.ink {
                Ink::Code | Ink::Prose => None,
                Ink::Formula => Some(Style::Aside),
                Ink::Verdict(Standing::Proved) => Some(Style::Good),
                Ink::Verdict(Standing::Unknown) => Some(Style::Doubtful),
                Ink::Verdict(Standing::Suspect | Standing::Failed) => Some(Style::Bad),
            };
            text += &" ".repeat(row.indent);
            text += &style.map_or_else(|| row.text.clone(), |style| paint.apply(style, &row.text));
            if let Some(rule) = row.rule {
                text += &format!("{}[{}]", " ".repeat(margin - width(row)), rule.name());
            }
            text.push('\n');
        }
        text.push('\n');
        self.remarks().iter().for_each(|remark| text += &(printable(remark) + "\n"));
        text + &self.summary(paint) + "\n"
    }
}
