//! Checks as problems for other provers.

use super::Conditions;
use crate::formats::{Booleans, Dialect, write_problem, write_proof};
use crate::logic::{Input, Problem, Role, Terms};
use crate::prover::Refutation;

impl Conditions<'_> {
    /// A self-contained problem that is valid exactly when the check holds.
    pub fn export(&self, check: usize, dialect: Dialect, comment: &str) -> String {
        let mut terms = self.terms.clone();
        let posed = match dialect {
            Dialect::Tfx | Dialect::TfxTuples => {
                let check = &self.checks()[check];
                let inputs = check.formulas(&mut terms, &self.encoding.paths);
                self.pose(&terms, check.owner, inputs)
            }
            Dialect::Tff | Dialect::Smtlib => self.problem(&mut terms, check),
        };
        let remark = posed.undefined.map_or(String::new(), |function| {
            format!("\nThe definition of {} is left out: its termination is not proved.", self.program[function].name)
        });
        write_problem(&mut terms, &posed.problem, dialect, &format!("{comment}{remark}"))
    }
}

/// In TSTP: the step of each induction, and then the proof that uses their conclusions.
pub(super) fn write_refutation(terms: &mut Terms, problem: &Problem, refutation: &Refutation) -> String {
    let (mut problem, mut text) = (problem.clone(), String::new());
    for (lemma, number) in refutation.lemmas.iter().zip(1usize..) {
        let (mut step, name) = (problem.clone(), format!("lemma{number}"));
        let negated = terms.not(lemma.step);
        step.inputs.push(Input { name: "negated_step".into(), role: Role::Hypothesis, formula: negated });
        let proof = write_proof(terms, &step, &lemma.inputs, &lemma.proof, Booleans::BuiltIn);
        text += &format!("% The step of the induction that gives {name}.\n{proof}\n");
        problem.inputs.push(Input { name: name.as_str().into(), role: Role::Hypothesis, formula: lemma.conclusion });
    }
    text + &write_proof(terms, &problem, &refutation.inputs, &refutation.proof, Booleans::BuiltIn)
}
