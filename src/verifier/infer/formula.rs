//! Takes guesses apart and changes them. Terms are shared, so no walk here may visit a subterm once for each path to it.

use super::tidy::{junction, negate, tidy};
use crate::logic::{Op, Polynomial, Quantifier, Sort, Term, Terms};
use rustc_hash::FxHashMap;

const MOST_CLAUSES: usize = 16;
const MOST_VARIANTS: usize = 20;

/// A disjunction of tidy formulas.
pub type Clause = Vec<Term>;

/// The summands' factors.
pub fn factors(polynomial: &Polynomial) -> impl Iterator<Item = Term> {
    polynomial.summands().iter().flat_map(|(monomial, _)| monomial.factors()).copied()
}

pub fn shifted(terms: &mut Terms, term: Term, offset: i64) -> Term {
    Polynomial::of(terms, term).offset(offset.into()).to_term(terms)
}

pub fn compare(terms: &mut Terms, op: Op, left: Term, right: Term) -> Term {
    let atom = terms.make(op, &[left, right]);
    tidy(terms, atom)
}

fn contains(terms: &Terms, term: Term, is_sought: impl Fn(Op) -> bool) -> bool {
    terms.subterms([term]).into_iter().any(|part| is_sought(terms.op(part)))
}

pub fn is_quantified(terms: &Terms, term: Term) -> bool {
    contains(terms, term, |op| matches!(op, Op::Quantified(_)))
}

/// Whether it is made of variables, numerals and operators, with no array, function or quantifier.
pub fn is_scalar(terms: &Terms, term: Term) -> bool {
    !contains(terms, term, |op| matches!(op, Op::Select | Op::Store | Op::Apply(_) | Op::Quantified(_)))
}

/// Puts `new` wherever `old` stands. The result is not tidy.
pub fn exchange(terms: &mut Terms, term: Term, old: Term, new: Term) -> Term {
    terms.replace(term, &FxHashMap::from_iter([(old, new)]))
}

/// Replaces free variables.
pub fn instance(terms: &mut Terms, term: Term, values: &[(Term, Term)]) -> Term {
    let substituted = terms.substitute(term, &values.iter().copied().collect());
    tidy(terms, substituted)
}

/// The first few clauses of a tidy formula. The variables of its outer universal quantifiers are left free.
pub fn clauses(terms: &mut Terms, formula: Term) -> Vec<Clause> {
    shared_clauses(terms, formula, &mut FxHashMap::default())
}

fn shared_clauses(terms: &mut Terms, formula: Term, done: &mut FxHashMap<Term, Vec<Clause>>) -> Vec<Clause> {
    if let Some(known) = done.get(&formula) {
        return known.clone();
    }
    let args = terms.owned_args(formula);
    let mut found = match (terms.op(formula), &args[..]) {
        (Op::Quantified(Quantifier::Forall), [.., body]) => shared_clauses(terms, *body, done),
        (Op::And, parts) => parts.iter().flat_map(|&part| shared_clauses(terms, part, done)).collect(),
        (Op::Or, parts) => parts.iter().fold(vec![Vec::new()], |so_far: Vec<Clause>, &part| {
            let own = shared_clauses(terms, part, done);
            let joined = so_far.iter().flat_map(|left| own.iter().map(move |right| [&left[..], right].concat()));
            joined.take(MOST_CLAUSES).collect()
        }),
        (Op::Eq, &[left, right]) if terms.sort(left) == Sort::BOOL => {
            let directions = [(left, right), (right, left)].map(|(premise, conclusion)| {
                let parts = [negate(terms, premise), conclusion];
                junction(terms, Op::Or, &parts)
            });
            directions.into_iter().flat_map(|direction| shared_clauses(terms, direction, done)).collect()
        }
        _ => vec![vec![formula]],
    };
    found.truncate(MOST_CLAUSES);
    done.insert(formula, found.clone());
    found
}

/// The term with no element overwritten: as it is, and as it reads in each case of its conditional values.
pub fn variants(terms: &mut Terms, term: Term) -> Vec<Term> {
    let (mut found, mut open) = (Vec::new(), vec![term]);
    for _ in 0..MOST_VARIANTS {
        let Some(next) = open.pop() else { break };
        let is_fork = |&part: &Term| matches!(terms.op(part), Op::Ite | Op::Store) && terms.sort(part) != Sort::BOOL;
        let forks: Vec<_> = terms.subterms([next]).into_iter().filter(is_fork).collect();
        let on_arrays = forks.iter().rfind(|&&fork| terms.array_parts(terms.sort(fork)).is_some());
        if on_arrays.is_none() && !found.contains(&next) {
            found.push(next);
        }
        match on_arrays.or(forks.last()).copied() {
            None => {}
            Some(fork) => {
                let cases = if terms.op(fork) == Op::Ite { 1..3 } else { 0..1 };
                open.extend(cases.map(|case| exchange(terms, next, fork, terms.args(fork)[case])));
            }
        }
    }
    found
}

/// Copies a term between two banks that have the same sorts and symbols. `done` starts as the values of the
/// free variables.
pub fn import(from: &Terms, to: &mut Terms, term: Term, done: &mut FxHashMap<Term, Term>) -> Term {
    if let Some(&copy) = done.get(&term) {
        return copy;
    }
    let copy = match from.op(term) {
        Op::True | Op::False => term,
        Op::Numeral(_) => to.int(from.numeral(term).cloned().unwrap_or_default()),
        Op::Variable(_) => to.fresh_variable("k", from.sort(term)),
        op => {
            let args: Vec<_> = from.args(term).iter().map(|&arg| import(from, to, arg, done)).collect();
            to.make(op, &args)
        }
    };
    done.insert(term, copy);
    copy
}
