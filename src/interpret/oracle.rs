//! All that a program leaves open, and a record of how one run filled it in.

use super::Value;
use crate::lang::{ChoiceId, FunctionId, Operator, Type, TypeId, VariableId};
use crate::number::Integer;
use std::collections::BTreeMap;

/// Answers a run's questions, with values of the right types. Where it has no answer, an input
/// or a choice is 0 or `false`, and anything else cannot be evaluated.
pub trait Oracle {
    /// A parameter of the procedure or function that the run starts with.
    fn input(&mut self, parameter: VariableId, ty: &Type) -> Option<Value>;

    /// The value of a choice when the run meets it for the time numbered `occurrence`, from 0.
    fn choose(&mut self, choice: ChoiceId, occurrence: usize, ty: &Type) -> Option<Value>;

    /// An abstract function. It is asked once for the same arguments.
    fn apply(&mut self, _function: FunctionId, _arguments: &[Value]) -> Option<Value> {
        None
    }

    /// `dividend / 0` or `dividend % 0` in an annotation. It is asked once for the same.
    fn divide_by_zero(&mut self, _operator: Operator, _dividend: &Integer) -> Option<Integer> {
        None
    }

    /// How many elements an abstract type has, for a quantifier over it. All answers must lie within.
    fn element_count(&mut self, _ty: TypeId) -> Option<usize> {
        None
    }
}

/// Fixed answers. Each run records one, and as an oracle that one repeats the run.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Script {
    pub inputs: BTreeMap<VariableId, Value>,
    /// For each choice, its values in turn.
    pub choices: BTreeMap<ChoiceId, Vec<Value>>,
    /// The value of a choice whenever `choices` has none left for it.
    pub fallbacks: BTreeMap<ChoiceId, Value>,
    pub applications: Vec<(FunctionId, Vec<Value>, Value)>,
    pub divisions_by_zero: BTreeMap<(Operator, Integer), Integer>,
    pub element_counts: BTreeMap<TypeId, usize>,
}

impl Oracle for Script {
    fn input(&mut self, parameter: VariableId, _: &Type) -> Option<Value> {
        self.inputs.get(&parameter).cloned()
    }

    fn choose(&mut self, choice: ChoiceId, occurrence: usize, _: &Type) -> Option<Value> {
        let listed = self.choices.get(&choice).and_then(|values| values.get(occurrence));
        listed.or(self.fallbacks.get(&choice)).cloned()
    }

    fn apply(&mut self, function: FunctionId, arguments: &[Value]) -> Option<Value> {
        let found = self.applications.iter().find(|(applied, given, _)| *applied == function && given == arguments);
        found.map(|(_, _, value)| value.clone())
    }

    fn divide_by_zero(&mut self, operator: Operator, dividend: &Integer) -> Option<Integer> {
        self.divisions_by_zero.get(&(operator, dividend.clone())).cloned()
    }

    fn element_count(&mut self, ty: TypeId) -> Option<usize> {
        self.element_counts.get(&ty).copied()
    }
}
