//! A model as the formulas that hold in it and fix it. An element goes by the name of the first constant that denotes it.

use super::Booleans;
use super::names::symbols;
use super::signature;
use super::statement::Statement;
use super::tptp::{Style, write_statements};
use crate::logic::{Literal, Model, Op, Origin, Problem, Sort, SortKind, Symbol, Table, Term, Terms, Value};
use rustc_hash::{FxHashMap, FxHashSet};

/// A function is listed at each of its arguments if they are no more than this.
const MAX_LISTED_ARGUMENTS: usize = 64;

pub fn write_model(terms: &mut Terms, problem: &Problem, model: &Model, booleans: Booleans) -> String {
    let subterms = terms.subterms(problem.inputs.iter().map(|input| input.formula));
    let defined: FxHashSet<_> =
        problem.inputs.iter().filter_map(|input| Some(input.definition(terms)?.symbol)).collect();
    let mut symbols = symbols(terms, &subterms);
    symbols.retain(|symbol| terms.symbol(*symbol).origin == Origin::Declared && !defined.contains(symbol));
    let sorts = signature::sorts(terms, &subterms);
    let mut writer = ModelWriter { terms, model, names: FxHashMap::default(), statements: Vec::new() };
    symbols.iter().for_each(|&symbol| writer.offer_name(symbol));
    sorts.into_iter().for_each(|sort| writer.domain(sort));
    symbols.into_iter().for_each(|symbol| writer.symbol(symbol));
    for (&op, table) in model.tables.iter().filter(|(op, _)| matches!(op, Op::Quotient(_) | Op::Remainder(_))) {
        let zero = writer.terms.int(0);
        writer.table("division_by_zero", &[Sort::INT], table, |terms, args| terms.make(op, &[args[0], zero]));
    }
    let statements = writer.statements;
    write_statements(terms, &statements, Style::answer(booleans))
}

struct ModelWriter<'a> {
    terms: &'a mut Terms,
    model: &'a Model,
    /// The constants for elements and arrays.
    names: FxHashMap<(Sort, Value), Term>,
    statements: Vec<Statement>,
}

impl ModelWriter<'_> {
    fn table_of(&self, symbol: Symbol) -> Table {
        let first = || Table::constant(Value::first(self.terms, self.terms.symbol(symbol).result));
        self.model.tables.get(&Op::Apply(symbol)).cloned().unwrap_or_else(first)
    }

    fn offer_name(&mut self, symbol: Symbol) {
        let info = self.terms.symbol(symbol);
        if info.parameters.is_empty() && matches!(self.terms.sort_kind(info.result), SortKind::Abstract(_)) {
            let key = (info.result, self.table_of(symbol).get(&[]));
            self.names.entry(key).or_insert(self.terms.constant(symbol));
        }
    }

    /// Says that the elements of an abstract sort are these, and differ.
    fn domain(&mut self, sort: Sort) {
        let SortKind::Abstract(name) = self.terms.sort_kind(sort) else { return };
        let name = format!("{}_elements", name.trim_start_matches('$'));
        let elements: Vec<_> =
            (0..self.model.size(sort)).map(|index| self.term(sort, &Value::Element(index))).collect();
        let variable = self.terms.fresh_variable("X", sort);
        let cases: Vec<_> = elements.iter().map(|&element| self.terms.equal(variable, element)).collect();
        let any_case = self.terms.or(&cases);
        let mut facts = vec![self.terms.closure(any_case)];
        facts.extend((elements.len() > 1).then(|| self.terms.distinct(&elements)));
        self.statements.push(Statement::new(name, "fi_domain", self.terms.and(&facts)));
    }

    fn symbol(&mut self, symbol: Symbol) {
        let (info, table) = (self.terms.symbol(symbol).clone(), self.table_of(symbol));
        self.table(&info.name, &info.parameters, &table, |terms, args| terms.apply(symbol, args));
    }

    /// Says that `apply` gives the values in the table.
    fn table(&mut self, name: &str, sorts: &[Sort], table: &Table, apply: impl Fn(&mut Terms, &[Term]) -> Term) {
        let all = self.all_arguments(sorts);
        let variables: Vec<_> = sorts.iter().map(|&sort| self.terms.fresh_variable("X", sort)).collect();
        let anywhere = apply(self.terms, &variables);
        let (mut facts, mut listed) = (Vec::new(), Vec::new());
        for values in all.clone().unwrap_or_else(|| table.entries.keys().cloned().collect()) {
            let args: Vec<_> = sorts.iter().zip(&values).map(|(&sort, value)| self.term(sort, value)).collect();
            let left = apply(self.terms, &args);
            facts.extend(self.fact(left, &table.get(&values)));
            let equations: Vec<_> = variables.iter().zip(args).map(|(&x, arg)| self.terms.equal(x, arg)).collect();
            listed.push(self.terms.and(&equations));
        }
        if all.is_none() {
            let offset = table.slope.as_ref().map(|(slope, position)| {
                let factors = [self.terms.int(slope.clone()), variables[*position]];
                let multiple = self.terms.make(Op::Mul, &factors);
                self.terms.make(Op::Sub, &[anywhere, multiple])
            });
            listed.extend(self.fact(offset.unwrap_or(anywhere), &table.default));
            let elsewhere = self.terms.or(&listed);
            facts.push(self.terms.closure(elsewhere));
        }
        if !facts.is_empty() {
            let role = if self.terms.sort(anywhere) == Sort::BOOL { "fi_predicates" } else { "fi_functors" };
            self.statements.push(Statement::new(name, role, self.terms.and(&facts)));
        }
    }

    /// `None` if they are too many.
    fn all_arguments(&self, sorts: &[Sort]) -> Option<Vec<Vec<Value>>> {
        sorts.iter().try_fold(vec![Vec::new()], |prefixes, &sort| {
            let values: Vec<_> = match self.terms.sort_kind(sort) {
                SortKind::Bool => vec![Value::Bool(false), Value::Bool(true)],
                SortKind::Abstract(_) => (0..self.model.size(sort)).map(Value::Element).collect(),
                _ => return None,
            };
            let extended = |prefix: &Vec<Value>| {
                values.iter().map(|value| [&prefix[..], std::slice::from_ref(value)].concat()).collect::<Vec<_>>()
            };
            (prefixes.len() * values.len() <= MAX_LISTED_ARGUMENTS)
                .then(|| prefixes.iter().flat_map(extended).collect())
        })
    }

    /// `left = value`, unless `left` is the value's name.
    fn fact(&mut self, left: Term, value: &Value) -> Option<Term> {
        if let &Value::Bool(positive) = value {
            return Some(self.terms.literal(Literal { atom: left, positive }));
        }
        let right = self.term(self.terms.sort(left), value);
        (left != right).then(|| self.terms.equal(left, right))
    }

    fn term(&mut self, sort: Sort, value: &Value) -> Term {
        match value {
            Value::Bool(value) => return Term::truth(*value),
            Value::Int(value) => return self.terms.int(value.clone()),
            _ => {}
        }
        if let Some(&name) = self.names.get(&(sort, value.clone())) {
            return name;
        }
        let kind = if let Value::Array(_) = value { "array" } else { "element" };
        let name = self.terms.fresh_constant(kind, sort, Origin::Named);
        self.names.insert((sort, value.clone()), name);
        if let (Value::Array(array), Some((index, _))) = (value, self.terms.array_parts(sort)) {
            let entries = array.entries.iter().map(|(index, element)| (vec![index.clone()], element.clone())).collect();
            let table = Table::new(entries, array.default.clone());
            self.table("array", &[index], &table, |terms, args| terms.make(Op::Select, &[name, args[0]]));
        }
        name
    }
}
