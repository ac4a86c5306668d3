//! The one form of every guess: negation normal form over polynomials, so that equal guesses are mostly the same term.

use crate::logic::{Op, Polynomial, Quantifier, Sort, Term, Terms};
use crate::number::Integer;
use rustc_hash::FxHashMap;

const MOST_CLAUSES: usize = 16;
const MOST_VARIANTS: usize = 20;

/// `difference >= 0`
pub fn at_least_zero(terms: &mut Terms, difference: &Polynomial) -> Term {
    let Some((divisor, positive, negative)) = sides(difference) else {
        return Term::truth(!difference.constant_part().is_negative());
    };
    let slack = difference.constant_part().div_floor(&divisor);
    let (op, lower, upper) = if slack == Integer::MINUS_ONE {
        (Op::Less, negative, positive)
    } else if positive.degree() > 0 && (slack.is_negative() || negative.degree() == 0) {
        (Op::LessEq, negative.offset(-slack), positive)
    } else {
        (Op::LessEq, negative, positive.offset(slack))
    };
    let sides = [lower.to_term(terms), upper.to_term(terms)];
    terms.make(op, &sides)
}

/// `difference == 0`
pub fn is_zero(terms: &mut Terms, difference: &Polynomial) -> Term {
    let Some((divisor, positive, negative)) = sides(difference) else {
        return Term::truth(difference.constant_part().is_zero());
    };
    if difference.summands()[0].1.is_negative() {
        return is_zero(terms, &difference.negated());
    }
    if !divisor.divides(&difference.constant_part()) {
        return Term::FALSE;
    }
    let constant = difference.constant_part().div_floor(&divisor);
    let (left, right) = match constant.is_positive() && negative.degree() > 0 {
        true => (positive.offset(constant), negative),
        false => (positive, negative.offset(-constant)),
    };
    let (left, right) = (left.to_term(terms), right.to_term(terms));
    terms.equal(left, right)
}

/// The common divisor of the coefficients, and the positive and the negated negative summands without it.
fn sides(polynomial: &Polynomial) -> Option<(Integer, Polynomial, Polynomial)> {
    let summands = polynomial.variable_part();
    let divisor = summands.iter().map(|(_, coefficient)| coefficient.abs()).reduce(|a, b| a.gcd(&b))?;
    let side = |is_negative: bool| {
        let own = summands.iter().filter(|(_, coefficient)| coefficient.is_negative() == is_negative);
        Polynomial::new(own.map(|(monomial, c)| (monomial.clone(), c.abs().div_floor(&divisor))).collect())
    };
    let (positive, negative) = (side(false), side(true));
    Some((divisor, positive, negative))
}

/// For a comparison of integers, the polynomial that it says is zero, or at least zero.
pub fn difference(terms: &Terms, atom: Term) -> Option<Polynomial> {
    match (terms.op(atom), terms.args(atom)) {
        (Op::Not, &[inner]) => difference(terms, inner),
        (Op::Less, &[left, right]) => Some(Polynomial::difference(terms, right, left).offset(Integer::MINUS_ONE)),
        (Op::LessEq | Op::Eq, &[left, right]) if terms.sort(left) == Sort::INT => {
            Some(Polynomial::difference(terms, right, left))
        }
        _ => None,
    }
}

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

pub fn tidy(terms: &mut Terms, term: Term) -> Term {
    if terms.sort(term) == Sort::BOOL { signed(terms, term, true) } else { with_tidy_arguments(terms, term) }
}

pub fn negate(terms: &mut Terms, formula: Term) -> Term {
    signed(terms, formula, false)
}

fn with_tidy_arguments(terms: &mut Terms, term: Term) -> Term {
    let mut args = terms.owned_args(term);
    if args.is_empty() {
        return term;
    }
    args.iter_mut().for_each(|arg| *arg = tidy(terms, *arg));
    terms.make_normal(terms.op(term), &args)
}

fn signed(terms: &mut Terms, formula: Term, sign: bool) -> Term {
    let (op, args) = (terms.op(formula), terms.owned_args(formula));
    let (all, any) = if sign { (Op::And, Op::Or) } else { (Op::Or, Op::And) };
    let atom = match (op, &args[..]) {
        (Op::Not, &[inner]) => return signed(terms, inner, !sign),
        (Op::And | Op::Or, parts) => {
            let parts: Vec<_> = parts.iter().map(|&part| signed(terms, part, sign)).collect();
            return junction(terms, if op == Op::And { all } else { any }, &parts);
        }
        (Op::Ite, &[condition, then, otherwise]) => {
            let cases = [(false, then), (true, otherwise)].map(|(holds, branch)| {
                let parts = [signed(terms, condition, holds), signed(terms, branch, sign)];
                junction(terms, Op::Or, &parts)
            });
            return junction(terms, Op::And, &cases);
        }
        (Op::Quantified(quantifier), [binders @ .., body]) => {
            let quantifier =
                if (quantifier == Quantifier::Forall) == sign { Quantifier::Forall } else { Quantifier::Exists };
            let body = signed(terms, *body, sign);
            let used: Vec<_> = binders.iter().copied().filter(|&binder| mentions(terms, body, binder)).collect();
            return terms.quantify(quantifier, &used, body);
        }
        (Op::Eq, &[left, right]) if terms.sort(left) == Sort::BOOL => {
            let (left, right) = (tidy(terms, left), signed(terms, right, sign));
            return terms.equal(left, right);
        }
        (Op::Less | Op::LessEq, _) => {
            let atom = with_tidy_arguments(terms, formula);
            let slack = difference(terms, atom).expect("only integers are ordered");
            return at_least_zero(terms, &if sign { slack } else { slack.negated().offset(Integer::MINUS_ONE) });
        }
        (Op::Eq, &[left, right]) if left == right => Term::TRUE,
        _ => {
            let atom = with_tidy_arguments(terms, formula);
            difference(terms, atom).map_or(atom, |difference| is_zero(terms, &difference))
        }
    };
    match atom {
        _ if sign => atom,
        Term::TRUE | Term::FALSE => Term::truth(atom == Term::FALSE),
        _ => terms.not(atom),
    }
}

/// The `And` or `Or` of tidy formulas, flat and without repetition.
pub fn junction(terms: &mut Terms, op: Op, parts: &[Term]) -> Term {
    let neutral = Term::truth(op == Op::And);
    let mut flat = Vec::new();
    for part in parts.iter().flat_map(|&part| operands(terms, op, part)) {
        if part == Term::truth(op == Op::Or) {
            return part;
        }
        if part != neutral && !flat.contains(&part) {
            flat.push(part);
        }
    }
    terms.make(op, &flat)
}

/// The formula as a list that `op` joins.
pub fn operands(terms: &Terms, op: Op, formula: Term) -> Vec<Term> {
    if terms.op(formula) == op { terms.args(formula).to_vec() } else { vec![formula] }
}

pub fn mentions(terms: &Terms, term: Term, variable: Term) -> bool {
    terms.free_variables(term).contains(&variable)
}

pub fn contains(terms: &Terms, term: Term, is_sought: &impl Fn(Op) -> bool) -> bool {
    is_sought(terms.op(term)) || terms.args(term).iter().any(|&arg| contains(terms, arg, is_sought))
}

pub fn is_quantified(terms: &Terms, term: Term) -> bool {
    contains(terms, term, &|op| matches!(op, Op::Quantified(_)))
}

/// Whether it is made of variables, numerals and operators, with no array, function or quantifier.
pub fn is_scalar(terms: &Terms, term: Term) -> bool {
    !contains(terms, term, &|op| matches!(op, Op::Select | Op::Store | Op::Apply(_) | Op::Quantified(_)))
}

/// Replaces each of some subterms wherever it stands, even a bound variable. The result is not tidy.
pub fn replace(terms: &mut Terms, term: Term, changes: &[(Term, Term)]) -> Term {
    if let Some(&(_, new)) = changes.iter().find(|(old, _)| *old == term) {
        return new;
    }
    let mut args = terms.owned_args(term);
    args.iter_mut().for_each(|arg| *arg = replace(terms, *arg, changes));
    terms.rebuild(term, &args)
}

/// Replaces free variables.
pub fn instance(terms: &mut Terms, term: Term, values: &[(Term, Term)]) -> Term {
    let substituted = terms.substitute(term, &values.iter().copied().collect());
    tidy(terms, substituted)
}

/// The first few clauses of a tidy formula. The variables of its outer universal quantifiers are left free.
pub fn clauses(terms: &mut Terms, formula: Term) -> Vec<Vec<Term>> {
    let args = terms.owned_args(formula);
    let mut found = match (terms.op(formula), &args[..]) {
        (Op::Quantified(Quantifier::Forall), [.., body]) => clauses(terms, *body),
        (Op::And, parts) => parts.iter().flat_map(|&part| clauses(terms, part)).collect(),
        (Op::Or, parts) => parts.iter().fold(vec![Vec::new()], |so_far: Vec<Vec<Term>>, &part| {
            let own = clauses(terms, part);
            let joined = so_far.iter().flat_map(|left| own.iter().map(move |right| [&left[..], right].concat()));
            joined.take(MOST_CLAUSES).collect()
        }),
        (Op::Eq, &[left, right]) if terms.sort(left) == Sort::BOOL => {
            let directions = [(left, right), (right, left)].map(|(premise, conclusion)| {
                let parts = [negate(terms, premise), conclusion];
                junction(terms, Op::Or, &parts)
            });
            directions.into_iter().flat_map(|direction| clauses(terms, direction)).collect()
        }
        _ => vec![vec![formula]],
    };
    found.truncate(MOST_CLAUSES);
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
                open.extend(cases.map(|case| replace(terms, next, &[(fork, terms.args(fork)[case])])));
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
