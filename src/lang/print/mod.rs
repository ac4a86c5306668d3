//! Typed programs and their parts as source text, which parses back to the same.

mod expression;
#[cfg(test)]
mod program;
mod statement;

pub use expression::{expression, expression_with};
#[cfg(test)]
pub use program::program;
pub use statement::{function, function_signature, signature, simple_statement};

use super::{Program, Type};

pub fn type_name(program: &Program, ty: &Type) -> String {
    match ty {
        Type::Int => "int".to_owned(),
        Type::Bool => "bool".to_owned(),
        Type::Abstract(id) => program[*id].name.clone(),
        Type::Array(element) => type_name(program, element) + "[]",
    }
}

fn comma_separated(parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().collect::<Vec<_>>().join(", ")
}
