//! The lines that a diagnostic points at, made fit to show: printable, and not too long.

use super::printable_character;
use crate::source::{Source, Span};
use std::collections::BTreeMap;
use std::ops::Range;

/// A line up to this many bytes is shown whole.
const LONGEST_LINE: usize = 240;
/// Of a longer one, this much is shown on each side of the start of a span.
const CONTEXT: usize = 60;

pub struct Excerpt {
    /// The source up to the last line with a span. The lines that have none are empty.
    pub text: String,
    /// For each span, the bytes of `text` that stand for its first line. None is empty.
    pub ranges: Vec<Range<usize>>,
}

impl Excerpt {
    pub fn new(source: &Source, spans: &[Span]) -> Self {
        let mut by_line: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for (index, span) in spans.iter().enumerate() {
            by_line.entry(source.line(span.start)).or_default().push(index);
        }
        let mut excerpt = Excerpt { text: String::new(), ranges: vec![0..0; spans.len()] };
        let mut previous = 1;
        for (line, indices) in by_line {
            excerpt.text.push_str(&"\n".repeat(line - previous));
            previous = line;
            let own: Vec<_> = indices.iter().map(|&index| spans[index]).collect();
            let places = excerpt.push_line(source, source.line_span(line), &own);
            for index in indices {
                let last = places.len() - 2;
                let start = places.partition_point(|&(offset, _)| offset < spans[index].start).min(last);
                let end = places.partition_point(|&(offset, _)| offset < spans[index].end).min(last);
                excerpt.ranges[index] = places[start].1..places[end.max(start + 1)].1;
            }
        }
        excerpt
    }

    /// Adds a line and a space. Gives the offset in the source and in `text` of each character
    /// added, and then of the end.
    fn push_line(&mut self, source: &Source, line: Span, spans: &[Span]) -> Vec<(usize, usize)> {
        let is_shown = |offset: usize| {
            line.range().len() <= LONGEST_LINE || spans.iter().any(|span| span.start.abs_diff(offset) <= CONTEXT)
        };
        let mut places = Vec::new();
        let mut is_skipping = false;
        for (column, character) in source.slice(line).char_indices() {
            let offset = line.start + column;
            let was_skipping = std::mem::replace(&mut is_skipping, !is_shown(offset));
            if !(is_skipping && was_skipping) {
                places.push((offset, self.text.len()));
                self.text.push(match character {
                    _ if is_skipping => '…',
                    '\t' => '\t',
                    _ => printable_character(character),
                });
            }
        }
        places.extend([(line.end, self.text.len()), (line.end + 1, self.text.len() + 1)]);
        self.text.push(' ');
        places
    }
}
