//! Saturation and the finite model finder, each on the smallest problem that needs one of its rules.

use crate::verify;

const ARRAY: &str = "tff(a, type, a: $array($int, $int)). tff(n, type, n: $int).";

fn prove(problem: &str, options: &[&str]) -> String {
    let arguments = ["prove", "-", "--engine", "superposition", "--check-proofs", "--stats"];
    let ran = verify(&[&arguments, options].concat(), problem);
    ran.stdout + &ran.stderr
}

#[track_caller]
fn assert_proved_with(rule: &str, problem: &str, options: &[&str]) {
    let output = prove(problem, options);
    assert!(output.contains("SZS status Theorem") && output.contains(&format!("({rule},")), "{output}");
}

#[test]
fn a_group_of_exponent_two_commutes() {
    let problem = "fof(a, axiom, ![X, Y, Z]: m(m(X, Y), Z) = m(X, m(Y, Z))). fof(b, axiom, ![X]: m(e, X) = X).
        fof(c, axiom, ![X]: m(X, X) = e). fof(g, conjecture, ![X, Y]: m(X, Y) = m(Y, X)).";
    assert_proved_with("superposition", problem, &[]);
}

#[test]
fn parts_without_common_variables_are_split() {
    let problem = "fof(a, axiom, ![X, Y]: (p(X, f(X)) | q(Y, f(Y)))). fof(b, axiom, ![X, Y]: (~p(X, Y) | ~p(Y, f(Y)))).
        fof(g, conjecture, ?[X, Y]: (q(X, Y) & q(Y, f(Y)))).";
    assert_proved_with("splitting", problem, &[]);
}

#[test]
fn a_boolean_argument_has_two_values_under_both_treatments() {
    let problem = "tff(p, type, p: ($o * $i) > $o). tff(q, type, q: $i > $o).
        tff(a, axiom, ![X: $i]: (p($true, X) & p($false, X))). tff(g, conjecture, ![X: $i]: p(q(X), X)).";
    assert_proved_with("fool_paramodulation", problem, &[]);
    let off = prove(problem, &["--fool_paramodulation", "off"]);
    assert!(off.contains("SZS status Theorem") && !off.contains("fool_paramodulation"), "{off}");
}

#[test]
fn arrays_that_agree_everywhere_are_equal() {
    let problem = "tff(a, type, a: $array($i, $i)). tff(b, type, b: $array($i, $i)).
        tff(h, axiom, ![I: $i]: $select(a, I) = $select(b, I)). tff(g, conjecture, a = b).";
    assert_proved_with("extensionality_resolution", problem, &[]);
    assert!(prove(problem, &["--theory_axioms", "off"]).contains("SZS status GaveUp"));
}

#[test]
fn running_out_of_inferences_with_a_theory_is_no_model() {
    let two_arrays = "tff(g, conjecture, ?[A: $array($int, $int), B: $array($int, $int)]: A != B).";
    assert!(prove(two_arrays, &[]).contains("SZS status Theorem"));
    let by_induction = "tff(p, type, p: $int > $o). tff(a, axiom, p(0) & ![X: $int]: (p(X) => p($sum(X, 1)))).
        tff(g, conjecture, ![X: $int]: ($lesseq(0, X) => p(X))).";
    assert!(!prove(by_induction, &["--timeout", "1"]).contains("Satisfiable"));
}

#[test]
fn an_offset_index_meets_any_other() {
    let problem =
        "tff(h, axiom, ![I: $int]: $less($select(a, $sum(I, 1)), I)). tff(g, conjecture, $less($select(a, n), n)).";
    assert_proved_with("inequality_chaining", &[ARRAY, problem].concat(), &[]);
}

#[test]
fn sortedness_needs_both_summands_to_cancel() {
    let sorted = |guard| {
        format!(
            "![P: $int, Q: $int]: (($lesseq(0, P) & $less(P, Q) & {guard}) => $lesseq($select(a, P), $select(a, Q)))"
        )
    };
    let (known, goal) = (sorted("$lesseq(n, Q)"), sorted("$lesseq(n, 1)"));
    let output = prove(&format!("{ARRAY} tff(h, axiom, {known}). tff(g, conjecture, {goal})."), &[]);
    assert!(output.contains("SZS status Theorem"), "{output}");
}

#[test]
fn a_bare_integer_variable_is_eliminated() {
    let problem = "tff(g, conjecture, ?[X: $int]: ($less(n, $product(3, X)) & $lesseq($product(3, X), $sum(n, 3)))).";
    assert_proved_with("instantiation", &[ARRAY, problem].concat(), &[]);
}

#[test]
fn a_problem_with_infinite_models_only_is_saturated() {
    let problem = "fof(a, axiom, ![X]: s(X) != z). fof(b, axiom, ![X, Y]: (s(X) = s(Y) => X = Y)).";
    assert!(prove(problem, &[]).contains("SZS output start Saturation"));
}

#[test]
fn the_smallest_group_that_does_not_commute_is_found() {
    let problem = "fof(a, axiom, ![X, Y, Z]: m(m(X, Y), Z) = m(X, m(Y, Z))). fof(b, axiom, ![X]: m(e, X) = X).
        fof(c, axiom, ![X]: m(i(X), X) = e). fof(g, conjecture, ![X, Y]: m(X, Y) = m(Y, X)).";
    let output = prove(problem, &["--mode", "casc_sat"]);
    assert!(output.contains("SZS status CounterSatisfiable") && output.contains("ModelFinder"), "{output}");
}

#[test]
fn sorts_get_sizes_of_their_own() {
    let problem = "tff(s, type, s: $tType). tff(t, type, t: $tType). tff(f, type, f: t > t). tff(g, type, g: t > s).
        tff(a, axiom, ![X: s, Y: s]: X = Y). tff(b, axiom, ![X: t]: (f(X) != X & f(f(X)) != X)).
        tff(c, axiom, ![X: t, Y: s]: g(f(X)) = Y).";
    let output = prove(problem, &["--mode", "casc_sat"]);
    assert!(output.contains("SZS status Satisfiable") && output.contains("ModelFinder"), "{output}");
}

#[test]
fn the_output_does_not_depend_on_the_jobs() {
    let problem = "fof(a, axiom, ![X, Y]: ((t(i(X, Y)) & t(X)) => t(Y))). fof(k, axiom, ![X, Y]: t(i(X, i(Y, X)))).
        fof(s, axiom, ![X, Y, Z]: t(i(i(X, i(Y, Z)), i(i(X, Y), i(X, Z))))).
        fof(g, conjecture, t(i(i(b, c), i(i(a, b), i(a, c))))).";
    let alone = prove(problem, &["--jobs", "1"]);
    assert!(alone.contains("SZS status Theorem"), "{alone}");
    assert_eq!(alone, prove(problem, &["--jobs", "3"]));
}
