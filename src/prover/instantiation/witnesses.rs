//! Total models: whether a candidate extends to one of the whole problem, and if not, the values at which clauses fail in it.

use super::Search;
use super::matching::Match;
use crate::logic::{Evaluator, Literal, Model, Op, Origin, Polynomial, Sort, Term, Terms, Value};
use crate::prover::Budget;
use crate::prover::ground::{Candidate, Defaults, FAR_INDEX, Point};
use std::collections::BTreeMap;

/// The evaluator's fuel starts small, since most candidates are no models, and grows with the work done so far.
const LEAST_FUEL: u64 = 4_000;

/// How many terms with a witness's value are considered, for an instance that is new.
const TERMS_PER_VALUE: usize = 8;

fn fuel(budget: &Budget) -> u64 {
    LEAST_FUEL + budget.spent() / 8
}

impl Search<'_> {
    pub(super) fn checked_model(
        &mut self,
        terms: &mut Terms,
        candidate: &Candidate,
        budget: &mut Budget,
    ) -> Option<Model> {
        let mut rejected: Option<Model> = None;
        for defaults in [Defaults::First, Defaults::Commonest] {
            let (model, _) = self.solver.model(terms, candidate, defaults);
            budget.charge(8 * candidate.applications.len() as u64);
            if rejected.as_ref().is_some_and(|rejected| rejected.tables == model.tables) {
                break;
            }
            let fuel = fuel(budget) + 8 * terms.count() as u64;
            if self.prepared.is_model(terms, &model, fuel, budget) {
                return Some(model);
            }
            rejected = Some(model);
        }
        None
    }

    /// For each clause that fails in the total model, one instance that shows it. Integers are given by terms of the problem
    /// where possible.
    pub(super) fn counterexamples(
        &mut self,
        terms: &mut Terms,
        candidate: &Candidate,
        for_model: bool,
        budget: &mut Budget,
    ) -> Vec<Match> {
        let (model, mut elements) = self.solver.model(terms, candidate, Defaults::Commonest);
        let mut matches = Vec::new();
        for (clause, quantified) in self.quantified.iter().enumerate() {
            if quantified.is_definition || !self.solver.is_open(quantified.obligation) || budget.check().is_err() {
                continue;
            }
            let signed = |literal: &Literal| if literal.positive { literal.atom } else { terms.not(literal.atom) };
            let disjuncts: Vec<_> = quantified.literals.iter().map(signed).collect();
            let body = terms.or(&disjuncts);
            let mut evaluator = Evaluator::new(terms, &model, &self.prepared.simplified).with_fuel(fuel(budget));
            let witness = evaluator.witness(&quantified.variables, body, false).ok().flatten();
            let witness =
                witness.map(|witness| if for_model { moved_far(&mut evaluator, witness, body) } else { witness });
            budget.charge(20 + fuel(budget) - evaluator.fuel());
            let Some(witness) = witness else { continue };
            // For a model, a range is covered by its numerals. Elsewhere the solver would only move a term off each numeral.
            let takes_term =
                |terms: &Terms, variable: Term| !for_model || !is_ranged(terms, &quantified.literals, variable);
            let values = (0..TERMS_PER_VALUE).find_map(|choice| {
                let term_for = |&variable: &Term| {
                    let (_, value) = witness.iter().find(|(other, _)| *other == variable)?;
                    let point = value.as_int().filter(|_| takes_term(terms, variable)).cloned().map(Point::Int);
                    let mut named =
                        candidate.applications.iter().filter(|application| Some(&application.result) == point.as_ref());
                    named
                        .nth(choice)
                        .map(|application| application.term)
                        .or_else(|| term_for(terms, value, terms.sort(variable), &mut elements))
                };
                let values: Vec<_> = quantified.variables.iter().map(term_for).collect::<Option<_>>()?;
                (!self.tried.contains(&(clause, values.clone()))).then_some(values)
            });
            matches.extend(values.map(|values| Match {
                clause,
                values,
                generation: self.open_generation,
                is_conflict: true,
            }));
        }
        matches
    }
}

/// Whether an inequality bounds the variable itself.
fn is_ranged(terms: &Terms, literals: &[Literal], variable: Term) -> bool {
    let inequalities = literals.iter().filter(|literal| matches!(terms.op(literal.atom), Op::Less | Op::LessEq));
    let mut sides = inequalities.flat_map(|literal| terms.args(literal.atom));
    sides.any(|&side| Polynomial::of(terms, side).split_off(variable).0 != Polynomial::default())
}

/// A clause that also fails far out fails on a default, and only an instance out there can change a default.
fn moved_far(evaluator: &mut Evaluator, mut witness: Vec<(Term, Value)>, body: Term) -> Vec<(Term, Value)> {
    for position in 0..witness.len() {
        for far in
            [FAR_INDEX, -FAR_INDEX].into_iter().filter(|_| witness[position].1.as_int().is_some()).collect::<Vec<_>>()
        {
            let mut moved = witness.clone();
            moved[position].1 = Value::Int((far + position as i64).into());
            if evaluator.value_at(&moved, body) == Ok(Value::Bool(false)) {
                witness = moved;
                break;
            }
        }
    }
    witness
}

/// A sort with no term yet gets a constant, since no sort is empty.
fn term_for(terms: &mut Terms, value: &Value, sort: Sort, elements: &mut BTreeMap<Sort, Vec<Term>>) -> Option<Term> {
    let position = match value {
        Value::Bool(truth) => return Some(Term::truth(*truth)),
        Value::Int(number) => return Some(terms.int(number.clone())),
        Value::Element(position) => *position as usize,
        Value::Array(_) | Value::Tuple(_) => return None,
    };
    let named = elements.entry(sort).or_insert_with(|| vec![terms.fresh_constant("some", sort, Origin::Skolem)]);
    named.get(position).copied()
}
