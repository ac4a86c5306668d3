//! Normal forms and elimination against evaluation in random models.

use crate::certify::literals::Lit;
use crate::certify::replay::Checker;
use crate::logic::random::{Features, Generator};
use crate::logic::{Literal, Op, Origin, Polynomial, Sort, Term, Terms, Value, evaluate};
use crate::number::Integer;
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

/// Products of a given size, in each of the three measures that are limited: degree, summands and bits.
fn products(terms: &mut Terms, [degree, summands, bits]: [usize; 3]) -> [Term; 3] {
    let unknowns: Vec<_> = (0..summands).map(|_| terms.fresh_constant("x", Sort::INT, Origin::Declared)).collect();
    let sum = terms.make(Op::Add, &unknowns);
    let power_of_two = (0..(bits - 2).ilog2() + 1)
        .rev()
        .fold(Integer::ONE, |power, bit| &(&power * &power) * &Integer::from(1 + ((bits - 2) >> bit & 1) as i64));
    let large = terms.int(power_of_two);
    [vec![unknowns[0]; degree], vec![unknowns[0], sum], vec![large, unknowns[0]]]
        .map(|factors| terms.make(Op::Mul, &factors))
}

#[test]
fn the_checker_multiplies_out_exactly_the_products_that_the_prover_does() {
    let limits = [24, 1_000, 1 << 20];
    for (sizes, is_too_large) in [(limits, false), (limits.map(|limit| limit + 1), true)] {
        let mut terms = Terms::new();
        for product in products(&mut terms, sizes) {
            assert_eq!(Polynomial::of(&terms, product) == Polynomial::factor(product), is_too_large);
            let own = Checker::new(terms.clone(), &|| false).polynomial(product).unwrap();
            assert_eq!(own == crate::certify::polynomial::Polynomial::unknown(product), is_too_large);
        }
    }
}
