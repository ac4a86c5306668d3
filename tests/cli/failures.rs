//! The messages about failed checks. Each program has only one smallest counterexample, so that the prover's choices do not show.

use crate::verify;
use insta::assert_snapshot;

fn message(program: &str) -> String {
    verify(&["--infer", "never", "-"], program).transcript()
}

#[test]
fn a_real_run_with_its_iterations_branches_and_witness() {
    assert_snapshot!(message(
        "int n;\nassume n == 3;\nint a[3] = {4, 9, 2};\nint best = a[0];\nfor (int i = 1; i < n; i++)\n  invariant 1 <= i <= n;\n  \
         invariant i > 0 && forall j :: 0 <= j < i ==> a[j] <= best;\n{\n  if (a[i] < best) best = a[i];\n}\n"
    ));
}

#[test]
fn a_real_run_with_free_choices_and_a_broken_precondition() {
    assert_snapshot!(message(
        "predicate small(int v) = v >= 0 && v < 7;\nvoid use(int v)\n  requires small(v);\n{ }\nint x = unknown();\n\
         assume 0 <= x <= 7;\nif (*) use(x);\n"
    ));
}

#[test]
fn an_invariant_that_is_not_inductive() {
    assert_snapshot!(message("int x = 10;\nwhile (x != 0)\n  invariant x >= 0;\n{\n  x -= 2;\n}\n"));
}

#[test]
fn a_measure_that_needs_an_invariant() {
    assert_snapshot!(message(
        "int x = 1, step = 1;\nwhile (x > 0)\n  invariant x <= 1 && 0 <= step <= 1;\n  decreases x;\n{\n  x -= step;\n  step = 1;\n}\n"
    ));
}

#[test]
fn a_loop_that_says_too_little() {
    assert_snapshot!(message("int i = 0;\nwhile (i < 5)\n  invariant i <= 6;\n{\n  i++;\n}\nassert i == 5;\n"));
}

#[test]
fn a_callee_that_says_too_little() {
    assert_snapshot!(message(
        "int one()\n  ensures 0 <= result <= 1;\n{ return 1; }\nint d = one();\nint q = 7 / d;\n"
    ));
}

#[test]
fn a_step_that_forgets_a_fact() {
    let program = "bool ready = true;\nint x = 1;\nassert x == 1;\nx++;\nassert x == 2 && ready;\n";
    assert_snapshot!(verify(&["--rules", "textbook", "-"], program).transcript());
}

#[test]
fn an_unknown_check_and_a_vacuous_one() {
    assert_snapshot!(message(
        "function int f(int n) decreases n = n == 0 ? f(n) : 0;\nvoid p(int x) {\n  assert x == x && f(x) == 0;\n}\n\
         void q(int x) requires x < x; {\n  assert x == 1;\n}\n"
    ));
}
