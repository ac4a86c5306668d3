//! What each layer must not know, checked on the tokens of the source. Code under `#[cfg(test)]` may know anything.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use std::path::Path;

const PROGRAMS: &str = "crate::lang crate::encode crate::interpret crate::verifier crate::analysis";
const LOGIC: &str = "crate::logic crate::encode crate::formats crate::verifier crate::analysis";
const PROVER: &str = "crate::prover crate::certify";
const TERMINALS: &str = "crate::report crate::cli crate::lsp ariadne indicatif clap";
const FILES: &str = "crate::formats std::path";
const PROOF_STEPS: &str = "crate::encode crate::logic::Rule crate::logic::Calculus crate::logic::Step";
const INPUT_AND_OUTPUT: &str = "std::fs std::io std::env std::net std::process print! println! eprint! eprintln! dbg!";

/// Each layer, and the paths that it must not mention.
const LAYERS: &[(&str, &[&str])] = &[
    ("number source diagnostic", &[PROGRAMS, LOGIC, PROVER, TERMINALS]),
    ("lang interpret", &[LOGIC, PROVER, TERMINALS]),
    ("logic", &[PROGRAMS, PROVER, FILES, TERMINALS]),
    ("encode", &[PROVER, FILES, TERMINALS, "crate::verifier"]),
    ("formats", &[PROGRAMS, PROVER, TERMINALS]),
    ("prover", &[PROGRAMS, FILES, TERMINALS]),
    ("certify", &[PROGRAMS, FILES, TERMINALS, "crate::prover make_normal"]),
    ("verifier analysis", &[TERMINALS]),
    ("report cli lsp api fuzz", &[PROOF_STEPS]),
];

/// The library's facade names `io::Error`, for threads that cannot start.
const LAYERS_WITH_INPUT_AND_OUTPUT: [&str; 3] = ["cli", "lsp", "api"];

/// All that the proof checker may take from `logic`: data, and no reasoning.
const SHARED_WITH_THE_CHECKER: &str = "Term Terms Op Sort Symbol Quantifier Substitution \
    Literal Clause InputClause Proof Step Rule Calculus Instance Induction";

/// A path that a module mentions, with `super` resolved.
struct Mention {
    module: Vec<String>,
    path: String,
}

impl Mention {
    fn is_under(&self, prefixes: &str) -> bool {
        let rest = |prefix| self.path.strip_prefix(prefix);
        prefixes.split_whitespace().filter_map(rest).any(|rest| rest.is_empty() || rest.starts_with("::"))
    }
}

fn is_mark(token: Option<&TokenTree>, mark: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == mark)
}

fn without_test_items(stream: TokenStream) -> Vec<TokenTree> {
    let (mut kept, mut tokens) = (Vec::new(), stream.into_iter());
    while let Some(token) = tokens.next() {
        if is_mark(kept.last(), '#') && token.to_string().replace(' ', "") == "[cfg(test)]" {
            let is_block =
                |token: &TokenTree| matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace);
            tokens.find(|token| is_mark(Some(token), ';') || is_block(token));
        } else {
            kept.push(token);
        }
    }
    kept
}

/// Collects each path, with the branches of `a::{b, c}` spelt out, and each `mod name;` as `mod name`.
fn collect_paths(stream: TokenStream, prefix: &str, paths: &mut Vec<String>) {
    let tokens = without_test_items(stream);
    let continues = |at: usize| is_mark(tokens.get(at), ':') && is_mark(tokens.get(at + 1), ':');
    let mut path = prefix.to_owned();
    for (at, token) in tokens.iter().enumerate() {
        match token {
            TokenTree::Ident(name) if continues(at + 1) => path += &format!("{name}::"),
            TokenTree::Ident(name) if name == "mod" && is_mark(tokens.get(at + 2), ';') => path += "mod ",
            TokenTree::Ident(name) => {
                let bang = if is_mark(tokens.get(at + 1), '!') { "!" } else { "" };
                paths.push(format!("{}{name}{bang}", std::mem::replace(&mut path, prefix.to_owned())));
            }
            TokenTree::Group(group) => {
                collect_paths(group.stream(), &std::mem::replace(&mut path, prefix.to_owned()), paths)
            }
            TokenTree::Punct(punct) if punct.as_char() == ':' => {}
            _ if path != prefix => paths.push(std::mem::replace(&mut path, prefix.to_owned()) + &token.to_string()),
            _ => {}
        }
    }
}

fn paths(text: &str, module: &[String]) -> Vec<String> {
    let mut paths = Vec::new();
    collect_paths(text.parse().expect("the source is Rust"), "", &mut paths);
    let resolve = |path: String| match path.split("::").take_while(|&segment| segment == "super").count() {
        levels if levels > 0 && levels >= module.len() => format!("crate::{}", path.trim_start_matches("super::")),
        _ => path,
    };
    paths.into_iter().map(resolve).collect()
}

/// Follows the `mod` declarations down from this module.
fn mentions(module: &[String]) -> Vec<Mention> {
    let base = Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(module.join("/"));
    let files = [base.join("lib.rs"), base.join("mod.rs"), base.with_extension("rs")];
    let text = files.iter().find_map(|file| std::fs::read_to_string(file).ok()).expect("each module has a file");
    let mut found = Vec::new();
    for path in paths(&text, module) {
        match path.strip_prefix("mod ") {
            Some(child) => found.extend(mentions(&[module, &[child.to_owned()]].concat())),
            None if module.is_empty() => {}
            None => found.push(Mention { module: module.to_vec(), path }),
        }
    }
    found
}

#[track_caller]
fn forbid(is_forbidden: impl Fn(&str, &Mention) -> bool) {
    let mentions = mentions(&[]);
    assert!(mentions.iter().any(|mention| mention.module[0] == "prover" && mention.is_under("crate::logic::Terms")));
    let forbidden = mentions.iter().filter(|mention| is_forbidden(&mention.module[0], mention));
    let lines: Vec<_> =
        forbidden.map(|Mention { module, path }| format!("{} uses {path}", module.join("::"))).collect();
    assert!(lines.is_empty(), "{}", lines.join("\n"));
}

#[test]
fn no_layer_knows_what_it_must_not() {
    forbid(|layer, mention| {
        let rules = LAYERS.iter().find(|(layers, _)| layers.split(' ').any(|name| name == layer));
        let (_, forbidden) = rules.unwrap_or_else(|| panic!("say in LAYERS what `{layer}` must not know"));
        forbidden.iter().any(|prefixes| mention.is_under(prefixes))
    });
}

#[test]
fn the_core_does_no_input_or_output() {
    forbid(|layer, mention| !LAYERS_WITH_INPUT_AND_OUTPUT.contains(&layer) && mention.is_under(INPUT_AND_OUTPUT));
}

#[test]
fn the_proof_checker_shares_only_data_with_the_prover() {
    let shared: Vec<_> =
        SHARED_WITH_THE_CHECKER.split_whitespace().map(|name| format!("crate::logic::{name}")).collect();
    forbid(|layer, mention| {
        layer == "certify" && mention.is_under("crate::logic") && !mention.is_under(&shared.join(" "))
    });
}

#[test]
fn every_spelling_of_a_path_is_seen() {
    let text = r#"
        use crate::{a, b::{self, C}, d::*}; // crate::comment
        use super::super::e;
        mod f;
        #[cfg(test)] mod tests;
        #[cfg(test)] fn helper() { crate::hidden(); }
        fn g(h: std::fs::File) { println!("crate::text"); crate::i::j::<u8>(); }"#;
    let mut found = paths(text, &["layer".to_owned(), "file".to_owned()]);
    found.retain(|path| path.contains([':', ' ', '!']));
    let expected =
        "crate::a,crate::b::self,crate::b::C,crate::d::*,crate::e,mod f,std::fs::File,println!,crate::i::j::<";
    assert_eq!(found.join(","), expected);
}
