use super::{Evaluator, Inexact, evaluate};
use crate::logic::random::{Features, Generator};
use crate::logic::{Model, Op, Problem, Quantifier, Simplifier, Sort, Term, Terms, Value};

/// Beyond every number at which a small random formula can change its mind, periods aside.
const RADIUS: i64 = 120;

#[test]
fn elimination_agrees_with_trying_each_value() {
    let mut decided = 0;
    for seed in 0..400 {
        let mut generator =
            Generator::new(seed, Features { tables: true, quantifiers: seed % 2 == 0, ..Features::default() });
        let variable = generator.terms.fresh_variable("v", Sort::INT);
        let (body, model) = (generator.formula_over(variable, 2), generator.model());
        let mut evaluator = Evaluator::new(&generator.terms, &model, &Problem::default()).with_fuel(200_000);
        let Ok(found) = evaluator.eliminate(&[variable], body, true) else { continue };
        let mut evaluator = evaluator.with_fuel(u64::MAX);
        decided += 1;
        match found {
            Some(witness) => assert_eq!(evaluator.value_at(&witness, body), Ok(Value::Bool(true)), "seed {seed}"),
            None => {
                for value in -RADIUS..=RADIUS {
                    let truth = evaluator.value_at(&[(variable, Value::Int(value.into()))], body);
                    assert_eq!(truth, Ok(Value::Bool(false)), "seed {seed} at {value}");
                }
            }
        }
    }
    assert!(decided > 200, "only {decided} were decided");
}

#[test]
fn a_range_leaves_out_no_witness() {
    for seed in 0..300 {
        let mut generator = Generator::new(seed, Features { tables: true, products: true, ..Features::default() });
        let variable = generator.terms.fresh_variable("v", Sort::INT);
        let (body, model) = (generator.formula_over(variable, 2), generator.model());
        let mut evaluator = Evaluator::new(&generator.terms, &model, &Problem::default());
        for wanted in [false, true] {
            if evaluator.witness(&[variable], body, wanted) == Ok(None) {
                let mut truths =
                    (-20..=20).map(|value| evaluator.value_at(&[(variable, Value::Int(value.into()))], body));
                assert!(truths.all(|truth| truth == Ok(Value::Bool(!wanted))), "seed {seed}");
            }
        }
    }
}

#[test]
fn simplifying_keeps_the_value() {
    for seed in 0..400 {
        let mut generator =
            Generator::new(seed, Features { tables: true, products: true, quantifiers: true, lets: true });
        let formula = generator.formula(3);
        let simplified = Simplifier::default().simplify(&mut generator.terms, formula);
        for _ in 0..5 {
            let model = generator.model();
            assert_eq!(
                evaluate(&generator.terms, &model, formula),
                evaluate(&generator.terms, &model, simplified),
                "seed {seed}"
            );
        }
    }
}

/// `∀n. ∃k. n = multiple(k) ∨ n = multiple(k) + 1`.
fn covers_all_numbers(multiple: impl Fn(&mut Terms, Term) -> Term) -> Result<Value, Inexact> {
    let mut terms = Terms::new();
    let [n, k] = ["n", "k"].map(|name| terms.fresh_variable(name, Sort::INT));
    let summands = [multiple(&mut terms, k), terms.int(1)];
    let cases = [summands[0], terms.make(Op::Add, &summands)].map(|value| terms.equal(n, value));
    let body = terms.or(&cases);
    let inner = terms.quantify(Quantifier::Exists, &[k], body);
    let formula = terms.quantify(Quantifier::Forall, &[n], inner);
    evaluate(&terms, &Model::default(), formula)
}

#[test]
fn alternating_quantifiers_are_decided_or_left_alone() {
    let times = |factor: i64| {
        move |terms: &mut Terms, k| {
            let factor = terms.int(factor);
            terms.make(Op::Mul, &[factor, k])
        }
    };
    assert_eq!(covers_all_numbers(times(2)), Ok(Value::Bool(true)));
    assert_eq!(covers_all_numbers(times(3)), Ok(Value::Bool(false)));
    assert_eq!(covers_all_numbers(|terms, k| terms.make(Op::Mul, &[k, k])), Err(Inexact));
}
