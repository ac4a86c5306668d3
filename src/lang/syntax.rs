//! The syntax tree: a program as written, with names not yet resolved.
//!
//! Clauses already sit with their loop or procedure, and every binder has its type.

use super::{Operator, Quantifier, Relation};
use crate::number::Integer;
use crate::source::Span;

#[derive(Debug, Default)]
pub struct File {
    pub types: Vec<Name>,
    pub functions: Vec<Function>,
    pub axioms: Vec<Clause>,
    pub procedures: Vec<Procedure>,
    /// The names of procedures announced without a body, as C needs it.
    pub prototypes: Vec<Name>,
    pub main: Vec<Statement>,
    /// The base types of all declarations in the main program. With none it is in textbook mode.
    pub main_types: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct TypeName {
    pub base: Name,
    pub dimensions: usize,
}

#[derive(Debug)]
pub struct Function {
    pub name: Name,
    pub parameters: Vec<Declarator>,
    pub result: TypeName,
    pub decreases: Option<Measure>,
    pub body: Option<Expr>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Procedure {
    pub name: Name,
    pub parameters: Vec<Declarator>,
    pub result: Option<TypeName>,
    pub requires: Vec<Clause>,
    pub ensures: Vec<Clause>,
    pub decreases: Option<Measure>,
    pub body: Vec<Statement>,
    pub span: Span,
}

/// A variable or a parameter.
#[derive(Debug)]
pub struct Declarator {
    /// With all its dimensions, wherever they were written.
    pub ty: TypeName,
    pub name: Name,
    /// What stands in the brackets after the name.
    pub sizes: Vec<Option<Expr>>,
    pub value: Option<Expr>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Clause {
    pub keyword: Span,
    pub formula: Expr,
}

#[derive(Debug)]
pub struct Measure {
    pub keyword: Span,
    pub components: Vec<Expr>,
}

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind {
    Declare(Vec<Declarator>),
    Assign(Vec<Place>, Vec<Expr>),
    Update(Place, Operation),
    Havoc(Vec<Name>),
    Call(Name, Vec<Expr>),
    Assert(Clause),
    Assume(Clause),
    Requires(Clause),
    Ensures(Clause),
    If(Expr, Box<Statement>, Option<Box<Statement>>),
    Loop(Box<Loop>),
    Block(Vec<Statement>),
    Break,
    Continue,
    Return(Option<Expr>),
}

#[derive(Debug)]
pub struct Loop {
    pub keyword: Span,
    pub head: Span,
    pub init: Vec<Statement>,
    pub condition: Expr,
    pub invariants: Vec<Clause>,
    pub decreases: Option<Measure>,
    pub body: Statement,
    pub step: Vec<Statement>,
}

#[derive(Debug)]
pub struct Place {
    pub name: Name,
    /// Each with the span of its brackets.
    pub indices: Vec<(Expr, Span)>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExprKind {
    Int(Integer),
    Bool(bool),
    Name(Name),
    /// The condition `*`.
    Star,
    Group(Box<Expr>),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    Arithmetic(Box<Expr>, Vec<Operation>),
    Compare(Box<Expr>, Vec<Comparison>),
    And(Vec<Expr>),
    Or(Vec<Expr>),
    Implies(Box<Expr>, Box<Expr>),
    Iff(Box<Expr>, Box<Expr>),
    Conditional(Box<Expr>, Box<Expr>, Box<Expr>),
    Quantified(Quantifier, Vec<(TypeName, Name)>, Box<Expr>),
    /// `array[index]`, or `array[index := value]`.
    Subscript {
        array: Box<Expr>,
        index: Box<Expr>,
        value: Option<Box<Expr>>,
        brackets: Span,
    },
    List(Vec<Expr>),
    Call(Name, Vec<Expr>),
    Old(Box<Expr>),
}

#[derive(Debug)]
pub struct Operation {
    pub operator: Operator,
    pub symbol: Span,
    pub operand: Expr,
}

#[derive(Debug)]
pub struct Comparison {
    pub relation: Relation,
    pub symbol: Span,
    pub operand: Expr,
}
