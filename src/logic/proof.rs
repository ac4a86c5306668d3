//! Refutations: clauses, each with the rule and the premises that give it. Premises come before their step.

use super::Clause;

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
    /// With the clause's literals false, unit propagation over the premises meets a conflict.
    Propagation,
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
