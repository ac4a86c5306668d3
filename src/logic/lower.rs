//! From FOOL+ to FOOL: tuples disappear, in linear size.
//!
//! Every binding is hoisted under a fresh name to the nearest binder of variables, which is sound because terms are total. A
//! conditional of tuples then names its condition and joins each component with one `Ite`, so no branch is ever copied.
//!
//! Tuples may be nested, compared, quantified over, and taken or returned by `let`-bound functions. They may not occur in the
//! sort of an array or of a free symbol.

use super::{Definition, Op, Origin, Sort, SortKind, Symbol, Term, Terms};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

/// The components of a term, with nested tuples flattened. A term of any other sort is its only component.
type Components = SmallVec<[Term; 2]>;

/// An equivalent formula without tuples. One that has none is returned as it is.
pub fn lower_tuples(terms: &mut Terms, formula: Term) -> Term {
    let is_tuple = |term: Term| matches!(terms.sort_kind(terms.sort(term)), SortKind::Tuple(_));
    if !terms.subterms([formula]).into_iter().any(is_tuple) {
        return formula;
    }
    let mut lowering = Lowering::default();
    let body = lowering.term(terms, formula);
    close(terms, &lowering.take_definitions(), body)
}

/// Lowers a chain of `let`s one binding at a time, so that several formulas can share it.
#[derive(Default)]
pub struct Lowering {
    /// What each bound symbol and each variable of a tuple sort stands for here.
    meanings: FxHashMap<Op, Meaning>,
    /// The meanings that were hidden, to be restored in reverse.
    trail: Vec<(Op, Option<Meaning>)>,
    hoisted: Vec<Definition>,
}

#[derive(Clone)]
enum Meaning {
    Value(Components),
    /// One function for each component of the result.
    Functions(Vec<Symbol>),
}

/// The bindings in force at some moment.
#[derive(Clone, Copy)]
pub struct Scope(usize);

impl Lowering {
    /// Enters `let left := right`.
    pub fn bind(&mut self, terms: &mut Terms, left: Term, right: Term) {
        self.bind_all(terms, &[left, right]);
    }

    /// Lowers a term that is no tuple, under the bindings in force.
    pub fn term(&mut self, terms: &mut Terms, term: Term) -> Term {
        self.components(terms, term)[0]
    }

    /// The definitions of the fresh names made since the last call, each after those that it uses.
    pub fn take_definitions(&mut self) -> Vec<Definition> {
        std::mem::take(&mut self.hoisted)
    }

    pub fn scope(&self) -> Scope {
        Scope(self.trail.len())
    }

    /// Leaves every binding entered since `scope`.
    pub fn restore(&mut self, scope: Scope) {
        for (head, hidden) in self.trail.drain(scope.0..).rev() {
            match hidden {
                Some(meaning) => self.meanings.insert(head, meaning),
                None => self.meanings.remove(&head),
            };
        }
    }

    fn set(&mut self, head: Op, meaning: Meaning) {
        self.trail.push((head, self.meanings.insert(head, meaning)));
    }

    fn components(&mut self, terms: &mut Terms, term: Term) -> Components {
        let (op, args) = (terms.op(term), terms.owned_args(term));
        match op {
            Op::Let => self.let_chain(terms, term),
            Op::Tuple => self.flatten(terms, &args),
            Op::Ite => self.conditional(terms, args[0], args[1], args[2]),
            Op::Eq => {
                let sides = self.flatten(terms, &args);
                let (left, right) = sides.split_at(sides.len() / 2);
                let equations: Components = left.iter().zip(right).map(|(&a, &b)| terms.equal(a, b)).collect();
                smallvec![terms.and(&equations)]
            }
            Op::Quantified(quantifier) => {
                let (variables, body) = self.under_binder(terms, &args[..args.len() - 1], args[args.len() - 1]);
                smallvec![terms.quantify(quantifier, &variables, body[0])]
            }
            _ => {
                let args = self.flatten(terms, &args);
                match self.meanings.get(&op) {
                    Some(Meaning::Value(value)) => value.clone(),
                    Some(Meaning::Functions(symbols)) => symbols.iter().map(|&f| terms.apply(f, &args)).collect(),
                    None => smallvec![terms.rebuild(term, &args)],
                }
            }
        }
    }

    fn flatten(&mut self, terms: &mut Terms, args: &[Term]) -> Components {
        args.iter().flat_map(|&arg| self.components(terms, arg)).collect()
    }

    /// A program's statements make a long chain, so this does not recurse along it.
    fn let_chain(&mut self, terms: &mut Terms, mut term: Term) -> Components {
        let scope = self.scope();
        while terms.op(term) == Op::Let {
            let args = terms.owned_args(term);
            self.bind_all(terms, &args[..args.len() - 1]);
            term = args[args.len() - 1];
        }
        let body = self.components(terms, term);
        self.restore(scope);
        body
    }

    fn conditional(&mut self, terms: &mut Terms, condition: Term, then: Term, otherwise: Term) -> Components {
        let mut condition = self.term(terms, condition);
        if component_sorts(terms, terms.sort(then)).len() > 1 {
            condition = self.name(terms, "condition", condition);
        }
        let (then, otherwise) = (self.components(terms, then), self.components(terms, otherwise));
        then.into_iter().zip(otherwise).map(|(a, b)| if a == b { a } else { terms.ite(condition, a, b) }).collect()
    }

    /// The bindings are simultaneous: every right side is lowered before any symbol changes its meaning.
    fn bind_all(&mut self, terms: &mut Terms, sides: &[Term]) {
        let mut bound = Vec::new();
        for binding in sides.chunks(2) {
            let (left, right) = (binding[0], binding[1]);
            match terms.op(left) {
                Op::Apply(symbol) if !terms.args(left).is_empty() => {
                    bound.push((Op::Apply(symbol), self.function(terms, symbol, left, right)));
                }
                _ => {
                    let values = self.components(terms, right);
                    self.match_pattern(terms, left, &mut values.into_iter(), &mut bound);
                }
            }
        }
        bound.into_iter().for_each(|(head, meaning)| self.set(head, meaning));
    }

    fn match_pattern(
        &mut self,
        terms: &mut Terms,
        pattern: Term,
        values: &mut dyn Iterator<Item = Term>,
        bound: &mut Vec<(Op, Meaning)>,
    ) {
        if let Op::Apply(symbol) = terms.op(pattern) {
            let (name, width) = (terms.symbol(symbol).name.clone(), component_sorts(terms, terms.sort(pattern)).len());
            let value = values.take(width).map(|value| self.name(terms, &name, value)).collect();
            bound.push((Op::Apply(symbol), Meaning::Value(value)));
        } else {
            terms.owned_args(pattern).into_iter().for_each(|part| self.match_pattern(terms, part, values, bound));
        }
    }

    fn function(&mut self, terms: &mut Terms, symbol: Symbol, left: Term, right: Term) -> Meaning {
        let (parameters, bodies) = self.under_binder(terms, &terms.owned_args(left), right);
        let sorts: Vec<_> = parameters.iter().map(|&parameter| terms.sort(parameter)).collect();
        let name = terms.symbol(symbol).name.clone();
        let define = |body| {
            let symbol = terms.declare(&name, &sorts, terms.sort(body), Origin::Named);
            self.hoisted.push(Definition { symbol, parameters: parameters.clone(), body });
            symbol
        };
        Meaning::Functions(bodies.into_iter().map(define).collect())
    }

    /// The variables with their tuples split, and the body with its bindings kept inside it, as they may use the variables.
    fn under_binder(&mut self, terms: &mut Terms, variables: &[Term], body: Term) -> (Vec<Term>, Components) {
        let (scope, outer) = (self.scope(), self.take_definitions());
        let mut split = Vec::new();
        for &variable in variables {
            if let SortKind::Tuple(_) = terms.sort_kind(terms.sort(variable)) {
                let sorts = component_sorts(terms, terms.sort(variable));
                let parts: Components = sorts.into_iter().map(|sort| terms.namesake(variable, sort)).collect();
                split.extend(&parts);
                self.set(terms.op(variable), Meaning::Value(parts));
            } else {
                split.push(variable);
            }
        }
        let body = self.components(terms, body);
        let inner = std::mem::replace(&mut self.hoisted, outer);
        self.restore(scope);
        (split, body.into_iter().map(|component| close(terms, &inner, component)).collect())
    }

    /// A constant for the value. A variable gets one too, since a binder further in could capture it.
    fn name(&mut self, terms: &mut Terms, name: &str, value: Term) -> Term {
        if terms.args(value).is_empty() && terms.is_ground(value) {
            return value;
        }
        let symbol = terms.declare(name, &[], terms.sort(value), Origin::Named);
        self.hoisted.push(Definition { symbol, parameters: Vec::new(), body: value });
        terms.constant(symbol)
    }
}

fn close(terms: &mut Terms, definitions: &[Definition], body: Term) -> Term {
    definitions.iter().rfold(body, |body, definition| {
        let left = terms.apply(definition.symbol, &definition.parameters);
        terms.let_in(&[(left, definition.body)], body)
    })
}

fn component_sorts(terms: &Terms, sort: Sort) -> SmallVec<[Sort; 2]> {
    match terms.sort_kind(sort) {
        SortKind::Tuple(parts) => parts.iter().flat_map(|&part| component_sorts(terms, part)).collect(),
        _ => smallvec![sort],
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::{Model, Quantifier, Value, evaluate};

    fn lowered_truth(terms: &mut Terms, formula: Term) -> bool {
        let lowered = lower_tuples(terms, formula);
        let sorts = terms.subterms([lowered]).into_iter().map(|term| terms.sort_kind(terms.sort(term)));
        assert!(!sorts.into_iter().any(|kind| matches!(kind, SortKind::Tuple(_))));
        evaluate(terms, &Model::default(), lowered) == Ok(Value::Bool(true))
    }

    #[test]
    fn a_tuple_function_sees_the_bindings_outside_its_let() {
        let terms = &mut Terms::new();
        let [x, y] = ["x", "y"].map(|name| terms.fresh_constant(name, Sort::INT, Origin::Declared));
        let ([zero, one, two], pair) = ([0, 1, 2].map(|value| terms.int(value)), terms.tuple(&[x, y]));
        let f = terms.declare("f", &[Sort::INT], terms.sort(pair), Origin::Declared);
        let parameter = terms.fresh_variable("n", Sort::INT);
        let (head, body, call) = (terms.apply(f, &[parameter]), terms.tuple(&[parameter, x]), terms.apply(f, &[two]));
        for (second, holds) in [(zero, true), (one, false)] {
            // let x = 1; f(n) = (n, x) in let (x, y) = f(2) in (x, y) = (2, second)
            let expected = terms.tuple(&[two, second]);
            let equation = terms.equal(pair, expected);
            let inner = terms.let_in(&[(pair, call)], equation);
            let formula = terms.let_in(&[(x, one), (head, body)], inner);
            assert_eq!(lowered_truth(terms, formula), holds);
        }
    }

    #[test]
    fn bindings_stay_under_the_quantifier_of_their_tuple_variable() {
        let terms = &mut Terms::new();
        let [p, q] = ["p", "q"].map(|name| terms.fresh_constant(name, Sort::BOOL, Origin::Declared));
        let pair = terms.tuple(&[p, q]);
        let variable = terms.fresh_variable("v", terms.sort(pair));
        let differ = terms.equal(p, q);
        let body = terms.let_in(&[(pair, variable)], differ);
        for (quantifier, holds) in [(Quantifier::Exists, true), (Quantifier::Forall, false)] {
            let formula = terms.quantify(quantifier, &[variable], body);
            assert_eq!(lowered_truth(terms, formula), holds);
        }
    }
}
