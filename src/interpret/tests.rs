use super::*;
use crate::lang::{ChoiceId, StatementKind, TypeId, compile_text};
use crate::number::Random;

const LIMITS: Limits = Limits { steps: 100_000, depth: 300, bits: 1 << 12, deadline: None };

fn run_with(text: &str, mut script: Script) -> (Program, Run) {
    let program = compile_text(text);
    let run = Interpreter::new(&program, &mut script, LIMITS).run(program.main());
    (program, run)
}

/// How the main program ends when all that is left open is 0.
fn ending(text: &str) -> String {
    let (program, run) = run_with(text, Script::default());
    let quote = |span: Span| &text[span.range()];
    match run.stop {
        Some(Stop::Broken(check)) => format!("{} at {}", check.kind.name(), quote(check.span)),
        Some(Stop::Excluded(span)) => format!("excluded by {}", quote(span)),
        Some(Stop::Undecided(span)) => format!("undecided {}", quote(span)),
        Some(Stop::Limit(limit, _)) => format!("{limit:?}"),
        None if !run.unchecked.is_empty() => "unchecked".to_owned(),
        None => {
            let visible = run.state.visible_at(&program, text.len());
            visible
                .iter()
                .map(|(id, value)| format!("{}={value} ", program[*id].name))
                .collect::<String>()
                .trim()
                .to_owned()
        }
    }
}

fn assert_endings(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(ending(text), *expected, "{text}");
    }
}

#[test]
fn statements_mean_what_the_manual_says() {
    assert_endings(&[
        ("q = -7 / 2; r = -7 % 2; s = 7 % -2;", "q=-3 r=-1 s=1"),
        ("i, a[i] = 1, 5; a[1], a[1] = 2, 3;", "i=1 a=[5, 3]"),
        ("a[0] = 1; b = a; b[0]++; same = a == b[0 := 1];", "a=[1] b=[2] same=true"),
        ("m[1][2] = 7; m[0] = m[1]; m[1][2] = 0;", "m=[[0, 0, 7]]"),
        ("int x = 1; { int x = x + 1; x++; } x *= 5;", "x=5"),
        ("int s = 0; for (int i = 0; ; i++) { if (i % 2) continue; if (i > 5) break; s += i; }", "s=6"),
        ("int d; bool p = d != 0 && 1 / d > 0, q = 1 < d < 1 / d;", "d=0 p=false q=false"),
        ("int m[][] = {{1}, {2, 3}}, r = len(m), c = len(m[0]);", "m=[[1], [2, 3]] r=2 c=2"),
        ("x = 1; return; x = 2;", "x=1"),
    ]);
}

#[test]
fn calls_write_arrays_and_nothing_else() {
    assert_endings(&[
        ("int f(int[] a, int x) { a[0] = 1; x++; return x; } int[] a; int x; a[a[0]] = f(a, x);", "a=[1] x=0"),
        ("void f(int[] p) { g(p); } void g(int[] q) { q[1] = 4; } f(a);", "a=[0, 4]"),
        ("int f(int x) ensures result == x + 1 { x++; return x; } y = f(f(1));", "y=3"),
        ("void f(int[] a) ensures a[0] == old(a[0]) + 1 { a[0]++; } f(a); f(a);", "a=[2]"),
        ("function int fib(int n) decreases n = n < 2 ? n : fib(n - 1) + fib(n - 2); x = fib(50);", "x=12586269025"),
    ]);
}

#[test]
fn each_kind_of_check_breaks_at_its_own_place() {
    assert_endings(&[
        ("assert 1 > 2;", "assert at assert"),
        ("while (false) invariant x > 0; {}", "invariant-entry at invariant"),
        ("while (x < 3) invariant x < 2; x++;", "invariant-preserved at invariant"),
        ("while (true) decreases x; x--;", "termination at decreases"),
        ("while (true) decreases x, y; { x++; y--; }", "termination at decreases"),
        ("void f(int n) decreases n { n = n + 2; f(n - 1); } f(5);", "termination at f(n - 1)"),
        ("function int f(int n) decreases n = f(n); assert f(1) > 0;", "termination at f(n)"),
        ("void f(int n) requires n > 0 {} f(0);", "precondition at f(0)"),
        ("void f(int a[3]) {} int b[2]; f(b);", "precondition at f(b)"),
        ("void f(int x) ensures x == 1 { x = 1; } f(0);", "postcondition at ensures"),
        ("x %= y;", "division at %="),
        ("int n = 2, m[3][n]; n = 9; m[2][n - 7] = 0;", "bounds at [n - 7]"),
        ("assume x > 0;", "excluded by assume"),
        ("axiom 1 > 2;", "excluded by axiom"),
    ]);
}

#[test]
fn quantifiers_are_exact_or_not_checked() {
    assert_endings(&[
        ("p = forall i, j :: 0 <= i < j < 4 ==> i * j < 7;", "p=true"),
        ("p = exists i :: 0 <= i && 2 * i + 1 <= 9 && i * i == 16;", "p=true"),
        (
            "a[500] = 1; p = forall k :: k != 500 ==> a[k] == 0; q = forall k :: a[k + 3] == 0;",
            "a=[500: 1] p=true q=false",
        ),
        ("p = forall bool b :: exists bool c :: b != c;", "p=true"),
        ("assert forall k :: k * k >= 0;", "unchecked"),
        ("assert forall k :: k * k > 0;", "assert at assert"),
        ("assert (forall k :: k * k >= 0) && false;", "assert at assert"),
        ("assert 1 / 0 == 1;", "unchecked"),
        ("p = forall k :: k * k >= 0;", "undecided forall k :: k * k >= 0"),
        ("p = (forall k :: k * k >= 0) || 1 / 0 > 0;", "undecided forall k :: k * k >= 0"),
        ("function int f(int x); y = f(1);", "undecided f(1)"),
    ]);
}

#[test]
fn a_binder_that_cannot_matter_takes_one_value() {
    for binder in ["k", "bool k", "int[] k"] {
        let text = format!("p = {}true;", format!("forall {binder} :: ").repeat(40));
        assert_eq!(ending(&text), "p=true", "{binder}");
    }
}

/// Everything in these formulas happens well within the window, so that trying it all is exact.
#[test]
fn quantifiers_agree_with_trying_a_wide_window() {
    fn formula(random: &mut Random, depth: usize) -> String {
        if depth > 0 {
            let (left, right) = (formula(random, depth - 1), formula(random, depth - 1));
            return format!(
                "{}({left} {} {right})",
                random.pick(&["", "!"]),
                random.pick(&["&&", "||", "==>", "<==>"])
            );
        }
        let mut term = || {
            format!("{} + {}", random.pick(&["k", "-k", "2 * k", "a[k]", "a[1 - k]", "a[2 * k]", "0"]), random.below(7))
        };
        let (left, right) = (term(), term());
        format!("{left} {} {right}", random.pick(&["<", "<=", "==", "!=", ">", ">="]))
    }
    let mut decided = 0;
    for seed in 0..400 {
        let body = formula(&mut Random::new(seed), seed as usize % 3);
        let text = format!(
            "int[] a; a[-2], a[0], a[3] = 4, -1, 2; bool any = false;
             for (int k = -30; k <= 30; k++) any = any || ({body});
             assert any == exists k :: {body};"
        );
        let (_, run) = run_with(&text, Script::default());
        assert_eq!(run.stop, None, "{body}");
        decided += usize::from(run.unchecked.is_empty());
    }
    assert!(decided > 300, "{decided}");
}

#[test]
fn runaway_programs_meet_a_limit() {
    assert_endings(&[
        ("while (true) ;", "Steps"),
        ("void f() { f(); } f();", "Depth"),
        ("x = 2; while (true) x *= x;", "Bits"),
    ]);
}

#[test]
fn a_recorded_script_repeats_its_run() {
    let text =
        "type t; function int f(t x); t e; int n; while (*) n += unknown(); assert forall t x :: f(x) + 1 / 0 != n;";
    let int = |value: i64| Value::Int(value.into());
    let script = Script {
        choices: [(ChoiceId(2), vec![Value::Bool(true); 2]), (ChoiceId(3), vec![int(3), int(4)])].into(),
        applications: vec![
            (FunctionId(0), vec![Value::Element(0)], int(0)),
            (FunctionId(0), vec![Value::Element(1)], int(5)),
        ],
        divisions_by_zero: [((crate::lang::Operator::Divide, 1.into()), 2.into())].into(),
        element_counts: [(TypeId(0), 2)].into(),
        ..Script::default()
    };
    let (program, first) = run_with(text, script);
    assert!(matches!(first.stop, Some(Stop::Broken(_))) && first.unchecked.is_empty());
    assert_eq!(first.inputs_read.iter().map(|&id| &program[id].name).collect::<Vec<_>>(), ["n"]);
    let (_, second) = run_with(text, first.script.clone());
    assert_eq!((second.stop, second.state, second.script), (first.stop, first.state, first.script));
}

#[test]
fn an_observer_sees_each_state_at_a_loop_head() {
    let program = compile_text("while (i < 9) invariant i < 2; i++;");
    let mut seen = Vec::new();
    let mut observer = |event: Event, state: &State| {
        if let Event::LoopHead(_, done) = event {
            seen.push(format!("{done}: {}", state.values[&VariableId(0)]));
        }
    };
    Interpreter::new(&program, &mut Script::default(), LIMITS).observed_by(&mut observer).run(program.main());
    assert_eq!(seen, ["0: 0", "1: 1", "2: 2"]);
}

#[test]
fn one_iteration_runs_from_any_state_and_its_failure_has_a_witness() {
    let program = compile_text("int i; while (true) invariant forall k :: 0 <= k < i ==> k < 5; i++;");
    let StatementKind::Loop(repeat) = &program[program.main()].body[1].kind else { panic!() };
    let mut state = State::default();
    state.values.insert(VariableId(0), Value::Int(5.into()));
    let run = Interpreter::new(&program, &mut Script::default(), LIMITS).run_iteration(program.main(), repeat, state);
    assert!(matches!(run.stop, Some(Stop::Broken(_))));
    let witness =
        Interpreter::new(&program, &mut Script::default(), LIMITS).witness(&repeat.invariants[0].formula, &run.state);
    assert_eq!(witness, Some(vec![(VariableId(1), Value::Int(5.into()))]));
}
