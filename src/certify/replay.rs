//! Walks through a proof, and hands each step to the function for its rule.

use super::literals::Atoms;
use super::names::Vocabulary;
use super::normal::NormalForms;
use crate::logic::{Calculus, InputClause, Proof, Rule, Step, Terms};

const WORK_BETWEEN_CLOCK_READINGS: usize = 4_096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Objection {
    Wrong(&'static str),
    TooLarge,
    Stopped,
}

pub type Checked<T = ()> = Result<T, Objection>;

/// Where the replay ended, if at a step, and why.
pub type Halt = (Option<usize>, Objection);

pub fn require(condition: bool, otherwise: &'static str) -> Checked {
    if condition { Ok(()) } else { Err(Objection::Wrong(otherwise)) }
}

pub struct Checker<'a> {
    pub terms: Terms,
    pub forms: NormalForms,
    pub atoms: Atoms,
    pub vocabulary: Vocabulary,
    must_stop: &'a dyn Fn() -> bool,
    work: usize,
}

impl<'a> Checker<'a> {
    pub fn new(terms: Terms, must_stop: &'a dyn Fn() -> bool) -> Self {
        let (forms, atoms, vocabulary) = Default::default();
        Self { terms, forms, atoms, vocabulary, must_stop, work: 0 }
    }

    pub fn spend(&mut self, work: usize) -> Checked {
        self.work += work;
        if self.work >= WORK_BETWEEN_CLOCK_READINGS {
            self.work = 0;
            if (self.must_stop)() {
                return Err(Objection::Stopped);
            }
        }
        Ok(())
    }

    /// A step that is too large does not end the replay, since a later one may be wrong.
    pub fn refutation(&mut self, inputs: &[InputClause], proof: &Proof) -> Result<(), Halt> {
        let is_complete = proof.steps.last().is_some_and(|last| last.clause.is_empty());
        require(is_complete, "it does not end in the empty clause").map_err(|objection| (None, objection))?;
        // A fresh symbol must also be missing from the inputs that are cited after it.
        self.vocabulary = Vocabulary::default();
        for (position, step) in proof.steps.iter().enumerate().filter(|(_, step)| matches!(step.rule, Rule::Input(_))) {
            self.admit_clause(&step.clause).map_err(|objection| (Some(position), objection))?;
        }
        let mut result = Ok(());
        for (position, step) in proof.steps.iter().enumerate() {
            match self.step(inputs, &proof.steps[..position], step) {
                Ok(()) => {}
                Err(Objection::TooLarge) => result = Err((Some(position), Objection::TooLarge)),
                Err(objection) => return Err((Some(position), objection)),
            }
        }
        result
    }

    pub fn step(&mut self, inputs: &[InputClause], earlier: &[Step], step: &Step) -> Checked {
        self.spend(1 + step.clause.len() + step.premises.len())?;
        let premises: Option<Vec<_>> = step.premises.iter().map(|premise| earlier.get(premise.0 as usize)).collect();
        let premises = premises.ok_or(Objection::Wrong("a premise does not come before its step"))?;
        self.vocabulary.begin_step();
        self.admit_clause(&step.clause)?;
        let clause = &step.clause[..];
        match (&step.rule, &premises[..]) {
            (&Rule::Input(index), []) => self.input(inputs.get(index), clause),
            (Rule::Propagation, _) => self.propagation(&premises, clause),
            (Rule::Instance(values), [premise]) => self.instance(&premise.clause, values, clause),
            (Rule::Congruence, []) => self.congruence(clause),
            (Rule::Farkas(multipliers), []) => self.farkas(multipliers, clause),
            (Rule::Trichotomy | Rule::Saturation(Calculus::Comparison), []) => self.comparison(clause),
            (Rule::ReadOverWrite | Rule::Saturation(Calculus::ArrayAxiom), []) => self.read_over_write(clause),
            (Rule::Extensionality | Rule::Saturation(Calculus::ExtensionalityAxiom), []) => self.extensionality(clause),
            (Rule::Division, []) => self.division(clause),
            (Rule::Product, []) => self.product(clause),
            (Rule::Ideal(multipliers), []) => self.ideal(multipliers, clause),
            (Rule::Saturation(Calculus::Inference(_, instances)), _) => self.inference(&premises, instances, clause),
            (Rule::Saturation(Calculus::Component), []) => self.component(clause),
            (Rule::Saturation(Calculus::Split(renamings)), [whole, components @ ..]) => {
                self.split(&whole.clause, components, renamings, clause)
            }
            (Rule::Saturation(Calculus::Naming), []) => self.naming(clause),
            (Rule::Saturation(Calculus::Normalisation), [premise]) => self.normalisation(&premise.clause, clause),
            _ => Err(Objection::Wrong("its rule takes another number of premises")),
        }
    }
}
