//! The statements that write variables, each as one simultaneous substitution.

use super::TooLong;
use super::effects::Evaluation;
use super::formula::{self, truth};
use crate::lang::{Expr, ExprKind, Operation, Place, Type, VariableId};

impl Evaluation<'_> {
    pub fn declaration(&mut self, variable: VariableId, sizes: &[Expr], value: &Expr) -> Result<(), TooLong> {
        let targets = self.program[variable].sizes.iter().copied().chain([variable]);
        targets.zip(sizes.iter().chain([value])).try_for_each(|(target, value)| self.set(target, value))
    }

    pub fn set(&mut self, variable: VariableId, value: &Expr) -> Result<(), TooLong> {
        let value = self.value(value)?;
        self.transition.writes.insert(variable, value);
        Ok(())
    }

    pub fn havoc(&mut self, variable: VariableId) {
        let another = self.notation.another(variable);
        let value = self.choose(another);
        self.transition.writes.insert(variable, value);
    }

    pub fn assignment(&mut self, targets: &[Place], values: &[Expr]) -> Result<(), TooLong> {
        let indices = targets.iter().map(|target| self.indices(target)).collect::<Result<Vec<_>, _>>()?;
        let values = values.iter().map(|value| self.value(value)).collect::<Result<Vec<_>, _>>()?;
        let mut writes = targets.iter().zip(indices).zip(values);
        writes.try_for_each(|((target, indices), value)| self.write(target.variable, &indices, value))
    }

    pub fn update(&mut self, target: &Place, operation: &Operation) -> Result<(), TooLong> {
        let (indices, mut operation) = (self.indices(target)?, operation.clone());
        self.operand(&mut operation, &truth(true))?;
        let old = indices.iter().cloned().fold(self.notation.variable(target.variable), formula::select);
        self.write(
            target.variable,
            &indices,
            formula::term(ExprKind::Arithmetic(Box::new(old), vec![operation]), Type::Int),
        )
    }

    fn indices(&mut self, place: &Place) -> Result<Vec<Expr>, TooLong> {
        let mut indices = Vec::new();
        for subscript in &place.indices {
            let mut index = subscript.index.clone();
            self.index(&mut index, subscript.bound, &truth(true))?;
            self.notation.abbreviate(&mut index)?;
            indices.push(index);
        }
        Ok(indices)
    }

    /// On top of what the statement has written so far.
    fn write(&mut self, variable: VariableId, indices: &[Expr], value: Expr) -> Result<(), TooLong> {
        let whole = self.transition.writes.remove(&variable).unwrap_or_else(|| self.notation.variable(variable));
        let whole = self.stored(whole, indices, value)?;
        self.transition.writes.insert(variable, whole);
        Ok(())
    }

    fn stored(&mut self, mut whole: Expr, indices: &[Expr], value: Expr) -> Result<Expr, TooLong> {
        let Some((index, inner)) = indices.split_first() else { return Ok(value) };
        self.notation.abbreviate(&mut whole)?;
        let element = self.stored(formula::select(whole.clone(), index.clone()), inner, value)?;
        Ok(formula::store(whole, index.clone(), element))
    }
}
