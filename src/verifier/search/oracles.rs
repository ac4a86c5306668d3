//! Where the inputs and free choices of a trial run come from.

use crate::encode::{Owner, Theory};
use crate::interpret::{Array, Oracle, Script, Value};
use crate::lang::{ChoiceId, Expr, ExprKind, FunctionId, Operator, Program, Type, TypeId, VariableId};
use crate::logic::{Model, Op};
use crate::number::{Integer, Random, Rounding};
use crate::verifier::Conditions;
use crate::verifier::retrace::{Trace, program_value};

/// Answers as a model does.
pub(in crate::verifier) struct ModelOracle<'a> {
    pub program: &'a Program,
    pub theory: &'a Theory,
    pub model: &'a Model,
    pub script: Script,
}

impl<'a> ModelOracle<'a> {
    /// For a counterexample to a check of `owner`, and its trace.
    pub fn new(conditions: &'a Conditions, model: &'a Model, trace: &Trace, owner: Owner) -> Self {
        let inputs = conditions.state(trace, owner, None).entry.into_iter().collect();
        let script = Script { inputs, choices: trace.choices.clone(), ..Script::default() };
        Self { program: conditions.program, theory: &conditions.encoding.theory, model, script }
    }

    fn look_up(&self, op: Op, arguments: &[Value], result: &Type) -> Option<Value> {
        let Some(table) = self.model.tables.get(&op) else { return Some(Value::zero(result)) };
        let is_key = |key: &[_]| key.iter().map(program_value).eq(arguments.iter().cloned().map(Some));
        let default = table.default_at(|position| match &arguments[position] {
            Value::Int(number) => Some(number),
            _ => None,
        });
        program_value(table.entries.iter().find(|(key, _)| is_key(key)).map_or(&default, |(_, value)| value))
    }
}

impl Oracle for ModelOracle<'_> {
    fn input(&mut self, parameter: VariableId, ty: &Type) -> Option<Value> {
        self.script.input(parameter, ty)
    }

    fn choose(&mut self, choice: ChoiceId, occurrence: usize, ty: &Type) -> Option<Value> {
        self.script.choose(choice, occurrence, ty)
    }

    fn apply(&mut self, function: FunctionId, arguments: &[Value]) -> Option<Value> {
        self.look_up(Op::Apply(self.theory.symbol(function)), arguments, &self.program[function].result)
    }

    fn divide_by_zero(&mut self, operator: Operator, dividend: &Integer) -> Option<Integer> {
        let op = if operator == Operator::Divide { Op::Quotient } else { Op::Remainder };
        match self.look_up(op(Rounding::Truncate), &[Value::Int(dividend.clone())], &Type::Int)? {
            Value::Int(value) => Some(value),
            _ => None,
        }
    }

    fn element_count(&mut self, ty: TypeId) -> Option<usize> {
        Some(self.model.size(self.theory.abstract_sort(ty)) as usize)
    }
}

/// Seeded values that grow from trial to trial, among them the neighbours of the program's own numbers.
pub(in crate::verifier) struct RandomValues<'a> {
    program: &'a Program,
    literals: Vec<Integer>,
    random: Random,
    /// The length of the lists in arrays, and how far integers are from 0.
    size: usize,
    /// In the later trials, how far integers may be from 0 instead.
    reach: Option<usize>,
    chance_of_true: usize,
}

const ELEMENTS_OF_A_TYPE: usize = 2;
const TRIALS_OF_EACH_SIZE: u64 = 40;
pub(in crate::verifier) const SMALL_TRIALS: u64 = 6 * TRIALS_OF_EACH_SIZE;
/// The later ones have larger integers, and arrays with one value throughout.
pub(in crate::verifier) const ALL_TRIALS: u64 = 2 * SMALL_TRIALS;
const FIRST_REACH: usize = 12;
/// In eighths, for each trial in turn. Some need a long row of `true` to stay in a loop.
const CHANCES_OF_TRUE: [usize; 4] = [4, 7, 4, 2];

impl<'a> RandomValues<'a> {
    pub fn new(program: &'a Program) -> Self {
        let mut literals = Vec::new();
        let mut collect = |expr: &Expr| {
            if let ExprKind::Int(value) = &expr.kind {
                literals.push(value.clone());
            }
        };
        for procedure in &program.procedures {
            procedure.requires.iter().for_each(|clause| clause.formula.walk(&mut collect));
            procedure.walk_expressions(&mut collect);
        }
        literals.sort();
        literals.dedup();
        Self { program, literals, random: Random::new(0), size: 1, reach: None, chance_of_true: CHANCES_OF_TRUE[0] }
    }

    pub fn start(&mut self, trial: u64) {
        self.random = Random::new(trial);
        self.size = 1 + (trial % SMALL_TRIALS / TRIALS_OF_EACH_SIZE) as usize;
        self.reach = (trial >= SMALL_TRIALS).then(|| FIRST_REACH << (self.size - 1));
        self.chance_of_true = CHANCES_OF_TRUE[trial as usize % CHANCES_OF_TRUE.len()];
    }

    fn between(&mut self, low: i64, high: usize) -> Integer {
        (low + self.random.below((high as i64 - low + 1) as usize) as i64).into()
    }

    fn integer(&mut self) -> Integer {
        let reach = self.reach.unwrap_or(self.size);
        match self.random.below(8) {
            0 if !self.literals.is_empty() => {
                let literal = self.literals[self.random.below(self.literals.len())].clone();
                literal + self.between(-1, 1)
            }
            0..3 => self.between(-(reach as i64), reach),
            _ => self.between(0, reach),
        }
    }

    fn value(&mut self, ty: &Type) -> Value {
        match ty {
            Type::Int => Value::Int(self.integer()),
            Type::Bool => Value::Bool(self.random.below(8) < self.chance_of_true),
            Type::Abstract(_) => Value::Element(self.random.below(ELEMENTS_OF_A_TYPE)),
            Type::Array(element) if self.reach.is_some() && self.random.below(2) == 0 => {
                Value::Array(Array::from_list(Vec::new(), self.value(element)))
            }
            Type::Array(element) => {
                // The number of values is a power of this length.
                let is_deep = element.element().is_some_and(Type::is_array);
                let length = if is_deep { 1 } else { self.size + 1 };
                let mut elements: Vec<_> = (0..length).map(|_| self.value(element)).collect();
                if self.random.below(3) == 0 {
                    elements.sort_by_key(
                        |element| if let Value::Int(value) = element { Some(value.clone()) } else { None },
                    );
                }
                Value::Array(Array::from_list(elements, Value::zero(element)))
            }
        }
    }
}

impl Oracle for RandomValues<'_> {
    fn input(&mut self, _: VariableId, ty: &Type) -> Option<Value> {
        Some(self.value(ty))
    }

    fn choose(&mut self, _: ChoiceId, _: usize, ty: &Type) -> Option<Value> {
        Some(self.value(ty))
    }

    fn apply(&mut self, function: FunctionId, _: &[Value]) -> Option<Value> {
        Some(self.value(&self.program[function].result))
    }

    fn divide_by_zero(&mut self, _: Operator, _: &Integer) -> Option<Integer> {
        Some(self.integer())
    }

    fn element_count(&mut self, _: TypeId) -> Option<usize> {
        Some(ELEMENTS_OF_A_TYPE)
    }
}
