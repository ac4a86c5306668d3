//! Finds what each procedure and each loop writes, and holds writing calls to their rules.

use crate::diagnostic::Diagnostic;
use crate::lang::*;
use crate::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

pub fn find(program: &mut Program, diagnostics: &mut Vec<Diagnostic>) {
    let assigned = assigned_variables(program);
    for parameter in program.procedures.iter_mut().flat_map(|procedure| &mut procedure.parameters) {
        parameter.assigned = assigned.contains(&parameter.variable);
        parameter.written = parameter.assigned && program.variables[parameter.variable.0].ty.is_array();
    }
    for id in program.procedure_ids() {
        let mut body = std::mem::take(&mut program.procedures[id.0].body);
        for statement in &body {
            statement.walk(&mut |inner| diagnostics.extend(misused_calls(program, inner)));
        }
        mark_loops(program, &mut body);
        program.procedures[id.0].body = body;
    }
}

/// The variables that are written somewhere, directly or through any chain of calls.
fn assigned_variables(program: &Program) -> FxHashSet<VariableId> {
    let mut pending = Vec::new();
    let mut passed_to: FxHashMap<VariableId, Vec<VariableId>> = FxHashMap::default();
    for statement in program.procedures.iter().flat_map(|procedure| &procedure.body) {
        statement.walk(&mut |inner| {
            pending.extend(inner.writes(program));
            for call in inner.calls() {
                for (parameter, argument) in program[call.callee].parameters.iter().zip(call.values()) {
                    let array = argument.as_variable().filter(|_| argument.ty.is_array());
                    passed_to.entry(parameter.variable).or_default().extend(array);
                }
            }
        });
    }
    let mut assigned = FxHashSet::default();
    while let Some(variable) = pending.pop() {
        assigned.insert(variable);
        pending.extend(passed_to.remove(&variable).unwrap_or_default());
    }
    assigned
}

/// Fills in `Loop::assigned`, and gives the outer variables that the statements write.
fn mark_loops(program: &Program, statements: &mut [Statement]) -> BTreeSet<VariableId> {
    let mut written = BTreeSet::new();
    for statement in statements.iter_mut() {
        written.extend(statement.writes(program));
        match &mut statement.kind {
            StatementKind::Block(inner) => written.extend(mark_loops(program, inner)),
            StatementKind::If { then_branch, else_branch, .. } => {
                written.extend(mark_loops(program, then_branch));
                written.extend(mark_loops(program, else_branch));
            }
            StatementKind::Loop(repeat) => {
                let mut assigned = mark_loops(program, &mut repeat.body);
                assigned.extend(mark_loops(program, &mut repeat.step));
                repeat.assigned = assigned.iter().copied().collect();
                remove_declared(&repeat.init, &mut assigned);
                written.extend(assigned);
                written.extend(mark_loops(program, &mut repeat.init));
            }
            _ => {}
        }
    }
    remove_declared(statements, &mut written);
    written
}

fn remove_declared(statements: &[Statement], variables: &mut BTreeSet<VariableId>) {
    for statement in statements {
        if let StatementKind::Declare { variable, .. } = &statement.kind {
            variables.remove(variable);
        }
    }
}

fn misused_calls(program: &Program, statement: &Statement) -> Vec<Diagnostic> {
    let whole_value = match &statement.kind {
        StatementKind::Declare { value, .. } | StatementKind::Return(Some(value)) => Some(value),
        StatementKind::Assign { values, .. } if values.len() == 1 => values.first(),
        _ => None,
    };
    let whole_call = match (&statement.kind, whole_value.map(|value| &value.kind)) {
        (StatementKind::Call(call), _) | (_, Some(ExprKind::Call(call))) => Some(call.span),
        _ => None,
    };
    let calls = statement.calls().into_iter();
    calls.filter_map(|call| misused_call(program, call, whole_call)).collect()
}

/// `whole_call` is the place of the one call in the statement that may write an argument.
fn misused_call(program: &Program, call: &Call, whole_call: Option<Span>) -> Option<Diagnostic> {
    let callee = program[call.callee].name.as_ref()?;
    call.written_arguments(program).find_map(|(parameter, argument)| {
        let writes = format!("`{callee}` writes its parameter `{}`", program[parameter.variable].name);
        let error = |span, message: String| Diagnostic::error("written-argument", span, message);
        if whole_call != Some(call.span) {
            let help = "make the call a statement of its own, as in `int r = f(a);`";
            return Some(
                error(call.span, format!("{writes}, so its call cannot be part of a larger expression"))
                    .with_help(help),
            );
        }
        let Some(variable) = argument.as_variable() else {
            let help = "copy it to a variable, and pass that";
            return Some(error(argument.span, format!("{writes}, so the argument must be a variable")).with_help(help));
        };
        let again = call.values().find(|other| other.span != argument.span && other.as_variable() == Some(variable))?;
        let message = format!("`{}` is passed twice, and {writes}", program[variable].name);
        let labelled = error(again.span, message)
            .with_label(argument.span, "written here")
            .with_label(again.span, "passed here too");
        Some(labelled.with_help("pass a copy as the other argument"))
    })
}
