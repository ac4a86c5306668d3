//! Renders diagnostics and results as text. No control character of the user's gets through raw.

mod excerpt;
mod json;
pub mod outline;
mod rich;
mod short;
mod summary;

pub use json::json;
pub use rich::{rich, table_lines};
pub use short::short;
pub use summary::{batch_summary, stats, summary, verdict_name};

use crate::diagnostic::Severity;

/// Whether text is coloured with ANSI escape codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Paint {
    Plain,
    Coloured,
}

#[derive(Clone, Copy)]
pub enum Style {
    Bad,
    Doubtful,
    Good,
    Aside,
    Strong,
}

impl Style {
    fn of(severity: Severity) -> Self {
        match severity {
            Severity::Error => Style::Bad,
            Severity::Warning => Style::Doubtful,
            Severity::Note => Style::Aside,
        }
    }
}

impl Paint {
    pub fn apply(self, style: Style, text: &str) -> String {
        let code = match style {
            Style::Bad => "1;31",
            Style::Doubtful => "1;33",
            Style::Good => "1;32",
            Style::Aside => "1;36",
            Style::Strong => "1",
        };
        if self == Paint::Coloured { format!("\x1b[{code}m{text}\x1b[0m") } else { text.to_owned() }
    }
}

/// One line of text, with a picture for each character that a terminal would obey.
pub fn printable(text: &str) -> String {
    text.chars().map(printable_character).collect()
}

fn printable_character(character: char) -> char {
    const PICTURES: u32 = 0x2400;
    match character {
        '\t' => ' ',
        '\0'..='\x1f' => char::from_u32(PICTURES + u32::from(character)).unwrap_or(char::REPLACEMENT_CHARACTER),
        // The other control characters, line separators, and those that reorder text.
        '\x7f'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}
