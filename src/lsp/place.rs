//! Byte offsets and the protocol's positions, which count from 0 and in UTF-16 code units.

use crate::source::{Source, Span};
use lsp_types::{Position, Range};

pub fn position(source: &Source, offset: usize) -> Position {
    let line = source.line(offset);
    let before = source.text().get(source.line_span(line).start..offset).unwrap_or_default();
    Position::new(line as u32 - 1, utf16_length(before))
}

pub fn range(source: &Source, span: Span) -> Range {
    Range::new(position(source, span.start), position(source, span.end))
}

/// A position past the end of its line stands for that end.
pub fn offset(source: &Source, position: Position) -> usize {
    let line = source.line_span(position.line as usize + 1);
    let mut units = 0;
    let found = source.slice(line).char_indices().find(|(_, character)| {
        units += character.len_utf16();
        units > position.character as usize
    });
    found.map_or(line.end, |(column, _)| line.start + column)
}

pub fn utf16_length(text: &str) -> u32 {
    (if text.is_ascii() { text.len() } else { text.encode_utf16().count() }) as u32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_count_utf16_units_both_ways() {
        let source = Source::new("t", "a\r\né🙂x\n");
        for (at, _) in source.text().char_indices() {
            assert_eq!(offset(&source, position(&source, at)), at);
        }
        assert_eq!(position(&source, source.text().find('x').unwrap()), Position::new(1, 3));
        assert_eq!(offset(&source, Position::new(0, 99)), 1);
        assert_eq!(offset(&source, Position::new(99, 0)), source.text().len());
    }
}
