//! Normal forms of literals, as numbers. Literals with one number have one truth value in every model.

use super::polynomial::Polynomial;
use super::replay::{Checked, Checker};
use crate::logic::{Literal, Op, Sort, Term};
use crate::number::Integer;
use rustc_hash::{FxHashMap, FxHashSet};

/// Twice the number of an atom, plus 1 if it is negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Lit(u32);

impl Lit {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    fn truth(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }
}

impl std::ops::Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// What an integer comparison says of a polynomial.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Fact {
    Zero(Polynomial),
    NotZero(Polynomial),
    NotNegative(Polynomial),
}

impl std::ops::Not for Fact {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Zero(polynomial) => Self::NotZero(polynomial),
            Self::NotZero(polynomial) => Self::Zero(polynomial),
            Self::NotNegative(polynomial) => Self::NotNegative(polynomial.complement()),
        }
    }
}

impl Fact {
    /// An equivalent fact whose coefficients share no divisor; or its truth value, if that is the same for all unknowns.
    pub fn reduced(self) -> Result<Self, bool> {
        match self {
            Self::NotNegative(p) if p.lead().is_none() => Err(!p.constant().is_negative()),
            Self::NotNegative(p) => Ok(Self::NotNegative(p.tightened())),
            Self::Zero(p) if p.lead().is_none() => Err(p.constant().is_zero()),
            Self::Zero(p) if !p.content().divides(&p.constant()) => Err(false),
            Self::Zero(p) => Ok(Self::Zero(p.tightened())),
            Self::NotZero(p) => Self::Zero(p).reduced().map(|fact| !fact).map_err(|truth| !truth),
        }
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Atom {
    /// Reduced, not `NotZero`, and with a positive leading coefficient.
    Comparison(Fact),
    /// The smaller side first.
    Equal(Term, Term),
    Other(Term),
}

#[derive(Default)]
pub struct Atoms {
    numbers: FxHashMap<Atom, Lit>,
    of_term: FxHashMap<Term, Lit>,
}

impl Atoms {
    fn number(&mut self, atom: Atom) -> Lit {
        let next = Lit(2 * (self.numbers.len() as u32 + 1));
        *self.numbers.entry(atom).or_insert(next)
    }

    pub fn comparison(&mut self, fact: Fact) -> Lit {
        let falls = |p: &Polynomial| p.lead().is_some_and(|(_, coefficient)| coefficient.is_negative());
        match fact.reduced() {
            Err(truth) => Lit::truth(truth),
            Ok(Fact::NotZero(p)) => !self.comparison(Fact::Zero(p)),
            Ok(Fact::Zero(p)) if falls(&p) => self.comparison(Fact::Zero(p.negated())),
            Ok(Fact::NotNegative(p)) if falls(&p) => !self.comparison(Fact::NotNegative(p.complement())),
            Ok(fact) => self.number(Atom::Comparison(fact)),
        }
    }
}

impl Checker<'_> {
    /// `None` unless the literal compares integers. An equation speaks of its left side minus its right.
    pub fn fact(&mut self, literal: Literal) -> Checked<Option<Fact>> {
        let fact = match (self.terms.op(literal.atom), self.terms.args(literal.atom)) {
            (Op::Eq, &[left, right]) if self.terms.sort(left) == Sort::INT => Fact::Zero(self.difference(left, right)?),
            (Op::LessEq, &[left, right]) => Fact::NotNegative(self.difference(right, left)?),
            (Op::Less, &[left, right]) => Fact::NotNegative(self.difference(right, left)?.offset(Integer::MINUS_ONE)),
            _ => return Ok(None),
        };
        Ok(Some(if literal.positive { fact } else { !fact }))
    }

    pub fn lit(&mut self, Literal { atom, positive }: Literal) -> Checked<Lit> {
        let lit = match self.atoms.of_term.get(&atom) {
            Some(&lit) => lit,
            None => self.number_atom(atom)?,
        };
        Ok(if positive { lit } else { !lit })
    }

    fn number_atom(&mut self, atom: Term) -> Checked<Lit> {
        let lit = match (self.fact(Literal::holds(atom))?, self.terms.op(atom), self.terms.args(atom)) {
            (Some(fact), ..) => self.atoms.comparison(fact),
            (_, Op::True | Op::False, _) => Lit::truth(atom == Term::TRUE),
            (_, Op::Eq, &[left, right]) if left == right => Lit::TRUE,
            (_, Op::Eq, &[left, right]) => self.atoms.number(Atom::Equal(left.min(right), left.max(right))),
            _ => self.atoms.number(Atom::Other(atom)),
        };
        self.atoms.of_term.insert(atom, lit);
        Ok(lit)
    }

    pub fn lits(&mut self, clause: &[Literal]) -> Checked<Vec<Lit>> {
        clause.iter().map(|&literal| self.lit(literal)).collect()
    }

    /// The clause with its terms in normal form at every depth.
    pub fn normal_clause(&mut self, clause: &[Literal]) -> Checked<Vec<Literal>> {
        clause.iter().map(|&literal| Ok(Literal { atom: self.normal_term(literal.atom)?, ..literal })).collect()
    }
}

/// Whether the second clause holds wherever the first does, because it has the first one's literals or a true one.
pub fn subsumes(stronger: &[Lit], weaker: &[Lit]) -> bool {
    let weaker: FxHashSet<_> = weaker.iter().copied().chain([Lit::FALSE]).collect();
    weaker.contains(&Lit::TRUE) || stronger.iter().all(|lit| weaker.contains(lit))
}
