//! The paper's translation of a conditional: `let (x⃗) = if c then [P₁] else [P₂]`, where `x⃗` is only what it updates.
//!
//! What the branches assume leaves the conditional in one more component, which is assumed right after it.

use super::encoder::Encoder;
use super::{Binding, Fact, Step, StepId};
use crate::logic::{Origin, Sort, Term};

impl Encoder<'_> {
    /// The steps that stand for a finished conditional. Cells made since the bank had `local_from` terms do not outlive it.
    pub fn conditional(
        &mut self,
        condition: Term,
        then: Vec<StepId>,
        otherwise: Vec<StepId>,
        local_from: usize,
    ) -> Vec<StepId> {
        let steps = || then.iter().chain(&otherwise).map(|&step| self.paths.step(step));
        let bound = steps().filter_map(Step::binding).flat_map(|binding| self.terms.components(binding.left));
        let mut updated: Vec<_> = bound.filter(|cell| cell.index() < local_from).collect();
        updated.sort_unstable();
        updated.dedup();
        let assumes = steps().any(|step| matches!(step, Step::Assume(..)));
        let assumed = assumes.then(|| self.terms.fresh_constant("assumed", Sort::BOOL, Origin::Named));
        updated.extend(assumed);

        let binding = (!updated.is_empty()).then(|| {
            let [yes, no] = [&then, &otherwise].map(|branch| self.next_state(branch, &updated, assumed));
            Binding { left: self.terms.tuple(&updated), right: self.terms.ite(condition, yes, no) }
        });
        let mut steps = vec![self.paths.add(Step::Conditional { binding, condition, then, otherwise })];
        steps.extend(assumed.map(|assumed| self.paths.add(Step::Assume(assumed, Fact::Branch))));
        steps
    }

    /// `[P]`: the values of `outputs` after the steps. `assumed` gathers the facts among them.
    fn next_state(&mut self, steps: &[StepId], outputs: &[Term], assumed: Option<Term>) -> Term {
        let mut bindings = Vec::new();
        let mut gathered = Term::TRUE;
        for &step in steps {
            match (self.paths.step(step), assumed) {
                (&Step::Assume(fact, _), Some(left)) => {
                    let right = if gathered == Term::TRUE { fact } else { self.terms.and(&[left, fact]) };
                    bindings.push(Binding { left, right });
                    gathered = left;
                }
                (step, _) => bindings.extend(step.binding()),
            }
        }
        let mut values: Vec<_> =
            outputs.iter().map(|&cell| if Some(cell) == assumed { gathered } else { cell }).collect();
        // `let x = e in (x, y)` reads better as `(e, y)`.
        let mut state = self.terms.tuple(&values);
        if let Some(&last) = bindings.last() {
            if last.left == state {
                state = last.right;
                bindings.pop();
            } else if let Some(value) = values.iter_mut().find(|value| **value == last.left) {
                *value = last.right;
                state = self.terms.tuple(&values);
                bindings.pop();
            }
        }
        bindings.iter().rfold(state, |body, binding| self.terms.let_in(&[(binding.left, binding.right)], body))
    }
}
