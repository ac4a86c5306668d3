//! The verdicts and warnings of small programs, each about one rule.

use super::report;
use crate::lang::compile_text;
use crate::prover::{Limits, Reason};
use crate::verifier::{Cause, Conditions, Decision, Infer, Options, Rules, Verdict};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

/// One letter for each check: Proved, Failed, Reachable or Unknown.
fn letters_with(text: &str, options: &Options) -> String {
    let letter = |verdict: &Verdict| match verdict {
        Verdict::Proved(_) => 'P',
        Verdict::Failed(failure) if failure.reachable => 'R',
        Verdict::Failed(_) => 'F',
        Verdict::Unknown(_) => 'U',
    };
    report(text, options).checks.iter().map(|check| letter(&check.verdict)).collect()
}

fn letters(text: &str) -> String {
    letters_with(text, &Options { infer: Infer::Never, ..Options::default() })
}

fn vacuous_lines(text: &str) -> Vec<usize> {
    let warnings = report(text, &Options::default()).diagnostics.into_iter().filter(|it| it.code == "vacuous");
    warnings.map(|warning| 1 + text[..warning.span.start].matches('\n').count()).collect()
}

#[test]
fn a_function_that_may_not_end_makes_no_check_fail_or_hold() {
    let paradox = "function int f(int n) decreases n = f(n) + 1; function int g(int n) = f(n);";
    assert_eq!(letters(&format!("{paradox} assert g(0) == 1;")), "RU");
    assert_eq!(letters(&format!("{paradox} assert g(0) == f(0);")), "RP");
    assert_eq!(letters(&format!("{paradox} assert false;")), "RR");
    assert_eq!(letters(&format!("{paradox} axiom f(0) > 0; assert false;")), "RU");
}

#[test]
fn a_functions_termination_uses_its_guards_and_earlier_axioms() {
    let function = "predicate p(int n) decreases n = n > 0 && p(less(n));";
    let axiom = "axiom forall n :: less(n) < n;";
    assert_eq!(letters(&format!("function int less(int n); {axiom} {function}")), "P");
    assert_eq!(letters(&format!("function int less(int n); {function} {axiom}")), "R");
    assert_eq!(letters("predicate p(int n) decreases n = forall k :: 0 <= k < n ==> p(k);"), "P");
    assert_eq!(letters("predicate p(int n) decreases n = forall k :: 0 <= k <= n ==> p(k);"), "R");
}

#[test]
fn an_index_is_read_before_the_callee_writes_its_array() {
    let callee = "int f(int[] a) ensures a == old(a)[0 := 1] && result == 7; { a[0] = 1; return 7; }";
    assert_eq!(letters(&format!("{callee} int[] a; a[0] = 5; a[a[0]] = f(a); assert a[5] == 7 && a[0] == 1;")), "PP");
}

#[test]
fn a_call_that_is_skipped_promises_nothing() {
    let callee = "bool f(int x) requires x > 0; ensures x > 0; { return true; }";
    assert_eq!(letters(&format!("{callee} int x; bool b = x > 0 && f(x); assert x > 0;")), "PPR");
}

#[test]
fn the_textbook_carries_only_what_is_written() {
    let textbook = |text| letters_with(text, &Options { rules: Rules::Textbook, ..Options::default() });
    assert_eq!(textbook("int x = 1, y = 2; assert x == 1; assert x == 1; assert y == 2;"), "PPF");
    assert_eq!(textbook("int x = 1; while (*) { } assert x == 1;"), "F");
    assert_eq!(textbook("void f(int n) requires n > 0; { assert true; assert n > 0; }"), "PP");
    assert_eq!(textbook("void f(int n) requires n > 0; { n++; assert true; assert n > 0; }"), "PF");
}

#[test]
fn the_prover_finds_a_run_that_small_inputs_miss() {
    let text = "int triple(int v) { if (v < 0) return 0; return 3 * v; }
        int x, s = 0;
        for (int i = 0; i < 9; i++) { if (i == 1) continue; s += triple(x); if (i == 3) break; }
        assert s != 111105;";
    assert_eq!(letters(text), "R");
}

#[test]
fn a_run_counts_only_if_it_passes_the_checks_before() {
    assert_eq!(letters("int i = 0; while (i < 3) invariant true; { i++; } assert i < 3; assert i > 7;"), "PPRP");
    assert_eq!(letters("int x = 0, i = 0; while (i < 3) invariant i < 2; { i++; x++; assert x < 3; }"), "PFR");
}

#[test]
fn a_long_path_is_sliced_without_changing_verdicts() {
    let steps = "a[i] = x; assert a[i] > 0; i++;\n".repeat(150);
    let verdicts =
        letters(&format!("int[] a; int i, x, y; assume x > 0 && y > 5;\n{steps} assert y > 4; assert y > 6;"));
    assert_eq!(verdicts, "P".repeat(151) + "R");
    let chain = "x = x + y;\n".repeat(300);
    assert_eq!(letters(&format!("int x, y; assume x > 0 && y > 0;\n{chain} assert x > 300;")), "P");
}

#[test]
fn the_work_on_assertions_grows_with_their_number() {
    let steps = |count: usize| {
        let lines = (0..count).map(|k| format!("if (a[{k}] > 0) x += a[{k}]; else x -= a[{k}]; assert x >= 0;\n"));
        let text = format!("int[] a; int x = 0;\n{}", lines.collect::<String>());
        report(&text, &Options::default()).checks.iter().map(|check| check.effort.steps).sum::<u64>()
    };
    assert!(steps(600) <= 12 * steps(60));
}

#[test]
fn vacuity_is_found_on_its_own_path_only() {
    assert_eq!(vacuous_lines("int x;\nassert x == x;\nif (x < x)\nassert x > 0;\nassert x == x;"), [4]);
    assert_eq!(vacuous_lines("void f() {\nreturn;\nassert true;\nassert false;\n}"), [3]);
    assert_eq!(vacuous_lines("int x = 0;\nwhile (x < 0) invariant x == 0;\n{ }"), [2]);
    assert_eq!(vacuous_lines("function int c();\naxiom c() > c();\nassert true;"), [3]);
    let filler = "y++;".repeat(200);
    assert_eq!(
        vacuous_lines(&format!("int x, y; assume x > 0; {filler}\nassert true; assume x < 0; {filler}\nassert true;")),
        [3]
    );
}

#[test]
fn an_unknown_goal_names_its_open_conjunct() {
    let text = "int x, y, z; assume x > 0 && y > 0 && z > 0; assert x > -1 && x*x*x + y*y*y != z*z*z;";
    let (program, options) = (compile_text(text), Options::default());
    let attempt = Conditions::new(&program, &options).decide(0, &Limits { steps: 300_000, ..Limits::default() });
    let Decision::Unknown(doubt) = attempt.decision else { panic!("{attempt:?}") };
    assert_eq!(doubt.open.iter().map(|span| &text[span.range()]).collect::<Vec<_>>(), ["x*x*x + y*y*y != z*z*z"]);
}

#[test]
fn cancelled_or_late_work_is_unknown() {
    let cancelled = Options { cancel: Some(Arc::new(AtomicBool::new(true))), ..Options::default() };
    let late = Options { timeout: Duration::ZERO, ..Options::default() };
    for (options, reason) in [(cancelled, Reason::Cancelled), (late, Reason::Time)] {
        let verdict = report("int x; assert x > 0;", &options).checks.remove(0).verdict;
        assert!(matches!(&verdict, Verdict::Unknown(doubt) if doubt.cause == Cause::Prover(reason)), "{verdict:?}");
    }
}

#[test]
fn a_goal_is_carried_through_conditionals_only_if_it_holds_all_along() {
    let flips = |count: usize| "if (*) { b = !b; x = -x; }\n".repeat(count);
    let program = |start, middle| {
        format!("bool b = true; int x = {start};{}{middle}{} assert x == (b ? 1 : -1);", flips(40), flips(41))
    };
    assert_eq!(letters(&program(1, "")), "P");
    assert_eq!(letters(&program(2, "")), "R");
    assert_eq!(letters(&program(1, "if (*) x = 0;")), "R");
    let writes = "havoc i; if (a[i] < 9) a[i] = a[i] + 1;\n".repeat(60);
    let positive = "forall k :: a[k] > 0";
    assert_eq!(letters(&format!("int[] a; int i; assume {positive};{writes} assert {positive};")), "P");
}
