//! Makes the inputs and choices of a failing run smaller, one at a time, while the run still fails.

use super::{STEPS_OF_A_SHORT_RUN, Search};
use crate::interpret::{Array, Run, Script, Value};
use crate::number::{Integer, Rounding};

const MOST_TRIALS: usize = 200;

impl Search<'_> {
    pub(super) fn shrunk(&self, mut run: Run) -> Run {
        let (mut trials, mut slot, mut has_shrunk) = (0..MOST_TRIALS, 0, false);
        while !trials.is_empty() && !self.limits.are_reached() {
            let Some(value) = slots(&mut run.script).nth(slot).cloned() else {
                if !std::mem::take(&mut has_shrunk) {
                    break;
                }
                slot = 0;
                continue;
            };
            let try_with = |(smaller, _)| {
                let mut script = run.script.clone();
                *slots(&mut script).nth(slot)? = smaller;
                Some(self.run(&mut script, STEPS_OF_A_SHORT_RUN)).filter(|run| self.breaks(run))
            };
            let found = smaller_values(&value).zip(&mut trials).find_map(try_with);
            match found {
                Some(smaller) => (run, has_shrunk) = (smaller, true),
                None => slot += 1,
            }
        }
        run
    }
}

fn slots(script: &mut Script) -> impl Iterator<Item = &mut Value> {
    script.inputs.values_mut().chain(script.choices.values_mut().flatten())
}

/// The boldest first.
fn smaller_values(value: &Value) -> Box<dyn Iterator<Item = Value> + '_> {
    match value {
        Value::Int(number) => {
            let half = number.div_rem(&2.into(), Rounding::Truncate).map(|(half, _)| half);
            let toward_zero = if number.is_negative() { Integer::ONE } else { Integer::MINUS_ONE };
            let candidates = [Integer::ZERO, Integer::ONE, number.abs()].into_iter().chain(half);
            let rank = |number: &Integer| (number.abs(), number.is_negative());
            let mut smaller: Vec<_> =
                candidates.chain([number + &toward_zero]).filter(|n| rank(n) < rank(number)).collect();
            smaller.dedup();
            Box::new(smaller.into_iter().map(Value::Int))
        }
        Value::Bool(true) => Box::new([Value::Bool(false)].into_iter()),
        Value::Bool(false) | Value::Element(_) => Box::new(std::iter::empty()),
        Value::Array(array) => {
            let other_defaults = smaller_values(array.default()).map(|default| with_default(array, default));
            let with = |index: &Integer, element| {
                let mut array = array.clone();
                array.set(index.clone(), element);
                array
            };
            let other_entries = array.entries().rev().flat_map(move |(index, element)| {
                let elements = [array.default().clone()].into_iter().chain(smaller_values(element));
                elements.map(move |element| with(index, element))
            });
            Box::new(other_defaults.chain(other_entries).map(Value::Array))
        }
    }
}

/// The array with another default, and as it was at its entries and at the first few indices, where programs work.
fn with_default(array: &Array, default: Value) -> Array {
    const KEPT_INDICES: i64 = 8;
    let mut changed = Array::constant(default);
    for index in (0..KEPT_INDICES).map(Integer::from).chain(array.entries().map(|(index, _)| index.clone())) {
        changed.set(index.clone(), array.get(&index).clone());
    }
    changed
}
