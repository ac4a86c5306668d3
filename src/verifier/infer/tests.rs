//! What is inferred proves the program, and still does once it is pasted in.

use super::estimate::{Estimator, State};
use super::tidy::{negate, tidy};
use crate::diagnostic::Fix;
use crate::interpret::{self, Interpreter, Stop};
use crate::lang::generate::{self, random_program};
use crate::lang::{CheckKind, compile_text};
use crate::logic::random::{Features, Generator};
use crate::logic::{Op, Simplifier, Value, evaluate};
use crate::number::Random;
use crate::source::Source;
use crate::verifier::{Infer, Options, Report, Rules, Verdict, verify};
use std::time::Duration;

fn report_with(text: &str, options: Options) -> Report {
    verify(&compile_text(text), &Source::new("test.imp", text), &options)
}

fn report(text: &str, infer: Infer) -> Report {
    report_with(text, Options { infer, timeout: Duration::from_secs(600), ..Options::default() })
}

fn is_verified(report: &Report) -> bool {
    report.checks.iter().all(|check| matches!(check.verdict, Verdict::Proved(_)))
}

fn invariants(report: &Report) -> Vec<&str> {
    report.inferred.iter().map(|inferred| inferred.invariant.as_str()).collect()
}

fn pasted(text: &str, report: &Report) -> String {
    let mut fixes: Vec<&Fix> = report.diagnostics.iter().filter_map(|diagnostic| diagnostic.fix.as_ref()).collect();
    fixes.dedup();
    let mut text = text.to_owned();
    fixes.iter().rev().for_each(|fix| text.replace_range(fix.span.range(), &fix.replacement));
    text
}

/// The program verifies only by inference, and without it once the invariants are pasted in.
fn infers(text: &str) -> Report {
    let found = report(text, Infer::Auto);
    assert!(is_verified(&found) && !found.inferred.is_empty(), "{text}");
    assert!(found.checks.iter().all(|check| check.id.kind != CheckKind::InvariantEntry), "{text}");
    let annotated = pasted(text, &found);
    assert!(is_verified(&report(&annotated, Infer::Never)), "{annotated}");
    found
}

fn infers_exactly(text: &str, expected: &[&str]) {
    assert_eq!(invariants(&infers(text)), expected, "{text}");
}

#[test]
fn bounds_equations_and_congruences() {
    infers_exactly("assume n >= 0; i = 0; while (i < n) i++; assert i == n;", &["i <= n"]);
    infers_exactly("x = n; y = m; while (x != 0) { x--; y++; } assert y == n + m;", &["x + y == n + m"]);
    infers_exactly("x = 0; while (*) x += 2; assert x != 101;", &["x % 2 == 0"]);
    infers("x = 0; while (x < 1000000) x += 7; assert x == 1000006;");
    infers("x = 0; y = 0; while (*) { x++; if (*) y += 100; else y++; } assert y <= 100 * x;");
}

#[test]
fn polynomial_equations() {
    infers_exactly("k = 0; s = 0; while (k != n) { s += 2 * k + 1; k++; } assert s == n * n;", &["s == k * k"]);
    infers("assume n >= 0; s = 0; for (i = 1; i <= n; i++) s += i; assert s == n * (n + 1) / 2;");
    infers("assume x >= 0 && y > 0; q = 0; r = x; while (r >= y) { r -= y; q++; } assert q == x / y;");
}

#[test]
fn equations_over_recursive_functions() {
    let fact = "function int fact(int n) decreases n = n <= 0 ? 1 : n * fact(n - 1);";
    let text = format!("{fact} f = 1; k = n; while (k > 0) {{ f *= k; k--; }} assert f == fact(n);");
    infers_exactly(&text, &["f * fact(k) == fact(n)"]);
}

#[test]
fn an_accumulator_under_an_abstract_operation() {
    let text = "type t; function t unit(); function t op(t x, t y);
        axiom forall t x, y, z :: op(op(x, y), z) == op(x, op(y, z));
        axiom forall t x :: op(unit(), x) == x && op(x, unit()) == x;
        function t fold(t[] a, int n) decreases n = n <= 0 ? unit() : op(fold(a, n - 1), a[n - 1]);
        int n; t[] a; t all = unit();
        for (int i = n; i > 0; i--) all = op(a[i - 1], all);
        assert all == fold(a, n);";
    infers_exactly(text, &["op(fold(a, i), all) == fold(a, n)"]);
}

#[test]
fn disjunctions_and_phases() {
    infers("x = 0; while (x < 5) { x++; if (z <= y) y = z; } assert z >= y;");
    infers("x = 0; y = 5000; while (x < 10000) { if (x >= 5000) y++; x++; } assert y == 10000;");
}

#[test]
fn the_part_that_is_done_and_the_part_that_is_untouched() {
    let text = "void bump(int n, int[] a) ensures forall k :: 0 <= k < n ==> a[k] == old(a[k]) + 1; {
          for (int i = 0; i < n; i++) a[i]++;
        }";
    let done = "forall k :: 0 <= k < i ==> a[k] == old(a[k]) + 1";
    assert!(invariants(&infers(text)).contains(&done));
}

#[test]
fn the_partition_of_the_paper() {
    let partition = "a := 0; b := 0; c := 0;
        while (a <= k) { if (A[a] > 0) { B[b] := A[a]; b++; } else { C[c] := A[a]; c++; } a++; }";
    let positive = format!("{partition} assert forall p :: 0 <= p < b ==> B[p] > 0;");
    infers_exactly(&positive, &["forall j :: 0 <= j < b ==> B[j] > 0"]);
    infers(&format!("{partition} assert forall p :: 0 <= p < b ==> exists i :: 0 <= i <= k && B[p] == A[i];"));
}

#[test]
fn nested_and_consecutive_loops() {
    infers("assume n >= 0 && m >= 0; c = 0; for (i = 0; i < n; i++) for (j = 0; j < m; j++) c++; assert c == n * m;");
    infers("int n; int a[n]; for (int i = 0; i < n; i++) a[i] = 42; for (int i = 0; i < n; i++) assert a[i] == 42;");
    infers("x = 0; if (*) { while (*) { x += 2; if (*) break; } } else { while (*) x += 4; } assert x % 2 == 0;");
}

#[test]
fn a_table_of_which_the_goal_names_only_the_last_element() {
    infers(
        "function int fib(int n) decreases n = n < 2 ? n : fib(n - 1) + fib(n - 2);
        int n; assume n >= 2; int[] f; f[0] = 0; f[1] = 1;
        for (int i = 2; i <= n; i++) f[i] = f[i - 1] + f[i - 2];
        assert f[n] == fib(n);",
    );
}

#[test]
fn among_many_variables_those_of_the_goal_come_first() {
    let each = |statement: fn(usize) -> String| (1..50).map(statement).collect::<String>();
    let (start, step) = (each(|at| format!("int v{at} = 0;")), each(|at| format!("v{at} += {at};")));
    infers(&format!("{start} while (*) {{ {step} }} assert v49 == 49 * v1;"));
}

#[test]
fn a_hidden_variable_is_never_named() {
    infers("int i = 7; { int n = 3; int i = 0; while (i < n) { int n = 1; i += n; } assert i == 3; } assert i == 7;");
}

#[test]
fn a_redefined_builtin_is_not_taken_for_the_original() {
    infers("function int max(int a, int b) = 0; i = 0; while (i < n) i++; assert i == (0 <= n ? n : 0);");
    infers(
        "int len() { return 0; } int n; assume n > 0; int a[n]; int i = n - 1; havoc n; while (i > 0) { a[i] = 0; i--; }",
    );
}

#[test]
fn terms_that_are_huge_as_trees_do_not_hold_up_the_search() {
    let nested = |open: &str, core: &str, close: &str| format!("{}{core}{}", open.repeat(36), close.repeat(36));
    let recursive = |base: String| format!("function int f(int n) decreases n = n <= 0 ? {base} : f(n - 1);");
    let twice = "function int h(int x, int y); function int g(int x) = h(x, x);";
    for (items, alternative) in [
        (recursive(nested("abs(1 + ", "n", ")")), "false".to_owned()),
        (twice.to_owned() + &recursive(nested("g(", "n", ")")), "false".to_owned()),
        (String::new(), nested("(", "i > 0", " ? p : q)")),
        (String::new(), format!("forall k :: a[k] > 0 || {}", nested("(p <==> ", "q", ")"))),
    ] {
        let counting = "int n; int[] a; bool p, q; assume n >= 0; int i = 0; while (i < n) i++;";
        infers(&format!("{items} {counting} assert i == n || {alternative};"));
    }
}

#[test]
fn a_weak_invariant_keeps_its_verdict_and_gets_the_missing_line() {
    for text in [
        "assume n >= 0; i = 0; while (i < n) invariant i >= 0; { i++; } assert i == n;",
        "s = 0; i = 0;\ninvariant s >= 0;\nwhile (i < n) { s += i; i++; }",
        "p = 0; d = 1; while (p < n) decreases n - p; invariant p >= 0; { p += d; d *= 2; }",
        "x = 0; while (*) x += 2; y = x; while (*) invariant x % 2 == 0; { x += 2; y++; } assert y >= 0;",
    ] {
        let found = report(text, Infer::Auto);
        let suggestion = found.diagnostics.iter().find(|one| one.code != "inferred" && one.fix.is_some());
        let Fix { span, replacement } = suggestion.and_then(|one| one.fix.as_ref()).unwrap_or_else(|| panic!("{text}"));
        let repaired = [&text[..span.start], replacement, &text[span.end..]].concat();
        assert!(!is_verified(&found) && is_verified(&report(&repaired, Infer::Never)), "{repaired}");
        assert!(is_verified(&report(text, Infer::Always)), "{text}");
        assert!(report(text, Infer::Never).diagnostics.iter().all(|one| one.fix.is_none()), "{text}");
    }
}

#[test]
fn a_file_for_a_c_compiler_gets_annotation_comments() {
    let text = "int main() {\n  int i = 0;\n  while (i < 9) { i++; }\n  //@ assert i == 9;\n}";
    assert!(pasted(text, &infers(text)).contains("(i < 9)\n    /*@ invariant i <= 9; */\n  { i++; }"));
}

#[test]
fn a_bug_keeps_its_failing_run_and_the_other_checks_are_proved() {
    let found = report(
        "int n; assume n >= 0; int a[n]; int i = 0; while (i < n) { a[i] = 0; i++; } assert i < n;",
        Infer::Auto,
    );
    let verdicts: Vec<_> = found.checks.iter().map(|check| &check.verdict).collect();
    assert!(matches!(verdicts[..], [Verdict::Proved(_), Verdict::Failed(failure)] if failure.reachable));
}

#[test]
fn a_guess_that_only_the_samples_meet_is_not_used() {
    let found = report("x = 0; y = 0; while (*) { x++; if (x * 7 == 8641969) y = 1; } assert y == 0;", Infer::Auto);
    assert!(!is_verified(&found) && found.checks.len() == 1);
    assert!(invariants(&found).iter().any(|invariant| invariant.contains("x >= 0")));
    assert!(found.diagnostics.iter().flat_map(|one| &one.notes).any(|note| note.contains("needs a written one")));
}

#[test]
fn nothing_is_inferred_where_it_is_not_needed_or_not_wanted() {
    assert!(report("i = 0; while (i < n) i++; assert i >= n;", Infer::Always).inferred.is_empty());
    let text = "i = 0; while (i < n) i++; assert i >= 0;";
    for found in
        [report(text, Infer::Never), report_with(text, Options { rules: Rules::Textbook, ..Options::default() })]
    {
        assert!(found.inferred.is_empty() && !is_verified(&found));
    }
}

#[test]
fn no_run_of_a_random_program_breaks_an_inferred_invariant() {
    let features = generate::Features { checks: true, choices: true, loops: true, ..Default::default() };
    for seed in 0..12 {
        let text = random_program(seed, features);
        let options = Options { infer: Infer::Always, timeout: Duration::from_millis(150), ..Options::default() };
        let mut found = report_with(&text, options);
        found.diagnostics.retain(|one| one.code == "inferred");
        let annotated = pasted(&text, &found);
        let (before, after) = (compile_text(&text), compile_text(&annotated));
        for run in 0..20 {
            let [before, after] = [&before, &after].map(|program| {
                let limits = interpret::Limits { steps: 2_000, ..Default::default() };
                Interpreter::new(program, &mut Random::new(run), limits).run(program.main()).stop
            });
            if let (Some(Stop::Broken(check)), false) = (after, matches!(before, Some(Stop::Limit(..)))) {
                assert!(matches!(before, Some(Stop::Broken(own)) if own.kind == check.kind), "{annotated}");
            }
        }
    }
}

#[test]
fn tidying_keeps_the_value_and_the_estimate_agrees_with_it() {
    let mut estimated = 0;
    for seed in 0..300 {
        let mut generator = Generator::new(seed, Features { products: true, ..Features::default() });
        let (formula, model) = (generator.formula(3), generator.model());
        let terms = &mut generator.terms;
        let Ok(Value::Bool(truth)) = evaluate(terms, &model, formula) else { continue };
        let simple = Simplifier::default().simplify(terms, formula);
        let mut constants = terms.subterms([simple]);
        constants.retain(|&term| matches!(terms.op(term), Op::Apply(_)) && terms.args(term).is_empty());
        let formals: Vec<_> = constants.iter().map(|&own| (own, terms.fresh_variable("x", terms.sort(own)))).collect();
        let values = formals.iter().map(|&(own, formal)| (formal, evaluate(terms, &model, own).unwrap())).collect();
        let state = State::new(values, None);
        for (tidied, expected) in [(tidy(terms, simple), truth), (negate(terms, simple), !truth)] {
            assert_eq!(evaluate(terms, &model, tidied), Ok(Value::Bool(expected)), "seed {seed}");
            let guess = terms.replace(tidied, &formals.iter().copied().collect());
            if let Some(estimate) = Estimator::default().truth(terms, &state, guess) {
                assert_eq!(estimate, expected, "seed {seed}");
                estimated += 1;
            }
        }
    }
    assert!(estimated > 300, "only {estimated} were estimated");
}
