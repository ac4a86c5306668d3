//! The normal form of literals with arithmetic: `0 ≤ p` for every comparison, and `t = p`, solved for a summand, where possible.

use crate::logic::{Literal, Monomial, Op, Polynomial, Sort, Term, Terms};
use crate::number::Integer;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

#[derive(Clone, Copy)]
pub enum Normal<L> {
    Truth(bool),
    Literal(L),
}

#[derive(Default)]
pub struct Normaliser {
    known: FxHashMap<Term, Term>,
}

impl Normaliser {
    fn term(&mut self, terms: &mut Terms, term: Term) -> Term {
        if terms.args(term).is_empty() {
            return term;
        }
        if let Some(&known) = self.known.get(&term) {
            return known;
        }
        let args: SmallVec<[Term; 4]> = terms.owned_args(term).into_iter().map(|arg| self.term(terms, arg)).collect();
        let normal = terms.make_normal(terms.op(term), &args);
        self.known.insert(term, normal);
        normal
    }

    pub fn literal(&mut self, terms: &mut Terms, Literal { atom, positive }: Literal) -> Normal<Literal> {
        let atom = self.term(terms, atom);
        match (terms.op(atom), terms.args(atom)) {
            (op @ (Op::Less | Op::LessEq), &[left, right]) => {
                let (low, high) = if positive { (left, right) } else { (right, left) };
                let gap = if (op == Op::Less) == positive { Integer::MINUS_ONE } else { Integer::ZERO };
                inequality(terms, &Polynomial::difference(terms, high, low).offset(gap))
            }
            (Op::Eq, &[left, right]) if terms.sort(left) == Sort::INT => equation(terms, left, right, positive),
            _ => Normal::Literal(Literal { atom, positive }),
        }
    }
}

fn inequality(terms: &mut Terms, polynomial: &Polynomial) -> Normal<Literal> {
    if let Some(constant) = polynomial.as_constant() {
        return Normal::Truth(!constant.is_negative());
    }
    let divisor = polynomial.content();
    let summands = polynomial.summands().iter().map(|(monomial, c)| (monomial.clone(), c.div_floor(&divisor)));
    let sides = [terms.int(0), Polynomial::new(summands.collect()).to_term(terms)];
    Normal::Literal(Literal::holds(terms.make(Op::LessEq, &sides)))
}

fn equation(terms: &mut Terms, left: Term, right: Term, positive: bool) -> Normal<Literal> {
    let difference = Polynomial::difference(terms, left, right);
    if let Some(constant) = difference.as_constant() {
        return Normal::Truth(constant.is_zero() == positive);
    }
    let Some(difference) = difference.divided(&difference.content()) else { return Normal::Truth(!positive) };
    let units = difference.variable_part().iter().filter(|(_, coefficient)| coefficient.abs().is_one());
    let subjects = units.filter_map(|(monomial, coefficient)| match *monomial.factors() {
        [factor] if is_isolated(terms, &difference, factor) => Some((factor, coefficient)),
        _ => None,
    });
    // A variable of a disequation can be eliminated; otherwise a definition keeps the direction that it was written in.
    let merit = |&(term, _): &(Term, &Integer)| {
        (!positive && terms.is_variable(term), !terms.args(term).is_empty(), term == left, term == right, term)
    };
    let (left, right) = match subjects.max_by_key(merit) {
        Some((subject, coefficient)) => (subject, Polynomial::factor(subject).minus(&difference.scaled(coefficient))),
        None => {
            let is_negative = difference.summands()[0].1.is_negative();
            let difference = if is_negative { difference.negated() } else { difference };
            (difference.to_term(terms), Polynomial::default())
        }
    };
    let right = right.to_term(terms);
    Normal::Literal(Literal { atom: terms.equal(left, right), positive })
}

/// Whether the factor occurs in no other summand, at any depth.
pub fn is_isolated(terms: &Terms, polynomial: &Polynomial, factor: Term) -> bool {
    let own = Monomial::new([factor]);
    let others = polynomial.summands().iter().filter(|(monomial, _)| *monomial != own);
    // A term is younger than its subterms.
    let holders = others.flat_map(|(monomial, _)| monomial.factors()).copied().filter(|&other| other >= factor);
    if terms.is_variable(factor) {
        return !{ holders }.any(|holder| terms.free_variables(holder).contains(&factor));
    }
    !terms.subterms(holders).contains(&factor)
}
