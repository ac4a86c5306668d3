//! One level of a first-order formula in negation normal form, without building that form.

use crate::logic::{Op, Quantifier, Term, Terms};
use smallvec::{SmallVec, smallvec};

/// A formula that is not a negation, or the negation of one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Signed {
    pub formula: Term,
    pub positive: bool,
}

/// A disjunction.
pub type Row = SmallVec<[Signed; 2]>;

pub enum Shape {
    Atom,
    /// A conjunction of disjunctions.
    Junction(Vec<Row>),
    Quantified {
        is_universal: bool,
        body: Signed,
    },
}

impl Signed {
    pub fn new(terms: &Terms, mut formula: Term, mut positive: bool) -> Self {
        while terms.op(formula) == Op::Not {
            (formula, positive) = (terms.args(formula)[0], !positive);
        }
        Self { formula, positive }
    }

    pub fn shape(self, terms: &Terms) -> Shape {
        let Self { formula, positive } = self;
        if !terms.is_connective(formula) {
            return Shape::Atom;
        }
        let signed = |formula, positive| Self::new(terms, formula, positive);
        let junction = |parts: Row, is_conjunction: bool| {
            Shape::Junction(if is_conjunction {
                parts.iter().map(|&part| smallvec![part]).collect()
            } else {
                vec![parts]
            })
        };
        let choice = |condition, then, otherwise| {
            Shape::Junction(vec![
                smallvec![signed(condition, false), then],
                smallvec![signed(condition, true), otherwise],
            ])
        };
        match (terms.op(formula), terms.args(formula)) {
            (Op::Implies, &[left, right]) => {
                junction(smallvec![signed(left, !positive), signed(right, positive)], !positive)
            }
            (Op::Eq, &[left, right]) => choice(left, signed(right, positive), signed(right, !positive)),
            (Op::Ite, &[condition, then, otherwise]) => {
                choice(condition, signed(then, positive), signed(otherwise, positive))
            }
            (Op::Quantified(quantifier), &[.., body]) => Shape::Quantified {
                is_universal: (quantifier == Quantifier::Forall) == positive,
                body: signed(body, positive),
            },
            (op, args) => {
                junction(args.iter().map(|&arg| signed(arg, positive)).collect(), (op == Op::And) == positive)
            }
        }
    }
}

impl Shape {
    /// The subformulas, as a conjunction of disjunctions.
    pub fn into_rows(self) -> Vec<Row> {
        match self {
            Self::Atom => Vec::new(),
            Self::Junction(rows) => rows,
            Self::Quantified { body, .. } => vec![smallvec![body]],
        }
    }
}
