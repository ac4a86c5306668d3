//! Lemmas worth trying: laws of each recursive function, facts about its calls in the problem, and the goal itself.

use super::laws::{at_most, laws};
use super::recursion::{Change, Recursion};
use super::{Context, Guess};
use crate::logic::{Op, Problem, Quantifier, Role, Sort, Term, Terms};
use crate::prover::Budget;
use rustc_hash::FxHashMap;

const MAX_CALLS: usize = 6;
const MAX_GOAL_GUESSES: usize = 8;

pub fn guesses(terms: &mut Terms, problem: &Problem, budget: &mut Budget) -> Vec<Guess> {
    let definitions: Vec<_> = problem.inputs.iter().filter_map(|input| input.definition(terms)).collect();
    let recursions: Vec<_> =
        definitions.into_iter().filter_map(|definition| Recursion::of(terms, definition)).collect();
    let used = terms.subterms(
        problem.inputs.iter().rev().filter(|input| input.role != Role::Definition).map(|input| input.formula),
    );
    let has_writes = used.iter().any(|&term| terms.op(term) == Op::Store);
    let mut guesses = Vec::new();
    for recursion in &recursions {
        guesses.extend(laws(terms, problem, recursion, has_writes, budget));
    }
    guesses.extend(goal_guesses(terms, problem, &recursions).into_iter().take(MAX_GOAL_GUESSES));
    for recursion in &recursions {
        let is_call = |term: &Term| terms.op(*term) == Op::Apply(recursion.definition.symbol) && terms.is_ground(*term);
        let calls: Vec<_> = used.iter().copied().filter(is_call).take(MAX_CALLS).collect();
        for guess in call_guesses(terms, recursion, &calls).unwrap_or_default() {
            if !guesses.contains(&guess) {
                guesses.push(guess);
            }
        }
    }
    guesses
}

/// On the way to each call, the function keeps a sign, stays below the call's value, or agrees with another call.
fn call_guesses(terms: &mut Terms, recursion: &Recursion, calls: &[Term]) -> Option<Vec<Guess>> {
    let (counter, falls) = recursion.counter()?;
    let variable = recursion.definition.parameters[counter];
    let generalised = |terms: &Terms, call: Term| {
        let mut args = terms.args(call).to_vec();
        (std::mem::replace(&mut args[counter], variable), args)
    };
    let mut guesses = Vec::new();
    for &call in calls {
        let (end, args) = generalised(terms, call);
        let (earlier, measure) = (recursion.call(terms, &args), recursion.measure_at(terms, &args));
        let on_the_way = if falls { at_most(terms, variable, end) } else { at_most(terms, end, variable) };
        let mut claims = Vec::new();
        for &other in calls {
            let (other_end, other_args) = generalised(terms, other);
            let other_earlier = recursion.call(terms, &other_args);
            if other_earlier != earlier {
                claims.push(terms.equal(earlier, other_earlier));
                claims.extend((terms.sort(call) == Sort::INT).then(|| at_most(terms, earlier, other_earlier)));
            } else if other_end != end && terms.sort(call) == Sort::INT {
                let beyond =
                    if falls { at_most(terms, other_end, variable) } else { at_most(terms, variable, other_end) };
                let grows = at_most(terms, other, earlier);
                claims.push(terms.implies(beyond, grows));
            }
        }
        if terms.sort(call) == Sort::INT {
            claims.extend([terms.int(1), terms.int(0)].map(|least| at_most(terms, least, earlier)));
        }
        let guess = |claim| Guess {
            variables: vec![variable],
            measure,
            claim: terms.implies(on_the_way, claim),
            context: Context::NegatedGoal,
        };
        guesses.extend(claims.into_iter().map(guess));
    }
    Some(guesses)
}

pub fn conjuncts(terms: &Terms, formula: Term) -> Vec<Term> {
    match terms.op(formula) {
        Op::And => terms.args(formula).iter().flat_map(|&part| conjuncts(terms, part)).collect(),
        _ => vec![formula],
    }
}

/// Each conjunct of the goal, with the constants that a call in it descends on made variables, under the hypotheses about them.
fn goal_guesses(terms: &mut Terms, problem: &Problem, recursions: &[Recursion]) -> Vec<Guess> {
    let with_role = |terms: &Terms, role| -> Vec<Term> {
        problem
            .inputs
            .iter()
            .filter(|input| input.role == role)
            .flat_map(|input| conjuncts(terms, input.formula))
            .collect()
    };
    let recursion_of =
        |terms: &Terms, term: Term| recursions.iter().find(|r| terms.op(term) == Op::Apply(r.definition.symbol));

    let hypotheses = with_role(terms, Role::Hypothesis);
    let mut guesses = Vec::new();
    for mut goal in with_role(terms, Role::Conjecture) {
        let mut bound = Vec::new();
        while let Some((Quantifier::Forall, variables, body)) = terms.as_quantified(goal) {
            bound.extend(variables);
            goal = body;
        }
        let mut tried = Vec::new();
        for call in terms.subterms([goal]) {
            let Some(recursion) = recursion_of(terms, call) else { continue };
            let args = terms.owned_args(call);
            let measure = recursion.measure_at(terms, &args);
            let changing =
                args.iter().zip(&recursion.changes).filter(|(_, change)| **change != Change::None).map(|(arg, _)| *arg);
            let constants = terms.constants(changing);
            let is_in_scope = terms.free_variables(measure).iter().all(|variable| bound.contains(variable));
            if !is_in_scope || (constants.is_empty() && terms.is_ground(measure)) || tried.contains(&measure) {
                continue;
            }
            tried.push(measure);
            let mut about: Vec<_> =
                hypotheses.iter().map(|&hypothesis| (hypothesis, terms.subterms([hypothesis]))).collect();
            about.retain(|(_, subterms)| subterms.iter().any(|term| constants.contains(term)));
            let all: Vec<_> = about.iter().map(|(hypothesis, _)| *hypothesis).collect();
            about.retain(|(_, subterms)| subterms.iter().all(|&term| recursion_of(terms, term).is_none()));
            let plain: Vec<_> = about.iter().map(|(hypothesis, _)| *hypothesis).collect();
            for premises in [Some(&plain), (all != plain).then_some(&all)].into_iter().flatten() {
                let premise = terms.and(premises);
                let claim = terms.implies(premise, goal);
                guesses.push(generalised(
                    terms,
                    &constants,
                    Guess { variables: bound.clone(), measure, claim, context: Context::Hypotheses },
                ));
            }
        }
    }
    guesses
}

fn generalised(terms: &mut Terms, constants: &[Term], mut guess: Guess) -> Guess {
    let replaced: FxHashMap<_, _> =
        constants.iter().map(|&constant| (constant, terms.fresh_variable("n", terms.sort(constant)))).collect();
    guess.variables.extend(constants.iter().map(|constant| replaced[constant]));
    let [claim, measure] = [guess.claim, guess.measure].map(|term| terms.replace(term, &replaced));
    Guess { claim, measure, ..guess }
}
