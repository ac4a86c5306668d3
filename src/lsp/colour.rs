//! Semantic tokens. They come from the words alone, so they stay while the text has errors.

use super::place;
use crate::lang::token::{Token, TokenKind, tokens};
use crate::source::Source;
use lsp_types::{Position, SemanticToken, SemanticTokens};
use rustc_hash::FxHashSet;

/// The names of the classes, in their order.
pub const LEGEND: [&str; 8] = ["keyword", "type", "function", "variable", "number", "operator", "comment", "macro"];

#[derive(Clone, Copy)]
enum Class {
    Keyword,
    Type,
    Function,
    Variable,
    Number,
    Operator,
    Comment,
    Macro,
}

pub fn semantic_tokens(source: &Source) -> SemanticTokens {
    let all: Vec<_> = tokens(source.text()).collect();
    let declared = all.windows(2).filter(|pair| pair[0].text == "type").map(|pair| pair[1].text);
    let types: FxHashSet<&str> = declared.chain(["int", "bool", "void"]).collect();
    let mut data = Vec::new();
    let mut previous = Position::default();
    for (index, token) in all.iter().enumerate() {
        let Some(class) = classify(token, all.get(index + 1).map_or("", |next| next.text), &types) else { continue };
        // A token of the protocol lies on one line.
        let mut start = token.start;
        for piece in token.text.split('\n') {
            let position = place::position(source, start);
            start += piece.len() + 1;
            if !piece.is_empty() {
                data.push(SemanticToken {
                    delta_line: position.line - previous.line,
                    delta_start: position.character
                        - if position.line == previous.line { previous.character } else { 0 },
                    length: place::utf16_length(piece),
                    token_type: class as u32,
                    token_modifiers_bitset: 0,
                });
                previous = position;
            }
        }
    }
    SemanticTokens { result_id: None, data }
}

fn classify(token: &Token, next: &str, types: &FxHashSet<&str>) -> Option<Class> {
    let is_acsl = token.text.starts_with('\\')
        || token.in_annotation && ["loop", "variant", "loop_invariant", "assigns"].contains(&token.text);
    Some(match token.kind {
        TokenKind::Comment | TokenKind::UnclosedComment => Class::Comment,
        TokenKind::Directive => Class::Macro,
        TokenKind::Number => Class::Number,
        TokenKind::Symbol if "()[]{},;".contains(token.text) => return None,
        TokenKind::Symbol if ["∀", "∃"].contains(&token.text) => Class::Keyword,
        TokenKind::Symbol => Class::Operator,
        TokenKind::Word if types.contains(token.text) => Class::Type,
        TokenKind::Word if !token.is_name() || is_acsl => Class::Keyword,
        TokenKind::Word if next == "(" => Class::Function,
        TokenKind::Word => Class::Variable,
    })
}
