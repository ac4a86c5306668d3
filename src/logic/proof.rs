//! Refutations: clauses, each with the rule and the premises that give it. Premises come before their step.

use super::{Clause, InputClause, Term};
use crate::number::Integer;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct StepId(pub u32);

#[derive(Clone, Debug)]
pub struct Step {
    pub clause: Clause,
    pub rule: Rule,
    pub premises: Vec<StepId>,
}

/// How a clause follows. Arithmetic terms and atoms are compared as polynomials throughout.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rule {
    /// The input clause with this index.
    Input(usize),
    /// A rule of the saturation prover.
    Saturation(super::Calculus),
    /// With the clause's literals false, unit propagation over the premises meets a conflict.
    Propagation,
    /// The premise with these terms for its variables.
    Instance(Vec<(Term, Term)>),
    /// Valid by the laws of equality alone, `true ≠ false` included. Arithmetic terms count as opaque.
    Congruence,
    /// One multiplier for each literal. Negate the literal, and write it as `p ≤ 0` or `left - right = 0`. Divide by the
    /// positive greatest common divisor of the coefficients other than the constant, which is rounded up. These multiples, which
    /// only for equations may be negative, add up to a positive constant. Monomials count as unknowns.
    Farkas(Vec<Integer>),
    /// `s = t ∨ s < t ∨ t < s`.
    Trichotomy,
    /// `i ≠ j ∨ store(a, i, v)[j] = v`, or `i = j ∨ store(a, i, v)[j] = a[j]`.
    ReadOverWrite,
    /// `a = b ∨ a[k] ≠ b[k]`, for a constant `k` that no input and no earlier step has.
    Extensionality,
    /// Part of the definition of a quotient and its remainder.
    Division,
    /// `¬(0 ≤ p) ∨ ¬(0 ≤ q) ∨ 0 ≤ p·q`.
    Product,
    /// `p₁ ≠ 0 ∨ … ∨ pₙ ≠ 0 ∨ q = 0`, where `q` is the sum of the `pᵢ` times these multipliers.
    Ideal(Vec<Term>),
}

impl Rule {
    /// The name in a TSTP proof.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Input(_) => "clausify",
            Self::Saturation(rule) => rule.name(),
            Self::Propagation => "unit_propagation",
            Self::Instance(_) => "instantiation",
            Self::Congruence => "congruence",
            Self::Farkas(_) => "farkas",
            Self::Trichotomy => "trichotomy",
            Self::ReadOverWrite => "read_over_write",
            Self::Extensionality => "extensionality",
            Self::Division => "division",
            Self::Product => "product_sign",
            Self::Ideal(_) => "polynomial_identity",
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Proof {
    pub steps: Vec<Step>,
}

impl Proof {
    pub fn push(&mut self, clause: Clause, rule: Rule, premises: Vec<StepId>) -> StepId {
        self.steps.push(Step { clause, rule, premises });
        StepId(self.steps.len() as u32 - 1)
    }

    pub fn step(&self, id: StepId) -> &Step {
        &self.steps[id.0 as usize]
    }

    /// Appends another proof, with `leaf` giving the step here for each of its inputs. Gives its last step.
    pub fn graft(&mut self, other: Self, mut leaf: impl FnMut(&mut Self, usize) -> StepId) -> Option<StepId> {
        let mut moved: Vec<StepId> = Vec::new();
        for Step { clause, rule, premises } in other.steps {
            let id = match rule {
                Rule::Input(tag) => leaf(self, tag),
                _ => self.push(clause, rule, premises.iter().map(|premise| moved[premise.0 as usize]).collect()),
            };
            moved.push(id);
        }
        moved.pop()
    }

    /// Only the steps that `last` rests on, in their order.
    pub fn pruned(&self, last: StepId) -> Self {
        let mut needed = vec![false; last.0 as usize + 1];
        needed[last.0 as usize] = true;
        for index in (0..needed.len()).rev() {
            if needed[index] {
                self.steps[index].premises.iter().for_each(|premise| needed[premise.0 as usize] = true);
            }
        }
        let mut renumbered = vec![StepId(0); needed.len()];
        let mut pruned = Self::default();
        for (index, step) in self.steps.iter().enumerate().take(needed.len()).filter(|&(index, _)| needed[index]) {
            let premises = step.premises.iter().map(|premise| renumbered[premise.0 as usize]).collect();
            renumbered[index] = pruned.push(step.clause.clone(), step.rule.clone(), premises);
        }
        pruned
    }
}

/// A lemma by well-founded induction: `y` precedes `x` when `0 ≤ measure(x)` and `measure(y) < measure(x)`.
#[derive(Clone, Debug)]
pub struct Induction {
    pub variables: Vec<Term>,
    pub measure: Term,
    pub claim: Term,
    /// `∀x. (∀y. 0 ≤ measure(x) ∧ measure(y) < measure(x) ⇒ claim(y)) ⇒ claim(x)`.
    pub step: Term,
    /// `∀x. claim(x)`.
    pub conclusion: Term,
    /// The clauses of the problem, of the earlier lemmas, and of the negated step.
    pub inputs: Vec<InputClause>,
    pub proof: Proof,
}
