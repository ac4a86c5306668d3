//! `--check-proofs`, for programs and for problems.

use crate::verify;
use serde_json::Value;

/// The verdict and the `certified` field of each check.
fn certificates(flags: &[&str], program: &str) -> Vec<(String, Option<bool>)> {
    let ran = verify(&[&["--format", "json", "-"], flags].concat(), program);
    let report: Value = serde_json::from_str(&ran.stdout).expect("the report is JSON");
    let checks = report["checks"].as_array().expect("it lists checks");
    checks.iter().map(|check| (check["verdict"].as_str().unwrap().to_owned(), check["certified"].as_bool())).collect()
}

#[track_caller]
fn assert_all_certified(program: &str) {
    let found = certificates(&["--check-proofs"], program);
    assert!(!found.is_empty() && found.iter().all(|check| *check == ("proved".to_owned(), Some(true))), "{found:?}");
}

#[test]
fn only_proved_checks_say_whether_they_are_certified_and_only_when_asked() {
    let program = "int x, y; assume x < y; assert x + 1 <= y; assert x + 2 <= y;";
    let expected = |certified| [("proved".to_owned(), certified), ("failed".to_owned(), None)];
    assert_eq!(certificates(&["--check-proofs"], program), expected(Some(true)));
    assert_eq!(certificates(&[], program), expected(None));
}

#[test]
fn proofs_about_arrays_quantifiers_and_products_are_certified() {
    assert_all_certified(
        "int[] a; int i, n;
         assume 0 < n && (forall k :: 0 <= k && k < n ==> a[k] > 0);
         a[n] = a[0] * a[n - 1] + a[0] % 2;
         assert forall k :: 0 <= k && k <= n ==> a[k] > 0;",
    );
}

#[test]
fn proofs_by_induction_are_certified() {
    assert_all_certified(
        "function int power(int n) decreases n = n <= 0 ? 1 : 2 * power(n - 1);
         int m;
         assert power(m) > 0;",
    );
}

#[test]
fn products_too_large_to_multiply_out_are_certified() {
    assert_all_certified(&format!("int x, y; {} assume x < y; assert x + 1 <= y;", "x = x * x + 1; ".repeat(7)));
}

#[test]
fn prove_says_that_its_refutation_is_certified() {
    let problem = "fof(all, axiom, ![X]: (p(X) => f(X) = X)). fof(goal, conjecture, p(c) => f(f(c)) = c).";
    for engine in ["auto", "superposition"] {
        let ran = verify(&["prove", "--check-proofs", "--proof", "off", "--engine", engine, "-"], problem);
        assert_eq!(ran.stdout, "% SZS status Theorem for stdin\n% Certified: true\n");
    }
    assert!(!verify(&["prove", "-"], problem).stdout.contains("Certified"));
}
