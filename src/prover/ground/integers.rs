//! From rational values to integer ones, by branching.
//!
//! Branching on single unknowns need not end. So the tight constraints are first brought to triangular form by a unimodular
//! change of unknowns, and the branch is on a new unknown whose value is a fraction ("cuts from proofs", Dillig, Dillig and
//! Aiken). That includes the GCD test, and needs no proof rule, since a branch is just a new atom.

use super::Solver;
use super::arithmetic::Arithmetic;
use super::simplex::Unknown;
use crate::logic::{Literal, Op, Terms};
use crate::number::{Integer, Rational};
use crate::prover::Budget;
use std::collections::{BTreeMap, BTreeSet};

const MAX_COEFFICIENT_BITS: usize = 256;
/// Tight inequalities give sums with ever larger coefficients, which soon cost more than they cut.
const MAX_CUT_BITS: usize = 12;
/// Most searches end before this many branches.
const BRANCHES_BEFORE_SUSPICION: usize = 16;

type Form = BTreeMap<Unknown, Integer>;

/// How a sum is held, firmest first. A sum that only bounded ones determine has finitely many branches.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Grip {
    /// By two bounds this far apart.
    Between(Rational),
    Tight,
    /// Fixed by earlier branches.
    Branched,
    /// By nothing, but it is an unknown of this size. Those that branching chases along a ray grow, and so come last.
    Small(Rational),
}

/// What is taken to hold a sum, besides two bounds.
#[derive(Clone, Copy, PartialEq)]
enum Holds {
    Nothing,
    TightInequalities,
    Smallness,
}

impl Solver {
    /// Adds an atom that the values neither meet nor break, unless they are all integers.
    pub(super) fn branch_on_fraction(&mut self, terms: &mut Terms, budget: &mut Budget) -> bool {
        let arithmetic = &self.sat.theory.arithmetic;
        let is_fraction = |unknown: &Unknown| {
            !arithmetic.simplex.value(*unknown).is_integer() && self.nodes.monomial(*unknown).is_some()
        };
        let fractions: Vec<_> = (0..arithmetic.sums.len() as u32).map(Unknown).filter(is_fraction).collect();
        if fractions.is_empty() {
            return false;
        }
        // Taking turns keeps one unknown from being chased for ever.
        let fraction = fractions[self.branches.len() / 2 % fractions.len()];
        let holds = match self.branches.len() {
            count if count >= BRANCHES_BEFORE_SUSPICION && count % 4 != 3 => Holds::Smallness,
            count if count % 2 == 1 => Holds::TightInequalities,
            _ => Holds::Nothing,
        };
        let limit = if holds == Holds::TightInequalities { MAX_CUT_BITS } else { MAX_COEFFICIENT_BITS };
        let constraints = linked_constraints(arithmetic, fraction, |sum| self.grip(sum, holds), budget);
        let form = fractional_form(arithmetic, constraints, budget)
            .filter(|form| form.values().all(|coefficient| coefficient.bits() <= limit))
            .unwrap_or_else(|| Form::from([(fraction, Integer::ONE)]));
        let floor = terms.int(value(arithmetic, &form).floor());
        let summand = |(unknown, coefficient)| {
            let factors =
                [terms.int(coefficient), self.nodes.monomial(unknown).expect("forms range over monomials").term];
            terms.make(Op::Mul, &factors)
        };
        let summands: Vec<_> = form.into_iter().map(summand).collect();
        let sum = terms.make_normal(Op::Add, &summands);
        let atom = terms.make(Op::LessEq, &[sum, floor]);
        self.sat.backtrack(0);
        let branch = self.lit(terms, Literal::holds(atom));
        self.branches.insert(branch.var());
        true
    }

    fn grip(&self, sum: Unknown, holds: Holds) -> Option<Grip> {
        let simplex = &self.sat.theory.arithmetic.simplex;
        let own = |is_upper| simplex.bound(sum, is_upper).filter(|bound| !self.branches.contains(&bound.cause.var()));
        match (own(false), own(true)) {
            (Some(lower), Some(upper)) => Some(Grip::Between(&upper.value - &lower.value)),
            (Some(bound), _) | (_, Some(bound))
                if holds == Holds::TightInequalities && bound.value == *simplex.value(sum) =>
            {
                Some(Grip::Tight)
            }
            _ if holds == Holds::Smallness => self.nodes.monomial(sum).map(|_| Grip::Small(simplex.value(sum).abs())),
            _ => simplex.is_fixed(sum).then_some(Grip::Branched),
        }
    }
}

fn value(arithmetic: &Arithmetic, form: &Form) -> Rational {
    form.iter()
        .fold(Rational::ZERO, |sum, (unknown, c)| sum + Rational::from(c.clone()) * arithmetic.simplex.value(*unknown))
}

/// The sums with a grip that are linked to `start` through shared unknowns; the firmest first.
fn linked_constraints(
    arithmetic: &Arithmetic,
    start: Unknown,
    grip: impl Fn(Unknown) -> Option<Grip>,
    budget: &mut Budget,
) -> Vec<Form> {
    let mut sums_with: BTreeMap<Unknown, Vec<(Grip, Unknown)>> = BTreeMap::new();
    for (sum, grip) in (0..arithmetic.sums.len() as u32).map(Unknown).filter_map(|sum| Some((sum, grip(sum)?))) {
        for (unknown, _) in &arithmetic.sums[sum.index()] {
            sums_with.entry(*unknown).or_default().push((grip.clone(), sum));
        }
    }
    budget.charge(arithmetic.sums.len() as u64);
    let mut linked = BTreeSet::new();
    let mut frontier = vec![start];
    while let Some(unknown) = frontier.pop() {
        for (grip, sum) in sums_with.remove(&unknown).unwrap_or_default() {
            if linked.insert((grip, sum)) {
                frontier.extend(arithmetic.sums[sum.index()].iter().map(|(unknown, _)| *unknown));
            }
        }
    }
    linked.into_iter().map(|(_, sum)| arithmetic.sums[sum.index()].iter().cloned().collect()).collect()
}

/// A sum with a fraction for its value: one that the constraints determine if there is one, else one that they leave free.
fn fractional_form(arithmetic: &Arithmetic, mut constraints: Vec<Form>, budget: &mut Budget) -> Option<Form> {
    // Each new unknown keeps the name of the old one that it replaces; this says what it stands for.
    let mut free: BTreeMap<Unknown, Form> = constraints
        .iter()
        .flat_map(Form::keys)
        .map(|&unknown| (unknown, Form::from([(unknown, Integer::ONE)])))
        .collect();
    for current in 0..constraints.len() {
        loop {
            constraints[current].retain(|unknown, _| free.contains_key(unknown));
            let mut others = constraints[current].clone();
            let Some(pivot) = others.iter().min_by_key(|(_, c)| c.abs()).map(|(unknown, _)| *unknown) else { break };
            let smallest = others.remove(&pivot)?;
            if others.is_empty() {
                let determined = free.remove(&pivot)?;
                if !value(arithmetic, &determined).is_integer() {
                    return Some(determined);
                }
            }
            for (other, coefficient) in others {
                let quotient = coefficient.div_floor(&smallest);
                budget.charge((constraints.len() - current + free[&other].len()) as u64);
                if quotient.bits() > MAX_COEFFICIENT_BITS {
                    return None;
                }
                for (unknown, c) in free[&other].clone() {
                    add(free.get_mut(&pivot)?, unknown, &quotient * &c);
                }
                for constraint in &mut constraints[current..] {
                    if let Some(c) = constraint.get(&pivot) {
                        add(constraint, other, -(&quotient * c));
                    }
                }
            }
        }
    }
    free.into_values().filter(|form| !value(arithmetic, form).is_integer()).min_by_key(Form::len)
}

fn add(form: &mut Form, unknown: Unknown, coefficient: Integer) {
    let sum = form.remove(&unknown).unwrap_or_default() + coefficient;
    if !sum.is_zero() {
        form.insert(unknown, sum);
    }
}
