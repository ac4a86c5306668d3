//! Changes one token of an example, and compares each verdict with Z3's answer on the exported check.
//!
//! `MUTANTS` and `MUTANT_SEED` in the environment say how many mutants are tried, and which.

use crate::examples::{CORRECT, programs};
use crate::{Ran, verify};
use assert_cmd::Command;
use serde_json::Value;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

/// A token may become any other of its group. Longer tokens come first, so that they are found whole.
const GROUPS: [&[&str]; 7] = [
    &["<==>", "==>", "&&", "||"],
    &["++", "--"],
    &["+=", "-=", "*="],
    &["<=", ">=", "==", "!=", "<", ">"],
    &["+", "-", "*", "/", "%"],
    &["forall", "exists"],
    &["true", "false"],
];

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().expect("a number"))
}

fn below(bound: usize, key: impl Hash) -> usize {
    let mut hasher = DefaultHasher::new();
    key.hash(&mut hasher);
    (hasher.finish() % bound as u64) as usize
}

/// The words and operators outside comments.
fn tokens(text: &str) -> Vec<Range<usize>> {
    let (mut tokens, mut start) = (Vec::new(), 0);
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let word = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
        let operator = GROUPS.concat().into_iter().find(|operator| rest.starts_with(operator)).map_or(0, str::len);
        let length = if rest.starts_with("//") { 0 } else { word.max(operator) };
        tokens.extend((length > 0).then_some(start..start + length));
        start +=
            if rest.starts_with("//") { rest.find('\n').unwrap_or(rest.len()) } else { length.max(first.len_utf8()) };
    }
    tokens
}

fn mutate(text: &str, key: (u64, u64)) -> String {
    let tokens = tokens(text);
    let place = tokens[below(tokens.len(), (key, "place"))].clone();
    let token = &text[place.clone()];
    let replacement = match (GROUPS.iter().find(|group| group.contains(&token)), token.parse::<u32>()) {
        (Some(group), _) => group[below(group.len(), (key, "operator"))].to_owned(),
        (None, Ok(number)) => (i64::from(number) + [-1, 1][below(2, (key, "number"))]).to_string(),
        (None, Err(_)) => text[tokens[below(tokens.len(), (key, "name"))].clone()].to_owned(),
    };
    format!("{}{replacement}{}", &text[..place.start], &text[place.end..])
}

#[test]
#[ignore = "needs z3"]
fn no_verdict_on_a_mutant_contradicts_z3() {
    let folders = CORRECT.into_iter().chain(["lang-examples/bugs", "lang-examples/weak", "tests/programs/traps"]);
    let examples: Vec<_> = folders.flat_map(programs).map(|path| std::fs::read_to_string(path).unwrap()).collect();
    let (wanted, seed) = (setting("MUTANTS", 60), setting("MUTANT_SEED", 1));
    let (mut mutants, mut settled, mut unknown) = (0, 0, 0);
    for trial in 0.. {
        if mutants == wanted {
            break;
        }
        let example = &examples[below(examples.len(), (seed, trial))];
        let mutant = mutate(example, (seed, trial));
        let exported = verify(&["export", "-", "--to", "smtlib", "--timeout", "2"], &mutant);
        if mutant == *example || exported.status == 2 {
            continue;
        }
        mutants += 1;
        let report: Value = serde_json::from_str(
            &verify(&["-", "--format", "json", "--timeout", "2", "--infer", "never"], &mutant).stdout,
        )
        .unwrap();
        let checks = report["checks"].as_array().unwrap();
        let z3 = Ran::of(Command::new("z3").args(["-in", "-t:1000", "-T:60"]).write_stdin(exported.stdout));
        assert!(!z3.stdout.contains("(error"), "{mutant}\n{}", z3.stdout);
        for (check, answer) in checks.iter().zip(z3.stdout.lines()) {
            let verdict = check["verdict"].as_str().unwrap();
            assert!(
                !matches!((verdict, answer), ("proved", "sat") | ("failed", "unsat")),
                "{mutant}\n{check}\nZ3: {answer}"
            );
            assert_ne!(check["reason"], "internal-error", "{mutant}\n{check}");
            // Without the definition of a function that may not end, a model settles nothing.
            if matches!(answer, "sat" | "unsat") && check["reason"] != "unproved-termination" {
                settled += 1;
                if verdict == "unknown" {
                    unknown += 1;
                    println!("{mutant}\nZ3 says {answer} to {check}\n");
                }
            }
        }
    }
    println!(
        "{mutants} mutants; of the {settled} checks that Z3 settles, {unknown} are unknown ({:.2}%)",
        100.0 * f64::from(unknown) / f64::from(settled)
    );
    assert!(settled > 0 && unknown * 20 <= settled);
}
