//! Follows a path through a model, to tell a counterexample in the program's terms: its states, branches and choices.

use super::Conditions;
use crate::encode::{Binding, Event, Owner, Paths, Step, StepId, Theory};
use crate::interpret::{self, Array, State};
use crate::lang::{ChoiceId, VariableId};
use crate::logic::{Evaluator, Model, Problem, Table, Term, Terms, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

pub struct Trace<'a> {
    terms: &'a Terms,
    paths: &'a Paths,
    /// The definitions of the functions.
    definitions: Problem,
    /// Its cells have their values at the point reached.
    model: Model,
    /// The cells whose values could not be found exactly.
    inexact: FxHashSet<Term>,
    /// Each cell that was bound, with the value that it had before.
    writes: Vec<(Term, Option<Value>)>,
    /// For each constant, the last event that left open a value on which it depends.
    origins: FxHashMap<Term, usize>,
    /// Those that took place.
    pub events: Vec<Moment>,
    pub choices: BTreeMap<ChoiceId, Vec<interpret::Value>>,
}

#[derive(Clone, Copy)]
pub struct Moment {
    pub event: Event,
    /// How many writes came before it.
    writes: usize,
}

impl Conditions<'_> {
    /// Follows the path of a check through a counterexample to it.
    pub fn retrace(&self, check: usize, model: &Model) -> Trace<'_> {
        let check = &self.checks()[check];
        let mut trace = Trace::new(&self.terms, &self.encoding.paths, self.definitions(&self.encoding.theory), model);
        trace.follow(&self.encoding.paths.steps(check.path));
        trace
    }

    pub(super) fn definitions(&self, theory: &Theory) -> Problem {
        let usable = self.program.function_ids().filter(|function| self.terminates[function.0]);
        Problem { inputs: usable.filter_map(|function| theory.definition(function).cloned()).collect() }
    }

    /// The variables of a check's procedure at a moment of the trace, or else at its end.
    pub fn state(&self, trace: &Trace, owner: Owner, moment: Option<Moment>) -> State {
        let mut state = State::default();
        let cells = &self.encoding.cells[&owner];
        state.values = trace.values(cells, moment.map_or(trace.writes.len(), |moment| moment.writes));
        let parameters = match owner {
            Owner::Procedure(id) => self.program[id].parameters.iter().map(|parameter| parameter.variable).collect(),
            Owner::Function(id) => self.program[id].parameters.clone(),
        };
        state.entry = trace.values(&parameters.into_iter().map(|id| (id, cells[&id])).collect(), 0);
        state
    }
}

impl<'a> Trace<'a> {
    pub(super) fn new(terms: &'a Terms, paths: &'a Paths, definitions: Problem, model: &Model) -> Self {
        let (inexact, writes, origins, events, choices) = Default::default();
        Self { terms, paths, definitions, model: model.clone(), inexact, writes, origins, events, choices }
    }

    pub(super) fn follow(&mut self, steps: &[StepId]) {
        for &step in steps {
            match self.paths.step(step) {
                Step::Let(binding) => self.bind(*binding),
                Step::Conditional { binding, condition, then, otherwise } => match self.truth(*condition) {
                    Some(holds) => self.follow(if holds { then } else { otherwise }),
                    None => binding.iter().for_each(|&binding| self.bind(binding)),
                },
                Step::Event(event) => self.note(*event),
                Step::Assume(..) => {}
            }
        }
    }

    fn exact(&self, term: Term) -> Option<Value> {
        if !self.inexact.is_empty() && self.terms.subterms([term]).iter().any(|part| self.inexact.contains(part)) {
            return None;
        }
        Evaluator::new(self.terms, &self.model, &self.definitions).value(term).ok()
    }

    /// At the point reached.
    pub fn value(&self, term: Term) -> Option<interpret::Value> {
        program_value(&self.exact(term)?)
    }

    pub fn truth(&self, formula: Term) -> Option<bool> {
        self.exact(formula).map(|value| value == Value::Bool(true))
    }

    /// The last of `events` that left open a value on which the term depends.
    pub fn origin(&self, term: Term) -> Option<usize> {
        self.terms.subterms([term]).iter().filter_map(|part| self.origins.get(part)).max().copied()
    }

    /// For a moment at which variables were forgotten, the one before that.
    pub fn just_before(&self, moment: Moment) -> Moment {
        match moment.event {
            Event::LoopHead { open, .. } | Event::Forgotten { open, .. } => {
                Moment { writes: moment.writes - self.terms.components(open).len(), ..moment }
            }
            _ => moment,
        }
    }

    fn bind(&mut self, Binding { left, right }: Binding) {
        let (cells, sources) = (self.terms.components(left), self.terms.components(right));
        let mut values: Vec<_> = sources.iter().map(|&source| (self.exact(source), self.origin(source))).collect();
        if values.len() != cells.len() {
            values = vec![(None, self.origin(right)); cells.len()];
        }
        for (cell, (value, origin)) in cells.into_iter().zip(values) {
            self.writes.push((cell, self.exact(cell)));
            match origin {
                Some(origin) => self.origins.insert(cell, origin),
                None => self.origins.remove(&cell),
            };
            match value {
                Some(value) => {
                    self.inexact.remove(&cell);
                    self.model.tables.insert(self.terms.op(cell), Table::constant(value));
                }
                None => _ = self.inexact.insert(cell),
            }
        }
    }

    fn note(&mut self, event: Event) {
        match event {
            Event::Choice { guard, .. } | Event::Call { guard, .. } if self.truth(guard) == Some(false) => return,
            Event::Choice { choice, value, .. } => {
                let value = self.value(value);
                return self.choices.entry(choice).or_default().extend(value);
            }
            Event::Call { open, .. } | Event::LoopHead { open, .. } | Event::Forgotten { open, .. } => {
                self.origins.extend(self.terms.components(open).into_iter().map(|value| (value, self.events.len())));
            }
            Event::Branch { .. } => {}
        }
        self.events.push(Moment { event, writes: self.writes.len() });
    }

    /// The values that the cells had after this many writes.
    fn values(&self, cells: &FxHashMap<VariableId, Term>, writes: usize) -> FxHashMap<VariableId, interpret::Value> {
        let earlier: FxHashMap<_, _> = self.writes[writes..].iter().rev().map(|(cell, value)| (*cell, value)).collect();
        let value = |cell: Term| match earlier.get(&cell) {
            Some(value) => program_value(value.as_ref()?),
            None => self.value(cell),
        };
        cells.iter().filter_map(|(&variable, &cell)| Some((variable, value(cell)?))).collect()
    }
}

pub(super) fn program_value(value: &Value) -> Option<interpret::Value> {
    Some(match value {
        Value::Bool(value) => interpret::Value::Bool(*value),
        Value::Int(value) => interpret::Value::Int(value.clone()),
        Value::Element(number) => interpret::Value::Element(*number as usize),
        Value::Array(array) => {
            let mut converted = Array::constant(program_value(&array.default)?);
            for (index, element) in &array.entries {
                let Value::Int(index) = index else { return None };
                converted.set(index.clone(), program_value(element)?);
            }
            interpret::Value::Array(converted)
        }
        Value::Tuple(_) => return None,
    })
}
