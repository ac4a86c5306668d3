//! Puts the user's comments back, each before the code that it stood before or beside.

use super::line::{Line, LineKind};
use crate::lang::token::{Token, TokenKind, tokens};
use crate::source::Source;
use std::collections::BTreeMap;

pub fn with_comments(lines: Vec<Line>, source: &Source) -> Vec<Line> {
    let anchor = |(index, line): (usize, &Line)| match &line.kind {
        LineKind::Code(code) => Some((code.anchor?, index)),
        _ => None,
    };
    let anchors: BTreeMap<_, _> = lines.iter().enumerate().rev().filter_map(anchor).collect();
    let mut comments: BTreeMap<usize, Vec<LineKind>> = BTreeMap::new();
    for comment in tokens(source.text()).filter(is_prose) {
        let line_start = source.line_span(source.line(comment.start)).start;
        let index = anchors.range(line_start..).next().map_or(lines.len(), |(_, &index)| index);
        comments
            .entry(index)
            .or_default()
            .extend(comment.text.lines().map(|text| LineKind::Comment(text.trim().to_owned())));
    }
    let (end, mut merged) = (lines.len(), Vec::new());
    for (index, line) in lines.into_iter().enumerate() {
        merged.extend(comments.remove(&index).into_iter().flatten().map(|kind| Line { depth: line.depth, kind }));
        merged.push(line);
    }
    merged.extend(comments.remove(&end).into_iter().flatten().map(|kind| Line { depth: 0, kind }));
    merged
}

/// The marks around an annotation are comments to the scanner too.
fn is_prose(token: &Token) -> bool {
    let after_mark = token.text.strip_prefix("//").or(token.text.strip_prefix("/*"));
    token.kind == TokenKind::Comment && after_mark.is_some_and(|text| !text.starts_with('@'))
}
