//! Normal forms and elimination against evaluation in random models.

use crate::certify::literals::Lit;
use crate::certify::replay::Checker;
use crate::logic::random::{Features, Generator};
use crate::logic::{Literal, Value, evaluate};
use rustc_hash::FxHashMap;

#[test]
fn literals_with_one_normal_form_have_one_value() {
    let mut generator = Generator::new(0, Features { tables: true, products: true, ..Features::default() });
    let atoms: Vec<_> = (0..4_000).map(|_| generator.formula(0)).collect();
    let models: Vec<_> = (0..12).map(|_| generator.model()).collect();
    let mut checker = Checker::new(generator.terms, &|| false);
    let mut values = FxHashMap::default();
    values.insert(Lit::TRUE, vec![true; models.len()]);
    for &atom in &atoms {
        let normal = checker.normal_term(atom).unwrap();
        for positive in [true, false] {
            let holds = |model| evaluate(&checker.terms, model, atom) == Ok(Value::Bool(positive));
            let own: Vec<_> = models.iter().map(holds).collect();
            let lit = checker.lit(Literal { atom: normal, positive }).unwrap();
            assert_eq!(*values.entry(lit).or_insert_with(|| own.clone()), own, "{atom:?}");
        }
    }
    assert!(values.len() < 2 * atoms.len() - 1_000, "{} normal forms", values.len());
}

#[test]
fn accepted_comparisons_hold_in_every_model() {
    let mut generator = Generator::new(1, Features::default());
    let mut literal = |number: usize| Literal { atom: generator.formula(0), positive: number.is_multiple_of(3) };
    let literals: Vec<_> = (0..4_000).map(&mut literal).collect();
    let models: Vec<_> = (0..150).map(|_| generator.model()).collect();
    let mut checker = Checker::new(generator.terms, &|| false);
    let accepted: Vec<_> = literals.chunks(4).filter(|clause| checker.comparison(clause).is_ok()).collect();
    for (clause, model) in accepted.iter().flat_map(|clause| models.iter().map(move |model| (clause, model))) {
        let holds =
            |literal: &Literal| evaluate(&checker.terms, model, literal.atom) == Ok(Value::Bool(literal.positive));
        assert!(clause.iter().any(holds), "{clause:?}");
    }
    assert!((100..900).contains(&accepted.len()), "{} accepted", accepted.len());
}
