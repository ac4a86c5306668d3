//! For tests of translations: random FOOL formulas over sorts of two elements, where every model can be tried.
//!
//! Formulas over integers and arrays are in [`random`](super::random).

mod grounding;

use super::{
    Input, InputClause, Literal, Model, Op, Origin, Problem, Quantifier, Role, Sort, Symbol, Table, Term, Terms, Value,
    evaluate,
};
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use rustc_hash::FxHashMap;

/// A conjecture, and a model of its symbols.
pub struct Sample {
    pub terms: Terms,
    pub problem: Problem,
    /// Whether the conjecture is false in the model.
    pub is_countermodel: bool,
    /// For each symbol by name, bit `n` is its value at the arguments whose bits spell `n`.
    tables: FxHashMap<String, u32>,
}

impl Sample {
    pub fn new(seed: u8, depth: u32) -> Self {
        let mut generator = Generator::new(seed);
        let (model, tables) = generator.model();
        let mentions =
            generator.symbols.clone().into_iter().map(|symbol| generator.mention(symbol, &model)).collect::<Vec<_>>();
        let conjecture = generator.term(Sort::BOOL, depth);
        let mut terms = generator.terms;
        let inputs = [(Role::Axiom, terms.and(&mentions)), (Role::Conjecture, conjecture)];
        let problem =
            Problem { inputs: inputs.map(|(role, formula)| Input { name: "f".into(), role, formula }).into() };
        let is_countermodel = evaluate(&terms, &model, conjecture).expect("the sorts are finite") == Value::Bool(false);
        Self { terms, problem, is_countermodel, tables }
    }

    /// Whether the fresh symbols have values that make the clauses true in the model. Its symbols are found by name.
    pub fn extends_to(&self, terms: &Terms, clauses: &[InputClause]) -> bool {
        grounding::is_satisfiable(terms, &self.tables, clauses)
    }
}

struct Generator {
    terms: Terms,
    random: TestRng,
    sorts: [Sort; 2],
    symbols: Vec<Symbol>,
    /// So few that binders hide each other.
    variables: Vec<Term>,
    scope: Vec<Term>,
    /// To be used again, so that terms are shared.
    earlier: Vec<Term>,
}

impl Generator {
    fn new(seed: u8) -> Self {
        let mut terms = Terms::new();
        let sorts @ [o, u] = [Sort::BOOL, terms.declare_sort("u")];
        let types: [(_, &[Sort], _); 8] = [
            ("a", &[], u),
            ("b", &[], u),
            ("p", &[], o),
            ("q", &[], o),
            ("f", &[u], u),
            ("g", &[o, u], u),
            ("r", &[u, u], o),
            ("s", &[o], o),
        ];
        let symbols =
            types.map(|(name, parameters, result)| terms.declare(name, parameters, result, Origin::Declared)).into();
        let variables = [u, u, o].map(|sort| terms.fresh_variable("x", sort)).into();
        let random = TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]);
        Self { terms, random, sorts, symbols, variables, scope: Vec::new(), earlier: Vec::new() }
    }

    fn below(&mut self, bound: usize) -> usize {
        self.random.next_u32() as usize % bound
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> Option<T> {
        (!choices.is_empty()).then(|| choices[self.below(choices.len())])
    }

    fn model(&mut self) -> (Model, FxHashMap<String, u32>) {
        let value =
            |sort, bit: u32| if sort == Sort::BOOL { Value::Bool(bit & 1 == 1) } else { Value::Element(bit & 1) };
        let mut model = Model { sizes: [(self.sorts[1], 2)].into(), ..Model::default() };
        let mut tables = FxHashMap::from_iter([("$$true".to_owned(), 1), ("$$false".to_owned(), 0)]);
        for &symbol in &self.symbols {
            let (info, bits) = (self.terms.symbol(symbol), self.random.next_u32());
            let arguments =
                |row: u32| info.parameters.iter().zip(0..).map(|(&sort, place)| value(sort, row >> place)).collect();
            let entries = (0..1 << info.parameters.len()).map(|row| (arguments(row), value(info.result, bits >> row)));
            model.tables.insert(Op::Apply(symbol), Table::new(entries.collect(), value(info.result, 0)));
            tables.insert(info.name.to_string(), bits);
        }
        (model, tables)
    }

    /// A fact of the model with the symbol in it, which keeps the symbol's name from going to another in a text.
    fn mention(&mut self, symbol: Symbol, model: &Model) -> Term {
        let mut atom = self.application(symbol, 0);
        if self.terms.sort(atom) != Sort::BOOL {
            let image = self.terms.apply(self.symbols[4], &[atom]);
            atom = self.terms.equal(image, atom);
        }
        let positive = evaluate(&self.terms, model, atom) == Ok(Value::Bool(true));
        self.terms.literal(Literal { atom, positive })
    }

    fn application(&mut self, symbol: Symbol, depth: u32) -> Term {
        let args: Vec<_> =
            self.terms.symbol(symbol).parameters.clone().iter().map(|&sort| self.term(sort, depth)).collect();
        self.terms.apply(symbol, &args)
    }

    fn term(&mut self, sort: Sort, depth: u32) -> Term {
        let fits = |&term: &Term| {
            self.terms.sort(term) == sort && self.terms.free_variables(term).iter().all(|x| self.scope.contains(x))
        };
        let known: Vec<_> = if depth == 0 { &self.scope } else { &self.earlier }.iter().copied().filter(fits).collect();
        if let Some(term) = self.pick(&known).filter(|_| self.below(8) < if depth == 0 { 5 } else { 1 }) {
            return term;
        }
        let kinds = if sort == Sort::BOOL { 14 } else { 4 };
        let term = match depth.checked_sub(1).map(|depth| (self.below(kinds), depth)) {
            Some((2, depth)) => self.make(Op::Ite, &[Sort::BOOL, sort, sort], depth),
            Some((3, depth)) => self.let_in(sort, depth),
            Some((4, depth)) => self.make(Op::Not, &[sort], depth),
            Some((5, depth)) => self.make(Op::And, &[sort; 3], depth),
            Some((6, depth)) => self.make(Op::Or, &[sort; 3], depth),
            Some((7, depth)) => self.make(Op::Implies, &[sort; 2], depth),
            Some((kind @ (8 | 9), depth)) => self.make(Op::Eq, &[self.sorts[kind - 8]; 2], depth),
            Some((10 | 11, depth)) => self.quantified(Quantifier::Forall, depth),
            Some((12 | 13, depth)) => self.quantified(Quantifier::Exists, depth),
            None if sort == Sort::BOOL && self.below(8) == 0 => Term::truth(self.below(2) == 0),
            _ => {
                let fits = |&symbol: &Symbol| {
                    let info = self.terms.symbol(symbol);
                    info.result == sort && info.parameters.is_empty() == (depth == 0)
                };
                let symbols: Vec<_> = self.symbols.iter().copied().filter(fits).collect();
                let symbol = self.pick(&symbols).expect("each sort has constants and functions");
                self.application(symbol, depth.saturating_sub(1))
            }
        };
        self.earlier.push(term);
        term
    }

    fn make(&mut self, op: Op, sorts: &[Sort], depth: u32) -> Term {
        let args: Vec<_> = sorts.iter().map(|&sort| self.term(sort, depth)).collect();
        self.terms.make(op, &args)
    }

    fn scoped(&mut self, variables: &[Term], sort: Sort, depth: u32) -> Term {
        self.scope.extend(variables);
        let body = self.term(sort, depth);
        self.scope.truncate(self.scope.len() - variables.len());
        body
    }

    fn quantified(&mut self, quantifier: Quantifier, depth: u32) -> Term {
        let first = self.below(3);
        let variables = self.variables.clone()[first..3.min(first + 1 + self.below(2))].to_vec();
        let body = self.scoped(&variables, Sort::BOOL, depth);
        self.terms.quantify(quantifier, &variables, body)
    }

    /// It binds the declared symbols anew.
    fn let_in(&mut self, sort: Sort, depth: u32) -> Term {
        let first = self.below(self.symbols.len());
        let mut bindings = Vec::new();
        for index in first..=first + self.below(2) {
            let symbol = self.symbols[index % self.symbols.len()];
            let info = self.terms.symbol(symbol).clone();
            let parameter = |(place, &sort)| self.variables[if sort == Sort::BOOL { 2 } else { place }];
            let parameters: Vec<_> = info.parameters.iter().enumerate().map(parameter).collect();
            bindings.push((self.terms.apply(symbol, &parameters), self.scoped(&parameters, info.result, depth)));
        }
        let body = self.term(sort, depth);
        self.terms.let_in(&bindings, body)
    }
}
