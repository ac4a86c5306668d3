//! Constructors that simplify at the top, given simplified arguments.

use crate::logic::{Op, Polynomial, Quantifier, Sort, Term, Terms};
use crate::number::Integer;
use rustc_hash::FxHashSet;

/// Flattening larger junctions into their parents would copy a long path condition at each of its steps.
const MAX_FLATTENED: usize = 16;

pub fn make(terms: &mut Terms, op: Op, args: &[Term]) -> Term {
    match (op, args) {
        (Op::Not, &[formula]) => not(terms, formula),
        (Op::And | Op::Or, _) => junction(terms, op, args),
        (Op::Implies, &[premise, conclusion]) => {
            let refuted = not(terms, premise);
            junction(terms, Op::Or, &[refuted, conclusion])
        }
        (Op::Eq, &[left, right]) => equal(terms, left, right),
        (Op::Less | Op::LessEq, &[left, right]) => match distance(terms, left, right) {
            Some(distance) => Term::truth(distance.is_negative() || (op == Op::LessEq && distance.is_zero())),
            None => terms.make(op, args),
        },
        (Op::Ite, &[condition, then, otherwise]) => ite(terms, condition, then, otherwise),
        (Op::Store, &[array, index, element]) => store(terms, array, index, element),
        _ => terms.make_normal(op, args),
    }
}

pub fn quantify(terms: &mut Terms, quantifier: Quantifier, variables: &[Term], body: Term) -> Term {
    let used: Vec<_> =
        variables.iter().copied().filter(|variable| terms.free_variables(body).contains(variable)).collect();
    terms.quantify(quantifier, &used, body)
}

fn not(terms: &mut Terms, formula: Term) -> Term {
    match terms.op(formula) {
        Op::True | Op::False => Term::truth(formula == Term::FALSE),
        Op::Not => terms.args(formula)[0],
        _ => terms.not(formula),
    }
}

fn junction(terms: &mut Terms, op: Op, args: &[Term]) -> Term {
    let (neutral, absorbing) = (Term::truth(op == Op::And), Term::truth(op == Op::Or));
    let mut seen = FxHashSet::default();
    let mut parts = Vec::new();
    for arg in args {
        let is_flattened = terms.op(*arg) == op && terms.args(*arg).len() <= MAX_FLATTENED;
        let inner = if is_flattened { terms.args(*arg) } else { std::slice::from_ref(arg) };
        parts.extend(inner.iter().filter(|&&part| part != neutral && seen.insert(part)));
    }
    let is_absorbed =
        |&part: &Term| part == absorbing || (terms.op(part) == Op::Not && seen.contains(&terms.args(part)[0]));
    if parts.iter().any(is_absorbed) { absorbing } else { terms.make(op, &parts) }
}

/// `left - right`, if that is a constant.
fn distance(terms: &Terms, left: Term, right: Term) -> Option<Integer> {
    match (terms.numeral(left), terms.numeral(right)) {
        (Some(left), Some(right)) => Some(left - right),
        _ if left == right => Some(Integer::ZERO),
        (None, None) if [left, right].iter().any(|&side| terms.op(side) == Op::Add) => {
            Polynomial::difference(terms, left, right).as_constant()
        }
        _ => None,
    }
}

fn known_equality(terms: &Terms, left: Term, right: Term) -> Option<bool> {
    match terms.sort(left) {
        _ if left == right => Some(true),
        Sort::INT => distance(terms, left, right).map(|distance| distance.is_zero()),
        _ => None,
    }
}

fn equal(terms: &mut Terms, left: Term, right: Term) -> Term {
    match (left, right) {
        (Term::TRUE, other) | (other, Term::TRUE) => other,
        (Term::FALSE, other) | (other, Term::FALSE) => not(terms, other),
        _ => known_equality(terms, left, right).map_or_else(|| terms.equal(left, right), Term::truth),
    }
}

fn ite(terms: &mut Terms, condition: Term, then: Term, otherwise: Term) -> Term {
    if terms.op(condition) == Op::Not {
        return ite(terms, terms.args(condition)[0], otherwise, then);
    }
    let branch = |term: Term, position: usize| match terms.args(term) {
        args if terms.op(term) == Op::Ite && args[0] == condition => args[position],
        _ => term,
    };
    match (condition, branch(then, 1), branch(otherwise, 2)) {
        (Term::TRUE, only, _) | (Term::FALSE, _, only) => only,
        (_, then, otherwise) if then == otherwise => then,
        (_, Term::TRUE, otherwise) => junction(terms, Op::Or, &[condition, otherwise]),
        (_, then, Term::FALSE) => junction(terms, Op::And, &[condition, then]),
        (_, Term::FALSE, otherwise) => {
            let negated = not(terms, condition);
            junction(terms, Op::And, &[negated, otherwise])
        }
        (_, then, Term::TRUE) => make(terms, Op::Implies, &[condition, then]),
        (_, then, otherwise) => terms.ite(condition, then, otherwise),
    }
}

fn store(terms: &mut Terms, array: Term, index: Term, element: Term) -> Term {
    let array = match (terms.op(array), terms.args(array)) {
        (Op::Store, &[older, written, _]) if written == index => older,
        _ => array,
    };
    if terms.op(element) == Op::Select && terms.args(element) == [array, index] {
        return array;
    }
    terms.make(Op::Store, &[array, index, element])
}
