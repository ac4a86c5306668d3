//! The outlines of random programs, read back from their text, against the interpreter and against the ordinary checks.

use super::*;
use crate::interpret::{Array, Interpreter, Limits, Oracle, Stop, Value};
use crate::lang::generate::{Features, random_program};
use crate::lang::{ChoiceId, Type, VariableId, compile_text};
use crate::number::Random;
use crate::verifier::{Conditions, Decision, Options};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

const INPUTS: &str = "int x, y, z; bool p, q; int[] a, b; int[][] m;\n";

fn lines_of(program: &Program, rules: Rules) -> Vec<Line> {
    let mut sheet = Sheet::new(program, rules, 1 << 30);
    sheet.file(&[]).unwrap();
    sheet.lines
}

fn consequences(lines: &[Line]) -> impl Iterator<Item = &Consequence> {
    lines.iter().filter_map(|line| match &line.kind {
        LineKind::Consequence(consequence) => Some(consequence),
        _ => None,
    })
}

/// The weakest precondition of a main program.
fn precondition(text: &str) -> String {
    let lines = lines_of(&compile_text(text), Rules::Framed);
    consequences(&lines).next().unwrap().conclusion.clone()
}

/// Lists cannot stand in an annotation, and `len(s)` and `old(n)` cannot be declared.
fn generated(seed: u64, features: Features) -> String {
    random_program(seed, features).replace("s[4] = {1, 2}", "s[4]")
}

fn declarable(text: &str) -> String {
    text.replace("len(s)", "len_s").replace("old(n)", "old_n").replace("old(c)", "old_c")
}

/// The generator's names tell their types.
fn declaration(name: &str) -> String {
    let ty = match name.chars().next() {
        _ if name == "old_c" => "int[]",
        Some('p' | 'q') => "bool",
        Some('a' | 'b' | 'c' | 's') => "int[]",
        Some('m') => "int[][]",
        _ => "int",
    };
    format!("{ty} {name}")
}

/// The names that an outline gives, as functions in the order in which they were made.
fn definitions(lines: &[Line]) -> String {
    let definition = |line: &Line| match &line.kind {
        LineKind::Assertion(Assertion { name: Some(head), formula }) => Some(format!("bool {head} = {formula}")),
        LineKind::Definition(text) => Some(text.clone()),
        _ => None,
    };
    let mut pending: Vec<_> = lines.iter().filter_map(definition).map(|text| declarable(&text)).collect();
    let name = |text: &String| text[text.find(' ').unwrap() + 1..=text.find('(').unwrap()].to_owned();
    let mut functions = "function int twice(int n) = n + n;\n".to_owned();
    while !pending.is_empty() {
        let is_ready = |text: &String| pending.iter().all(|other| other == text || !text.contains(&name(other)));
        let text = pending.remove(pending.iter().position(is_ready).unwrap());
        let (head, rest) = text.split_once('(').unwrap();
        let (parameters, body) = rest.split_once(')').unwrap();
        let parameters: Vec<_> = parameters.split_terminator(", ").map(declaration).collect();
        functions += &format!("function {head}({}){body};\n", parameters.join(", "));
    }
    functions
}

/// Gives each input a value that depends only on the seed and on how many came before it.
struct Inputs(Random);

impl Inputs {
    fn value(&mut self, ty: &Type) -> Value {
        match ty {
            Type::Bool => Value::Bool(self.0.below(2) == 0),
            Type::Array(element) => {
                let elements: Vec<_> = (0..3).map(|_| self.value(element)).collect();
                Value::Array(Array::from_list(elements, self.value(element)))
            }
            _ => Value::Int((self.0.below(5) as i64 - 1).into()),
        }
    }
}

impl Oracle for Inputs {
    fn input(&mut self, _: VariableId, ty: &Type) -> Option<Value> {
        Some(self.value(ty))
    }

    fn choose(&mut self, _: ChoiceId, _: usize, ty: &Type) -> Option<Value> {
        Some(self.value(ty))
    }
}

/// Whether the run breaks no check, if that is known exactly.
fn is_safe(program: &Program, seed: u64) -> Option<bool> {
    let run = Interpreter::new(program, &mut Inputs(Random::new(seed)), Limits::default()).run(program.main());
    match run.stop {
        _ if !run.unchecked.is_empty() => None,
        None | Some(Stop::Excluded(_)) => Some(true),
        Some(Stop::Broken(_)) => Some(false),
        Some(_) => None,
    }
}

#[test]
fn the_precondition_holds_exactly_where_a_run_breaks_no_check() {
    let mut outcomes = [0, 0];
    for seed in 0..400 {
        let features = Features { checks: true, quantifiers: true, ..Features::default() };
        let text = generated(seed, features) + "assert x + a[y] < z + m[1][x] + b[0] + s[1] <==> p != q;";
        let program = compile_text(&text);
        let lines = lines_of(&program, Rules::Framed);
        let Consequence { premise, conclusion, .. } = consequences(&lines).next().unwrap();
        let claim = declarable(&format!("int[] s; int len_s = 4; assume {premise}; assert {conclusion};"));
        let claim = compile_text(&format!("{}{INPUTS}{claim}", definitions(&lines)));
        for inputs in 0..8 {
            if let (Some(is_safe), Some(holds)) = (is_safe(&program, inputs), is_safe(&claim, inputs)) {
                assert_eq!(holds, is_safe, "inputs {inputs} of\n{text}\n{conclusion}");
                outcomes[usize::from(holds)] += 1;
            }
        }
    }
    assert!(outcomes.iter().all(|&count| count > 500), "{outcomes:?}");
}

/// Whether each check holds, if the prover soon says.
fn decide_all(program: &Program, rules: Rules) -> Vec<(crate::lang::CheckId, Option<bool>)> {
    let options = Options { rules, ..Options::default() };
    let conditions = Conditions::new(program, &options);
    let limits = crate::prover::Limits { steps: 50_000, ..options.limits() };
    let holds = |index| match conditions.decide(index, &limits).decision {
        Decision::Proved(_) => Some(true),
        Decision::Failed(_) => Some(false),
        Decision::Unknown(_) => None,
    };
    conditions.checks().iter().enumerate().map(|(index, check)| (check.id, holds(index))).collect()
}

fn is_valid(Consequence { frame, premise, conclusion, .. }: &Consequence, definitions: &str) -> Option<bool> {
    let claim =
        declarable(&format!("assume {}; assume {premise}; assert {conclusion};", frame.as_deref().unwrap_or("true")));
    let tokens: Vec<_> = crate::lang::token::tokens(&claim).collect();
    let names: BTreeSet<_> =
        tokens.windows(2).filter(|pair| pair[0].is_name() && pair[1].text != "(").map(|pair| pair[0].text).collect();
    let declarations: String = names.into_iter().map(|name| declaration(name) + ";").collect();
    decide_all(&compile_text(&format!("{definitions}{declarations}{claim}")), Rules::Framed)[0].1
}

/// The frame that is shown may be less than what is known, so only a side condition that starts a procedure must be exact.
#[test]
fn a_check_fails_only_if_one_of_its_side_conditions_does() {
    let mut compared = [0, 0];
    for seed in 0..120 {
        let (text, rules) = (generated(seed, Features::ALL), [Rules::Framed, Rules::Textbook][seed as usize % 2]);
        let program = compile_text(&text);
        let (lines, verdicts) = (lines_of(&program, rules), FxHashMap::from_iter(decide_all(&program, rules)));
        let definitions = definitions(&lines);
        let validity: Vec<_> = consequences(&lines).map(|side| (side, is_valid(side, &definitions))).collect();
        for (check, _) in verdicts.iter().filter(|(_, holds)| **holds == Some(false)) {
            let mut own = validity.iter().filter(|(side, _)| side.checks.contains(check));
            assert!(own.any(|(_, is_valid)| *is_valid != Some(true)), "{check:?} fails under {rules:?} in\n{text}");
            compared[0] += 1;
        }
        let (first, is_valid) = validity[2];
        if first.checks.iter().all(|check| verdicts[check] == Some(true)) {
            assert_ne!(is_valid, Some(false), "under {rules:?}, {} in\n{text}", first.conclusion);
            compared[1] += 1;
        }
    }
    assert!(compared.iter().all(|&count| count > 30), "{compared:?}");
}

#[test]
fn substitution_captures_nothing() {
    assert_eq!(precondition("int i, x; x = i; assert forall i :: i != x;"), "forall i_1 :: i_1 != i");
    assert_eq!(precondition("int x, y; y = x; havoc x; assert x > y;"), "forall x_1 :: x_1 > x");
    assert_eq!(precondition("int x; { int x = x + 1; assert x > 0; } assert x < 0;"), "x + 1 > 0 && x < 0");
    assert_eq!(precondition("int i, i_1, x; x = i + i_1; assert forall i :: i != x;"), "forall i_2 :: i_2 != i + i_1");
}

#[test]
fn a_check_is_made_only_where_its_operand_is_evaluated() {
    assert_eq!(precondition("int x, y; bool p; p = y != 0 && x / y > 0;"), "y != 0 ==> y != 0");
    assert_eq!(precondition("int x, y; x = x > 0 ? 1 : x % y;"), "!(x > 0) ==> y != 0");
}

#[test]
fn the_size_is_linear() {
    let size = |count: usize, statement: &str| {
        let program = compile_text(&format!("int x, y; int[][] m; {} assert x > m[y][0];", statement.repeat(count)));
        let text = |line: Line| match line.kind {
            LineKind::Assertion(assertion) => assertion.formula.len(),
            _ => 0,
        };
        lines_of(&program, Rules::Framed).into_iter().map(text).sum::<usize>()
    };
    for statement in ["if (x > y) x++; else y--;", "x = x + x;", "assert x > 1 / y;", "m[x][y] = m[y][x];"] {
        assert!(size(400, statement) < 5 * size(100, statement), "{statement}");
    }
}

#[test]
fn an_outline_that_outgrows_its_limit_is_refused() {
    let program = compile_text("int x; x = x + 1; assert x > 0;");
    assert!(Sheet::new(&program, Rules::Framed, 10).file(&[]).is_err());
}
