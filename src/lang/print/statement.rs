//! Prints simple statements and the heads of items.

use super::{comma_separated, expression, type_name};
use crate::lang::*;

pub fn function(program: &Program, function: &Function) -> String {
    let mut text = function_signature(program, function);
    if let Some(measure) = &function.decreases {
        let component = |component: &Expr| match component.kind {
            ExprKind::Conditional(..) => format!("({})", expression(program, component)),
            _ => expression(program, component),
        };
        text += &format!(" decreases {}", comma_separated(measure.components.iter().map(component)));
    }
    if let Some(body) = &function.body {
        text += &format!(" = {}", expression(program, body));
    }
    text + ";"
}

/// A procedure's result, name and parameters; `None` for the main program.
pub fn signature(program: &Program, procedure: &Procedure) -> Option<String> {
    let result = procedure.result.as_ref().map(|result| type_name(program, &program[result.variable].ty));
    let parameters =
        procedure.parameters.iter().map(|parameter| declarator(program, parameter.variable, &parameter.sizes));
    let result = result.as_deref().unwrap_or("void");
    Some(format!("{result} {}({})", procedure.name.as_ref()?, comma_separated(parameters)))
}

pub fn function_signature(program: &Program, function: &Function) -> String {
    let parameters = comma_separated(function.parameters.iter().map(|&id| declarator(program, id, &[])));
    format!("function {} {}({parameters})", type_name(program, &function.result), function.name)
}

/// A statement without its `;`. `None` for a block, an `if`, a loop and an implicit declaration.
pub fn simple_statement(program: &Program, statement: &Statement) -> Option<String> {
    let print = |expr| expression(program, expr);
    Some(match &statement.kind {
        StatementKind::Declare { variable, .. } if program[*variable].role == Role::Implicit => return None,
        StatementKind::Declare { variable, sizes, value } => {
            let declared = declarator(program, *variable, sizes);
            if value.as_missing_value(program).is_some() { declared } else { format!("{declared} = {}", print(value)) }
        }
        StatementKind::Assign { targets, values } => {
            let targets = comma_separated(targets.iter().map(|target| place(program, target)));
            format!("{targets} = {}", comma_separated(values.iter().map(print)))
        }
        StatementKind::Update { target, operation } => {
            let (target, symbol) = (place(program, target), operation.operator.symbol());
            match &operation.operand.kind {
                ExprKind::Int(value) if value.is_one() && operation.operator.is_additive() => {
                    format!("{target}{symbol}{symbol}")
                }
                _ => format!("{target} {symbol}= {}", print(&operation.operand)),
            }
        }
        StatementKind::Havoc(variables) => {
            format!("havoc {}", comma_separated(variables.iter().map(|&(id, _)| program[id].name.clone())))
        }
        StatementKind::Call(call) => {
            format!("{}({})", program[call.callee].name.as_ref()?, comma_separated(call.values().map(print)))
        }
        StatementKind::Assert(clause) => format!("assert {}", print(&clause.formula)),
        StatementKind::Ensures(clause) => format!("ensures {}", print(&clause.formula)),
        StatementKind::Assume(clause) => format!("assume {}", print(&clause.formula)),
        StatementKind::Break => "break".to_owned(),
        StatementKind::Continue => "continue".to_owned(),
        StatementKind::Return(None) => "return".to_owned(),
        StatementKind::Return(Some(value)) => format!("return {}", print(value)),
        StatementKind::If { .. } | StatementKind::Loop(_) | StatementKind::Block(_) => return None,
    })
}

/// As in C, all brackets follow the name.
fn declarator(program: &Program, variable: VariableId, sizes: &[Expr]) -> String {
    let Variable { name, ty, .. } = &program[variable];
    let sized: String = sizes.iter().map(|size| format!("[{}]", expression(program, size))).collect();
    format!("{} {name}{sized}{}", type_name(program, ty.base()), "[]".repeat(ty.dimensions() - sizes.len()))
}

fn place(program: &Program, place: &Place) -> String {
    let indices = place.indices.iter().map(|subscript| format!("[{}]", expression(program, &subscript.index)));
    program[place.variable].name.clone() + &indices.collect::<String>()
}
