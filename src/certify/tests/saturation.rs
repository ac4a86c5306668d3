//! The rules of the saturation prover.

use super::{Sheet, cases, judge, judge_after, judge_lemmas};
use crate::logic::{Calculus, Inference, Rule};

/// Each premise comes with its instance.
#[track_caller]
fn infer(kind: Inference, premises: &[(&str, &str)], right: &[&str], wrong: &[&str]) {
    let rule = |sheet: &mut Sheet| {
        Rule::Saturation(Calculus::Inference(kind, premises.iter().map(|(_, values)| sheet.instance(values)).collect()))
    };
    judge(&premises.iter().map(|(premise, _)| *premise).collect::<Vec<_>>(), rule, right, wrong);
}

#[test]
fn resolution_needs_its_unifier() {
    let premises = [("(p X) | (< X Y)", "X: (f Z)"), ("~(p (f X)) | s", "X: Z")];
    infer(Inference::Resolution, &premises, &["(< (f Z) Y) | s"], &["(< (f Z) Y)", "(< Z Y) | s", "s"]);
    infer(Inference::Resolution, &[("(p X)", "X: x"), ("~(p y)", "")], &["~(= x y)"], &[""]);
}

#[test]
fn superposition_replaces_equals_and_keeps_the_side_literals() {
    let premises = [("(= (f X) X) | s", "X: x"), ("(p (f (f (f (f (f x))))))", "")];
    infer(Inference::Superposition, &premises, &["(p (f (f (f (f x))))) | s", "(p x) | s"], &["(p x)", "(p y) | s"]);
    infer(Inference::Demodulation, &[("~(= (f x) y)", ""), ("(= x z)", "")], &["~(= y (f z))"], &["(= y (f z))", ""]);
}

#[test]
fn factoring_and_equality_resolution_have_one_premise() {
    infer(Inference::Factoring, &[("(p X) | (p y)", "X: y")], &["(p y)"], &["(p X)", ""]);
    infer(Inference::EqualityResolution, &[("~(= X x) | (p X)", "X: x")], &["(p x)"], &["(p X)"]);
    infer(Inference::EqualityFactoring, &[("(= x y) | (= x z)", "")], &["~(= y z) | (= x z)"], &["(= x z)"]);
}

#[test]
fn fool_paramodulation_keeps_the_other_truth_value() {
    let premise = [("(p (g s))", "")];
    infer(
        Inference::FoolParamodulation,
        &premise,
        &["(p (g true)) | ~s", "(p (g true)) | (= s false)"],
        &["(p (g true))", "(p (g true)) | s"],
    );
    infer(Inference::Tautology, &[], &["(= S true) | (= S false)"], &["(= S true) | (= T false)"]);
}

#[test]
fn an_inference_has_one_instance_for_each_premise() {
    judge(&["s"], |_| Rule::Saturation(Calculus::Inference(Inference::Simplification, vec![])), &[], &["s"]);
}

#[test]
fn a_component_has_a_fresh_name() {
    let wrong = ["~t | (p X)", "s | (p X)", "~s | ~s", "~s | (p (g s))", "~(p x) | (p X)", "~S | t", "~true", ""];
    judge_after("t", Rule::Saturation(Calculus::Component), &["~s | (p X) | (< X 0)"], &wrong);
}

#[test]
fn a_term_has_a_fresh_name() {
    let wrong = ["(= (f x) y)", "(= (f X) k)", "(= (+ k 1) k)", "(= k k)", "(= x 1)", "(= x (f 0))", "~(= x k)"];
    judge_after("(p y)", Rule::Saturation(Calculus::Naming), &["(= (f x) k)"], &wrong);
}

#[test]
fn splitting_needs_components_with_their_variables_apart() {
    let whole = "u | (p X) | (< Y Z)";
    let right = [(whole, ["", "I: Y, J: Z"], "u | s | t")];
    let wrong = [
        (whole, ["", "I: Y, J: Z"], "s | t"),
        (whole, ["", "I: Y, J: Z"], "u | s"),
        (whole, ["", "I: Z, J: Y"], "u | s | t"),
        ("(p X) | (< X Z)", ["", "I: X, J: Z"], "s | t"),
        ("(p X) | (< Y Y)", ["", "I: Y, J: Y"], "s | t"),
        ("(p 0) | (< Y Z)", ["X: 0", "I: Y, J: Z"], "s | t"),
        ("(p X) | (< Y Z) | (< X 0)", ["", "I: Y, J: Z"], "s | t | (< X 0)"),
    ];
    for (case @ (whole, renamings, clause), is_right) in cases(&right, &wrong) {
        let mut sheet = Sheet::new();
        let whole = sheet.input(whole);
        let names =
            ["~s | (p X)", "~t | (< I J)"].map(|text| sheet.add(Rule::Saturation(Calculus::Component), &[], text));
        let renamings = renamings.map(|renaming| sheet.instance(renaming)).to_vec();
        sheet.add(Rule::Saturation(Calculus::Split(renamings)), &[whole, names[0], names[1]], clause);
        sheet.expect(is_right, case);
    }
}

#[test]
fn splitting_takes_no_other_clause_for_a_definition() {
    judge(&["(p X)", "~s | (p X)"], |_| Rule::Saturation(Calculus::Split(vec![vec![]])), &[], &["s"]);
}

#[test]
fn normalisation_keeps_or_weakens_each_literal() {
    let from = |premise, right, wrong| judge(&[premise], |_| Rule::Saturation(Calculus::Normalisation), right, wrong);
    from("(p (+ X 1 -1)) | (< 1 0) | (= (* 2 X) 1) | ~(= a a)", &["(p X)"], &["", "(p (+ X 1))", "~(p X)"]);
    from("(< (* 2 X) 3)", &["(<= X 1)", "(<= X 5)", "~(= X 2)"], &["(<= X 0)", "(= X 1)", "(<= Y 1)"]);
    from("(= (f (* (+ x 1) 2)) 0)", &["(<= (f (+ x x 2)) 0)"], &["(<= (f (+ x 2)) 0)"]);
}

#[test]
fn comparisons_that_cannot_all_be_false() {
    let right = [
        "~(< X Y) | ~(<= Y Z) | (< X Z)",
        "~(<= X Y) | ~(<= Y X) | (= X Y)",
        "~(= (* 2 x) y) | ~(< y (* 3 z)) | ~(<= z 0) | (< x 0)",
        "~(= (- 0 x) y) | ~(< 0 y) | (< x 0)",
    ];
    let wrong = [
        "~(<= X Y) | ~(<= Y Z) | (< X Z)",
        "~(<= X Y) | (= X Y)",
        "~(= (- 0 x) y) | ~(< 0 y) | (< 0 x)",
        "(= x y) | (= y z) | (= x z)",
        "(p x)",
    ];
    judge_lemmas(Rule::Saturation(Calculus::Comparison), &right, &wrong);
}

#[test]
fn the_array_axioms_are_over_variables() {
    let right = ["(= (select (store A I V) I) V)", "(= I J) | (= (select (store A I V) J) (select A J))"];
    let wrong = ["(= (select (store A I V) J) V)", "(= I J) | (= (select (store A I V) J) (select B J))"];
    judge_lemmas(Rule::Saturation(Calculus::ArrayAxiom), &right, &wrong);
}

#[test]
fn the_extensionality_axiom_has_a_fresh_function_of_both_arrays() {
    let (rule, axiom) =
        (Rule::Saturation(Calculus::ExtensionalityAxiom), "(= A B) | ~(= (select A (d A B)) (select B (d A B)))");
    let wrong = ["(= A B) | ~(= (select A (d A A)) (select B (d A A)))", "(= A B) | ~(= (select A I) (select B I))"];
    judge_lemmas(rule.clone(), &[axiom], &wrong);
    judge_after("(p (d a b))", rule, &[], &[axiom]);
}
