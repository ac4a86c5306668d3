//! The parts of a file: its types, functions and axioms, its procedures, and the main program.

use super::TooLong;
use super::effects::Context;
use super::formula::{self, and, truth};
use super::frames::Frames;
use super::line::{Consequence, LineKind, Rule};
use super::notation::LARGEST_REPEATED;
use super::sheet::{Sheet, Stated};
use super::statements::ends_in_jump;
use crate::lang::{CheckId, CheckKind, Clause, Expr, FunctionId, Procedure, Statement};
use crate::lang::{StatementKind, print};

impl Sheet<'_> {
    /// `checks` are all those of the program.
    pub fn file(&mut self, checks: &[CheckId]) -> Result<(), TooLong> {
        let program = self.program;
        for id in program.procedure_ids().rev() {
            self.context = Context::Procedure(id);
            self.frames = Frames::of(program, &program[id], &mut self.notation, self.rules);
            match print::signature(&self.notation.program, &program[id]) {
                Some(signature) => self.procedure(&program[id], signature)?,
                None if program[id].body.is_empty() => continue,
                None => self.main(&program[id].body)?,
            }
            self.write(LineKind::Blank);
        }
        self.theory()?;
        self.lines.reverse();
        self.unreached(checks);
        let blanks = self.lines.iter().take_while(|line| matches!(line.kind, LineKind::Blank)).count();
        self.lines.drain(..blanks);
        Ok(())
    }

    /// The checks after a jump, which no precondition holds.
    fn unreached(&mut self, checks: &[CheckId]) {
        let mut checks: Vec<_> = checks.iter().copied().filter(|check| !self.placed.contains(check)).collect();
        if !checks.is_empty() {
            checks.sort_unstable();
            self.write(LineKind::Blank);
            self.write(LineKind::Comment("// No run comes to these checks, since it jumps first.".to_owned()));
            let (premise, conclusion) = ("false".to_owned(), "false".to_owned());
            self.write(LineKind::Consequence(Consequence {
                frame: None,
                premise,
                conclusion,
                checks,
                has_inferred: false,
            }));
        }
    }

    pub fn clauses(&mut self, keyword: &str, clauses: &[Clause]) {
        for clause in clauses.iter().rev() {
            let rule = clause.is_inferred().then_some(Rule::InferredInvariant);
            self.code(format!("{keyword} {};", self.source(&clause.formula)), rule, Some(clause.keyword.start));
        }
    }

    fn theory(&mut self) -> Result<(), TooLong> {
        let (program, mut axioms) = (self.program, &self.program.axioms[..]);
        for id in program.function_ids().rev() {
            let (earlier, later) = axioms.split_at(program[id].axioms_before);
            self.clauses("axiom", later);
            self.function(id)?;
            axioms = earlier;
        }
        self.clauses("axiom", axioms);
        program.types.iter().rev().for_each(|ty| self.code(format!("type {};", ty.name), None, Some(ty.span.start)));
        Ok(())
    }

    fn function(&mut self, id: FunctionId) -> Result<(), TooLong> {
        let function = &self.program[id];
        if let (Some(body), Some(_)) = (&function.body, &function.decreases) {
            self.context = Context::Function(id);
            self.indented(|sheet| {
                let (_, transition) = sheet.evaluate(|evaluation| evaluation.value(body))?;
                let descends = sheet.before_effects(transition, truth(true), &[])?;
                sheet.consequence(&truth(true), &truth(true), &descends)
            })?;
        }
        let rule = function.decreases.as_ref().map(|_| Rule::Recursion);
        self.code(print::function(self.program, function), rule, Some(function.span.start));
        Ok(())
    }

    fn procedure(&mut self, procedure: &Procedure, signature: String) -> Result<(), TooLong> {
        self.code("}", None, self.program.item_at(procedure.span.start).map(|item| item.end - 1));
        self.indented(|sheet| {
            let end = sheet.postcondition(procedure)?;
            let start = sheet.statements(&procedure.body, end)?;
            sheet.consequence(&truth(true), &sheet.notation.precondition(procedure), &start)
        })?;
        self.code("{", None, None);
        self.indented(|sheet| {
            sheet.decreases(procedure.decreases.as_ref());
            sheet.clauses("ensures", &procedure.ensures);
            sheet.clauses("requires", &procedure.requires);
        });
        self.code(signature, Some(Rule::Procedure), Some(procedure.span.start));
        Ok(())
    }

    /// Makes it the target of `return`, and gives the assertion at the end of the body.
    fn postcondition(&mut self, procedure: &Procedure) -> Result<Stated, TooLong> {
        let old = &self.notation.on_entry;
        let by_value = procedure.assigned_copies().map(|variable| (variable, old[&variable].clone())).collect();
        let promise = and(procedure.ensures.iter().map(|clause| formula::instantiate(&clause.formula, &by_value, old)));
        let checks = procedure.ensures.iter().map(|clause| CheckId::new(CheckKind::Postcondition, clause.keyword));
        let goals = self.goals(checks, &[]);
        let end = self.state(promise, goals)?;
        self.targets.on_return = Some(end.clone());
        match &procedure.result {
            Some(result) if !ends_in_jump(&procedure.body) => {
                self.code("return unknown();", Some(Rule::MissingReturn), None);
                self.at_most(LARGEST_REPEATED, &end)?;
                let ((), transition) = self.evaluate(|evaluation| {
                    evaluation.havoc(result.variable);
                    Ok(())
                })?;
                self.before(transition, &end)
            }
            _ => Ok(end),
        }
    }

    /// The inputs and assumptions that it starts with are its precondition.
    fn main(&mut self, body: &[Statement]) -> Result<(), TooLong> {
        let facts: Vec<_> = body.iter().map_while(|statement| self.opening_fact(statement)).collect();
        let (opening, rest) = body.split_at(facts.len());
        let goals = self.goals([], &[]);
        let end = self.state(truth(true), goals)?;
        self.targets.on_return = Some(end.clone());
        let start = self.statements(rest, end)?;
        self.consequence(&truth(true), &and(facts), &start)?;
        opening.iter().rev().for_each(|statement| self.write_statement(statement, None));
        Ok(())
    }

    fn opening_fact(&self, statement: &Statement) -> Option<Expr> {
        match &statement.kind {
            StatementKind::Assume(clause) => Some(clause.formula.clone()),
            StatementKind::Declare { variable, sizes, value }
                if value.as_missing_value(self.program).is_some() && !sizes.iter().any(Expr::has_effects) =>
            {
                Some(and(self.notation.size_facts(*variable, sizes)))
            }
            _ => None,
        }
    }
}
