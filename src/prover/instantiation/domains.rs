//! The likely values of one variable: the ends of the range that the clause's own literals give it, and the terms that stand
//! in its place elsewhere.

use crate::logic::{Literal, Op, Polynomial, Sort, Term, Terms};
use crate::number::{Integer, Rounding};

#[derive(Clone)]
pub struct Domain {
    pub sort: Sort,
    /// Terms over the variables that are already bound.
    pub bounds: Vec<Term>,
    pub places: Vec<Place>,
    /// Whether the factors of the problem's products are tried too.
    pub is_factor: bool,
    /// Whether every term of the sort is tried too.
    pub any_term: bool,
    /// Whether its one bound is the only value that needs trying.
    is_exact: bool,
}

/// An argument of a pattern, which is `sign · variable + rest`.
#[derive(Clone)]
pub struct Place {
    pub pattern: Term,
    pub position: usize,
    pub sign: Integer,
    pub rest: Option<Term>,
}

impl Domain {
    pub fn new(terms: &mut Terms, variable: Term, bound: &[Term], literals: &[Literal], patterns: &[Term]) -> Self {
        let is_bound = |terms: &Terms, term: Term| terms.free_variables(term).iter().all(|other| bound.contains(other));
        let with_variable = |terms: &Terms, term: Term| terms.free_variables(term).contains(&variable);
        let sort = terms.sort(variable);
        if let Some(quotient) = literals.iter().find_map(|&literal| exact_quotient(terms, variable, literal, bound)) {
            let bounds = vec![quotient];
            return Self { sort, bounds, places: Vec::new(), is_factor: false, any_term: false, is_exact: true };
        }
        let mut bounds = Vec::new();
        for &literal in literals {
            if with_variable(terms, literal.atom) {
                bounds.extend(falsifying_values(terms, variable, literal));
            }
        }
        bounds.retain(|&value| is_bound(terms, value));
        let mut places = Vec::new();
        for &pattern in patterns {
            for (position, arg) in terms.owned_args(pattern).into_iter().enumerate() {
                if arg == variable {
                    places.push(Place { pattern, position, sign: Integer::ONE, rest: None });
                } else if terms.sort(arg) == Sort::INT && with_variable(terms, arg) {
                    let (sign, rest) = Polynomial::of(terms, arg).split_off(variable);
                    let rest = Some(rest.to_term(terms)).filter(|&rest| is_bound(terms, rest));
                    if let (Some(sign), Some(_)) = (sign.as_constant().filter(|sign| sign.abs().is_one()), rest) {
                        places.push(Place { pattern, position, sign, rest });
                    }
                }
            }
        }
        let is_factor = products_with(terms, variable, literals) > 0;
        Self {
            sort,
            is_factor,
            is_exact: false,
            any_term: sort == Sort::BOOL || (bounds.is_empty() && places.is_empty() && !is_factor),
            bounds,
            places,
        }
    }

    pub fn widen_to_any_term(&mut self) {
        self.any_term = !self.is_exact;
    }

    pub fn is_blind(&self) -> bool {
        self.bounds.is_empty() && self.places.is_empty() && !self.is_factor
    }
}

/// How many products in the literals have the variable for a factor.
pub fn products_with(terms: &Terms, variable: Term, literals: &[Literal]) -> usize {
    if terms.sort(variable) != Sort::INT {
        return 0;
    }
    let subterms = terms.open_subterms(literals.iter().map(|literal| literal.atom)).into_iter();
    subterms.filter(|&term| terms.is_product(term) && terms.args(term).contains(&variable)).count()
}

/// For `s ≠ variable · t` with `s` and `t` bound: `s / t`, the only value that needs trying.
fn exact_quotient(terms: &mut Terms, variable: Term, literal: Literal, bound: &[Term]) -> Option<Term> {
    if literal.positive || terms.op(literal.atom) != Op::Eq || products_with(terms, variable, &[literal]) == 0 {
        return None;
    }
    let values = falsifying_values(terms, variable, literal);
    values.into_iter().find(|&value| terms.free_variables(value).iter().all(|other| bound.contains(other)))
}

/// The values of the variable at which the literal only just fails.
fn falsifying_values(terms: &mut Terms, variable: Term, literal: Literal) -> Vec<Term> {
    let (op @ (Op::Eq | Op::Less | Op::LessEq), &[left, right]) = (terms.op(literal.atom), terms.args(literal.atom))
    else {
        return Vec::new();
    };
    if terms.sort(left) != Sort::INT {
        return [(left, right), (right, left)]
            .iter()
            .filter(|sides| sides.0 == variable && !literal.positive)
            .map(|s| s.1)
            .collect();
    }
    let difference = Polynomial::difference(terms, left, right);
    // The literal fails where one of these is not negative.
    let failures = match (op, literal.positive) {
        (Op::Eq, false) => vec![difference],
        (Op::Eq, true) => vec![difference.offset(Integer::MINUS_ONE), difference.negated().offset(Integer::MINUS_ONE)],
        (_, true) => vec![difference.offset((-i64::from(op == Op::LessEq)).into())],
        (_, false) => vec![difference.negated().offset((-i64::from(op == Op::Less)).into())],
    };
    failures.iter().filter_map(|failure| edge(terms, variable, failure)).collect()
}

/// The last value of the variable at which the polynomial is not negative.
fn edge(terms: &mut Terms, variable: Term, polynomial: &Polynomial) -> Option<Term> {
    let (coefficient, rest) = polynomial.split_off(variable);
    let Some(constant) = coefficient.as_constant() else {
        let is_negative = coefficient.summands()[0].1.is_negative();
        let sides = if is_negative { [rest, coefficient.negated()] } else { [rest.negated(), coefficient] };
        let sides = sides.map(|side| side.to_term(terms));
        return Some(terms.make_normal(Op::Quotient(Rounding::Truncate), &sides));
    };
    let dividend = match &constant {
        zero if zero.is_zero() => return None,
        positive if positive.is_positive() => rest.negated().offset(positive - &Integer::ONE),
        _ => rest,
    };
    let dividend = dividend.to_term(terms);
    if constant.abs().is_one() {
        return Some(dividend);
    }
    let divisor = terms.int(constant.abs());
    Some(terms.make_normal(Op::Quotient(Rounding::Euclid), &[dividend, divisor]))
}
