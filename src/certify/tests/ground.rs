//! The rules of the ground solver and of instantiation.

use super::{Sheet, farkas, judge, judge_after, judge_lemmas};
use crate::logic::Rule;

#[test]
fn an_input_is_the_clause_that_it_cites() {
    judge_after("s | ~t", Rule::Input(0), &["s | ~t"], &["s", "s | t", ""]);
    judge_after("s", Rule::Input(1), &[], &["s"]);
}

#[test]
fn propagation_follows_units_in_any_order() {
    let premises = ["~t | u", "s | t | t", "~u | (p x)"];
    judge(
        &premises,
        |_| Rule::Propagation,
        &["s | (p x)", "u | s", "t | ~t"],
        &["s", "(p x)", "~s | u", "s | (p y)", ""],
    );
}

#[test]
fn propagation_splits_no_cases() {
    judge(&["s | t", "s | ~t", "~s | t", "~s | ~t"], |_| Rule::Propagation, &["s"], &[""]);
}

#[test]
fn propagation_compares_normal_forms() {
    let from = |premise, right, wrong| judge(&[premise], |_| Rule::Propagation, right, wrong);
    from("(< (* 2 x) (+ 5 y y))", &["(<= (- x y) 2)", "~(< (+ y 2) x)"], &["(<= (- x y) 1)", "(< (+ y 2) x)"]);
    from("(<= (* 2 x) -3)", &["(<= x -2)"], &["(<= x -3)"]);
    from("(= (* 2 x) (* 4 y))", &["(= (+ y y) x)"], &["(= x y)", "(<= x y)"]);
    from("(= a b)", &["(= b a)"], &["~(= b a)"]);
    from("(= (* 2 x) 1) | (< 1 0) | ~(= a a) | false | ~true", &[""], &[]);
    from("(= (* 2 x) 2)", &["(< 0 1)", "(= x x)"], &["", "(< 0 0)"]);
}

#[test]
fn an_instance_puts_values_for_variables() {
    let from = |premise, values: &str, right, wrong| {
        judge(&[premise], |sheet: &mut Sheet| Rule::Instance(sheet.instance(values)), right, wrong);
    };
    from("(p (+ X 1)) | (< X Y)", "X: (- x 1), Y: 3", &["(p x) | (<= x 3)"], &["(p x)", "(p (+ x 1)) | (<= x 3)"]);
    from("(p (/ X 2)) | (p (mod X 2))", "X: -7", &["(p -3) | (p 1)"], &["(p -4) | (p 1)", "(p -3) | (p -1)"]);
    from("(p (/ X 0))", "X: 1", &["(p (/ 1 0))"], &["(p 0)", "(p (div 1 0))"]);
    from("(< X Y)", "X: Y, Y: X", &["(< Y X)"], &["(< X X)"]);
    from("(p x)", "x: 1", &[], &["(p 1)", "(p x)"]);
    from("(= X Y)", "X: s, Y: t", &[], &["(= s t)"]);
}

#[test]
fn congruence_knows_equality_and_two_truth_values() {
    let right = [
        "true",
        "~(= true false)",
        "~(= x y) | ~(= z y) | (= (f z) (f x))",
        "~(= x y) | ~(p x) | (p y)",
        "~(= x y) | (= (f (f (f (f (f (f x)))))) (f (f (f (f (f (f y)))))))",
        "~(= (f (f (f x))) x) | ~(= (f (f x)) x) | (= (f x) x)",
        "s | t | (= (g s) (g t))",
        "~(= s t) | ~s | t",
    ];
    let wrong = [
        "",
        "false",
        "~(= (f x) (f y)) | (= x y)",
        "~(= x y) | (p x) | (p y)",
        "(= (f (f (f (f (f (f x)))))) (f (f (f (f (f (f y)))))))",
        "(= x y) | (= y z) | (= x z)",
        "(= (/ x y) (div x y))",
        "(= (- x y) (- y x))",
        "s | (= (g s) (g t))",
    ];
    judge_lemmas(Rule::Congruence, &right, &wrong);
}

#[test]
fn nothing_is_replaced_below_a_binder() {
    judge_lemmas(Rule::Congruence, &[], &["~(= X 0) | ~(forall X (p 0)) | (forall X (p X))"]);
}

#[test]
fn farkas_adds_inequalities() {
    let right = ["~(<= x y) | ~(< (* 2 y) z) | (< (* 2 x) z)"];
    judge_lemmas(farkas(&[2, 1, 1]), &right, &["~(<= x y) | ~(<= (* 2 y) z) | (< (* 2 x) z)"]);
    for multipliers in [&[1, 1, 1][..], &[2, 1], &[0, 0, 0], &[-2, -1, -1]] {
        judge_lemmas(farkas(multipliers), &[], &right);
    }
    judge_lemmas(farkas(&[-1, -1]), &[], &["~(<= x 1) | ~(<= 0 x)"]);
}

#[test]
fn farkas_rounds_each_inequality() {
    judge_lemmas(farkas(&[1, 1]), &["~(<= (* 2 x) 1) | ~(<= 1 (* 3 x))"], &["~(<= (* 2 x) 2) | ~(<= 1 (* 3 x))"]);
}

#[test]
fn farkas_takes_equations_with_either_sign_and_no_disequation() {
    judge_lemmas(farkas(&[1, 1]), &["~(= x 0) | (<= x 0)"], &["(= x 0) | (<= x 0)", "(p x) | (<= x 0)"]);
    judge_lemmas(farkas(&[-1, 1]), &["~(= x 0) | (<= 0 x)"], &["~(= x 0) | (< 0 x)"]);
    judge_lemmas(farkas(&[1]), &["~(= (* 2 x) 1)"], &["~(= (* 2 x) 2)", "(= (* 2 x) 1)"]);
}

#[test]
fn trichotomy_has_all_three_cases() {
    let wrong = ["(= x y) | (< x y)", "(= x y) | (< x y) | (< z x)", "~(= x y) | (< x y) | (< y x)", "(= a b)"];
    judge_lemmas(Rule::Trichotomy, &["(= x (f y)) | (< x (f y)) | (< (f y) x)"], &wrong);
}

#[test]
fn a_read_after_a_write_hits_or_misses() {
    let right = [
        "~(= i j) | (= (select (store a i v) j) v)",
        "(= j i) | (= (select a j) (select (store a i v) j))",
        "(= (select (store a i v) (+ i 1)) (select a (+ i 1)))",
    ];
    let wrong = [
        "(= i j) | (= (select (store a i v) j) v)",
        "(= (select (store a i v) j) (select a j))",
        "(= i j) | (= (select (store a i v) j) (select a i))",
        "(= i j) | (= (select (store a i v) j) (select b j))",
        "~(= i k) | (= (select (store a i v) j) v)",
    ];
    judge_lemmas(Rule::ReadOverWrite, &right, &wrong);
}

#[test]
fn the_witness_of_extensionality_is_fresh() {
    let wrong = [
        "(= a b) | ~(= (select a j) (select b j))",
        "(= a b) | ~(= (select a k) (select b i))",
        "(= a b) | ~(= (select a k) (select a k))",
        "(= a b) | ~(= (select a 0) (select b 0))",
        "(= A b) | ~(= (select A k) (select b k))",
        "(= a (store b k 0)) | ~(= (select a k) (select (store b k 0) k))",
    ];
    judge_after("(p j)", Rule::Extensionality, &["(= a b) | ~(= (select b k) (select a k))"], &wrong);
}

#[test]
fn each_rounding_has_its_own_laws() {
    let right = [
        "(= y 0) | (= x (+ (* (/ x y) y) (% x y)))",
        "(= x (+ (* 3 (div x 3)) (mod x 3)))",
        "~(< 0 y) | (< (% x y) y)",
        "~(< y 0) | (< (mod x y) (neg y))",
        "(= y 0) | ~(< (mod x y) 0)",
        "~(< y 0) | ~(< 0 (fmod x y))",
        "(= y 0) | (< x 0) | ~(< (% x y) 0)",
    ];
    let wrong = [
        "(= x (+ (* (/ x y) y) (% x y)))",
        "(= x (+ (* 0 (/ x 0)) (% x 0)))",
        "(= y 0) | (= x (+ (* (div x y) y) (% x y)))",
        "(< y 0) | (< (% x y) y)",
        "(= y 0) | ~(< (% x y) 0)",
        "(= y 0) | ~(< (fmod x y) 0)",
        "~(< y 0) | ~(< 0 (mod x y))",
        "(= y 0) | (< x 0) | ~(< (fmod x y) 0)",
        "(< (mod x 3) 2)",
    ];
    judge_lemmas(Rule::Division, &right, &wrong);
}

#[test]
fn a_product_of_naturals_is_natural() {
    let right = ["~(<= 0 (- x 1)) | ~(<= 0 y) | (<= y (* y x))", "(< x 0) | (< x 0) | (<= 0 (* x x))"];
    let wrong = [
        "~(<= 0 x) | ~(<= 0 y) | (< 0 (* x y))",
        "~(<= 0 x) | (<= 0 y) | (<= 0 (* x y))",
        "~(<= 0 x) | (<= 0 (* x y))",
        "(= x 0) | ~(<= 0 y) | (<= 0 (* x y))",
    ];
    judge_lemmas(Rule::Product, &right, &wrong);
}

#[test]
fn multiples_of_equations_add_up() {
    let wrong = [
        "~(= x y) | ~(= z 0) | (= (* x x) (+ (* y y) z))",
        "(= x y) | ~(= z 0) | (= (* x x) (- (* y y) (* 2 z)))",
        "~(= x y) | ~(= z 0) | ~(= (* x x) (- (* y y) (* 2 z)))",
        "~(<= x y) | ~(= z 0) | (= (* x x) (- (* y y) (* 2 z)))",
        "~(= x y) | (= (* x x) (* y y))",
    ];
    let rule = |sheet: &mut Sheet| Rule::Ideal(vec![sheet.term("(+ x y)"), sheet.term("2")]);
    judge(&[], rule, &["~(= x y) | ~(= z 0) | (= (* x x) (- (* y y) (* 2 z)))"], &wrong);
}
