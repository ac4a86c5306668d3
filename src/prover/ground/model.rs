//! A total model from a candidate: classes become elements and arrays, and each table gets a default.

use super::congruence::Node;
use super::{Candidate, Point, Solver};
use crate::logic::{ArrayValue, Model, Op, Sort, Table, Term, Terms, Value};
use crate::number::Integer;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// An index that stands for all those that no term names: a table's entry there becomes its default.
pub const FAR_INDEX: i64 = 1_000_003;

/// The default of a table with no entry at [`FAR_INDEX`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Defaults {
    /// The first value of the sort, which reads best in a counterexample.
    First,
    /// The value of most entries, which is likelier to meet the quantified facts.
    Commonest,
}

struct Builder<'a> {
    solver: &'a Solver,
    terms: &'a Terms,
    candidate: &'a Candidate,
    defaults: Defaults,
    model: Model,
    /// By class of arrays: index, element.
    reads: FxHashMap<u32, Vec<(&'a Point, &'a Point)>>,
    values: FxHashMap<u32, Value>,
    tied_defaults: FxHashMap<Node, Value>,
}

impl Solver {
    /// Also gives, for each element of an abstract sort, a term with that value. Where arrays of different classes come out
    /// equal and a function tells them apart, this queues a lemma; the caller checks the model in any case.
    pub fn model(
        &mut self,
        terms: &mut Terms,
        candidate: &Candidate,
        defaults: Defaults,
    ) -> (Model, BTreeMap<Sort, Vec<Term>>) {
        let mut builder = Builder {
            solver: self,
            terms,
            candidate,
            defaults,
            model: Model::default(),
            reads: FxHashMap::default(),
            values: FxHashMap::default(),
            tied_defaults: FxHashMap::default(),
        };
        let elements = builder.number_elements();
        let clashes = builder.fill_tables();
        let model = builder.model;
        for (left, right) in clashes {
            self.add_congruence(terms, left, right);
        }
        (model, elements)
    }
}

impl Builder<'_> {
    fn number_elements(&mut self) -> BTreeMap<Sort, Vec<Term>> {
        let mut elements: BTreeMap<Sort, Vec<Term>> = BTreeMap::new();
        for application in &self.candidate.applications {
            let sort = self.terms.sort(application.term);
            if let (Op::Select, [Point::Class(array), index]) = (self.terms.op(application.term), &application.args[..])
            {
                self.reads.entry(*array).or_default().push((index, &application.result));
            }
            if let (&Point::Class(class), None) = (&application.result, self.terms.array_parts(sort)) {
                self.values.entry(class).or_insert_with(|| {
                    let named = elements.entry(sort).or_default();
                    named.push(application.term);
                    Value::Element(named.len() as u32 - 1)
                });
            }
        }
        self.model.sizes = elements.iter().map(|(&sort, named)| (sort, named.len() as u32)).collect();
        elements
    }

    /// Gives the pairs of terms with equal arguments and different values.
    fn fill_tables(&mut self) -> Vec<(Term, Term)> {
        let mut tables: BTreeMap<Op, BTreeMap<Vec<Value>, (Value, Term)>> = BTreeMap::new();
        let mut clashes = Vec::new();
        for application in &self.candidate.applications {
            let op = self.terms.op(application.term);
            let has_array_index = op == Op::Select
                && self.terms.array_parts(self.terms.sort(self.terms.args(application.term)[1])).is_some();
            let args = match op {
                Op::Quotient(_) | Op::Remainder(_) if application.args[1] == Point::Int(Integer::ZERO) => {
                    &application.args[..1]
                }
                _ if matches!(op, Op::Apply(_)) || has_array_index => &application.args[..],
                _ => continue,
            };
            let key = args.iter().map(|arg| self.value(arg)).collect();
            let result = self.value(&application.result);
            let (first, term) = tables.entry(op).or_default().entry(key).or_insert((result.clone(), application.term));
            if *first != result {
                clashes.push((*term, application.term));
            }
        }
        tables.remove(&Op::Select);
        for (op, entries) in tables {
            let sort = entries.values().next().map_or(Sort::INT, |(_, term)| self.terms.sort(*term));
            let entries: BTreeMap<_, _> = entries.into_iter().map(|(key, (value, _))| (key, value)).collect();
            let default = self.default(entries.iter().map(|(key, value)| (&key[..], value)), sort);
            let sloped = entries
                .iter()
                .filter(|_| self.defaults == Defaults::Commonest)
                .find_map(|(key, value)| line_through(key, value));
            let mut table = sloped.unwrap_or(Table::constant(default));
            table.entries = entries.into_iter().filter(|(key, value)| table.get(key) != *value).collect();
            self.model.tables.insert(op, table);
        }
        clashes
    }

    fn default<'v>(&self, entries: impl Iterator<Item = (&'v [Value], &'v Value)>, sort: Sort) -> Value {
        // For each value, its most far arguments and its number of entries.
        let mut merits: BTreeMap<&Value, (usize, usize)> = BTreeMap::new();
        for (key, value) in entries {
            let merit = merits.entry(value).or_default();
            let far = if key.is_empty() { 1 } else { key.iter().filter(|index| is_far(index)).count() };
            *merit = (merit.0.max(far), merit.1 + 1);
        }
        match merits.into_iter().max_by_key(|(_, merit)| *merit) {
            Some((value, (far, _))) if far > 0 || self.defaults == Defaults::Commonest => value.clone(),
            _ => Value::first(self.terms, sort),
        }
    }

    fn value(&mut self, point: &Point) -> Value {
        match point {
            Point::Bool(truth) => Value::Bool(*truth),
            Point::Int(number) => Value::Int(number.clone()),
            Point::Class(class) => self.values.get(class).cloned().unwrap_or_else(|| {
                let array = self.array(Node(*class));
                self.values.insert(*class, array.clone());
                array
            }),
        }
    }

    fn array(&mut self, class: Node) -> Value {
        let sort = self.terms.sort(self.solver.nodes.info(class).term);
        let arrays = &self.candidate.arrays;
        let is_tied = arrays.tied.contains(&class);
        let Some((_, element_sort)) = self.terms.array_parts(sort) else { return Value::first(self.terms, sort) };
        let reads = self.reads.get(&class.0).cloned().unwrap_or_default();
        let mut entries: BTreeMap<_, _> =
            reads.into_iter().map(|(index, element)| (self.value(index), self.value(element))).collect();
        let mut default =
            self.default(entries.iter().map(|(index, element)| (std::slice::from_ref(index), element)), element_sort);
        if is_tied {
            default = self.tied_defaults.entry(arrays.family(class)).or_insert(default).clone();
        } else if let Some(writes) = arrays.writes_in.get(&class)
            && let Value::Array(below) = self.value(&Point::Class(self.solver.below(writes[0]).0))
        {
            entries = below.entries.clone().into_iter().chain(entries).collect();
            default = below.default.clone();
        }
        self.model
            .array(self.terms, sort, ArrayValue { entries, default })
            .unwrap_or_else(|_| Value::first(self.terms, sort))
    }
}

fn is_far(value: &Value) -> bool {
    value.as_int().is_some_and(|number| number.abs() >= (FAR_INDEX / 2).into())
}

/// A far value at a far argument is taken for a multiple of that argument, as an axiom like `f(x) > x` needs.
fn line_through(key: &[Value], value: &Value) -> Option<Table> {
    let position = key.iter().position(is_far).filter(|_| is_far(value))?;
    let (argument, value) = (key[position].as_int()?, value.as_int()?);
    let nearest = (value + value + argument).div_floor(&(argument + argument));
    let default = Value::Int(value - &(&nearest * argument));
    Some(Table { slope: Some((nearest, position)), ..Table::constant(default) })
}
