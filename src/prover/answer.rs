//! What the prover says.

use super::Limits;
use crate::certify;
use crate::logic::{Clause, Induction, InputClause, Model, Problem, Proof, Role, Rule, Terms};

#[derive(Debug)]
pub struct Outcome {
    pub answer: Answer,
    /// The engine that gave the answer.
    pub engine: Engine,
    pub steps: u64,
}

#[derive(Debug)]
pub enum Answer {
    Refuted(Refutation),
    Satisfiable(Witness),
    Unknown(Reason),
}

#[derive(Debug)]
pub struct Refutation {
    /// The clauses of the problem, which `Rule::Input` counts.
    pub inputs: Vec<InputClause>,
    /// It ends in the empty clause, and holds no step that is not used.
    pub proof: Proof,
    /// Their conclusions follow the problem's own inputs, for the `source` of a clause. Only `Schedule::Verification` leads to any.
    pub lemmas: Vec<Induction>,
}

impl Refutation {
    /// Whether the proof, or that of a lemma, cites a conjecture of the problem. If not, the other inputs contradict each other.
    pub fn uses_conjecture(&self, problem: &Problem) -> bool {
        let is_conjecture =
            |source: usize| problem.inputs.get(source).is_some_and(|input| input.role == Role::Conjecture);
        let lemmas = self.lemmas.iter().map(|lemma| (&lemma.inputs, &lemma.proof));
        lemmas.chain([(&self.inputs, &self.proof)]).any(|(inputs, proof)| {
            proof
                .steps
                .iter()
                .any(|step| matches!(step.rule, Rule::Input(index) if is_conjecture(inputs[index].source)))
        })
    }

    /// Hands it to the independent checker, which obeys the deadline and cancellation but counts no steps.
    pub fn certify(&self, terms: &Terms, limits: &Limits) -> certify::Verdict {
        certify::check(terms, &self.inputs, &self.proof, &self.lemmas, &|| limits.are_reached())
    }

    /// Panics on a wrong step. Debug builds do this to every refutation, so each test that finds a proof also checks it.
    pub(super) fn audit(&self, terms: &Terms, limits: &Limits) {
        if let certify::Verdict::Wrong(flaw) = self.certify(terms, limits) {
            let proof = flaw.lemma.map_or(&self.proof, |lemma| &self.lemmas[lemma].proof);
            panic!("{flaw}: {:?}", flaw.step.map(|step| &proof.steps[step]));
        }
    }
}

#[derive(Debug)]
pub enum Witness {
    /// Every formula of the problem was evaluated in it.
    Model(Model),
    /// A complete strategy ran out of inferences. Never the answer under `Schedule::Verification`.
    Saturated(Vec<Clause>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    Time,
    Memory,
    /// `Limits::steps` were used up.
    Steps,
    Cancelled,
    /// The search ended on products or divisions that it could not settle.
    Nonlinear,
    /// The search ended with neither a proof nor a model of the quantified formulas.
    Quantifiers,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    Simplifier,
    Ground,
    Instantiation,
    Superposition,
    Induction,
    ModelFinder,
}
