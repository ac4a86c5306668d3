//! Sorts and shared FOOL+ terms, and the way from them down to clauses. It knows nothing of programs.

mod build;
mod calculus;
mod clause;
mod clausify;
mod evaluate;
mod layer;
mod lower;
mod model;
mod polynomial;
mod problem;
mod proof;
#[cfg(test)]
pub mod random;
#[cfg(test)]
pub mod samples;
mod signature;
mod simplify;
mod term;
mod terms;
pub mod translate;
mod traverse;

pub use calculus::{Calculus, Inference, Instance};
pub use clause::{Clause, InputClause, Literal};
pub use clausify::clauses;
pub use evaluate::Evaluator;
#[cfg(test)]
pub use evaluate::evaluate;
pub use lower::{Lowering, Scope, lower_tuples};
pub use model::{ArrayValue, Model, Table, Value};
pub use polynomial::{Monomial, Polynomial};
pub use problem::{Definition, Input, Problem, Role};
pub use proof::{Induction, Proof, Rule, Step, StepId};
pub use signature::{Origin, Sort, SortKind, Symbol, SymbolInfo};
pub use simplify::{Simplifier, simplify_problem};
pub use term::{Op, Quantifier, Term, Variable};
pub use terms::Terms;
pub use traverse::Substitution;
