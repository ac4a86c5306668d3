//! The one form of every guess: negation normal form over polynomials, so that equal guesses are mostly the same term.

use crate::logic::{Op, Polynomial, Quantifier, Sort, Term, Terms};
use crate::number::Integer;
use rustc_hash::FxHashMap;

pub fn tidy(terms: &mut Terms, term: Term) -> Term {
    Tidying { terms, done: FxHashMap::default() }.term(term)
}

/// The tidy form of the formula's negation.
pub fn negate(terms: &mut Terms, formula: Term) -> Term {
    Tidying { terms, done: FxHashMap::default() }.signed(formula, false)
}

struct Tidying<'a> {
    terms: &'a mut Terms,
    /// For each sign; a term that is no formula has only the positive one.
    done: FxHashMap<(Term, bool), Term>,
}

impl Tidying<'_> {
    fn term(&mut self, term: Term) -> Term {
        self.signed(term, true)
    }

    fn signed(&mut self, term: Term, sign: bool) -> Term {
        if let Some(&known) = self.done.get(&(term, sign)) {
            return known;
        }
        let is_formula = self.terms.sort(term) == Sort::BOOL;
        let result = if is_formula { self.formula(term, sign) } else { self.with_tidy_arguments(term) };
        self.done.insert((term, sign), result);
        result
    }

    fn with_tidy_arguments(&mut self, term: Term) -> Term {
        let mut args = self.terms.owned_args(term);
        if args.is_empty() {
            return term;
        }
        args.iter_mut().for_each(|arg| *arg = self.term(*arg));
        self.terms.make_normal(self.terms.op(term), &args)
    }

    fn formula(&mut self, formula: Term, sign: bool) -> Term {
        let (op, args) = (self.terms.op(formula), self.terms.owned_args(formula));
        match (op, &args[..]) {
            (Op::Not, &[inner]) => self.signed(inner, !sign),
            (Op::And | Op::Or, parts) => {
                let parts: Vec<_> = parts.iter().map(|&part| self.signed(part, sign)).collect();
                junction(self.terms, if (op == Op::And) == sign { Op::And } else { Op::Or }, &parts)
            }
            (Op::Ite, &[condition, then, otherwise]) => {
                let cases = [(false, then), (true, otherwise)].map(|(holds, branch)| {
                    let parts = [self.signed(condition, holds), self.signed(branch, sign)];
                    junction(self.terms, Op::Or, &parts)
                });
                junction(self.terms, Op::And, &cases)
            }
            (Op::Quantified(quantifier), [binders @ .., body]) => {
                let is_universal = (quantifier == Quantifier::Forall) == sign;
                let body = self.signed(*body, sign);
                let used: Vec<_> =
                    binders.iter().copied().filter(|&binder| mentions(self.terms, body, binder)).collect();
                self.terms.quantify(if is_universal { Quantifier::Forall } else { Quantifier::Exists }, &used, body)
            }
            (Op::Eq, &[left, right]) if self.terms.sort(left) == Sort::BOOL => {
                let (left, right) = (self.term(left), self.signed(right, sign));
                self.terms.equal(left, right)
            }
            (Op::Eq, &[left, right]) if left == right => Term::truth(sign),
            (Op::Less | Op::LessEq, _) => {
                let atom = self.with_tidy_arguments(formula);
                let slack = difference(self.terms, atom).expect("only integers are ordered");
                at_least_zero(self.terms, &if sign { slack } else { slack.negated().offset(Integer::MINUS_ONE) })
            }
            _ => self.literal(formula, sign),
        }
    }

    fn literal(&mut self, atom: Term, sign: bool) -> Term {
        let atom = self.with_tidy_arguments(atom);
        match difference(self.terms, atom).map_or(atom, |difference| is_zero(self.terms, &difference)) {
            atom if sign => atom,
            atom @ (Term::TRUE | Term::FALSE) => Term::truth(atom == Term::FALSE),
            atom => self.terms.not(atom),
        }
    }
}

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
