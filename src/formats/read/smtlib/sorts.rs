//! SMT-LIB's sorts. Each instance of a declared sort constructor is an abstract sort of its own.

use super::syntax::{Kind, Sexp};
use crate::formats::read::error::{Fault, Reading};
use crate::formats::read::scan::{MAX_DEPTH, too_deep};
use crate::formats::read::typing::check_arity;
use crate::logic::{Sort, Terms};
use crate::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};

/// Definitions that build on each other can double the sorts in each line.
const MAX_INSTANCES: usize = 20_000;

const OTHER_THEORIES: &[&str] = &[
    "->",
    "Real",
    "String",
    "RegLan",
    "Seq",
    "Set",
    "Bag",
    "List",
    "Tuple",
    "RoundingMode",
    "Float16",
    "Float32",
    "Float64",
    "Float128",
];

#[derive(Clone)]
enum Constructor<'a> {
    Declared { arity: usize },
    Defined { parameters: Vec<&'a str>, body: &'a Sexp<'a> },
}

#[derive(Default)]
pub struct Sorts<'a> {
    constructors: FxHashMap<&'a str, Constructor<'a>>,
    /// The names of the constructors, in the order of the script.
    names: Vec<&'a str>,
    instances: FxHashMap<(&'a str, Vec<Sort>), Sort>,
}

impl<'a> Sorts<'a> {
    pub fn declare(&mut self, name: &Sexp<'a>, arity: Option<&Sexp>) -> Reading<()> {
        let number = |arity: &Sexp| arity.number("the number of the sort's parameters");
        self.add(name, Constructor::Declared { arity: arity.map_or(Ok(0), number)? })
    }

    pub fn define(&mut self, name: &Sexp<'a>, parameters: &Sexp<'a>, body: &'a Sexp<'a>) -> Reading<()> {
        let parameters = parameters.list()?.iter().map(Sexp::symbol).collect::<Reading<_>>()?;
        self.add(name, Constructor::Defined { parameters, body })
    }

    fn add(&mut self, name: &Sexp<'a>, constructor: Constructor<'a>) -> Reading<()> {
        let word = name.symbol()?;
        if word == "Bool" || self.constructors.insert(word, constructor).is_some() {
            return Err(Fault::ill_typed(name.span, format!("the sort `{word}` is already declared")));
        }
        self.names.push(word);
        Ok(())
    }

    /// How many names are declared or defined.
    pub fn count(&self) -> usize {
        self.names.len()
    }

    /// Forgets all but the first `count` names.
    pub fn truncate(&mut self, count: usize) {
        let forgotten: FxHashSet<_> = self.names.drain(count..).collect();
        if !forgotten.is_empty() {
            self.constructors.retain(|name, _| !forgotten.contains(name));
            self.instances.retain(|(name, _), _| !forgotten.contains(name));
        }
    }

    pub fn resolve(&mut self, terms: &mut Terms, sort: &'a Sexp<'a>) -> Reading<Sort> {
        self.resolve_in(terms, sort, &[], 0)
    }

    fn resolve_in(
        &mut self,
        terms: &mut Terms,
        sort: &'a Sexp<'a>,
        parameters: &[(&str, Sort)],
        depth: usize,
    ) -> Reading<Sort> {
        if depth > MAX_DEPTH {
            return Err(too_deep(sort.span));
        }
        let (head, args) = sort.list().ok().and_then(<[_]>::split_first).unwrap_or((sort, &[]));
        if let Kind::Reserved("_") = head.kind {
            return Err(Fault::outside_logic(sort.span, "an indexed sort, such as a bit vector,"));
        }
        let name = head.symbol()?;
        if let (Some(&(_, sort)), []) = (parameters.iter().find(|(parameter, _)| *parameter == name), args) {
            return Ok(sort);
        }
        let args = args.iter().map(|arg| self.resolve_in(terms, arg, parameters, depth + 1)).collect::<Reading<_>>()?;
        let key = (name, args);
        if let Some(&known) = self.instances.get(&key) {
            return Ok(known);
        }
        if !key.1.is_empty() && self.instances.len() > MAX_INSTANCES {
            return Err(Fault::input(sort.span, format!("this script has more than {MAX_INSTANCES} sorts")));
        }
        let instance = self.instantiate(terms, name, &key.1, sort.span, depth)?;
        self.instances.insert(key, instance);
        Ok(instance)
    }

    fn instantiate(&mut self, terms: &mut Terms, name: &str, args: &[Sort], span: Span, depth: usize) -> Reading<Sort> {
        let takes = |arity| check_arity(name, arity, args.len(), span);
        match (self.constructors.get(name).cloned(), name) {
            (Some(Constructor::Declared { arity }), _) => takes(arity).map(|()| terms.declare_sort(name)),
            (Some(Constructor::Defined { parameters, body }), _) => {
                takes(parameters.len())?;
                let parameters: Vec<_> = parameters.into_iter().zip(args.iter().copied()).collect();
                self.resolve_in(terms, body, &parameters, depth + 1)
            }
            (None, "Bool") => takes(0).map(|()| Sort::BOOL),
            (None, "Int") => takes(0).map(|()| Sort::INT),
            (None, "Array") => takes(2).map(|()| terms.array_sort(args[0], args[1])),
            _ if OTHER_THEORIES.contains(&name) => Err(Fault::outside_logic(span, format_args!("the sort `{name}`"))),
            _ => Err(Fault::ill_typed(span, format!("the sort `{name}` is not declared"))),
        }
    }
}
