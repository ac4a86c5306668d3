//! Normal forms of terms. Each has the value of its term in every model, whether or not it is the simplest such form.

use super::polynomial::{Monomial, Polynomial};
use super::replay::{Checked, Checker, Objection};
use crate::logic::{Op, Term, Terms};
use crate::number::Integer;
use rustc_hash::FxHashMap;

/// In a proof, a product past one of these limits is an unknown of its own. Multiplying by a number has only the last limit.
/// They must be the prover's own limits, and a test compares the two.
const MAX_DEGREE: usize = 24;
const MAX_PRODUCT_SUMMANDS: usize = 1_000;
const MAX_COEFFICIENT_BITS: usize = 1 << 20;
/// Bounds the memory of all polynomials together.
const MAX_STORED_SUMMANDS: usize = 1 << 21;
/// A long coefficient counts as several summands.
const BITS_OF_A_SUMMAND: usize = 512;

#[derive(Default)]
pub struct NormalForms {
    polynomials: FxHashMap<Term, Polynomial>,
    stored_summands: usize,
    terms: FxHashMap<Term, Term>,
    /// Once a product is left as it stands, equal terms can have different normal forms.
    has_large_product: bool,
}

fn is_ring_operation(op: Op) -> bool {
    matches!(op, Op::Add | Op::Sub | Op::Neg | Op::Mul)
}

fn product_within_limits(left: &Polynomial, right: &Polynomial) -> Option<Polynomial> {
    let bits = |polynomial: &Polynomial| polynomial.summands().map(|(_, c)| c.bits()).max().unwrap_or(0);
    let is_scaling = left.lead().is_none() || right.lead().is_none();
    let is_narrow = left.degree() + right.degree() <= MAX_DEGREE
        && left.summands().len() * right.summands().len() <= MAX_PRODUCT_SUMMANDS;
    ((is_scaling || is_narrow) && bits(left) + bits(right) <= MAX_COEFFICIENT_BITS).then(|| left.times(right))
}

impl Checker<'_> {
    /// For a test that compares normal forms: its failure proves nothing after a large product.
    pub fn require_equal_forms(&self, condition: bool, otherwise: &'static str) -> Checked {
        match (condition, self.forms.has_large_product) {
            (true, _) => Ok(()),
            (false, true) => Err(Objection::TooLarge),
            (false, false) => Err(Objection::Wrong(otherwise)),
        }
    }

    /// Its unknowns are the outermost subterms that are not sums, products or numerals, as they stand.
    pub fn polynomial(&mut self, term: Term) -> Checked<Polynomial> {
        let is_missing =
            |this: &Self, term| is_ring_operation(this.terms.op(term)) && !this.forms.polynomials.contains_key(&term);
        self.bottom_up(term, is_missing, |this, term| {
            let polynomial = this.combine(term);
            let size =
                polynomial.summands().map(|(_, coefficient)| 1 + coefficient.bits() / BITS_OF_A_SUMMAND).sum::<usize>();
            this.spend(size)?;
            this.forms.stored_summands += size;
            if this.forms.stored_summands > MAX_STORED_SUMMANDS {
                return Err(Objection::TooLarge);
            }
            this.forms.polynomials.insert(term, polynomial);
            Ok(())
        })?;
        Ok(self.known_polynomial(term))
    }

    /// `left - right`.
    pub fn difference(&mut self, left: Term, right: Term) -> Checked<Polynomial> {
        Ok(self.polynomial(left)?.minus(&self.polynomial(right)?))
    }

    pub fn multiply(&mut self, left: &Polynomial, right: &Polynomial) -> Checked<Polynomial> {
        let size = left.summands().len() * right.summands().len();
        self.spend(size)?;
        if size > MAX_STORED_SUMMANDS { Err(Objection::TooLarge) } else { Ok(left.times(right)) }
    }

    fn known_polynomial(&self, term: Term) -> Polynomial {
        match self.terms.numeral(term) {
            Some(value) => Polynomial::number(value.clone()),
            None => self.forms.polynomials.get(&term).cloned().unwrap_or_else(|| Polynomial::unknown(term)),
        }
    }

    /// The polynomial of a ring operation, from those of its arguments.
    fn combine(&mut self, term: Term) -> Polynomial {
        let mut parts = self.terms.args(term).iter().map(|&arg| self.known_polynomial(arg));
        let first = parts.next().expect("a ring operation has arguments");
        let combined = match self.terms.op(term) {
            Op::Add => Some(parts.fold(first, |sum, part| sum.plus(&Integer::ONE, &part))),
            Op::Sub => Some(parts.fold(first, |difference, part| difference.minus(&part))),
            Op::Neg => Some(first.negated()),
            _ => parts.try_fold(first, |product, part| product_within_limits(&product, &part)),
        };
        self.forms.has_large_product |= combined.is_none();
        combined.unwrap_or_else(|| Polynomial::unknown(term))
    }

    /// The term with arithmetic multiplied out and numerals divided, at every depth.
    pub fn normal_term(&mut self, term: Term) -> Checked<Term> {
        let is_missing = |this: &Self, term| !this.forms.terms.contains_key(&term);
        self.bottom_up(term, is_missing, |this, term| {
            let args: Vec<_> = this.terms.args(term).iter().map(|arg| this.forms.terms[arg]).collect();
            let rebuilt = this.terms.rebuild(term, &args);
            let normal = if is_ring_operation(this.terms.op(term)) {
                let polynomial = this.polynomial(rebuilt)?;
                sum_of_products(&mut this.terms, &polynomial)
            } else {
                divided_numerals(&this.terms, rebuilt).map_or(rebuilt, |value| this.terms.int(value))
            };
            this.forms.terms.insert(term, normal);
            Ok(())
        })?;
        Ok(self.forms.terms[&term])
    }
}

fn sum_of_products(terms: &mut Terms, polynomial: &Polynomial) -> Term {
    let summand = |(monomial, coefficient): (&Monomial, &Integer)| {
        let mut factors = monomial.clone();
        factors.extend((!coefficient.is_one()).then(|| terms.int(coefficient.clone())));
        terms.make(Op::Mul, &factors)
    };
    let summands: Vec<_> = polynomial.summands().map(summand).collect();
    terms.make(Op::Add, &summands)
}

fn divided_numerals(terms: &Terms, term: Term) -> Option<Integer> {
    let divide = |rounding| terms.numeral(terms.args(term)[0])?.div_rem(terms.numeral(terms.args(term)[1])?, rounding);
    match terms.op(term) {
        Op::Quotient(rounding) => Some(divide(rounding)?.0),
        Op::Remainder(rounding) => Some(divide(rounding)?.1),
        _ => None,
    }
}
