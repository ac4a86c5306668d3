//! What a run can start with, and the inputs that it takes.

use crate::lang::{ChoiceId, FunctionId, ProcedureId, Program, StatementKind, VariableId};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Routine {
    Procedure(ProcedureId),
    Function(FunctionId),
}

/// A parameter, or a variable with no initial value.
#[derive(Clone, Copy)]
pub struct Input {
    pub variable: VariableId,
    /// What gives a variable its first value; a parameter has none.
    pub choice: Option<ChoiceId>,
}

impl Routine {
    /// All but the main program: the procedures, then the functions.
    pub fn named(program: &Program) -> impl Iterator<Item = Routine> {
        let procedures = program.procedure_ids().filter(|&id| id != program.main());
        procedures.map(Routine::Procedure).chain(program.function_ids().map(Routine::Function))
    }

    /// `None` for the main program.
    pub fn name(self, program: &Program) -> Option<&str> {
        match self {
            Routine::Procedure(id) => program[id].name.as_deref(),
            Routine::Function(id) => Some(&program[id].name),
        }
    }

    /// In source order.
    pub fn inputs(self, program: &Program) -> Vec<Input> {
        let parameter = |variable| Input { variable, choice: None };
        let procedure = match self {
            Routine::Procedure(id) => &program[id],
            Routine::Function(id) => return program[id].parameters.iter().copied().map(parameter).collect(),
        };
        let mut inputs: Vec<_> = procedure.parameters.iter().map(|own| parameter(own.variable)).collect();
        for statement in &procedure.body {
            statement.walk(&mut |inner| {
                if let StatementKind::Declare { variable, value, .. } = &inner.kind
                    && let choice @ Some(_) = value.as_missing_value(program)
                {
                    inputs.push(Input { variable: *variable, choice });
                }
            });
        }
        inputs
    }
}
