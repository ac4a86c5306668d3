//! The expressions of a typed program.
//!
//! Operands are evaluated from left to right. Chains of one precedence are flat, so the depth of
//! a tree is that of the nesting in its text, which the parser limits. A node says itself whether
//! it is a check; nothing in an annotation or under a quantifier is one, or a choice, or a call.

use super::{ChoiceId, FunctionId, Parameter, ProcedureId, Program, Type, VariableId};
use crate::number::Integer;
use crate::source::Span;
use std::borrow::Cow;

#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    Int(Integer),
    Bool(bool),
    /// `len(a)` is the variable that holds the size.
    Variable(VariableId),
    /// A new free value at each evaluation: `*`, `unknown()`, or a missing initial value.
    Choice(ChoiceId),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    /// Folded from the left. The operators, one or more, are all `+ -` or all `* / %`.
    Arithmetic(Box<Expr>, Vec<Operation>),
    /// `a < b <= c`: each operand is evaluated once, and none after a link that is false.
    Compare(Box<Expr>, Vec<(Relation, Expr)>),
    /// Two or more operands; short-circuits.
    And(Vec<Expr>),
    /// Two or more operands; short-circuits.
    Or(Vec<Expr>),
    /// Short-circuits.
    Implies(Box<Expr>, Box<Expr>),
    Iff(Box<Expr>, Box<Expr>),
    /// `c ? a : b`; evaluates one branch only.
    Conditional(Box<Expr>, Box<Expr>, Box<Expr>),
    Quantified(Quantifier, Vec<VariableId>, Box<Expr>),
    /// `a[i]`
    Select {
        array: Box<Expr>,
        index: Box<Expr>,
        bound: Option<Bound>,
    },
    /// `a[i := e]`. The bound is checked before the value is evaluated.
    Store {
        array: Box<Expr>,
        index: Box<Expr>,
        bound: Option<Bound>,
        value: Box<Expr>,
    },
    /// `{1, 2}`, in an initial value: these from index 0, and at every other index 0, `false`,
    /// or an array of those.
    List(Vec<Expr>),
    Builtin(Builtin, Vec<Expr>),
    Apply(FunctionId, Vec<Expr>),
    /// A procedure with a result. One that writes an argument is the whole value of a `Declare`,
    /// a `Return` or an `Assign` with one target.
    Call(Call),
    /// The parameters in it mean their values on entry; other variables are unaffected.
    Old(Box<Expr>),
}

/// An operator with its right operand.
#[derive(Clone, Debug, PartialEq)]
pub struct Operation {
    pub operator: Operator,
    pub operand: Expr,
    /// For `/` and `%` in code, the operator's place. Without it, dividing by zero gives an
    /// unknown function of the dividend, one for each of the two operators.
    pub division_check: Option<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    /// Truncates toward zero.
    Divide,
    /// Has the sign of the dividend.
    Remainder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    /// At any type.
    Equal,
    /// At any type.
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    Forall,
    Exists,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    /// One argument.
    Abs,
    /// Two arguments.
    Min,
    /// Two arguments.
    Max,
}

/// The `bounds` check `0 <= index < size`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bound {
    pub size: VariableId,
    /// From `[` to `]`.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    pub callee: ProcedureId,
    pub arguments: Vec<Argument>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Argument {
    /// For a written parameter, a variable that is no other argument.
    pub value: Expr,
    /// The sizes that it has. The parameter has at least as many, and the `precondition` check
    /// includes that none of them is larger than its counterpart here.
    pub sizes: Vec<VariableId>,
}

impl Operator {
    pub fn symbol(self) -> &'static str {
        match self {
            Operator::Add => "+",
            Operator::Subtract => "-",
            Operator::Multiply => "*",
            Operator::Divide => "/",
            Operator::Remainder => "%",
        }
    }

    pub fn is_additive(self) -> bool {
        matches!(self, Operator::Add | Operator::Subtract)
    }
}

impl Relation {
    pub fn symbol(self) -> &'static str {
        match self {
            Relation::Equal => "==",
            Relation::NotEqual => "!=",
            Relation::Less => "<",
            Relation::LessEqual => "<=",
            Relation::Greater => ">",
            Relation::GreaterEqual => ">=",
        }
    }
}

impl Quantifier {
    pub fn keyword(self) -> &'static str {
        match self {
            Quantifier::Forall => "forall",
            Quantifier::Exists => "exists",
        }
    }
}

impl Builtin {
    pub fn name(self) -> &'static str {
        match self {
            Builtin::Abs => "abs",
            Builtin::Min => "min",
            Builtin::Max => "max",
        }
    }
}

impl Call {
    pub fn written_arguments<'a>(&'a self, program: &'a Program) -> impl Iterator<Item = (&'a Parameter, &'a Expr)> {
        let pairs = program[self.callee].parameters.iter().zip(self.values());
        pairs.filter(|(parameter, _)| parameter.written)
    }

    pub fn values(&self) -> impl Iterator<Item = &Expr> {
        self.arguments.iter().map(|argument| &argument.value)
    }
}

impl Expr {
    pub fn new(kind: ExprKind, ty: Type, span: Span) -> Self {
        Expr { kind, ty, span }
    }

    pub fn as_variable(&self) -> Option<VariableId> {
        match self.kind {
            ExprKind::Variable(variable) => Some(variable),
            _ => None,
        }
    }

    /// Its parts when it is split at `&&` and between the links of a chain.
    pub fn conjuncts(&self) -> Vec<Cow<'_, Expr>> {
        match &self.kind {
            ExprKind::And(operands) => operands.iter().flat_map(Expr::conjuncts).collect(),
            ExprKind::Compare(_, links) if links.len() > 1 => {
                let link = |(left, link): (&Expr, &(Relation, Expr))| {
                    let kind = ExprKind::Compare(Box::new(left.clone()), vec![link.clone()]);
                    Cow::Owned(Expr::new(kind, Type::Bool, left.span.to(link.1.span)))
                };
                self.children().into_iter().zip(links).map(link).collect()
            }
            _ => vec![Cow::Borrowed(self)],
        }
    }

    /// Its direct operands, from left to right.
    pub fn children(&self) -> Vec<&Expr> {
        use ExprKind::*;
        match &self.kind {
            Int(_) | Bool(_) | Variable(_) | Choice(_) => Vec::new(),
            Negate(operand) | Not(operand) | Old(operand) | Quantified(_, _, operand) => {
                vec![operand]
            }
            Arithmetic(first, rest) => {
                let rest = rest.iter().map(|operation| &operation.operand);
                [&**first].into_iter().chain(rest).collect()
            }
            Compare(first, rest) => {
                let rest = rest.iter().map(|(_, operand)| operand);
                [&**first].into_iter().chain(rest).collect()
            }
            And(all) | Or(all) | List(all) | Builtin(_, all) | Apply(_, all) => all.iter().collect(),
            Implies(left, right) | Iff(left, right) => vec![left, right],
            Conditional(condition, yes, no) => vec![condition, yes, no],
            Select { array, index, .. } => vec![array, index],
            Store { array, index, value, .. } => vec![array, index, value],
            Call(call) => call.values().collect(),
        }
    }

    /// Visits it and every expression inside it, outer ones first.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        for child in self.children() {
            child.walk(visit);
        }
    }
}
