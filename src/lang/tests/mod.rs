mod limits;
mod meaning;
mod messages;

use super::generate::{Features, random_program};
use super::*;
use crate::number::Random;

/// A program's structure: its debug text without any places.
fn structure(program: &Program) -> String {
    let text = format!("{program:?}");
    let after_span = |part: &str| part.split_once('}').map_or("", |(_, rest)| rest).to_owned();
    text.split("Span {")
        .enumerate()
        .map(|(index, part)| if index == 0 { part.to_owned() } else { after_span(part) })
        .collect()
}

fn assert_round_trip(text: &str) {
    let program = compile_text(text);
    let printed = print::program(&program);
    assert!(structure(&program) == structure(&compile_text(&printed)), "{text}\nis printed as\n{printed}");
}

#[test]
fn a_printed_random_program_parses_to_the_same_program() {
    (0..120).for_each(|seed| assert_round_trip(&random_program(seed, Features::ALL)));
}

#[test]
fn printed_items_parse_to_the_same_program() {
    assert_round_trip(
        "type key; function key k(int x); axiom forall key a, b, int c :: a == b || k(c) == a;
         function int f(int n) decreases n, (n > 0 ? 1 : 0) = n <= 0 ? 0 : f(n - 1);
         bool p(int n, int[] m[n]) requires len(m) > 0 ensures result decreases n { return p(n - 1, m); }
         int t[2][3] = {{1}, {2, 3}}; for (int i = 0, u[2]; ; i--, t[0][0] /= 2) { return; } ensures true;",
    );
    assert_round_trip("while (*) invariant x >= 0; { b[x] := unknown() && q; havoc x; }");
}

#[test]
fn expressions_are_printed_with_the_brackets_that_they_need_and_no_others() {
    for (written, printed) in [
        ("((x + y) + (x * y)) - (x - y) > (-x) * (x / y)", "x + y + x * y - (x - y) > -x * (x / y)"),
        ("(p ==> q) ==> (p ==> (q || (p && q)))", "(p ==> q) ==> p ==> q || p && q"),
        ("(x < y) == (!(p))", "(x < y) == !p"),
        ("(p && (forall k :: k > 0)) || (exists k :: (k > 0))", "p && (forall k :: k > 0) || exists k :: k > 0"),
        ("∀ k: int, b: bool. b ⟹ −(−k) = k", "forall k, bool b :: b ==> -(-k) == k"),
    ] {
        let program = compile_text(&format!("assert {written};"));
        let formula = program[program.main()].body.last().unwrap().expressions()[0];
        assert_eq!(print::expression(&program, formula), printed);
    }
}

/// Any text gives a program or an error at a real place, never a panic.
#[test]
fn damaged_programs_are_refused_or_accepted_cleanly() {
    const SCRAPS: [&str; 16] =
        ["", "", "(", "}", ";", "/*@", "*/", "//@", "é", "\\", "#", "old", "[", "=", "invariant", "∀"];
    for seed in 0..400 {
        let mut random = Random::new(seed);
        let text = random_program(seed, Features::ALL);
        let mut words: Vec<&str> = token::tokens(&text).map(|token| token.text).collect();
        for _ in 0..=random.below(2) {
            let (to, from) = (random.below(words.len()), random.below(words.len()));
            words[to] = if random.below(2) == 0 { words[from] } else { random.pick(&SCRAPS) };
        }
        let source = Source::new("damaged.imp", &words.join(" "));
        let Compiled { program, diagnostics } = compile(&source);
        assert_eq!(
            program.is_none(),
            diagnostics.iter().any(|found| found.severity == Severity::Error),
            "{}",
            source.text()
        );
        let mut spans =
            diagnostics.iter().flat_map(|error| error.labels.iter().map(|label| label.span).chain([error.span]));
        assert!(spans.all(|span| source.text().get(span.range()).is_some()), "{}", source.text());
    }
}
