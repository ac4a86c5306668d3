//! Finds the part of the program that a check is about.

use crate::encode::{Check, Owner};
use crate::lang::{
    self, Bound, Call, CheckId, CheckKind, Clause, Expr, ExprKind, FunctionId, Loop, Measure, Operation, Program,
    Statement, StatementKind,
};
use crate::source::Span;

#[derive(Clone, Copy)]
pub enum Subject<'p> {
    Formula(&'p Expr),
    Measure(&'p Measure),
    Call(&'p Call),
    /// The arguments of a recursive application.
    Application(FunctionId, &'p [Expr]),
    Index(&'p Expr, Bound),
    Divisor(&'p Expr),
}

pub struct Place<'p> {
    pub subject: Subject<'p>,
    /// The loop whose invariant or measure is checked.
    pub of_loop: Option<&'p Loop>,
    /// The loops whose condition, body or step the check is in, the innermost first.
    pub within: Vec<&'p Loop>,
}

impl<'p> Place<'p> {
    pub fn of(program: &'p Program, check: &Check) -> Self {
        let place = match check.owner {
            Owner::Function(function) => {
                program[function].body.iter().find_map(|body| in_expression(body, check.id)).map(Place::new)
            }
            Owner::Procedure(procedure) => {
                let ensures = in_clauses(&program[procedure].ensures, check.id.span).map(Place::new);
                ensures.or_else(|| in_statements(&program[procedure].body, check.id))
            }
        };
        place.expect("every check comes from a part of its procedure")
    }

    fn new(subject: Subject<'p>) -> Self {
        Self { subject, of_loop: None, within: Vec::new() }
    }

    /// The loop, if the check comes at the end of its iteration.
    pub fn ends_iteration(&self, check: &Check) -> Option<&'p Loop> {
        self.of_loop.filter(|_| check.id.kind != CheckKind::InvariantEntry)
    }

    /// An offset of the text at which the check's variables are in scope.
    pub fn scope_offset(&self, check: &Check) -> usize {
        self.of_loop.map_or(check.id.span.start, |repeat| repeat.condition.span.start)
    }
}

fn in_clauses(clauses: &[Clause], keyword: Span) -> Option<Subject<'_>> {
    clauses.iter().find(|clause| clause.keyword == keyword).map(|clause| Subject::Formula(&clause.formula))
}

fn in_statements(statements: &[Statement], id: CheckId) -> Option<Place<'_>> {
    statements.iter().find_map(|statement| match &statement.kind {
        StatementKind::Loop(repeat) => in_loop(repeat, id),
        _ => {
            let inner = || statement.blocks().into_iter().find_map(|block| in_statements(block, id));
            in_statement(statement, id).map(Place::new).or_else(inner)
        }
    })
}

fn in_loop(repeat: &Loop, id: CheckId) -> Option<Place<'_>> {
    let measure = repeat.decreases.as_ref().filter(|measure| measure.keyword == id.span).map(Subject::Measure);
    if let Some(subject) = in_clauses(&repeat.invariants, id.span).or(measure) {
        return Some(Place { subject, of_loop: Some(repeat), within: Vec::new() });
    }
    in_statements(&repeat.init, id).or_else(|| {
        let condition = in_expression(&repeat.condition, id).map(Place::new);
        let mut place =
            condition.or_else(|| in_statements(&repeat.body, id)).or_else(|| in_statements(&repeat.step, id))?;
        place.within.push(repeat);
        Some(place)
    })
}

fn in_statement(statement: &Statement, id: CheckId) -> Option<Subject<'_>> {
    let own = match &statement.kind {
        StatementKind::Assert(clause) | StatementKind::Ensures(clause) => {
            in_clauses(std::slice::from_ref(clause), id.span)
        }
        StatementKind::Call(call) => (call.span == id.span).then_some(Subject::Call(call)),
        StatementKind::Assign { targets, .. } => targets.iter().find_map(|target| in_target(target, id)),
        StatementKind::Update { target, operation } => in_target(target, id).or_else(|| in_operation(operation, id)),
        _ => None,
    };
    own.or_else(|| statement.expressions().into_iter().find_map(|expr| in_expression(expr, id)))
}

fn in_target(target: &lang::Place, id: CheckId) -> Option<Subject<'_>> {
    target.indices.iter().find_map(|subscript| in_index(&subscript.index, subscript.bound, id))
}

fn in_index(index: &Expr, bound: Option<Bound>, id: CheckId) -> Option<Subject<'_>> {
    bound.filter(|bound| bound.span == id.span).map(|bound| Subject::Index(index, bound))
}

fn in_operation(operation: &Operation, id: CheckId) -> Option<Subject<'_>> {
    (operation.division_check == Some(id.span)).then_some(Subject::Divisor(&operation.operand))
}

fn in_expression(expr: &Expr, id: CheckId) -> Option<Subject<'_>> {
    let own = match &expr.kind {
        ExprKind::Select { index, bound, .. } | ExprKind::Store { index, bound, .. } => in_index(index, *bound, id),
        ExprKind::Arithmetic(_, operations) => operations.iter().find_map(|operation| in_operation(operation, id)),
        ExprKind::Call(call) if call.span == id.span => Some(Subject::Call(call)),
        ExprKind::Apply(function, arguments) if expr.span == id.span => {
            Some(Subject::Application(*function, arguments))
        }
        _ => None,
    };
    own.or_else(|| expr.children().into_iter().find_map(|child| in_expression(child, id)))
}
