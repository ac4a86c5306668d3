//! Random terms and clauses over one small signature.

mod indexes;
mod laws;
mod search;

use super::bank::{Bank, Id};
use super::clause::{Lit, Lits};
use super::convert::Converter;
use super::signature::Signature;
use super::strategy::Strategy;
use crate::logic::{Literal, Origin, Sort, Symbol, Term, Terms};
use crate::number::Random;

const VARIABLES: usize = 3;

struct Source {
    random: Random,
    terms: Terms,
    sort: Sort,
    /// Constants first.
    functions: Vec<Symbol>,
    predicates: Vec<Symbol>,
}

impl Source {
    fn new(seed: u64) -> Self {
        let mut terms = Terms::new();
        let sort = terms.declare_sort("s");
        let mut declare = |arity, result| terms.declare("f", &vec![sort; arity], result, Origin::Declared);
        let functions = [0, 0, 1, 1, 2].map(|arity| declare(arity, sort)).into();
        let predicates = [0, 1, 1, 2].map(|arity| declare(arity, Sort::BOOL)).into();
        Self { random: Random::new(seed), terms, sort, functions, predicates }
    }

    fn application(&mut self, symbol: Symbol, depth: usize) -> Term {
        let args: Vec<_> = (0..self.terms.symbol(symbol).parameters.len()).map(|_| self.term(depth)).collect();
        self.terms.apply(symbol, &args)
    }

    fn term(&mut self, depth: usize) -> Term {
        if self.random.below(3) == 0 {
            return self.terms.numbered_variable(self.random.below(VARIABLES) as u32, self.sort);
        }
        let symbol = self.functions[self.random.below(if depth == 0 { 2 } else { self.functions.len() })];
        self.application(symbol, depth.saturating_sub(1))
    }

    fn literal(&mut self, depth: usize) -> Literal {
        let atom = match self.predicates.get(self.random.below(self.predicates.len() + 2)) {
            Some(&predicate) => self.application(predicate, depth),
            None => {
                let (left, right) = (self.term(depth), self.term(depth));
                self.terms.equal(left, right)
            }
        };
        Literal { atom, positive: self.random.below(2) == 0 }
    }
}

/// A source whose terms go into a bank.
struct Fixture {
    source: Source,
    bank: Bank,
    converter: Converter,
}

impl Fixture {
    fn new(strategy: &Strategy) -> Self {
        let mut source = Source::new(7);
        let mut signature = Signature::new(&source.terms);
        for _ in 0..60 {
            let atom = source.literal(2).atom;
            for term in source.terms.subterms([atom]).into_iter().filter(|&term| !source.terms.is_variable(term)) {
                signature.count(&source.terms, term, false);
            }
        }
        signature.rank(strategy);
        Self { source, bank: Bank::new(signature), converter: Converter::default() }
    }

    fn import(&mut self, term: Term) -> Id {
        self.converter.import(&mut self.bank, &self.source.terms, term)
    }

    fn term(&mut self, depth: usize) -> Id {
        let term = self.source.term(depth);
        self.import(term)
    }

    fn substitution(&mut self) -> [Id; VARIABLES] {
        std::array::from_fn(|_| self.term(1))
    }

    fn clause(&mut self, length: usize, depth: usize) -> Lits {
        let literal = |_| -> Lit {
            let literal = self.source.literal(depth);
            self.converter.import_literal(&mut self.bank, &self.source.terms, literal)
        };
        (0..length).map(literal).collect()
    }
}
