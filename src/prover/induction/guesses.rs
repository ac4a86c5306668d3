//! Lemmas worth trying: laws of each recursive function, facts about its calls in the problem, and the goal itself.

use super::Guess;
use super::recursion::{Change, Recursion};
use crate::logic::{ArrayValue, Evaluator, Model, Op, Problem, Quantifier, Role, Sort, Term, Terms, Value};
use crate::prover::Budget;
use rustc_hash::FxHashMap;

const MAX_CALLS: usize = 6;
const MAX_GOAL_GUESSES: usize = 8;
const TRIALS: u64 = 60;
const FUEL_PER_LAW: u64 = 40_000;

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
        let mut passes = |terms: &Terms, law: &Guess| passes_trials(terms, problem, law, budget);
        let families =
            [bound_laws(terms, recursion), if has_writes { write_laws(terms, recursion) } else { Vec::new() }];
        guesses.extend(
            families.concat().into_iter().filter_map(|family| family.into_iter().find(|law| passes(terms, law))),
        );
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

/// Laws of which one is enough, the strongest first.
type Family = Vec<Guess>;

fn law(recursion: &Recursion, extra: &[Term], claim: Term) -> Guess {
    Guess {
        variables: [&recursion.definition.parameters, extra].concat(),
        measure: recursion.measure,
        claim,
        needs_context: false,
    }
}

fn at_most(terms: &mut Terms, left: Term, right: Term) -> Term {
    terms.make(Op::LessEq, &[left, right])
}

/// The function is positive, not negative, or no more than its measure; always, or where its arguments have that sign.
fn bound_laws(terms: &mut Terms, recursion: &Recursion) -> Vec<Family> {
    let parameters = &recursion.definition.parameters;
    let (call, zero, one) = (recursion.call(terms, parameters), terms.int(0), terms.int(1));
    if terms.sort(call) != Sort::INT {
        return Vec::new();
    }
    let numbers: Vec<_> =
        parameters.iter().zip(&recursion.changes).filter(|(p, _)| terms.sort(**p) == Sort::INT).collect();
    let mut families = Vec::new();
    for least in [one, zero] {
        let bound = at_most(terms, least, call);
        let fixed: Vec<_> = numbers
            .iter()
            .filter(|(_, change)| **change == Change::None)
            .map(|(p, _)| at_most(terms, least, **p))
            .collect();
        let all: Vec<_> = numbers.iter().map(|(p, _)| at_most(terms, least, **p)).collect();
        let claims = [&[][..], &fixed, &all].map(|conditions| {
            let condition = terms.and(conditions);
            terms.implies(condition, bound)
        });
        families.push(claims.map(|claim| law(recursion, &[], claim)).to_vec());
    }
    let (condition, bound) = (at_most(terms, zero, recursion.measure), at_most(terms, call, recursion.measure));
    families.push(vec![law(recursion, &[], terms.implies(condition, bound))]);
    families
}

/// A write outside the range that the function reads changes nothing; past a write inside it, the change stays the same.
fn write_laws(terms: &mut Terms, recursion: &Recursion) -> Vec<Family> {
    let parameters = &recursion.definition.parameters;
    let mut families = Vec::new();
    for (position, &array) in parameters.iter().enumerate() {
        let Some((Sort::INT, element)) = terms.array_parts(terms.sort(array)) else { continue };
        let write = [terms.fresh_variable("i", Sort::INT), terms.fresh_variable("v", element)];
        let (index, zero, one) = (write[0], terms.int(0), terms.int(1));
        let mut changed = parameters.clone();
        changed[position] = terms.make(Op::Store, &[array, index, write[1]]);
        let (after, before) = (recursion.call(terms, &changed), recursion.call(terms, parameters));
        let unchanged = terms.equal(after, before);
        let ends: Vec<_> = parameters.iter().copied().filter(|&p| terms.sort(p) == Sort::INT).chain([zero]).collect();
        for sides in ends.into_iter().flat_map(|end| [[end, index], [index, end]]) {
            let outside = [Op::LessEq, Op::Less].map(|op| terms.make(op, &sides));
            families.push(outside.map(|outside| law(recursion, &write, terms.implies(outside, unchanged))).to_vec());
        }
        let Some((counter, falls)) = recursion.counter().filter(|_| terms.sort(after) == Sort::INT) else { continue };
        let anchors = [index, terms.make(if falls { Op::Add } else { Op::Sub }, &[index, one])];
        let stays = anchors.map(|anchor| {
            let at_anchor = [&changed, parameters].map(|args| {
                let mut args = args.clone();
                args[counter] = anchor;
                recursion.call(terms, &args)
            });
            let differences = [terms.make(Op::Sub, &[after, before]), terms.make(Op::Sub, &at_anchor)];
            let same = terms.make(Op::Eq, &differences);
            let past = if falls {
                at_most(terms, anchor, parameters[counter])
            } else {
                at_most(terms, parameters[counter], anchor)
            };
            law(recursion, &write, terms.implies(past, same))
        });
        families.push(stays.to_vec());
    }
    families
}

/// Whether the law holds for some small values that look random.
fn passes_trials(terms: &Terms, problem: &Problem, law: &Guess, budget: &mut Budget) -> bool {
    let model = Model::default();
    let mut evaluator = Evaluator::new(terms, &model, problem).with_fuel(FUEL_PER_LAW);
    let mut state = 1;
    let passes = (0..TRIALS).all(|_| {
        let values: Vec<_> =
            law.variables.iter().map(|&v| (v, sample(terms, &model, terms.sort(v), &mut state))).collect();
        evaluator.value_at(&values, law.claim) != Ok(Value::Bool(false))
    });
    budget.charge(FUEL_PER_LAW - evaluator.fuel());
    passes
}

fn sample(terms: &Terms, model: &Model, sort: Sort, state: &mut u64) -> Value {
    *state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
    let choice = (*state >> 33) as usize;
    match (sort, terms.array_parts(sort)) {
        (Sort::INT, _) => Value::Int([-1, 0, 0, 1, 1, 2, 2, 3][choice % 8].into()),
        (Sort::BOOL, _) => Value::Bool(choice.is_multiple_of(2)),
        (_, Some((Sort::INT, element))) => {
            let entries =
                (-1..4).map(|index| (Value::Int(index.into()), sample(terms, model, element, state))).collect();
            let array = model.array(terms, sort, ArrayValue { entries, default: Value::first(terms, element) });
            array.unwrap_or_else(|_| Value::first(terms, sort))
        }
        _ => Value::first(terms, sort),
    }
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
            needs_context: true,
        };
        guesses.extend(claims.into_iter().map(guess));
    }
    Some(guesses)
}

fn conjuncts(terms: &Terms, formula: Term) -> Vec<Term> {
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
    let is_constant = |terms: &Terms, term: Term| matches!(terms.op(term), Op::Apply(_)) && terms.args(term).is_empty();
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
            let constants: Vec<_> =
                terms.subterms(changing).into_iter().filter(|&term| is_constant(terms, term)).collect();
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
                    Guess { variables: bound.clone(), measure, claim, needs_context: true },
                ));
            }
        }
    }
    guesses
}

fn generalised(terms: &mut Terms, constants: &[Term], mut guess: Guess) -> Guess {
    let mut replaced: FxHashMap<_, _> =
        constants.iter().map(|&constant| (constant, terms.fresh_variable("n", terms.sort(constant)))).collect();
    guess.variables.extend(constants.iter().map(|constant| replaced[constant]));
    for term in terms.subterms([guess.claim, guess.measure]) {
        if !replaced.contains_key(&term) {
            let args: Vec<_> = terms.args(term).iter().map(|arg| replaced[arg]).collect();
            replaced.insert(term, terms.rebuild(term, &args));
        }
    }
    Guess { claim: replaced[&guess.claim], measure: replaced[&guess.measure], ..guess }
}
