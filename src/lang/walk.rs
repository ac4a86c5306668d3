//! Walks over all the statements of a procedure or a program.

use super::{Expr, Loop, Procedure, ProcedureId, Program, Statement, StatementKind};

impl Procedure {
    /// Visits every statement of the body, in source order.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Statement)) {
        self.body.iter().for_each(|statement| statement.walk(visit));
    }

    /// Visits every expression of the body, and each of their parts.
    pub fn walk_expressions<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        self.walk(&mut |statement| statement.expressions().into_iter().for_each(|expr| expr.walk(visit)));
    }

    /// Lets `change` have every statement of the body, outer ones first.
    pub fn change_statements(&mut self, change: &mut impl FnMut(&mut Statement)) {
        let mut open: Vec<_> = self.body.iter_mut().collect();
        while let Some(statement) = open.pop() {
            change(statement);
            match &mut statement.kind {
                StatementKind::Loop(repeat) => {
                    open.extend(repeat.init.iter_mut().chain(&mut repeat.body).chain(&mut repeat.step));
                }
                StatementKind::Block(inner) => open.extend(inner),
                StatementKind::If { then_branch, else_branch, .. } => {
                    open.extend(then_branch.iter_mut().chain(else_branch));
                }
                _ => {}
            }
        }
    }
}

impl Program {
    /// In source order within each procedure.
    pub fn loops(&self) -> impl Iterator<Item = (ProcedureId, &Loop)> {
        let mut loops = Vec::new();
        for id in self.procedure_ids() {
            self[id].walk(&mut |statement| {
                if let StatementKind::Loop(repeat) = &statement.kind {
                    loops.push((id, &**repeat));
                }
            });
        }
        loops.into_iter()
    }
}
