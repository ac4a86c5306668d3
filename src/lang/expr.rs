//! The expressions of a typed program.
//!
//! Operands are evaluated from left to right. Chains of one precedence are flat, so the depth of
//! a tree is that of the nesting in its text, which the parser limits. A node says itself whether
//! it is a check; nothing in an annotation or under a quantifier is one, or a choice, or a call.

use super::{
    Builtin, ChoiceId, ChoiceKind, FunctionId, Operator, Parameter, ProcedureId, Program, Quantifier, Relation, Type,
    VariableId,
};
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

/// One comparison of a chain.
#[derive(Clone, Copy)]
pub struct Link<'a> {
    pub left: &'a Expr,
    pub relation: Relation,
    pub right: &'a Expr,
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

    /// If it stands for an initial value that is not written, the choice that gives one.
    pub fn as_missing_value(&self, program: &Program) -> Option<ChoiceId> {
        match self.kind {
            ExprKind::Choice(choice) if matches!(program[choice].kind, ChoiceKind::Uninitialised(_)) => Some(choice),
            _ => None,
        }
    }

    /// Whether it, or any expression inside it, passes the test.
    pub fn contains(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        test(self) || self.children().into_iter().any(|child| child.contains(test))
    }

    /// Whether there is a check, a choice or a procedure call in it, as only code can have.
    pub fn has_effects(&self) -> bool {
        self.contains(&|part| match &part.kind {
            ExprKind::Choice(_) | ExprKind::Call(_) => true,
            ExprKind::Select { bound, .. } | ExprKind::Store { bound, .. } => bound.is_some(),
            ExprKind::Arithmetic(_, rest) => rest.iter().any(|operation| operation.division_check.is_some()),
            _ => false,
        })
    }

    /// The comparisons that make up a `Compare`; any other expression has none.
    pub fn links(&self) -> Vec<Link<'_>> {
        let ExprKind::Compare(_, links) = &self.kind else { return Vec::new() };
        let pairs = self.children().into_iter().zip(links);
        pairs.map(|(left, (relation, right))| Link { left, relation: *relation, right }).collect()
    }

    /// Its parts when it is split at `&&` and between the links of a chain.
    pub fn conjuncts(&self) -> Vec<Cow<'_, Expr>> {
        match &self.kind {
            ExprKind::And(operands) => operands.iter().flat_map(Expr::conjuncts).collect(),
            ExprKind::Compare(_, links) if links.len() > 1 => {
                let alone = |Link { left, relation, right }| {
                    let kind = ExprKind::Compare(Box::new(Expr::clone(left)), vec![(relation, Expr::clone(right))]);
                    Cow::Owned(Expr::new(kind, Type::Bool, left.span.to(right.span)))
                };
                self.links().into_iter().map(alone).collect()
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

    /// As [`Expr::children`], to be rewritten.
    pub fn children_mut(&mut self) -> Vec<&mut Expr> {
        use ExprKind::*;
        match &mut self.kind {
            Int(_) | Bool(_) | Variable(_) | Choice(_) => Vec::new(),
            Negate(operand) | Not(operand) | Old(operand) | Quantified(_, _, operand) => vec![operand],
            Arithmetic(first, rest) => {
                [&mut **first].into_iter().chain(rest.iter_mut().map(|next| &mut next.operand)).collect()
            }
            Compare(first, rest) => [&mut **first].into_iter().chain(rest.iter_mut().map(|link| &mut link.1)).collect(),
            And(all) | Or(all) | List(all) | Builtin(_, all) | Apply(_, all) => all.iter_mut().collect(),
            Implies(left, right) | Iff(left, right) => vec![left, right],
            Conditional(condition, yes, no) => vec![condition, yes, no],
            Select { array, index, .. } => vec![array, index],
            Store { array, index, value, .. } => vec![array, index, value],
            Call(call) => call.arguments.iter_mut().map(|argument| &mut argument.value).collect(),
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
