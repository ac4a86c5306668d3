//! Prints whole programs, by which tests compare them.

use super::{comma_separated, expression, signature, simple_statement};
use crate::lang::*;

pub fn program(program: &Program) -> String {
    let mut printer = Printer { program, text: String::new(), depth: 0 };
    for ty in &program.types {
        printer.line(&format!("type {};", ty.name));
    }
    let mut axioms_printed = 0;
    for function in &program.functions {
        printer.clauses("axiom", &program.axioms[axioms_printed..function.axioms_before]);
        axioms_printed = function.axioms_before;
        printer.line(&super::function(program, function));
    }
    printer.clauses("axiom", &program.axioms[axioms_printed..]);
    program.procedures.iter().for_each(|procedure| printer.procedure(procedure));
    printer.text
}

/// `while (…)` or `for (…; …; …)`.
fn loop_head(program: &Program, repeat: &Loop) -> String {
    let condition = expression(program, &repeat.condition);
    if repeat.init.is_empty() && repeat.step.is_empty() {
        return format!("while ({condition})");
    }
    let [init, step] = [&repeat.init, &repeat.step].map(|statements| {
        comma_separated(statements.iter().enumerate().filter_map(|(index, statement)| {
            let text = simple_statement(program, statement)?;
            // Later declarators share the type of the first.
            match (&statement.kind, text.split_once(' ')) {
                (StatementKind::Declare { .. }, Some((_, declarator))) if index > 0 => Some(declarator.to_owned()),
                _ => Some(text),
            }
        }))
    });
    format!("for ({init}; {condition}; {step})")
}

struct Printer<'a> {
    program: &'a Program,
    text: String,
    depth: usize,
}

impl Printer<'_> {
    fn line(&mut self, line: &str) {
        self.text.extend(std::iter::repeat_n("  ", self.depth).chain([line, "\n"]));
    }

    fn indented(&mut self, print: impl FnOnce(&mut Self)) {
        self.depth += 1;
        print(self);
        self.depth -= 1;
    }

    fn clauses(&mut self, keyword: &str, clauses: &[Clause]) {
        for clause in clauses {
            self.line(&format!("{keyword} {};", expression(self.program, &clause.formula)));
        }
    }

    fn measure(&mut self, measure: Option<&Measure>) {
        if let Some(measure) = measure {
            let components = measure.components.iter().map(|component| expression(self.program, component));
            self.line(&format!("decreases {};", comma_separated(components)));
        }
    }

    fn procedure(&mut self, procedure: &Procedure) {
        let Some(signature) = signature(self.program, procedure) else {
            return self.statements(&procedure.body);
        };
        self.line(&signature);
        self.indented(|printer| {
            printer.clauses("requires", &procedure.requires);
            printer.clauses("ensures", &procedure.ensures);
            printer.measure(procedure.decreases.as_ref());
        });
        self.block("{", &procedure.body);
    }

    fn block(&mut self, opening: &str, statements: &[Statement]) {
        self.line(opening);
        self.indented(|printer| printer.statements(statements));
        self.line("}");
    }

    fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            match &statement.kind {
                StatementKind::Block(inner) => self.block("{", inner),
                StatementKind::If { condition, then_branch, else_branch } => {
                    self.block(&format!("if ({}) {{", expression(self.program, condition)), then_branch);
                    if !else_branch.is_empty() {
                        self.block("else {", else_branch);
                    }
                }
                StatementKind::Loop(repeat) => {
                    self.line(&loop_head(self.program, repeat));
                    self.indented(|printer| {
                        printer.clauses("invariant", &repeat.invariants);
                        printer.measure(repeat.decreases.as_ref());
                    });
                    self.block("{", &repeat.body);
                }
                _ => simple_statement(self.program, statement).into_iter().for_each(|text| self.line(&(text + ";"))),
            }
        }
    }
}
