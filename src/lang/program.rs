//! The typed program: every name is resolved to an id, and every rule of the language holds.

use super::{Clause, Expr, Measure, Statement};
use crate::source::Span;
use std::ops::Index;

macro_rules! ids {
    ($($(#[$doc:meta])* $id:ident $(in $table:ident: $item:ty)?;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $id(pub usize);

        $(impl Index<$id> for Program {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$table[id.0]
            }
        })?
    )*};
}

ids! {
    TypeId in types: AbstractType;
    /// One declaration, parameter or binder: shadowing gives a new id, so nothing is captured.
    VariableId in variables: Variable;
    FunctionId in functions: Function;
    ProcedureId in procedures: Procedure;
    /// One place where a run may take any value.
    ChoiceId in choices: Choice;
    /// Loops are numbered through the whole file.
    LoopId;
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Program {
    pub types: Vec<AbstractType>,
    pub variables: Vec<Variable>,
    /// In source order; a function mentions only itself and earlier ones.
    pub functions: Vec<Function>,
    pub axioms: Vec<Clause>,
    /// In source order, and then the main program, which is always there.
    pub procedures: Vec<Procedure>,
    pub choices: Vec<Choice>,
    /// The text of each procedure, function and axiom, in order. The rest is the main program.
    pub items: Vec<Span>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Type {
    Int,
    Bool,
    /// A total map from `int` to the element type.
    Array(Box<Type>),
    Abstract(TypeId),
}

#[derive(Clone, Debug, PartialEq)]
pub struct AbstractType {
    pub name: String,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    /// Not unique. A size is named like `len(a)`.
    pub name: String,
    pub ty: Type,
    pub role: Role,
    /// The hidden variables that hold the sizes of its first dimensions; none if unsized.
    pub sizes: Vec<VariableId>,
    /// The name in its declaration.
    pub span: Span,
    /// The text in which it is in scope, though perhaps shadowed.
    pub scope: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Local,
    /// Undeclared, in textbook mode. The main program starts with a `Declare` for each.
    Implicit,
    Parameter,
    /// `result` in `ensures`.
    Result,
    /// Bound by a quantifier.
    Bound,
    /// The size of an array: set at its declaration or on entry, and never assigned.
    Size,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Function {
    pub name: String,
    /// The name in its definition.
    pub span: Span,
    pub parameters: Vec<VariableId>,
    pub result: Type,
    /// `None` for an abstract function.
    pub body: Option<Expr>,
    /// Present exactly when the body applies the function itself.
    pub decreases: Option<Measure>,
    /// How many of the program's axioms stand before it.
    pub axioms_before: usize,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Procedure {
    /// `None` for the main program.
    pub name: Option<String>,
    /// The name in its definition.
    pub span: Span,
    pub parameters: Vec<Parameter>,
    /// `None` when it is `void`.
    pub result: Option<ProcedureResult>,
    pub requires: Vec<Clause>,
    /// Here an array parameter means its final value, and any other its value on entry.
    pub ensures: Vec<Clause>,
    pub decreases: Option<Measure>,
    pub body: Vec<Statement>,
    /// For a recursive procedure, one member that stands for its whole cycle.
    pub cycle: Option<ProcedureId>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    pub variable: VariableId,
    /// The values on entry of `Variable::sizes`: annotations over the parameters, and over the
    /// sizes of earlier ones.
    pub sizes: Vec<Expr>,
    /// Whether the body assigns or havocs it, or passes it on to be written.
    pub assigned: bool,
    /// Whether it is an assigned array, and so written for the caller too.
    pub written: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ProcedureResult {
    /// `result`, which only `ensures` mentions.
    pub variable: VariableId,
    /// What a body returns that ends without `return`.
    pub missing: ChoiceId,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Choice {
    pub kind: ChoiceKind,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChoiceKind {
    /// A variable with no initial value.
    Uninitialised(VariableId),
    Havoc(VariableId),
    /// The condition `*`.
    Star,
    /// `unknown()`.
    Unknown,
    MissingReturn,
}

impl Type {
    pub fn array_of(element: Type) -> Type {
        Type::Array(Box::new(element))
    }

    pub fn element(&self) -> Option<&Type> {
        match self {
            Type::Array(element) => Some(element),
            _ => None,
        }
    }

    /// The type without its dimensions.
    pub fn base(&self) -> &Type {
        self.element().map_or(self, Type::base)
    }

    pub fn dimensions(&self) -> usize {
        self.element().map_or(0, |element| element.dimensions() + 1)
    }

    pub fn is_array(&self) -> bool {
        self.element().is_some()
    }
}

impl Procedure {
    /// The parameters that are passed by value and then assigned. In `ensures` they mean their values on entry.
    pub fn assigned_copies(&self) -> impl Iterator<Item = VariableId> {
        let copies = self.parameters.iter().filter(|parameter| parameter.assigned && !parameter.written);
        copies.map(|parameter| parameter.variable)
    }
}

impl Program {
    pub fn main(&self) -> ProcedureId {
        ProcedureId(self.procedures.len() - 1)
    }

    pub fn procedure_ids(&self) -> impl DoubleEndedIterator<Item = ProcedureId> + use<> {
        (0..self.procedures.len()).map(ProcedureId)
    }

    pub fn function_ids(&self) -> impl DoubleEndedIterator<Item = FunctionId> + use<> {
        (0..self.functions.len()).map(FunctionId)
    }

    /// Whether a call is a `termination` check: both lie in one cycle, which has measures.
    pub fn call_must_decrease(&self, caller: ProcedureId, callee: ProcedureId) -> bool {
        let (caller, callee) = (&self[caller], &self[callee]);
        caller.cycle.is_some() && caller.cycle == callee.cycle && caller.decreases.is_some()
    }

    /// The variables and parameters that can be named at an offset of the text, in the order of
    /// their declarations. For a loop's head and clauses, ask at the start of its condition.
    pub fn visible_at(&self, offset: usize) -> Vec<VariableId> {
        let item = self.item_at(offset);
        let in_scope = |variable: &Variable| {
            matches!(variable.role, Role::Local | Role::Implicit | Role::Parameter)
                && variable.scope.contains(offset)
                && self.item_at(variable.span.start) == item
        };
        let mut names = rustc_hash::FxHashSet::default();
        let innermost_first = (0..self.variables.len()).rev().map(VariableId);
        let mut visible: Vec<_> =
            innermost_first.filter(|&id| in_scope(&self[id]) && names.insert(&self[id].name)).collect();
        visible.reverse();
        visible
    }

    /// The text of the item around an offset; `None` in the main program.
    pub fn item_at(&self, offset: usize) -> Option<Span> {
        let next = self.items.partition_point(|item| item.end <= offset);
        self.items.get(next).copied().filter(|item| item.contains(offset))
    }
}
