//! Whole searches on random problems. Every proof is certified, and no two strategies, nor the model finder, may disagree.

use super::Source;
use crate::logic::{Input, Literal, Origin, Problem, Quantifier, Role, Sort, Term};
use crate::prover::finite_model::find_model;
use crate::prover::prepared::Prepared;
use crate::prover::saturation::schedule::{PLAIN, strategies};
use crate::prover::saturation::{Saturation, Strategy, Task, Verdict};
use crate::prover::{Budget, Limits, Options};

const STEPS: u64 = 8_000;

fn problem(source: &mut Source, mut literal: impl FnMut(&mut Source) -> Literal) -> Problem {
    let input = |index| {
        let mut formula = |source: &mut Source| {
            let Literal { atom, positive } = literal(source);
            if positive { atom } else { source.terms.not(atom) }
        };
        let literals: Vec<_> = (0..[1, 2, 2, 2, 3, 3][source.random.below(6)]).map(|_| formula(source)).collect();
        let body = source.terms.or(&literals);
        let variables = source.terms.free_variables(body).to_vec();
        let formula = source.terms.quantify(Quantifier::Forall, &variables, body);
        Input { name: "clause".into(), role: if index < 2 { Role::NegatedConjecture } else { Role::Axiom }, formula }
    };
    Problem { inputs: (0..14).map(input).collect() }
}

/// Whether the problem has a model, if any of the attempts finds out.
fn settle(source: &mut Source, problem: &Problem, attempts: &[(Strategy, bool)]) -> Option<bool> {
    let (terms, budget) = (&mut source.terms, || Budget::new(Limits { steps: STEPS, ..Limits::default() }));
    let prepared = Prepared::new(terms, problem);
    let mut answers = Vec::from_iter(find_model(terms, &prepared, &mut budget()).ok().flatten().map(|_| true));
    for &(strategy, fool_paramodulation) in attempts {
        let task = Task::new(terms, problem, &prepared.clauses, &Options { fool_paramodulation, ..Options::default() });
        match Saturation::new(terms, &task, strategy).run(terms, &task, &mut budget()) {
            Ok(Verdict::Refuted(proof)) => {
                prepared.refutation(proof).audit(terms, &Limits::default());
                answers.push(false);
            }
            Ok(Verdict::Saturated(_)) => answers.push(true),
            Ok(Verdict::GaveUp) | Err(_) => {}
        }
    }
    assert!(answers.windows(2).all(|pair| pair[0] == pair[1]), "{answers:?} from {attempts:?}");
    answers.pop()
}

fn assert_both_answers_are_common(answers: &[Option<bool>]) {
    for answer in [Some(true), Some(false)] {
        assert!(6 * answers.iter().filter(|&&other| other == answer).count() > answers.len(), "{answers:?}");
    }
}

#[test]
fn strategies_and_the_model_finder_agree() {
    let all: Vec<_> = strategies().map(|strategy| (strategy, true)).collect();
    let answer = |seed: usize| {
        let mut source = Source::new(seed as u64);
        let problem = problem(&mut source, |source| source.literal(seed % 3));
        let attempts: Vec<_> = all.iter().copied().cycle().skip(4 * seed).take(4).collect();
        settle(&mut source, &problem, &attempts)
    };
    assert_both_answers_are_common(&(0..120).map(answer).collect::<Vec<_>>());
}

#[test]
fn both_treatments_of_booleans_agree() {
    let answer = |seed| {
        let mut source = Source::new(seed);
        let outer = source.terms.declare("outer", &[Sort::BOOL, source.sort], Sort::BOOL, Origin::Declared);
        let problem = problem(&mut source, |source| {
            let literal = source.literal(0);
            let inner = match source.random.below(6) {
                0 | 1 => literal.atom,
                2 => source.terms.numbered_variable(9, Sort::BOOL),
                3 => Term::truth(literal.positive),
                _ => return literal,
            };
            let arg = source.term(0);
            Literal { atom: source.terms.apply(outer, &[inner, arg]), positive: source.random.below(2) == 0 }
        });
        settle(&mut source, &problem, &[(PLAIN, true), (PLAIN, false)])
    };
    assert_both_answers_are_common(&(0..60).map(answer).collect::<Vec<_>>());
}
