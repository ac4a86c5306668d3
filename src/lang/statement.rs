//! The statements of a typed program.

use super::{Bound, Call, ChoiceId, Expr, ExprKind, LoopId, Operation, Program, VariableId};
use crate::source::Span;

#[derive(Clone, Debug, PartialEq)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum StatementKind {
    /// Evaluates `sizes` into the variable's `Variable::sizes`, then its value, which is an
    /// `ExprKind::Choice` if none is written. The variable lives until its statement list ends.
    Declare {
        variable: VariableId,
        sizes: Vec<Expr>,
        value: Expr,
    },
    /// Evaluates the indices of all targets, then all values, then writes from left to right.
    Assign {
        targets: Vec<Place>,
        values: Vec<Expr>,
    },
    /// `x += e` and its kin, `x++` too. Evaluates the indices once, then the operand.
    Update {
        target: Place,
        operation: Operation,
    },
    Havoc(Vec<(VariableId, ChoiceId)>),
    /// A call whose result, if it has one, is dropped.
    Call(Call),
    Assert(Clause),
    /// `ensures` in the main program: an assertion of the kind `postcondition`.
    Ensures(Clause),
    /// Also `requires` in the main program.
    Assume(Clause),
    If {
        condition: Expr,
        then_branch: Vec<Statement>,
        else_branch: Vec<Statement>,
    },
    Loop(Box<Loop>),
    /// `{ … }`; `skip` is the empty one.
    Block(Vec<Statement>),
    Break,
    Continue,
    /// Has a value exactly when the procedure has a result.
    Return(Option<Expr>),
}

/// A variable, or an element of one, to be written.
#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    pub variable: VariableId,
    /// Outermost first. Each bound is checked as soon as its index is evaluated.
    pub indices: Vec<Subscript>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Subscript {
    pub index: Expr,
    pub bound: Option<Bound>,
}

/// A keyword with its formula: `assert`, `assume`, `invariant`, `requires`, `ensures`, `axiom`.
#[derive(Clone, Debug, PartialEq)]
pub struct Clause {
    pub keyword: Span,
    pub formula: Expr,
}

/// `decreases` with its integer components, at least one, compared lexicographically.
#[derive(Clone, Debug, PartialEq)]
pub struct Measure {
    pub keyword: Span,
    pub components: Vec<Expr>,
}

/// `while`, or `for` with its `init` and `step`.
#[derive(Clone, Debug, PartialEq)]
pub struct Loop {
    pub id: LoopId,
    pub keyword: Span,
    /// From the keyword to the closing bracket: a clause can be inserted at its end.
    pub head: Span,
    /// Runs once. What it declares lives until the loop is left.
    pub init: Vec<Statement>,
    /// A `bool`. It may hold checks, choices and calls, but writes nothing.
    pub condition: Expr,
    pub invariants: Vec<Clause>,
    pub decreases: Option<Measure>,
    pub body: Vec<Statement>,
    pub step: Vec<Statement>,
    /// The variables declared before the body that the body or the step writes, in order of id.
    pub assigned: Vec<VariableId>,
}

impl Clause {
    /// An inferred invariant has no text. It is proved before it is used, so runs need not check it.
    pub fn is_inferred(&self) -> bool {
        self.keyword.range().is_empty()
    }
}

impl Statement {
    /// The statement lists directly inside it, in the order of a run.
    pub fn blocks(&self) -> Vec<&[Statement]> {
        match &self.kind {
            StatementKind::If { then_branch, else_branch, .. } => vec![then_branch, else_branch],
            StatementKind::Loop(repeat) => vec![&repeat.init, &repeat.body, &repeat.step],
            StatementKind::Block(statements) => vec![statements],
            _ => Vec::new(),
        }
    }

    /// Its own expressions, annotations too, but not those of the statements inside it.
    pub fn expressions(&self) -> Vec<&Expr> {
        fn indices(place: &Place) -> impl Iterator<Item = &Expr> {
            place.indices.iter().map(|subscript| &subscript.index)
        }
        match &self.kind {
            StatementKind::Declare { sizes, value, .. } => sizes.iter().chain([value]).collect(),
            StatementKind::Assign { targets, values } => targets.iter().flat_map(indices).chain(values).collect(),
            StatementKind::Update { target, operation } => indices(target).chain([&operation.operand]).collect(),
            StatementKind::Call(call) => call.values().collect(),
            StatementKind::Assert(clause) | StatementKind::Ensures(clause) | StatementKind::Assume(clause) => {
                vec![&clause.formula]
            }
            StatementKind::If { condition, .. } => vec![condition],
            StatementKind::Loop(repeat) => {
                let invariants = repeat.invariants.iter().map(|clause| &clause.formula);
                let measure = repeat.decreases.iter().flat_map(|measure| &measure.components);
                invariants.chain([&repeat.condition]).chain(measure).collect()
            }
            StatementKind::Return(value) => value.iter().collect(),
            StatementKind::Havoc(_) | StatementKind::Block(_) | StatementKind::Break | StatementKind::Continue => {
                Vec::new()
            }
        }
    }

    /// The variables that it writes, itself or by a call, but not by the statements inside it.
    pub fn writes(&self, program: &Program) -> Vec<VariableId> {
        let mut written = match &self.kind {
            StatementKind::Assign { targets, .. } => targets.iter().map(|target| target.variable).collect(),
            StatementKind::Update { target, .. } => vec![target.variable],
            StatementKind::Havoc(variables) => variables.iter().map(|&(variable, _)| variable).collect(),
            _ => Vec::new(),
        };
        let arguments = self.calls().into_iter().flat_map(|call| call.written_arguments(program));
        written.extend(arguments.filter_map(|(_, argument)| argument.as_variable()));
        written
    }

    /// The procedure calls in it, but not those of the statements inside it.
    pub fn calls(&self) -> Vec<&Call> {
        let mut calls = Vec::new();
        if let StatementKind::Call(call) = &self.kind {
            calls.push(call);
        }
        for expr in self.expressions() {
            expr.walk(&mut |part| {
                if let ExprKind::Call(call) = &part.kind {
                    calls.push(call);
                }
            });
        }
        calls
    }

    /// Visits it and every statement inside it, outer ones first.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Statement)) {
        visit(self);
        for statement in self.blocks().into_iter().flatten() {
            statement.walk(visit);
        }
    }
}
