//! Seeded random inputs, in the styles that assumptions tend to ask for.

use crate::interpret::{Array, Oracle, Value};
use crate::lang::{ChoiceId, ChoiceKind, FunctionId, Program, Type, VariableId};
use crate::number::{Integer, Random};
use rustc_hash::FxHashMap;

/// Arrays vary between these indices.
const INDICES: std::ops::Range<i64> = -1..9;
const ELEMENTS_OF_A_TYPE: usize = 4;
/// The number of values is a power of an array's length, so one with more dimensions is constant.
const MOST_DIMENSIONS: usize = 3;
/// The chances that a free condition may have of holding, in 16ths.
const BIASES: [usize; 6] = [2, 8, 8, 13, 15, 16];

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Mixed,
    /// From 0 to 2, so that elements repeat.
    Narrow,
    Positive,
    Sorted,
    Increasing,
    /// Near the program's constants.
    Constants,
}

/// What a run starts from.
#[derive(Clone)]
pub struct Inputs {
    style: Style,
    /// Whether arrays of one type start alike.
    has_twins: bool,
    /// Whether numbers may be large.
    is_wide: bool,
    values: FxHashMap<VariableId, Value>,
}

/// Answers for one run.
pub struct Dealer<'a> {
    pub program: &'a Program,
    pub random: &'a mut Random,
    pub constants: &'a [i64],
    pub inputs: Inputs,
    /// For each free condition, in how many of 16 cases it holds in this run.
    pub biases: FxHashMap<ChoiceId, usize>,
}

impl Inputs {
    pub fn new(random: &mut Random) -> Self {
        use Style::*;
        let style = [Mixed, Mixed, Mixed, Narrow, Narrow, Positive, Sorted, Increasing, Constants][random.below(9)];
        Self { style, has_twins: random.below(6) == 0, is_wide: random.below(3) == 0, values: FxHashMap::default() }
    }

    /// The same style, with about half of the values left to be drawn again.
    pub fn varied(&self, random: &mut Random) -> Self {
        let mut varied = self.clone();
        varied.values.retain(|_, value| !matches!(value, Value::Array(_)) && random.below(2) == 0);
        varied
    }
}

impl Dealer<'_> {
    fn between(&mut self, least: i64, most: i64) -> i64 {
        least + self.random.below((most - least + 1) as usize) as i64
    }

    fn near_constant(&mut self) -> i64 {
        let constant = self.constants.get(self.random.below(self.constants.len().max(1))).copied().unwrap_or(0);
        constant + self.between(-2, 2)
    }

    fn number(&mut self) -> i64 {
        match self.random.below(if self.inputs.is_wide { 16 } else { 8 }) {
            0 => self.between(-5, 1),
            1..=2 => self.between(0, 3),
            3..=7 => self.between(2, 7),
            8..=11 => self.between(5, 40),
            12 => self.between(-40, 200),
            _ => self.near_constant(),
        }
    }

    /// In a sorted style, the result is at least `floor`, from the row above, and the element `before` it.
    fn element(&mut self, ty: &Type, floor: Option<&Value>, before: Option<&Value>) -> Value {
        let number = |value: Option<&Value>| match value {
            Some(Value::Int(number)) => number.to_i64(),
            _ => None,
        };
        let floor_number = number(floor).max(number(before));
        let drawn = match (ty, self.inputs.style) {
            (Type::Array(element), _) => return self.array(element, before.or(floor)),
            (Type::Int, Style::Mixed) => self.between(-6, 9),
            (Type::Int, Style::Narrow) => self.between(0, 2),
            (Type::Int, Style::Positive) => self.between(1, 9),
            (Type::Int, Style::Sorted) => floor_number.unwrap_or_else(|| self.between(-5, 1)) + self.between(0, 2),
            (Type::Int, Style::Increasing) => floor_number.unwrap_or(-2) + self.between(1, 2),
            (Type::Int, Style::Constants) => self.near_constant(),
            _ => return self.value(ty),
        };
        Value::Int(drawn.into())
    }

    /// `above` is the row before this one.
    fn array(&mut self, element: &Type, above: Option<&Value>) -> Value {
        let mut array = Array::constant(Value::zero(element));
        let mut before = None;
        for index in INDICES.map(Integer::from).take(if element.dimensions() > 1 { 3 } else { usize::MAX }) {
            let floor = match above {
                Some(Value::Array(row)) => Some(row.get(&index)),
                _ => None,
            };
            let next = self.element(element, floor, before.as_ref());
            array.set(index, next.clone());
            before = Some(next);
        }
        Value::Array(array)
    }

    fn value(&mut self, ty: &Type) -> Value {
        match ty {
            Type::Int => Value::Int(self.number().into()),
            Type::Bool => Value::Bool(self.random.below(2) == 0),
            Type::Abstract(_) => Value::Element(self.random.below(ELEMENTS_OF_A_TYPE)),
            Type::Array(_) if ty.dimensions() > MOST_DIMENSIONS => Value::zero(ty),
            Type::Array(element) => self.array(element, None),
        }
    }
}

impl Oracle for Dealer<'_> {
    fn input(&mut self, variable: VariableId, ty: &Type) -> Option<Value> {
        let mut known = self.inputs.values.iter();
        let twin = known.find(|&(&other, _)| self.inputs.has_twins && ty.is_array() && self.program[other].ty == *ty);
        let given = self.inputs.values.get(&variable).or(twin.map(|(_, value)| value)).cloned();
        let value = given.unwrap_or_else(|| self.value(ty));
        self.inputs.values.insert(variable, value.clone());
        Some(value)
    }

    fn choose(&mut self, choice: ChoiceId, occurrence: usize, ty: &Type) -> Option<Value> {
        match self.program[choice].kind {
            ChoiceKind::Uninitialised(variable) if occurrence == 0 => self.input(variable, ty),
            ChoiceKind::Star | ChoiceKind::Unknown => {
                let bias = *self.biases.entry(choice).or_insert_with(|| BIASES[self.random.below(BIASES.len())]);
                let holds = self.random.below(16) < bias;
                Some(match ty {
                    Type::Bool => Value::Bool(holds),
                    _ if holds => self.value(ty),
                    _ => Value::zero(ty),
                })
            }
            _ => Some(self.value(ty)),
        }
    }

    fn apply(&mut self, function: FunctionId, _: &[Value]) -> Option<Value> {
        Some(self.value(&self.program[function].result))
    }
}
