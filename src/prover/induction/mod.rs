//! Induction on the integers, for goals over recursive functions and over facts that lead from one index to the next.
//!
//! Lemmas are guessed from the goal and from the shape of each function. Those whose induction step can be proved join the
//! problem, and the goal is tried again.

mod guesses;
mod laws;
mod recurrences;
mod recursion;

use super::ground::Tactic;
use super::instantiation::{Finding, Search};
use super::prepared::Prepared;
use super::{Budget, Reason, Refutation};
use crate::logic::{Induction, Input, Op, Problem, Quantifier, Role, Substitution, Term, Terms};

/// The steps for one induction step in the first pass over the guesses. Each pass triples them.
const FIRST_ALLOWANCE: u64 = 15_000;
/// How many times as many the goal gets.
const GOAL_SHARE: u64 = 12;

/// `∀variables. claim`, by induction on the measure.
#[derive(Clone, PartialEq)]
struct Guess {
    variables: Vec<Term>,
    measure: Term,
    claim: Term,
    context: Context,
}

/// How much of the problem a proof may use. Each includes those before it; the less there is, the quicker the proof.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Context {
    /// And the definitions.
    Axioms,
    Hypotheses,
    NegatedGoal,
}

pub struct InductionSearch<'a> {
    prepared: &'a Prepared<'a>,
    /// Those not yet proved or refuted; `None` before the first turn.
    guesses: Option<Vec<Guess>>,
    next: usize,
    pass: u32,
    lemmas: Vec<Induction>,
}

enum Attempt {
    Refuted(Refutation),
    Hopeless,
    Open,
}

impl<'a> InductionSearch<'a> {
    pub fn new(prepared: &'a Prepared<'a>) -> Self {
        Self { prepared, guesses: None, next: 0, pass: 0, lemmas: Vec::new() }
    }

    pub fn may_help(terms: &Terms, prepared: &Prepared) -> bool {
        prepared.has_definitions()
            || prepared.clauses.iter().any(|input| recurrences::is_recurrence(terms, &input.literals))
    }

    /// Never finds a model. Being interrupted loses the attempt at one lemma only.
    pub fn run(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<Finding, Reason> {
        let problem = &self.prepared.simplified;
        loop {
            let guesses = self.guesses.get_or_insert_with(|| {
                let mut guesses = guesses::guesses(terms, problem, budget);
                guesses.extend(recurrences::guesses(terms, self.prepared));
                guesses
            });
            while let Some(guess) = guesses.get(self.next) {
                let step = guess.step(terms);
                let mut obligation = assumptions(terms, problem, guess.context, &self.lemmas);
                obligation.inputs.push(Input { name: "induction_step".into(), role: Role::Conjecture, formula: step });
                match attempt(terms, &obligation, 1, self.pass, budget)? {
                    Attempt::Open => self.next += 1,
                    Attempt::Hopeless => drop(guesses.remove(self.next)),
                    Attempt::Refuted(Refutation { inputs, proof, .. }) => {
                        let Guess { variables, measure, claim, .. } = guesses.remove(self.next);
                        let conclusion = terms.quantify(Quantifier::Forall, &variables, claim);
                        self.lemmas.push(Induction { variables, measure, claim, step, conclusion, inputs, proof });
                    }
                }
            }
            let mut is_open = !guesses.is_empty();
            if !self.lemmas.is_empty() {
                let extended = assumptions(terms, problem, Context::NegatedGoal, &self.lemmas);
                match attempt(terms, &extended, GOAL_SHARE, self.pass, budget)? {
                    Attempt::Refuted(refutation) => {
                        return Ok(Finding::Refuted(Refutation { lemmas: self.lemmas.clone(), ..refutation }));
                    }
                    Attempt::Hopeless => {}
                    Attempt::Open => is_open = true,
                }
            }
            if !is_open {
                return Ok(Finding::Exhausted(Reason::Quantifiers));
            }
            (self.next, self.pass) = (0, self.pass + 1);
        }
    }
}

impl Guess {
    /// `∀x. (∀y. 0 ≤ m(x) ∧ m(y) < m(x) ⇒ P(y)) ⇒ P(x)`.
    fn step(&self, terms: &mut Terms) -> Term {
        let smaller: Vec<_> =
            self.variables.iter().map(|&variable| terms.fresh_variable("y", terms.sort(variable))).collect();
        let renaming: Substitution = self.variables.iter().copied().zip(smaller.iter().copied()).collect();
        let (zero, measure, claim) =
            (terms.int(0), terms.substitute(self.measure, &renaming), terms.substitute(self.claim, &renaming));
        let descends = [terms.make(Op::LessEq, &[zero, self.measure]), terms.make(Op::Less, &[measure, self.measure])];
        let descends = terms.and(&descends);
        let hypothesis = terms.implies(descends, claim);
        let hypothesis = terms.quantify(Quantifier::Forall, &smaller, hypothesis);
        let step = terms.implies(hypothesis, self.claim);
        terms.quantify(Quantifier::Forall, &self.variables, step)
    }
}

/// What holds in any model that the problem may have, the negated goal included, and then the lemmas.
fn assumptions(terms: &mut Terms, problem: &Problem, context: Context, lemmas: &[Induction]) -> Problem {
    let mut assumed = problem.clone();
    let goals: Vec<_> =
        problem.inputs.iter().filter(|input| input.role == Role::Conjecture).map(|input| input.formula).collect();
    for input in &mut assumed.inputs {
        if input.role == Role::Conjecture {
            let goal = terms.and(&goals);
            (input.role, input.formula) = (Role::NegatedConjecture, terms.not(goal));
        }
        let needs = match input.role {
            Role::Definition | Role::Axiom => Context::Axioms,
            Role::Hypothesis => Context::Hypotheses,
            Role::Conjecture | Role::NegatedConjecture => Context::NegatedGoal,
        };
        if context < needs {
            input.formula = Term::TRUE;
        }
    }
    let lemma = |lemma: &Induction| Input { name: "lemma".into(), role: Role::Hypothesis, formula: lemma.conclusion };
    assumed.inputs.extend(lemmas.iter().map(lemma));
    assumed
}

fn attempt(
    terms: &mut Terms,
    problem: &Problem,
    share: u64,
    pass: u32,
    budget: &mut Budget,
) -> Result<Attempt, Reason> {
    let allowance = 3_u64.saturating_pow(pass).saturating_mul(share * FIRST_ALLOWANCE);
    budget.check()?;
    let prepared = Prepared::new(terms, problem);
    let mut search = |is_algebraic| {
        budget.within(allowance, |budget| {
            let tactic = Tactic { is_algebraic, variant: pass as usize };
            Search::new(terms, &prepared, budget).for_proofs_only().with_tactic(tactic).run(terms, budget)
        })
    };
    let finding = match prepared.is_nonlinear.then(|| search(true)) {
        Some(refuted @ Ok(Finding::Refuted(_))) => refuted,
        _ => search(false),
    };
    Ok(match finding {
        Ok(Finding::Refuted(refutation)) => Attempt::Refuted(refutation),
        Ok(_) | Err(Reason::Memory) => Attempt::Hopeless,
        Err(_) => budget.check().map(|()| Attempt::Open)?,
    })
}
