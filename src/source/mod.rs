//! Source texts: decoding, and the look-up of lines and columns.
//!
//! A [`Source`] has no byte-order mark and ends its lines with LF alone, so that however a file
//! was saved, everything after this module sees the same text.

mod decode;
mod span;

pub use decode::DecodeError;
pub use span::Span;

use codespan_reporting::files::{Files, SimpleFile};

/// A named, decoded text.
#[derive(Clone, Debug)]
pub struct Source {
    file: SimpleFile<String, String>,
    /// Then columns need no counting, which matters on very long lines.
    is_ascii: bool,
    stray_byte_line: Option<usize>,
}

/// A line and a column, both counted from 1, the column in characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

impl Source {
    /// The name of a text read from standard input.
    pub const STANDARD_INPUT: &str = "<stdin>";

    pub fn new(name: impl Into<String>, text: &str) -> Self {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        Source { stray_byte_line: None, is_ascii: text.is_ascii(), file: SimpleFile::new(name.into(), text) }
    }

    /// Reads UTF-8, or UTF-16 with a byte-order mark, else Windows-1252.
    pub fn decode(name: impl Into<String>, bytes: &[u8]) -> Result<Self, DecodeError> {
        Ok(Source { stray_byte_line: decode::stray_byte_line(bytes), ..Source::new(name, &decode::decode(bytes)?) })
    }

    /// Why the line of this offset may be garbled, if its encoding was a guess.
    pub fn encoding_note(&self, offset: usize) -> Option<String> {
        let line = self.stray_byte_line.filter(|_| !self.slice(self.line_span(self.line(offset))).is_ascii())?;
        Some(format!("line {line} is not valid UTF-8, so the whole file was read as Windows-1252"))
    }

    pub fn name(&self) -> &str {
        self.file.name()
    }

    pub fn text(&self) -> &str {
        self.file.source()
    }

    /// The text as codespan-reporting reads it.
    pub fn as_file(&self) -> &SimpleFile<String, String> {
        &self.file
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.text()[span.range()]
    }

    /// The line of a byte offset, counted from 1.
    pub fn line(&self, offset: usize) -> usize {
        self.file.line_index((), offset).unwrap_or(0) + 1
    }

    /// The place of a byte offset; one past the end stands for the end.
    pub fn position(&self, offset: usize) -> Position {
        let line = self.line(offset);
        let start = self.line_span(line).start;
        let before = self.text().get(start..offset.min(self.text().len()));
        let column = before.map_or(0, |text| if self.is_ascii { text.len() } else { text.chars().count() }) + 1;
        Position { line, column }
    }

    /// A line, counted from 1, without its line end. Lines past the last are empty.
    pub fn line_span(&self, line: usize) -> Span {
        match self.file.line_range((), line.saturating_sub(1)) {
            Ok(range) => {
                let length = self.text()[range.clone()].trim_end_matches('\n').len();
                Span::new(range.start, range.start + length)
            }
            Err(_) => Span::at(self.text().len()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_end_counts_once_and_columns_count_characters() {
        let source = Source::new("t", "\u{feff}a\r\nb\ré\tx\n");
        assert_eq!(source.text(), "a\nb\né\tx\n");
        let x = source.text().find('x').unwrap();
        assert_eq!(source.position(x), Position { line: 3, column: 3 });
        assert_eq!(source.slice(source.line_span(3)), "é\tx");
        assert_eq!(source.position(99), Position { line: 4, column: 1 });
    }
}
