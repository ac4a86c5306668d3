//! The value of a FOOL+ term in a [`Model`]. It is exact or absent, never a guess: `failed` rests on it.

mod presburger;
mod quantifiers;
mod symbolic;
#[cfg(test)]
mod tests;

use super::{ArrayValue, Definition, Model, Op, Problem, Sort, SortKind, Symbol, Term, Terms, Value};
use crate::number::Integer;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

const DEFAULT_FUEL: u64 = 2_000_000;
const MAX_CALL_DEPTH: usize = 1_500;
const MAX_NUMBER_BITS: usize = 1 << 20;
const MAX_LISTED_VALUES: usize = 4_096;

/// The value would take too long to find, or rests on a quantifier that cannot be decided.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Inexact;

type Evaluation<T = Value> = Result<T, Inexact>;

#[derive(Clone)]
enum Local {
    Constant(Value),
    Function(Rc<Closure>),
}

struct Closure {
    parameters: Vec<Term>,
    body: Term,
    frame: Frame,
}

/// What the variables and the `let`-bound symbols mean. Later variables hide earlier ones.
#[derive(Clone, Default)]
struct Frame {
    variables: Vec<(Term, Value)>,
    locals: FxHashMap<Symbol, Local>,
}

pub struct Evaluator<'a> {
    terms: &'a Terms,
    model: &'a Model,
    definitions: FxHashMap<Symbol, Rc<Definition>>,
    frame: Frame,
    /// The values of ground terms outside every `let`.
    ground: FxHashMap<Term, Value>,
    /// The values of other terms, while the frame stays as it is.
    in_frame: FxHashMap<Term, Value>,
    calls: FxHashMap<(Symbol, Vec<Value>), Value>,
    /// The variables that are being eliminated.
    open_unknowns: Vec<Term>,
    depth: usize,
    fuel: u64,
}

/// The value of a closed term that uses no defined symbol.
#[cfg(test)]
pub fn evaluate(terms: &Terms, model: &Model, term: Term) -> Result<Value, Inexact> {
    Evaluator::new(terms, model, &Problem::default()).value(term)
}

impl<'a> Evaluator<'a> {
    /// The symbols that the problem defines take their meaning from there.
    pub fn new(terms: &'a Terms, model: &'a Model, problem: &Problem) -> Self {
        let definitions = problem.inputs.iter().filter_map(|input| input.definition(terms));
        Self {
            terms,
            model,
            definitions: definitions.map(|definition| (definition.symbol, Rc::new(definition))).collect(),
            frame: Frame::default(),
            ground: FxHashMap::default(),
            in_frame: FxHashMap::default(),
            calls: FxHashMap::default(),
            open_unknowns: Vec::new(),
            depth: 0,
            fuel: DEFAULT_FUEL,
        }
    }

    /// How many more terms it may visit.
    pub fn fuel(&self) -> u64 {
        self.fuel
    }

    pub fn with_fuel(self, fuel: u64) -> Self {
        Self { fuel, ..self }
    }

    /// Whether the model makes every assumption of the problem true, and its conjectures, if it has any, not all true.
    pub fn is_model_of(&mut self, problem: &Problem) -> Result<bool, Inexact> {
        use super::Role::{Conjecture, Definition};
        let (mut conjectures, mut assumptions) = (Vec::new(), Vec::new());
        for input in &problem.inputs {
            match (input.role, input.definition(self.terms)) {
                // In order, so that a long chain of definitions does not recurse. One that is needed fails again later.
                (Definition, Some(definition)) if definition.parameters.is_empty() => {
                    drop(self.call(definition.symbol, vec![]))
                }
                (Definition, _) => {}
                (Conjecture, _) => conjectures.push(input.formula),
                _ => assumptions.push(input.formula),
            }
        }
        if !conjectures.is_empty() && self.junction(&conjectures, false)? {
            return Ok(false);
        }
        self.junction(&assumptions, false)
    }

    pub fn truth(&mut self, formula: Term) -> Result<bool, Inexact> {
        Ok(self.value(formula)? == Value::Bool(true))
    }

    /// The value of a term whose free variables have these values.
    pub fn value_at(&mut self, variables: &[(Term, Value)], term: Term) -> Result<Value, Inexact> {
        self.binding(variables, |this| this.value(term))
    }

    pub fn value(&mut self, term: Term) -> Result<Value, Inexact> {
        self.burn(1)?;
        match self.terms.op(term) {
            Op::True | Op::False => return Ok(Value::Bool(term == Term::TRUE)),
            Op::Numeral(_) => return self.terms.numeral(term).cloned().map(Value::Int).ok_or(Inexact),
            Op::Variable(_) => {
                let binding = self.frame.variables.iter().rfind(|(variable, _)| *variable == term);
                return binding.map(|(_, value)| value.clone()).ok_or(Inexact);
            }
            _ => {}
        }
        let is_global = self.terms.is_ground(term) && self.frame.locals.is_empty();
        if let Some(value) = (if is_global { &self.ground } else { &self.in_frame }).get(&term) {
            return Ok(value.clone());
        }
        let value = self.compute(term)?;
        (if is_global { &mut self.ground } else { &mut self.in_frame }).insert(term, value.clone());
        Ok(value)
    }

    fn burn(&mut self, fuel: usize) -> Evaluation<()> {
        self.fuel = self.fuel.saturating_sub(fuel as u64);
        if self.fuel == 0 { Err(Inexact) } else { Ok(()) }
    }

    fn binding<T>(&mut self, variables: &[(Term, Value)], inside: impl FnOnce(&mut Self) -> T) -> T {
        let (outer, known) = (self.frame.variables.len(), std::mem::take(&mut self.in_frame));
        self.frame.variables.extend_from_slice(variables);
        let result = inside(self);
        self.frame.variables.truncate(outer);
        self.in_frame = known;
        result
    }

    /// Runs a function's body, which sees its own frame only.
    fn inside<T>(&mut self, frame: Frame, body: impl FnOnce(&mut Self) -> Evaluation<T>) -> Evaluation<T> {
        if self.depth == MAX_CALL_DEPTH {
            return Err(Inexact);
        }
        let outer = std::mem::replace(&mut self.frame, frame);
        self.depth += 1;
        let result = self.binding(&[], body);
        self.depth -= 1;
        self.frame = outer;
        result
    }

    fn compute(&mut self, term: Term) -> Evaluation {
        let (op, args) = (self.terms.op(term), self.terms.args(term));
        Ok(match (op, args) {
            (Op::And | Op::Or, _) => Value::Bool(self.junction(args, op == Op::Or)?),
            (Op::Implies, &[premise, conclusion]) => match self.truth(premise) {
                Ok(premise) => Value::Bool(!premise || self.truth(conclusion)?),
                Err(Inexact) => self.truth(conclusion)?.then_some(Value::Bool(true)).ok_or(Inexact)?,
            },
            (Op::Ite, &[condition, then, otherwise]) => {
                let branch = if self.truth(condition)? { then } else { otherwise };
                self.value(branch)?
            }
            (Op::Quantified(quantifier), [variables @ .., body]) => {
                Value::Bool(self.quantified(quantifier, variables, *body)?)
            }
            (Op::Let, [bindings @ .., body]) => self.let_in(bindings, *body)?,
            _ => {
                let values = args.iter().map(|&arg| self.value(arg)).collect::<Evaluation<_>>()?;
                self.operate(op, self.terms.sort(term), values)?
            }
        })
    }

    /// A disjunction if `decisive` is true, else a conjunction. One decisive part makes up for inexact ones.
    fn junction(&mut self, parts: &[Term], decisive: bool) -> Evaluation<bool> {
        let mut result = Ok(!decisive);
        for &part in parts {
            match self.truth(part) {
                Ok(truth) if truth == decisive => return Ok(decisive),
                Ok(_) => {}
                Err(Inexact) => result = Err(Inexact),
            }
        }
        result
    }

    fn let_in(&mut self, bindings: &[Term], body: Term) -> Evaluation {
        let mut bound = Vec::new();
        for pair in bindings.chunks(2) {
            match (self.terms.op(pair[0]), self.terms.args(pair[0])) {
                (Op::Apply(symbol), parameters @ [_, ..]) => {
                    let closure = Closure { parameters: parameters.to_vec(), body: pair[1], frame: self.frame.clone() };
                    bound.push((symbol, Local::Function(Rc::new(closure))));
                }
                _ => destructure(self.terms, pair[0], self.value(pair[1])?, &mut bound),
            }
        }
        let hidden: Vec<_> =
            bound.into_iter().map(|(symbol, local)| (symbol, self.frame.locals.insert(symbol, local))).collect();
        let result = self.value_at(&[], body);
        for (symbol, outer) in hidden.into_iter().rev() {
            match outer {
                Some(local) => self.frame.locals.insert(symbol, local),
                None => self.frame.locals.remove(&symbol),
            };
        }
        result
    }

    fn call(&mut self, symbol: Symbol, args: Vec<Value>) -> Evaluation {
        match self.frame.locals.get(&symbol).cloned() {
            Some(Local::Constant(value)) => return Ok(value),
            Some(Local::Function(closure)) => {
                let mut frame = closure.frame.clone();
                frame.variables.extend(closure.parameters.iter().copied().zip(args));
                return self.inside(frame, |this| this.value(closure.body));
            }
            None => {}
        }
        let Some(definition) = self.definitions.get(&symbol).cloned() else {
            return Ok(self.look_up(Op::Apply(symbol), &args, self.terms.symbol(symbol).result));
        };
        let key = (symbol, args);
        if let Some(value) = self.calls.get(&key) {
            return Ok(value.clone());
        }
        let variables = definition.parameters.iter().copied().zip(key.1.iter().cloned()).collect();
        let value = self.inside(Frame { variables, ..Frame::default() }, |this| this.value(definition.body))?;
        self.calls.insert(key, value.clone());
        Ok(value)
    }

    fn look_up(&self, op: Op, args: &[Value], sort: Sort) -> Value {
        self.model.tables.get(&op).map_or_else(|| Value::first(self.terms, sort), |table| table.get(args))
    }

    /// An operator that needs the values of all its arguments.
    fn operate(&mut self, op: Op, sort: Sort, args: Vec<Value>) -> Evaluation {
        use Value::{Array, Bool, Int};
        Ok(match (op, &args[..]) {
            (Op::Apply(symbol), _) => self.call(symbol, args)?,
            (Op::Tuple, _) => Value::Tuple(args),
            (Op::Not, [Bool(truth)]) => Bool(!truth),
            (Op::Eq, [left, right]) => Bool(left == right),
            (Op::Less, [left, right]) => Bool(left < right),
            (Op::LessEq, [left, right]) => Bool(left <= right),
            (Op::Neg, [Int(number)]) => Int(-number),
            (Op::Sub, [Int(left), Int(right)]) => Int(left - right),
            (Op::Add | Op::Mul, [Int(first), rest @ ..]) => {
                let mut result = first.clone();
                for arg in rest {
                    let Int(number) = arg else { return Err(Inexact) };
                    result = if op == Op::Add { result + number } else { result * number };
                    self.burn(if result.bits() > MAX_NUMBER_BITS { usize::MAX } else { result.bits() / 64 })?;
                }
                Int(result)
            }
            (Op::Quotient(rounding) | Op::Remainder(rounding), [Int(dividend), Int(divisor)]) => {
                match dividend.div_rem(divisor, rounding) {
                    Some((quotient, remainder)) => {
                        Int(if matches!(op, Op::Quotient(_)) { quotient } else { remainder })
                    }
                    None => self.look_up(op, &args[..1], sort),
                }
            }
            (Op::Select, [Array(array), index]) => array.get(index).clone(),
            (Op::Store, [Array(array), index, element]) => {
                self.burn(array.entries.len() / 4)?;
                let mut array = ArrayValue::clone(array);
                array.entries.insert(index.clone(), element.clone());
                self.model.array(self.terms, sort, array)?
            }
            _ => return Err(Inexact),
        })
    }
}

fn destructure(terms: &Terms, left: Term, value: Value, bound: &mut Vec<(Symbol, Local)>) {
    match (terms.op(left), value) {
        (Op::Apply(symbol), value) => bound.push((symbol, Local::Constant(value))),
        (_, Value::Tuple(values)) => {
            terms.args(left).iter().zip(values).for_each(|(&left, value)| destructure(terms, left, value, bound));
        }
        _ => unreachable!("a left side is a constant or a tuple"),
    }
}

impl Model {
    /// The array as a value of its sort, in the one form that [`ArrayValue`] describes.
    pub fn array(&self, terms: &Terms, sort: Sort, mut array: ArrayValue) -> Result<Value, Inexact> {
        let (index_sort, _) = terms.array_parts(sort).ok_or(Inexact)?;
        if let Some(indices) = self.values_of(terms, index_sort)? {
            let entries: BTreeMap<_, _> =
                indices.iter().map(|index| (index.clone(), array.get(index).clone())).collect();
            array = ArrayValue { default: array.get(&indices[0]).clone(), entries };
        }
        array.entries.retain(|_, element| *element != array.default);
        Ok(Value::Array(Arc::new(array)))
    }

    /// Every value of the sort, or `None` if there are infinitely many.
    fn values_of(&self, terms: &Terms, sort: Sort) -> Evaluation<Option<Vec<Value>>> {
        Ok(match *terms.sort_kind(sort) {
            SortKind::Int => None,
            SortKind::Bool => Some(vec![Value::Bool(false), Value::Bool(true)]),
            SortKind::Abstract(_) => Some((0..self.size(sort)).map(Value::Element).collect()),
            SortKind::Array { index, element } => {
                match (self.values_of(terms, index)?, self.values_of(terms, element)?) {
                    (_, Some(elements)) if elements.len() == 1 => Some(vec![Value::first(terms, sort)]),
                    (Some(indices), Some(elements)) => Some(self.all_arrays(terms, sort, &indices, &elements)?),
                    _ => None,
                }
            }
            SortKind::Tuple(_) => return Err(Inexact),
        })
    }

    fn all_arrays(&self, terms: &Terms, sort: Sort, indices: &[Value], elements: &[Value]) -> Evaluation<Vec<Value>> {
        let count = elements
            .len()
            .checked_pow(indices.len() as u32)
            .filter(|&count| count <= MAX_LISTED_VALUES)
            .ok_or(Inexact)?;
        let array = |number: usize| {
            let element =
                |position: usize| elements[number / elements.len().pow(position as u32) % elements.len()].clone();
            let entries =
                indices.iter().enumerate().map(|(position, index)| (index.clone(), element(position))).collect();
            self.array(terms, sort, ArrayValue { entries, default: element(0) })
        };
        (0..count).map(array).collect()
    }
}

impl Value {
    pub fn as_int(&self) -> Option<&Integer> {
        match self {
            Self::Int(number) => Some(number),
            _ => None,
        }
    }
}
