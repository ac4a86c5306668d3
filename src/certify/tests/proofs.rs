//! Proofs as a whole, and lemmas by induction.

use super::{Sheet, cases, farkas};
use crate::certify::{Flaw, Verdict, check};
use crate::logic::{Calculus, Induction, Literal, Op, Rule, StepId};

impl Sheet {
    fn verdict(&self, lemmas: &[Induction]) -> Verdict {
        check(&self.terms, &self.inputs, &self.proof, lemmas, &|| false)
    }

    /// Ends the proof.
    fn contradict(&mut self) {
        let premises = [self.input("s"), self.input("~s")];
        self.add(Rule::Propagation, &premises, "");
    }
}

fn wrong_step(verdict: Verdict) -> Option<usize> {
    match verdict {
        Verdict::Wrong(flaw) => flaw.step,
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_proof_ends_in_the_empty_clause() {
    let mut sheet = Sheet::new();
    assert_eq!(wrong_step(sheet.verdict(&[])), None);
    sheet.input("t");
    assert_eq!(wrong_step(sheet.verdict(&[])), None);
    sheet.contradict();
    assert_eq!(sheet.verdict(&[]), Verdict::Certified);
}

#[test]
fn premises_come_before_their_step() {
    for premise in [0, 1, 7] {
        let mut sheet = Sheet::new();
        sheet.add(Rule::Propagation, &[StepId(premise)], "");
        sheet.add(Rule::Propagation, &[StepId(0)], "");
        assert_eq!(wrong_step(sheet.verdict(&[])), Some(0));
    }
}

#[test]
fn a_name_is_not_fresh_if_a_later_input_has_it() {
    let mut sheet = Sheet::new();
    let premises = [sheet.add(Rule::Saturation(Calculus::Naming), &[], "(= x k)"), sheet.input("~(= x k)")];
    sheet.add(Rule::Propagation, &premises, "");
    assert_eq!(wrong_step(sheet.verdict(&[])), Some(0));
}

#[test]
fn a_wrong_step_asks_for_a_bug_report() {
    let message = Flaw { lemma: None, step: Some(2), reason: "it has a binder" }.to_string();
    assert!(message.contains("at step 3: it has a binder") && message.contains("please report"), "{message}");
}

#[test]
fn a_product_too_large_to_compare_is_unchecked_and_hides_no_wrong_step() {
    let mut sheet = Sheet::new();
    let power = "x ".repeat(30);
    sheet.add(farkas(&[1]), &[], &format!("(<= (* y {power}) (* {power} y))"));
    sheet.contradict();
    assert_eq!(sheet.verdict(&[]), Verdict::Unchecked);
    sheet.add(Rule::Congruence, &[], "");
    assert_eq!(wrong_step(sheet.verdict(&[])), Some(4));
}

#[test]
fn deep_terms_need_no_stack_and_the_check_stops_when_told() {
    let mut sheet = Sheet::new();
    let (f, zero) = (sheet.heads["f"], sheet.term("0"));
    let [left, right] =
        ["x", "y"].map(|name| (0..20_000).fold(sheet.term(name), |term, _| sheet.terms.make(f, &[term])));
    let clause = vec![sheet.clause("~(= x y)")[0], Literal::holds(sheet.terms.equal(left, right))];
    sheet.proof.push(clause, Rule::Congruence, Vec::new());
    let sum = (0..20_000).fold(left, |sum, _| sheet.terms.make(Op::Add, &[sum, zero]));
    let clause = vec![Literal::holds(sheet.terms.make(Op::LessEq, &[sum, left]))];
    sheet.proof.push(clause, Rule::Saturation(Calculus::Comparison), Vec::new());
    sheet.contradict();
    assert_eq!(sheet.verdict(&[]), Verdict::Certified);
    assert_eq!(check(&sheet.terms, &sheet.inputs, &sheet.proof, &[], &|| true), Verdict::Unchecked);
}

/// A lemma about `X`, which borrows the sheet's proof.
fn lemma(sheet: &mut Sheet, &[measure, claim, step, conclusion]: &[&str; 4]) -> Induction {
    let [variable, measure, claim, step, conclusion] =
        ["X", measure, claim, step, conclusion].map(|text| sheet.term(text));
    let (inputs, proof) = (sheet.inputs.clone(), sheet.proof.clone());
    Induction { variables: vec![variable], measure, claim, step, conclusion, inputs, proof }
}

const STEP: &str = "(forall X (=> (forall Y (=> (and (<= 0 X) (< Y X)) (p Y))) (p X)))";
const LEMMA: [&str; 4] = ["X", "(p X)", STEP, "(forall X (p X))"];

#[test]
fn induction_fits_its_schema() {
    let with_step = |step| ["X", "(p X)", step, "(forall X (p X))"];
    let wrong = [
        with_step("(forall X (=> (forall Y (=> (< Y X) (p Y))) (p X)))"),
        with_step("(forall X (=> (forall Y (=> (and (<= 0 X) (<= Y X)) (p Y))) (p X)))"),
        with_step("(forall X (=> (forall X (=> (and (<= 0 X) (< X X)) (p X))) (p X)))"),
        with_step("(forall X (=> (forall S (=> (and (<= 0 X) S) S)) (p X)))"),
        with_step("true"),
        ["(neg X)", "(p X)", STEP, "(forall X (p X))"],
        ["X", "(p X)", STEP, "(forall X (p (f X)))"],
        [
            "X",
            "(< X Y)",
            "(forall X (=> (forall Y (=> (and (<= 0 X) (< Y X)) (< Y Y))) (< X Y)))",
            "(forall X (< X Y))",
        ],
    ];
    for (case, is_right) in cases(&[LEMMA], &wrong) {
        let mut sheet = Sheet::new();
        sheet.contradict();
        let lemma = lemma(&mut sheet, case);
        let verdict = sheet.verdict(&[lemma]);
        let is_rejected = matches!(verdict, Verdict::Wrong(Flaw { lemma: Some(0), step: None, .. }));
        assert!(if is_right { verdict == Verdict::Certified } else { is_rejected }, "{case:?}: {verdict:?}");
    }
}

#[test]
fn the_proof_of_each_lemma_is_replayed() {
    let mut sheet = Sheet::new();
    sheet.contradict();
    let mut lemmas = [lemma(&mut sheet, &LEMMA), lemma(&mut sheet, &LEMMA)];
    lemmas[1].proof.steps[2].premises.pop();
    assert!(matches!(sheet.verdict(&lemmas), Verdict::Wrong(Flaw { lemma: Some(1), step: Some(2), .. })));
}
