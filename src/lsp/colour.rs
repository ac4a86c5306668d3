//! Semantic tokens. They come from the words alone, so they stay while the text has errors.

use super::place::utf16_length;
use crate::lang::token::{Token, TokenKind, tokens};
use crate::source::Source;
use lsp_types::{SemanticToken, SemanticTokens};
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
    let mut previous = 0;
    for (index, token) in all.iter().enumerate() {
        let Some(class) = classify(token, all.get(index + 1).map_or("", |next| next.text), &types) else { continue };
        // A token of the protocol lies on one line.
        let mut start = token.start;
        for piece in token.text.split('\n') {
            if !piece.is_empty() {
                data.push(relative(&source.text()[previous..start], piece, class));
                previous = start;
            }
            start += piece.len() + 1;
        }
    }
    SemanticTokens { result_id: None, data }
}

/// Each token is placed by the text that leads to it from the start of the one before.
fn relative(lead: &str, text: &str, class: Class) -> SemanticToken {
    let on_its_line = lead.rsplit_once('\n').map_or(lead, |(_, last)| last);
    SemanticToken {
        delta_line: lead.matches('\n').count() as u32,
        delta_start: utf16_length(on_its_line),
        length: utf16_length(text),
        token_type: class as u32,
        token_modifiers_bitset: 0,
    }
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
