//! Laws that a recursive function may obey whatever the problem is. Only those that pass some trials are worth a proof.

use super::recursion::{Change, Recursion};
use super::{Context, Guess};
use crate::logic::{ArrayValue, Evaluator, Model, Op, Problem, Sort, Term, Terms, Value};
use crate::number::Random;
use crate::prover::Budget;

const TRIALS: u64 = 60;
const FUEL_PER_LAW: u64 = 40_000;

pub fn laws(
    terms: &mut Terms,
    problem: &Problem,
    recursion: &Recursion,
    has_writes: bool,
    budget: &mut Budget,
) -> Vec<Guess> {
    let mut families = [bound_laws(terms, recursion), far_end_laws(terms, recursion)].concat();
    if has_writes {
        families.extend(write_laws(terms, recursion));
    }
    let strongest = |family: Family| family.into_iter().find(|law| passes_trials(terms, problem, law, budget));
    families.into_iter().filter_map(strongest).collect()
}

/// Laws of which one is enough, the strongest first.
type Family = Vec<Guess>;

fn law(recursion: &Recursion, extra: &[Term], claim: Term) -> Guess {
    Guess {
        variables: [&recursion.definition.parameters, extra].concat(),
        measure: recursion.measure,
        claim,
        context: Context::Axioms,
    }
}

pub fn at_most(terms: &mut Terms, left: Term, right: Term) -> Term {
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

/// A write outside the range that the function reads changes nothing; one inside it changes one summand.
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
        if let Some((_, falls)) = recursion.counter() {
            let anchors = [index, terms.make(if falls { Op::Add } else { Op::Sub }, &[index, one])];
            families.push(
                anchors
                    .iter()
                    .filter_map(|&anchor| difference_law(terms, recursion, &changed, anchor, &write))
                    .collect(),
            );
        }
    }
    families
}

/// A range that grows at the end where the recursion stops gains one summand.
fn far_end_laws(terms: &mut Terms, recursion: &Recursion) -> Vec<Family> {
    let (Some((counter, falls)), parameters) = (recursion.counter(), &recursion.definition.parameters) else {
        return Vec::new();
    };
    let (one, in_measure) = (terms.int(1), terms.free_variables(recursion.measure).to_vec());
    let ends = parameters.iter().enumerate().filter(|&(position, end)| position != counter && in_measure.contains(end));
    let family = |(position, &end): (usize, &Term)| {
        let mut grown = parameters.clone();
        grown[position] = terms.make(if falls { Op::Sub } else { Op::Add }, &[end, one]);
        difference_law(terms, recursion, &grown, end, &[]).into_iter().collect()
    };
    ends.map(family).collect()
}

/// Once the counter is past the anchor, changing the arguments changes the value as much as it changes the anchor's summand.
fn difference_law(
    terms: &mut Terms,
    recursion: &Recursion,
    changed: &[Term],
    anchor: Term,
    extra: &[Term],
) -> Option<Guess> {
    let ((counter, falls), parameters) = (recursion.counter()?, &recursion.definition.parameters);
    let calls = [changed, parameters].map(|args| recursion.call(terms, args));
    if terms.sort(calls[0]) != Sort::INT {
        return None;
    }
    let summands = [changed, parameters].map(|args| {
        let mut args = args.to_vec();
        args[counter] = anchor;
        recursion.summand_at(terms, &args)
    });
    let differences = [terms.make(Op::Sub, &calls), terms.make(Op::Sub, &summands)];
    let same = terms.make(Op::Eq, &differences);
    let sides = if falls { [anchor, parameters[counter]] } else { [parameters[counter], anchor] };
    let past = terms.make(Op::LessEq, &sides);
    Some(law(recursion, extra, terms.implies(past, same)))
}

/// Whether the law holds for some small values that look random.
fn passes_trials(terms: &Terms, problem: &Problem, law: &Guess, budget: &mut Budget) -> bool {
    let model = Model::default();
    let mut evaluator = Evaluator::new(terms, &model, problem).with_fuel(FUEL_PER_LAW);
    let mut random = Random::new(1);
    let passes = (0..TRIALS).all(|_| {
        let values: Vec<_> =
            law.variables.iter().map(|&v| (v, sample(terms, &model, terms.sort(v), &mut random))).collect();
        evaluator.value_at(&values, law.claim) != Ok(Value::Bool(false))
    });
    budget.charge(FUEL_PER_LAW - evaluator.fuel());
    passes
}

fn sample(terms: &Terms, model: &Model, sort: Sort, random: &mut Random) -> Value {
    match (sort, terms.array_parts(sort)) {
        (Sort::INT, _) => Value::Int([-1, 0, 0, 1, 1, 2, 2, 3][random.below(8)].into()),
        (Sort::BOOL, _) => Value::Bool(random.below(2) == 0),
        (_, Some((Sort::INT, element))) => {
            let entries =
                (-1..4).map(|index| (Value::Int(index.into()), sample(terms, model, element, random))).collect();
            let array = model.array(terms, sort, ArrayValue { entries, default: Value::first(terms, element) });
            array.unwrap_or_else(|_| Value::first(terms, sort))
        }
        _ => Value::first(terms, sort),
    }
}
