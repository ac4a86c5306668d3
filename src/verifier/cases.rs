//! Takes a goal apart into formulas whose conjunction it is. One search for all of them drags the lemmas of each through the
//! others, which smothers proofs about products and quantifiers.

use crate::logic::{Op, Quantifier, Sort, Term, Terms};

const MAX_CASES: usize = 12;
const MAX_DEPTH: usize = 8;

/// Just the formula, if it has no parts or too many.
pub fn cases(terms: &mut Terms, formula: Term) -> Vec<Term> {
    split(terms, formula, MAX_DEPTH)
}

fn split(terms: &mut Terms, formula: Term, depth: usize) -> Vec<Term> {
    let Some(depth) = depth.checked_sub(1) else { return vec![formula] };
    let cases: Vec<_> = match (terms.op(formula), &terms.owned_args(formula)[..]) {
        (Op::And, parts) if parts.len() <= MAX_CASES => {
            parts.iter().flat_map(|&part| split(terms, part, depth)).collect()
        }
        (Op::Implies, &[premise, conclusion]) => {
            split(terms, conclusion, depth).into_iter().map(|case| terms.implies(premise, case)).collect()
        }
        (Op::Eq, &[left, right]) if terms.sort(left) == Sort::BOOL => {
            let directions = [terms.implies(left, right), terms.implies(right, left)];
            directions.into_iter().flat_map(|direction| split(terms, direction, depth)).collect()
        }
        (Op::Quantified(Quantifier::Forall), [variables @ .., body]) => split(terms, *body, depth)
            .into_iter()
            .map(|case| terms.quantify(Quantifier::Forall, variables, case))
            .collect(),
        _ => return vec![formula],
    };
    if cases.len() <= MAX_CASES { cases } else { vec![formula] }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::evaluate;
    use crate::logic::random::{Features, Generator};

    #[test]
    fn the_cases_together_say_what_the_formula_says() {
        let mut splits = 0;
        for seed in 0..300 {
            let mut generator = Generator::new(seed, Features { quantifiers: true, ..Features::default() });
            let formula = generator.formula(3);
            let cases = cases(&mut generator.terms, formula);
            splits += usize::from(cases.len() > 1);
            let together = generator.terms.and(&cases);
            for _ in 0..5 {
                let model = generator.model();
                let [whole, parts] = [formula, together].map(|term| evaluate(&generator.terms, &model, term));
                assert!(whole.is_err() || parts.is_err() || whole == parts, "seed {seed}");
            }
        }
        assert!(splits > 30, "{splits}");
    }
}
