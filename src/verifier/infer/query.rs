//! One question to the prover: does a check hold, if some guesses hold at the heads on its path?

use super::estimate::State;
use super::formula::import;
use super::pool::Fact;
use super::probes::{Head, Probes};
use crate::logic::{Evaluator, Input, Model, Problem, Role, Rule, Term, Terms};
use crate::prover::{self, Answer, Limits, Refutation, Witness};
use crate::verifier::conditions::conjecture;
use std::rc::Rc;

/// Something to prove.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Duty {
    /// A conjunct of one of the program's own checks.
    Goal { check: usize, conjunct: usize },
    /// A guess, at one of its probe's checks.
    Guess { check: usize, fact: Fact },
}

pub enum Reply {
    /// With the guesses that the proof used.
    Proved(Vec<Fact>),
    Refuted(Counterexample),
    Unknown,
}

pub struct Counterexample {
    /// At each head that it passes, the nearest first.
    pub before: Vec<(usize, State)>,
    /// For a guess, where that is false.
    pub after: Option<State>,
}

impl Duty {
    pub fn check(self) -> usize {
        let (Duty::Goal { check, .. } | Duty::Guess { check, .. }) = self;
        check
    }
}

impl Probes<'_> {
    /// Also tells the steps that it took. The formulas of the facts live in `guesses`.
    pub fn ask(&self, guesses: &Terms, duty: Duty, facts: &[Fact], limits: Limits) -> (Reply, u64) {
        let (mut terms, path) = (self.terms.clone(), self.path(duty.check()));
        let at = |terms: &mut Terms, fact: Fact, values: &[Term]| {
            let mut done = self.loops[fact.place].formals.iter().copied().zip(values.iter().copied()).collect();
            import(guesses, terms, fact.formula, &mut done)
        };
        let hypothesis = |formula| Input { name: "invariant".into(), role: Role::Hypothesis, formula };
        let mut inputs: Vec<_> = path.iter().map(|&item| self.items[item].clone()).collect();
        let goal = match duty {
            Duty::Goal { check, conjunct } => {
                let conjuncts = &self.conditions.goals[check].conjuncts;
                inputs.extend(conjuncts[..conjunct].iter().copied().map(hypothesis));
                conjuncts[conjunct]
            }
            Duty::Guess { check, fact } => at(&mut terms, fact, self.values_at(check)),
        };
        inputs.push(conjecture(goal));
        let (heads, mut assumed) = (self.heads_on(&path), Vec::new());
        for head in &heads {
            for &fact in facts.iter().filter(|fact| fact.place == head.place) {
                let formula = at(&mut terms, fact, &head.values);
                inputs.push(hypothesis(terms.implies(head.gate, formula)));
                assumed.push(fact);
            }
        }
        let posed = self.conditions.pose(&terms, self.conditions.checks()[duty.check()].owner, inputs);
        let options = prover::Options { limits, engines: self.conditions.options.engines, ..Default::default() };
        let outcome = prover::solve(&mut terms, &posed.problem, &options);
        let reply = match outcome.answer {
            Answer::Refuted(refutation) => {
                Reply::Proved(used(&refutation, &assumed, posed.problem.inputs.len() - assumed.len()))
            }
            Answer::Satisfiable(Witness::Model(model)) => {
                Reply::Refuted(self.counterexample(&terms, &posed.problem, model, duty, &heads))
            }
            _ => Reply::Unknown,
        };
        (reply, outcome.steps)
    }

    fn counterexample(
        &self,
        terms: &Terms,
        problem: &Problem,
        model: Model,
        duty: Duty,
        heads: &[&Head],
    ) -> Counterexample {
        let model = Rc::new(model);
        let mut evaluator = Evaluator::new(terms, &model, problem);
        let passed: Vec<_> = heads.iter().filter(|head| evaluator.truth(head.gate) == Ok(true)).collect();
        let mut state = |place: usize, values: &[Term]| {
            let value = |(&formal, &value): (&Term, &Term)| Some((formal, evaluator.value(value).ok()?));
            let values = self.loops[place].formals.iter().zip(values).map(value).collect::<Option<_>>()?;
            Some(State::new(values, Some(model.clone())))
        };
        let before = passed.iter().filter_map(|head| Some((head.place, state(head.place, &head.values)?))).collect();
        let after = match duty {
            Duty::Goal { .. } => None,
            Duty::Guess { check, fact } => state(fact.place, self.values_at(check)),
        };
        Counterexample { before, after }
    }
}

/// The inputs from `first` on stand for the facts. A proof by induction may rest on any of them.
fn used(refutation: &Refutation, assumed: &[Fact], first: usize) -> Vec<Fact> {
    let cited = refutation.proof.steps.iter().filter_map(|step| match step.rule {
        Rule::Input(clause) => assumed.get(refutation.inputs[clause].source.checked_sub(first)?).copied(),
        _ => None,
    });
    let mut used: Vec<_> = if refutation.lemmas.is_empty() { cited.collect() } else { assumed.to_vec() };
    used.sort_unstable();
    used.dedup();
    used
}
