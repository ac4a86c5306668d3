//! A quick estimate of a guess's value in a state at a loop's head.
//!
//! Quantifiers range over the state's few *points* alone, so a result may be wrong. That can cost a good guess or waste a call
//! of the prover, but no verdict rests on it.

use crate::logic::{
    Definition, Evaluator, Input, Model, Op, Problem, Quantifier, Role, Sort, Symbol, Term, Terms, Value,
};
use crate::number::Integer;
use rustc_hash::FxHashMap;
use std::rc::Rc;
use std::sync::Arc;

/// The terms that one estimate may visit.
const FUEL: u32 = 40_000;
/// For the exact evaluator, which takes over where a counterexample's model must be consulted.
const EXACT_FUEL: u64 = 20_000;
const WORK_OF_AN_EXACT_STEP: u64 = 4;
const DEEPEST_CALL: usize = 100;
/// In bits.
const LONGEST_NUMBER: usize = 512;
/// Leaves room for the neighbours of a point in a machine word.
const LARGEST_POINT: u64 = 1 << 60;
/// A longer array gives points at its ends only.
const FIRST_ENTRIES: usize = 16;
const LAST_ENTRIES: usize = 2;

pub struct State {
    /// The loop's formals with their values.
    pub values: Vec<(Term, Value)>,
    /// Ascending: the integers near which something in the state changes.
    pub points: Vec<i64>,
    /// The counterexample that the state comes from, which gives abstract functions their meaning.
    pub model: Option<Rc<Model>>,
}

#[derive(Default)]
pub struct Estimator {
    definitions: FxHashMap<Symbol, Rc<Definition>>,
    /// The same definitions.
    problem: Problem,
    calls: FxHashMap<(Symbol, Vec<Value>), Value>,
    /// Binders and parameters; later ones hide earlier ones.
    bound: Vec<(Term, Value)>,
    fuel: u32,
    depth: usize,
    /// The terms visited so far.
    pub work: u64,
}

impl State {
    pub fn new(values: Vec<(Term, Value)>, model: Option<Rc<Model>>) -> Self {
        fn collect(value: &Value, points: &mut Vec<i64>) {
            match value {
                Value::Int(number) => {
                    points.extend(number.to_i64().filter(|number| number.unsigned_abs() < LARGEST_POINT))
                }
                Value::Array(array) => {
                    let ends =
                        array.entries.iter().take(FIRST_ENTRIES).chain(array.entries.iter().rev().take(LAST_ENTRIES));
                    for (index, element) in ends {
                        collect(index, points);
                        if matches!(element, Value::Array(_)) {
                            collect(element, points);
                        }
                    }
                }
                _ => {}
            }
        }
        let mut centres = vec![0];
        values.iter().for_each(|(_, value)| collect(value, &mut centres));
        let mut points: Vec<_> = centres.into_iter().flat_map(|centre| [centre - 1, centre, centre + 1]).collect();
        points.sort_unstable();
        points.dedup();
        Self { values, points, model }
    }
}

impl Estimator {
    pub fn define(&mut self, terms: &mut Terms, definition: Definition) {
        let (name, role) = ("function".into(), Role::Definition);
        self.problem.inputs.push(Input { name, role, formula: definition.formula(terms) });
        self.definitions.insert(definition.symbol, Rc::new(definition));
    }

    pub fn truth(&mut self, terms: &Terms, state: &State, formula: Term) -> Option<bool> {
        self.truth_at(terms, state, &[], formula)
    }

    /// With values for some binders.
    pub fn truth_at(&mut self, terms: &Terms, state: &State, at: &[(Term, i64)], formula: Term) -> Option<bool> {
        self.bound.extend(at.iter().map(|&(binder, point)| (binder, Value::Int(point.into()))));
        let value = self.value(terms, state, formula);
        self.bound.clear();
        Some(value? == Value::Bool(true))
    }

    pub fn number(&mut self, terms: &Terms, state: &State, term: Term) -> Option<i64> {
        self.value(terms, state, term)?.as_int()?.to_i64()
    }

    fn value(&mut self, terms: &Terms, state: &State, term: Term) -> Option<Value> {
        self.fuel = FUEL;
        let estimate = self.visit(terms, state, term);
        self.work += u64::from(FUEL - self.fuel);
        estimate.or_else(|| {
            let mut exact = Evaluator::new(terms, state.model.as_ref()?, &self.problem).with_fuel(EXACT_FUEL);
            let value = exact.value_at(&[&state.values[..], &self.bound].concat(), term).ok();
            self.work += WORK_OF_AN_EXACT_STEP * (EXACT_FUEL - exact.fuel());
            value
        })
    }

    fn integer(&mut self, terms: &Terms, state: &State, term: Term) -> Option<Integer> {
        match self.visit(terms, state, term)? {
            Value::Int(number) if number.bits() <= LONGEST_NUMBER => Some(number),
            _ => None,
        }
    }

    fn holds(&mut self, terms: &Terms, state: &State, formula: Term) -> Option<bool> {
        Some(matches!(self.visit(terms, state, formula)?, Value::Bool(true)))
    }

    fn visit(&mut self, terms: &Terms, state: &State, term: Term) -> Option<Value> {
        self.fuel = self.fuel.checked_sub(1)?;
        let (op, args) = (terms.op(term), terms.args(term));
        Some(match op {
            Op::True | Op::False => Value::Bool(op == Op::True),
            Op::Numeral(_) => Value::Int(terms.numeral(term)?.clone()),
            Op::Variable(_) => self.bound.iter().rev().chain(&state.values).find(|(own, _)| *own == term)?.1.clone(),
            Op::Not => Value::Bool(!self.holds(terms, state, args[0])?),
            Op::And | Op::Or => {
                let decisive = op == Op::Or;
                Value::Bool(any(args.iter().map(|&arg| self.holds(terms, state, arg)), decisive)? == decisive)
            }
            Op::Eq => Value::Bool(self.visit(terms, state, args[0])? == self.visit(terms, state, args[1])?),
            Op::Less | Op::LessEq => {
                let (left, right) = (self.integer(terms, state, args[0])?, self.integer(terms, state, args[1])?);
                Value::Bool(if op == Op::Less { left < right } else { left <= right })
            }
            Op::Ite => {
                let branch = if self.holds(terms, state, args[0])? { args[1] } else { args[2] };
                self.visit(terms, state, branch)?
            }
            Op::Add | Op::Mul | Op::Quotient(_) | Op::Remainder(_) => Value::Int(self.arithmetic(terms, state, term)?),
            Op::Select | Op::Store => self.access(terms, state, args)?,
            Op::Quantified(quantifier) => {
                let (decisive, (body, binders)) = (quantifier == Quantifier::Exists, args.split_last()?);
                Value::Bool(self.has_witness(terms, state, binders, *body, decisive)? == decisive)
            }
            Op::Apply(symbol) => self.call(terms, state, symbol, args)?,
            // Tidy terms have none of these.
            Op::Sub | Op::Neg | Op::Implies | Op::Let | Op::Tuple => return None,
        })
    }

    fn arithmetic(&mut self, terms: &Terms, state: &State, term: Term) -> Option<Integer> {
        let (first, rest) = terms.args(term).split_first()?;
        let first = self.integer(terms, state, *first)?;
        rest.iter().try_fold(first, |left, &operand| {
            let right = self.integer(terms, state, operand)?;
            match terms.op(term) {
                Op::Quotient(rounding) => Some(left.div_rem(&right, rounding)?.0),
                Op::Remainder(rounding) => Some(left.div_rem(&right, rounding)?.1),
                Op::Mul => Some(&left * &right),
                _ => Some(&left + &right),
            }
        })
    }

    /// Reads an element, or replaces it if there is a third argument.
    fn access(&mut self, terms: &Terms, state: &State, args: &[Term]) -> Option<Value> {
        let Value::Array(mut array) = self.visit(terms, state, args[0])? else { return None };
        let index = self.visit(terms, state, args[1])?;
        let Some(&element) = args.get(2) else { return Some(array.get(&index).clone()) };
        let (element, cells) = (self.visit(terms, state, element)?, Arc::make_mut(&mut array));
        if element == cells.default {
            cells.entries.remove(&index)
        } else {
            cells.entries.insert(index, element)
        };
        Some(Value::Array(array))
    }

    fn has_witness(
        &mut self,
        terms: &Terms,
        state: &State,
        binders: &[Term],
        body: Term,
        wanted: bool,
    ) -> Option<bool> {
        let Some((&binder, inner)) = binders.split_first() else {
            return Some(self.holds(terms, state, body)? == wanted);
        };
        if terms.sort(binder) != Sort::INT {
            return None;
        }
        let tries = state.points.iter().map(|&point| {
            self.fuel = self.fuel.checked_sub(1)?;
            self.bound.push((binder, Value::Int(point.into())));
            let found = self.has_witness(terms, state, inner, body, wanted);
            self.bound.pop();
            found
        });
        any(tries, true)
    }

    fn call(&mut self, terms: &Terms, state: &State, symbol: Symbol, args: &[Term]) -> Option<Value> {
        let definition = self.definitions.get(&symbol).filter(|_| self.depth < DEEPEST_CALL)?.clone();
        let key = (symbol, args.iter().map(|&arg| self.visit(terms, state, arg)).collect::<Option<Vec<_>>>()?);
        let is_remembered = key.1.iter().all(|value| value.as_int().is_some());
        if is_remembered && let Some(known) = self.calls.get(&key) {
            return Some(known.clone());
        }
        let outer = self.bound.len();
        self.bound.extend(definition.parameters.iter().copied().zip(key.1.iter().cloned()));
        self.depth += 1;
        let value = self.visit(terms, state, definition.body);
        self.depth -= 1;
        self.bound.truncate(outer);
        if is_remembered {
            self.calls.insert(key, value.clone()?);
        }
        value
    }
}

/// Whether one of the truth values is `decisive`; `None` if that rests on one that is missing.
fn any(values: impl Iterator<Item = Option<bool>>, decisive: bool) -> Option<bool> {
    let mut is_complete = true;
    for value in values {
        if value == Some(decisive) {
            return Some(true);
        }
        is_complete &= value.is_some();
    }
    is_complete.then_some(false)
}
