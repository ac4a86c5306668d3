//! Declared symbols that take or give tuples.
//!
//! Only a `let` may bind such a symbol in FOOL+. So each gets one free symbol for each component of its result, over the
//! components of its arguments, and every formula that uses it binds it to the tuple of those.

use super::signature::Type;
use crate::logic::{Op, Origin, Sort, SortKind, Symbol, Term, Terms};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct TupleSymbols {
    /// The two sides of each symbol's binding.
    bindings: FxHashMap<Op, (Term, Term)>,
}

impl TupleSymbols {
    pub fn declare(&mut self, terms: &mut Terms, name: &str, Type { parameters, result }: &Type) -> Symbol {
        let variables: Vec<_> = parameters.iter().map(|&sort| terms.fresh_variable("X", sort)).collect();
        let mut components = Vec::new();
        let mut component = |terms: &mut Terms, sort| {
            let constant = terms.fresh_constant("component", sort, Origin::Named);
            components.push(constant);
            constant
        };
        let patterns: Vec<_> = variables.iter().map(|&x| (assemble(terms, terms.sort(x), &mut component), x)).collect();
        let sorts: Vec<_> = components.iter().map(|&component| terms.sort(component)).collect();
        let value = assemble(terms, *result, &mut |terms, sort| {
            let part = terms.declare(name, &sorts, sort, Origin::Declared);
            terms.apply(part, &components)
        });
        let symbol = terms.declare(name, parameters, *result, Origin::Named);
        self.bindings.insert(Op::Apply(symbol), (terms.apply(symbol, &variables), terms.let_in(&patterns, value)));
        symbol
    }

    /// The formula under the bindings of the symbols that it uses.
    pub fn bind(&self, terms: &mut Terms, formula: Term) -> Term {
        if self.bindings.is_empty() {
            return formula;
        }
        let subterms = terms.subterms([formula]);
        let mut used: Vec<_> =
            subterms.iter().filter_map(|&term| self.bindings.get(&terms.op(term))).copied().collect();
        used.sort_unstable();
        used.dedup();
        terms.let_in(&used, formula)
    }
}

pub fn is_tuple(terms: &Terms, sort: Sort) -> bool {
    matches!(terms.sort_kind(sort), SortKind::Tuple(_))
}

/// A term of the sort, in which `component` makes each part that is no tuple.
fn assemble(terms: &mut Terms, sort: Sort, component: &mut impl FnMut(&mut Terms, Sort) -> Term) -> Term {
    let SortKind::Tuple(sorts) = terms.sort_kind(sort).clone() else { return component(terms, sort) };
    let parts: Vec<_> = sorts.iter().map(|&sort| assemble(terms, sort, component)).collect();
    terms.make(Op::Tuple, &parts)
}
