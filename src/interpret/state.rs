//! The variables of one activation of a procedure or a function.

use super::Value;
use crate::lang::{Program, VariableId};
use crate::number::Integer;
use rustc_hash::FxHashMap;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct State {
    /// Variables stay after their scope has ended; `visible_at` leaves those out.
    pub values: FxHashMap<VariableId, Value>,
    /// The parameters on entry, for `old`.
    pub entry: FxHashMap<VariableId, Value>,
    /// The measure on entry, for recursive calls; `None` if there is none or it has no value.
    pub(super) measure: Option<Vec<Integer>>,
}

impl State {
    /// The variables that can be named at an offset of the text, and have a value.
    pub fn visible_at(&self, program: &Program, offset: usize) -> Vec<(VariableId, &Value)> {
        let with_value = |variable| Some((variable, self.values.get(&variable)?));
        program.visible_at(offset).into_iter().filter_map(with_value).collect()
    }

    /// A variable's value as text, within its sizes if it has any.
    pub fn show(&self, program: &Program, variable: VariableId) -> Option<String> {
        let sizes = program[variable].sizes.iter().map_while(|size| self.values.get(size).cloned());
        let sizes: Vec<_> = sizes.map(Value::into_int).collect();
        Some(self.values.get(&variable)?.with_sizes(&sizes))
    }
}
