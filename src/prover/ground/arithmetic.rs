//! Arithmetic atoms as bounds. Each atom speaks of one unknown, which stands for a sum whose coefficients share no divisor.

use super::sat::{Lemma, Lit, Propagation, Trail, Var};
use super::simplex::{Bound, Culprit, Simplex, Unknown};
use super::theories::{Ground, Label};
use crate::logic::Rule;
use crate::number::{Integer, Rational};
use crate::prover::Budget;
use rustc_hash::FxHashMap;

const ATOMS_PER_STEP: usize = 32;

/// A sum of unknowns that stand for monomials.
pub type Sum = Vec<(Unknown, Integer)>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    AtMost,
    /// The flag says that the atom's left side minus its right is a negative multiple of the unknown minus the constant.
    Equal {
        flipped: bool,
    },
}

#[derive(Clone)]
pub struct Constraint {
    pub unknown: Unknown,
    pub relation: Relation,
    pub constant: Rational,
}

#[derive(Default)]
pub struct Arithmetic {
    pub simplex: Simplex,
    /// By unknown: what it stands for. An unknown for a monomial stands for itself.
    pub sums: Vec<Sum>,
    unknown_of: FxHashMap<Sum, Unknown>,
    /// By unknown.
    atoms: Vec<Vec<Var>>,
    /// By variable.
    constraints: Vec<Option<Constraint>>,
}

impl Arithmetic {
    pub fn add_monomial(&mut self) -> Unknown {
        let unknown = self.simplex.add_unknown(&[]);
        self.sums.push(vec![(unknown, Integer::ONE)]);
        self.atoms.push(Vec::new());
        unknown
    }

    /// The unknown for a sum whose first coefficient is positive.
    pub fn unknown_for(&mut self, sum: Sum) -> Unknown {
        if let [(only, _)] = sum[..] {
            return only;
        }
        *self.unknown_of.entry(sum).or_insert_with_key(|sum| {
            self.sums.push(sum.clone());
            self.atoms.push(Vec::new());
            self.simplex.add_unknown(sum)
        })
    }

    pub fn add_atom(&mut self, var: Var, constraint: Constraint) {
        self.atoms[constraint.unknown.index()].push(var);
        self.constraints.resize(self.constraints.len().max(var.index() + 1), None);
        self.constraints[var.index()] = Some(constraint);
    }

    #[inline]
    pub fn constraint(&self, var: Var) -> Option<&Constraint> {
        self.constraints.get(var.index())?.as_ref()
    }

    /// A false equality bounds nothing; it is split only if the values break it.
    pub fn assert(
        &mut self,
        lit: Lit,
        trail: &Trail,
        consequences: &mut Vec<(Lit, Ground)>,
        budget: &mut Budget,
    ) -> Option<Lemma<Label>> {
        let Constraint { unknown, relation, constant } = self.constraint(lit.var())?.clone();
        let (sides, value): (&[bool], _) = match (relation, lit.is_positive()) {
            (Relation::AtMost, true) => (&[true], constant),
            (Relation::AtMost, false) => (&[false], constant + Rational::ONE),
            (Relation::Equal { .. }, true) => (&[true, false], constant),
            (Relation::Equal { .. }, false) => return None,
        };
        for &is_upper in sides {
            match self.simplex.tighten(unknown, is_upper, Bound { value: value.clone(), cause: lit }) {
                Err(culprits) => return Some(self.farkas(&culprits)),
                Ok(false) => {}
                Ok(true) => {
                    budget.charge((self.atoms[unknown.index()].len() / ATOMS_PER_STEP) as u64);
                    let open = self.atoms[unknown.index()].iter().filter(|&&var| !trail.is_assigned(var));
                    let decided = open.filter_map(|&var| self.decided_by(var, is_upper, &value));
                    consequences.extend(decided.map(|implied| (implied, Ground::Bound(lit, is_upper))));
                }
            }
        }
        None
    }

    fn decided_by(&self, var: Var, is_upper: bool, bound: &Rational) -> Option<Lit> {
        let Constraint { relation, constant, .. } = self.constraint(var)?;
        match (relation, is_upper) {
            (Relation::AtMost, true) => (bound <= constant).then(|| var.lit(true)),
            (Relation::Equal { .. }, true) => (bound < constant).then(|| var.lit(false)),
            (_, false) => (bound > constant).then(|| var.lit(false)),
        }
    }

    pub fn check(&mut self, budget: &mut Budget) -> Propagation<Label> {
        Ok(self.simplex.check(budget)?.map(|culprits| self.farkas(&culprits)))
    }

    pub fn explain(&self, implied: Lit, bound: Lit, is_upper: bool) -> Lemma<Label> {
        let culprit = |cause, is_upper| Culprit { cause, is_upper, weight: Rational::ONE };
        self.farkas(&[culprit(!implied, !is_upper), culprit(bound, is_upper)])
    }

    fn farkas(&self, culprits: &[Culprit]) -> Lemma<Label> {
        let scale = culprits.iter().fold(Integer::ONE, |scale, culprit| scale.lcm(culprit.weight.denominator()));
        let multiplier = |culprit: &Culprit| {
            let weight = culprit.weight.numerator() * &scale.div_floor(culprit.weight.denominator());
            match self.constraint(culprit.cause.var()).map(|constraint| constraint.relation) {
                Some(Relation::Equal { flipped }) if flipped == culprit.is_upper => -weight,
                _ => weight,
            }
        };
        let lits = culprits.iter().map(|culprit| !culprit.cause).collect();
        Lemma { lits, label: Label::Explained(Rule::Farkas(culprits.iter().map(multiplier).collect())) }
    }

    /// What the current values say. A fraction is rounded toward 0, which keeps branching from running away.
    pub fn phase(&self, var: Var) -> Option<bool> {
        let Constraint { unknown, relation, constant } = self.constraint(var)?;
        let value = self.simplex.value(*unknown);
        Some(match relation {
            Relation::AtMost if value.is_positive() && !value.is_integer() => value.floor() <= *constant.numerator(),
            Relation::AtMost => value <= constant,
            Relation::Equal { .. } => value == constant,
        })
    }
}
