//! Seeded random formulas over integers and arrays, and models, for tests that compare a procedure with evaluation.

use super::{ArrayValue, Model, Op, Origin, Quantifier, Sort, Symbol, Table, Term, Terms, Value};
use crate::number::Rounding;
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

/// What formulas may use, besides linear arithmetic and the connectives.
#[derive(Clone, Copy, Default)]
pub struct Features {
    /// Arrays, a function and a predicate.
    pub tables: bool,
    pub products: bool,
    pub quantifiers: bool,
    pub lets: bool,
}

/// Makes a term of at most some depth.
type Part = fn(&mut Generator, usize) -> Term;

pub struct Generator {
    pub terms: Terms,
    pub integers: Vec<Symbol>,
    arrays: Vec<Symbol>,
    function: Symbol,
    predicate: Symbol,
    features: Features,
    variables: Vec<Term>,
    random: TestRng,
}

impl Generator {
    pub fn new(seed: u64, features: Features) -> Self {
        let mut terms = Terms::new();
        let array = terms.array_sort(Sort::INT, Sort::INT);
        Self {
            integers: ["x", "y", "z"].map(|name| terms.declare(name, &[], Sort::INT, Origin::Declared)).to_vec(),
            arrays: ["a", "b"].map(|name| terms.declare(name, &[], array, Origin::Declared)).to_vec(),
            function: terms.declare("f", &[Sort::INT], Sort::INT, Origin::Declared),
            predicate: terms.declare("p", &[Sort::INT], Sort::BOOL, Origin::Declared),
            terms,
            features,
            variables: Vec::new(),
            random: TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4)),
        }
    }

    fn below(&mut self, limit: usize) -> usize {
        self.random.next_u32() as usize % limit
    }

    fn small(&mut self, radius: usize) -> i64 {
        self.below(2 * radius + 1) as i64 - radius as i64
    }

    fn make(&mut self, op: Op, depth: usize, parts: &[Part]) -> Term {
        let args: Vec<_> = parts.iter().map(|part| part(self, depth.saturating_sub(1))).collect();
        self.terms.make(op, &args)
    }

    pub fn formula(&mut self, depth: usize) -> Term {
        let (formula, integer): (Part, Part) = (Self::formula, Self::integer);
        match self.below(if depth == 0 { 5 } else { 14 }) {
            0 if self.features.tables => self.make(Op::Apply(self.predicate), 2, &[integer]),
            1 if self.features.tables => self.make(Op::Eq, 3, &[Self::array, Self::array]),
            0 | 2 => self.make(Op::Eq, 3, &[integer, integer]),
            1 | 3 => self.make(Op::Less, 3, &[integer, integer]),
            4 => self.make(Op::LessEq, 3, &[integer, integer]),
            5 | 6 if self.features.quantifiers => self.quantified(depth),
            7 if self.features.lets => {
                let (position, value, body) = (self.below(3), self.integer(2), self.formula(depth - 1));
                let bound = self.terms.constant(self.integers[position]);
                self.terms.let_in(&[(bound, value)], body)
            }
            5 | 8 => self.make(Op::Not, depth, &[formula]),
            6 | 9 => self.make(Op::Or, depth, &[formula, formula]),
            10 => self.make(Op::Implies, depth, &[formula, formula]),
            11 => self.make(Op::Eq, depth, &[formula, formula]),
            12 => self.make(Op::Ite, depth, &[formula, formula, formula]),
            _ => self.make(Op::And, depth, &[formula, formula, formula]),
        }
    }

    /// A formula in which this variable may be free.
    pub fn formula_over(&mut self, variable: Term, depth: usize) -> Term {
        self.variables.push(variable);
        let body = self.formula(depth);
        self.variables.pop();
        body
    }

    fn quantified(&mut self, depth: usize) -> Term {
        let variable = self.terms.fresh_variable("k", Sort::INT);
        let (least, most, body) = (self.integer(0), self.integer(0), self.formula_over(variable, depth - 1));
        let range = [self.terms.make(Op::LessEq, &[least, variable]), self.terms.make(Op::Less, &[variable, most])];
        let guarded = self.terms.and(&[range[0], range[1], body]);
        self.terms.quantify(Quantifier::Exists, &[variable], guarded)
    }

    fn integer(&mut self, depth: usize) -> Term {
        let integer: Part = Self::integer;
        let rounding = [Rounding::Truncate, Rounding::Floor, Rounding::Euclid][self.below(3)];
        let factor: Part = if self.features.products { integer } else { Self::numeral };
        match self.below(if depth == 0 { 4 } else { 14 }) {
            0 => self.numeral(0),
            1 | 2 if !self.variables.is_empty() => {
                let position = self.below(self.variables.len());
                self.variables[position]
            }
            4 if self.features.tables => self.make(Op::Apply(self.function), depth, &[integer]),
            5 | 6 if self.features.tables => self.make(Op::Select, depth, &[Self::array, integer]),
            4 | 7 => self.make(Op::Add, depth, &[integer, integer]),
            8 => self.make(Op::Sub, depth, &[integer, integer]),
            5 | 9 => self.make(Op::Mul, depth, &[factor, integer]),
            10 if self.below(2) == 0 => self.make(Op::Quotient(rounding), depth, &[integer, factor]),
            10 => self.make(Op::Remainder(rounding), depth, &[integer, factor]),
            11 if self.below(3) == 0 => self.make(Op::Ite, depth, &[Self::formula, integer, integer]),
            _ => {
                let position = self.below(3);
                self.terms.constant(self.integers[position])
            }
        }
    }

    fn numeral(&mut self, _: usize) -> Term {
        let value = self.small(3);
        self.terms.int(value)
    }

    fn array(&mut self, depth: usize) -> Term {
        match self.below(4) {
            2 | 3 if depth > 0 => self.make(Op::Store, depth, &[Self::array, Self::integer, Self::integer]),
            choice => self.terms.constant(self.arrays[choice % 2]),
        }
    }

    /// Small values for every symbol.
    pub fn model(&mut self) -> Model {
        let mut model = Model::default();
        let number = |this: &mut Self| Value::Int(this.small(2).into());
        for symbol in self.integers.clone() {
            model.tables.insert(Op::Apply(symbol), Table::constant(number(self)));
        }
        for symbol in self.arrays.clone() {
            let entries = (0..self.below(3)).map(|_| (number(self), number(self))).collect();
            let array = ArrayValue { entries, default: Value::Int(0.into()) };
            let array = model.array(&self.terms, self.terms.symbol(symbol).result, array).unwrap();
            model.tables.insert(Op::Apply(symbol), Table::constant(array));
        }
        let entries = (0..3).map(|_| (vec![number(self)], number(self))).collect();
        model.tables.insert(
            Op::Apply(self.function),
            Table { entries, default: number(self), slope: Some((self.small(1).into(), 0)) },
        );
        let entries = (0..3).map(|_| (vec![number(self)], Value::Bool(true))).collect();
        model.tables.insert(Op::Apply(self.predicate), Table::new(entries, Value::Bool(false)));
        model
    }
}
