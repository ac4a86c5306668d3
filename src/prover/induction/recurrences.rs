//! Lemmas for facts that relate a function or an array to itself, such as `a[k] ≤ a[k + 1]` for each `k` in a range.

use super::guesses::conjuncts;
use super::laws::at_most;
use super::{Context, Guess};
use crate::logic::{Literal, Op, Polynomial, Quantifier, Role, Sort, Substitution, Term, Terms};
use crate::number::Integer;
use crate::prover::prepared::Prepared;

/// In one clause.
const MAX_READS: usize = 12;
const MAX_CHAINS: usize = 4;
const MAX_GOAL_GUESSES: usize = 6;

/// Whether the clause has one variable, an integer, and reads one function or array at two places that depend on it.
pub fn is_recurrence(terms: &Terms, clause: &[Literal]) -> bool {
    if only_variable(terms, clause).is_none() {
        return false;
    }
    let open = terms.open_subterms(clause.iter().map(|literal| literal.atom));
    let reads: Vec<_> = open.into_iter().filter(|&term| is_read(terms, term)).take(MAX_READS).collect();
    let is_index = |arg: Term| {
        let is_arithmetic = terms.open_subterms([arg]).into_iter().all(|part| !is_read(terms, part));
        terms.sort(arg) == Sort::INT && !terms.is_ground(arg) && is_arithmetic
    };
    let are_neighbours = |one: Term, other: Term| {
        let mut pairs = terms.args(one).iter().zip(terms.args(other));
        terms.op(one) == terms.op(other) && pairs.all(|(&a, &b)| a == b || (is_index(a) && is_index(b)))
    };
    (0..reads.len()).any(|at| reads[..at].iter().any(|&other| are_neighbours(reads[at], other)))
}

fn is_read(terms: &Terms, term: Term) -> bool {
    matches!(terms.op(term), Op::Apply(_) | Op::Select)
}

fn only_variable(terms: &Terms, clause: &[Literal]) -> Option<Term> {
    let mut variables = clause.iter().flat_map(|literal| terms.free_variables(literal.atom)).copied();
    variables.next().filter(|&first| terms.sort(first) == Sort::INT && variables.all(|other| other == first))
}

pub fn guesses(terms: &mut Terms, prepared: &Prepared) -> Vec<Guess> {
    let stated = prepared.clauses.iter().filter(|input| prepared.defined_by(input).is_none());
    let recurrences: Vec<_> = stated.filter(|input| is_recurrence(terms, &input.literals)).collect();
    if recurrences.is_empty() {
        return Vec::new();
    }
    let mut guesses: Vec<_> =
        recurrences.iter().filter_map(|input| chain(terms, &input.literals)).take(MAX_CHAINS).collect();
    let goals = prepared.simplified.inputs.iter().filter(|input| input.role == Role::Conjecture);
    let goals: Vec<_> = goals.flat_map(|input| conjuncts(terms, input.formula)).collect();
    guesses.extend(goals.into_iter().flat_map(|goal| goal_guesses(terms, goal)).take(MAX_GOAL_GUESSES));
    guesses
}

/// From `t(k) ≤ t(k + 1)` under a guard: `t(i) ≤ t(j)` for all `i < j` such that the guard holds at `i` and at `j - 1`.
fn chain(terms: &mut Terms, clause: &[Literal]) -> Option<Guess> {
    let variable = only_variable(terms, clause)?;
    let [first, last] = ["i", "j"].map(|name| terms.fresh_variable(name, Sort::INT));
    let [next, before_last] =
        [(variable, 1), (last, -1)].map(|(term, by)| Polynomial::factor(term).offset(by.into()).to_term(terms));
    let at = |terms: &mut Terms, term: Term, value: Term| {
        terms.normal_instance(term, &mut Substitution::from_iter([(variable, value)]))
    };
    let (link, earlier) = clause.iter().find_map(|&literal| {
        let (Op::Eq | Op::Less | Op::LessEq, &[left, right]) = (terms.op(literal.atom), terms.args(literal.atom))
        else {
            return None;
        };
        let earlier =
            [(left, right), (right, left)].into_iter().position(|(own, other)| at(terms, own, next) == other)?;
        Some((literal, earlier))
    })?;
    let mut sides = terms.owned_args(link.atom);
    sides[earlier] = at(terms, sides[earlier], first);
    sides[1 - earlier] = at(terms, sides[1 - earlier], before_last);
    let atom = terms.rebuild(link.atom, &sides);
    let mut cases = vec![at_most(terms, last, first), terms.literal(Literal { atom, ..link })];
    for (guard, end) in clause.iter().filter(|&&own| own != link).flat_map(|&own| [(own, first), (own, before_last)]) {
        let atom = at(terms, guard.atom, end);
        cases.push(terms.literal(Literal { atom, ..guard }));
    }
    let measure = terms.make(Op::Sub, &[last, first]);
    Some(Guess { variables: vec![first, last], measure, claim: terms.or(&cases), context: Context::Hypotheses })
}

/// The goal itself, by induction on the distance of its variables from each of their bounds. In a goal with no quantifier, a
/// constant that stands as an index is taken for a variable that starts at 0.
fn goal_guesses(terms: &mut Terms, goal: Term) -> Vec<Guess> {
    let Some((Quantifier::Forall, variables, claim)) = terms.as_quantified(goal) else {
        let reads = terms.subterms([goal]).into_iter().filter(|&term| is_read(terms, term));
        let indices: Vec<_> = reads.flat_map(|read| terms.owned_args(read)).collect();
        let mut counters = terms.constants(indices);
        counters.retain(|&constant| terms.sort(constant) == Sort::INT);
        return counters.into_iter().map(|counter| up_to(terms, goal, counter)).collect();
    };
    let variables = variables.to_vec();
    let mut measures = Vec::new();
    for term in terms.subterms([claim]) {
        if let (Op::Less | Op::LessEq, &[left, right]) = (terms.op(term), terms.args(term)) {
            let distance = Polynomial::difference(terms, right, left);
            let is_plain = |factor: Term| terms.is_ground(factor) || variables.contains(&factor);
            if !terms.is_ground(term) && distance.factors().all(is_plain) {
                measures.push(distance.offset(Integer::from(-i64::from(terms.op(term) == Op::Less))).to_term(terms));
            }
        }
    }
    let guess = |measure| Guess { variables: variables.clone(), measure, claim, context: Context::Hypotheses };
    measures.into_iter().map(guess).collect()
}

/// The goal, for every value from 0 up to the counter.
fn up_to(terms: &mut Terms, goal: Term, counter: Term) -> Guess {
    let (variable, zero) = (terms.fresh_variable("k", Sort::INT), terms.int(0));
    let range = [at_most(terms, zero, variable), at_most(terms, variable, counter)];
    let (range, claim) = (terms.and(&range), terms.replace(goal, &Substitution::from_iter([(counter, variable)])));
    Guess {
        variables: vec![variable],
        measure: variable,
        claim: terms.implies(range, claim),
        context: Context::Hypotheses,
    }
}
