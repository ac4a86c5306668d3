//! A check as closed FOOL+ formulas, the way the paper writes it.

use super::{Check, Conjunct, Paths, Step};
use crate::logic::{Input, Op, Role, Terms};
use rustc_hash::FxHashSet;

impl Check {
    /// Hypotheses, and then a conjecture of the form `let … in (facts ⇒ let … in goal)`. A fact stands outside the conjecture
    /// if it mentions no cell that was bound before it.
    pub fn formulas(&self, terms: &mut Terms, paths: &Paths) -> Vec<Input> {
        let (mut inputs, mut inside, mut bound) = (Vec::new(), Vec::new(), FxHashSet::default());
        for step in paths.steps(self.path).into_iter().map(|step| paths.step(step)) {
            if let Some(binding) = step.binding() {
                bound.extend(terms.subterms([binding.left]));
                inside.push(step);
            } else if let Step::Assume(formula, fact) = *step {
                if terms.subterms([formula]).iter().any(|term| bound.contains(term)) {
                    inside.push(step);
                } else {
                    inputs.push(Input { name: fact.name().into(), role: Role::Hypothesis, formula });
                }
            }
        }
        let mut formula = Conjunct::all(terms, &self.conjuncts);
        for run in inside.chunk_by(|a, b| a.binding().is_none() && b.binding().is_none()).rev() {
            formula = match run[0].binding() {
                Some(binding) => terms.let_in(&[(binding.left, binding.right)], formula),
                None => {
                    let facts = run.iter().filter_map(|step| match step {
                        Step::Assume(formula, _) => Some(*formula),
                        _ => None,
                    });
                    let facts = terms.make(Op::And, &facts.collect::<Vec<_>>());
                    terms.implies(facts, formula)
                }
            };
        }
        inputs.push(Input { name: "goal".into(), role: Role::Conjecture, formula });
        inputs
    }
}
