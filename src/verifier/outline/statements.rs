//! The rule of each statement other than a loop. Each writes its lines above those of what follows it.

use super::TooLong;
use super::effects::{Context, Effect, Evaluation, is_free_choice};
use super::formula::{and, implies, not, truth};
use super::line::Rule;
use super::notation::LARGEST_REPEATED;
use super::sheet::{Sheet, Stated};
use crate::encode::Rules;
use crate::lang::{CheckId, CheckKind, Clause, Expr, ExprKind, Statement, StatementKind, print};

/// Whether every run of the statements ends in a jump, as far as their last one shows.
pub fn ends_in_jump(statements: &[Statement]) -> bool {
    statements.last().is_some_and(|last| match &last.kind {
        StatementKind::Break | StatementKind::Continue | StatementKind::Return(_) => true,
        StatementKind::If { then_branch, else_branch, .. } => ends_in_jump(then_branch) && ends_in_jump(else_branch),
        StatementKind::Block(inner) => ends_in_jump(inner),
        _ => false,
    })
}

fn rule_of(statement: &Statement) -> Rule {
    match &statement.kind {
        StatementKind::Return(_) => Rule::Return,
        StatementKind::Assume(_) => Rule::Assume,
        StatementKind::Assert(_) | StatementKind::Ensures(_) => Rule::Assert,
        _ if !statement.calls().is_empty() => Rule::Call,
        StatementKind::Havoc(_) | StatementKind::Declare { value: Expr { kind: ExprKind::Choice(_), .. }, .. } => {
            Rule::Havoc
        }
        StatementKind::Assign { targets, .. } if targets.iter().any(|target| !target.indices.is_empty()) => {
            Rule::ArrayAssignment
        }
        StatementKind::Update { target, .. } if !target.indices.is_empty() => Rule::ArrayAssignment,
        _ => Rule::Assignment,
    }
}

impl Sheet<'_> {
    pub fn statements(&mut self, statements: &[Statement], after: Stated) -> Result<Stated, TooLong> {
        statements.iter().rev().try_fold(after, |after, statement| self.statement(statement, after))
    }

    fn statement(&mut self, statement: &Statement, after: Stated) -> Result<Stated, TooLong> {
        let start = Some(statement.span.start);
        match &statement.kind {
            StatementKind::Block(inner) if inner.is_empty() => {
                self.code("skip;", Some(Rule::Skip), start);
                let formula = self.carried(&after)?;
                self.state(formula, after.goals)
            }
            StatementKind::Block(inner) => self.statements(inner, after),
            StatementKind::If { condition, then_branch, else_branch } => {
                self.conditional(statement, condition, [then_branch, else_branch], &after)
            }
            StatementKind::Loop(repeat) => self.repeat(repeat, after),
            StatementKind::Break => self.jump(statement, Rule::Break, self.targets.on_break.clone()),
            StatementKind::Continue => self.jump(statement, Rule::Continue, self.targets.on_continue.clone()),
            StatementKind::Assert(clause) if self.rules == Rules::Textbook => self.cut(statement, clause, &after),
            StatementKind::Return(_) => {
                let target = self.targets.on_return.clone().expect("`return` is inside a body");
                self.at_most(LARGEST_REPEATED, &target)?;
                self.simple(statement, &target)
            }
            _ => self.simple(statement, &after),
        }
    }

    pub fn write_statement(&mut self, statement: &Statement, rule: Option<Rule>) {
        if let Some(text) = print::simple_statement(&self.notation.program, statement) {
            self.code(text + ";", rule, Some(statement.span.start));
        }
    }

    fn simple(&mut self, statement: &Statement, after: &Stated) -> Result<Stated, TooLong> {
        self.write_statement(statement, Some(rule_of(statement)));
        let ((), transition) = self.evaluate(|evaluation| evaluation.statement(statement))?;
        self.before(transition, after)
    }

    fn jump(&mut self, statement: &Statement, rule: Rule, target: Option<Stated>) -> Result<Stated, TooLong> {
        let target = target.expect("a jump is inside a loop");
        self.write_statement(statement, Some(rule));
        let formula = self.at_most(LARGEST_REPEATED, &target)?;
        self.state(formula, target.goals)
    }

    fn cut(&mut self, statement: &Statement, clause: &Clause, after: &Stated) -> Result<Stated, TooLong> {
        let formula = self.notation.annotation(&clause.formula);
        self.consequence(&self.frames.frame(clause.keyword), &formula, after)?;
        self.write_statement(statement, Some(Rule::Cut));
        let goals = self.goals([CheckId::new(CheckKind::Assert, clause.keyword)], &[]);
        self.state(formula, goals)
    }

    fn conditional(
        &mut self,
        statement: &Statement,
        condition: &Expr,
        [then_branch, else_branch]: [&[Statement]; 2],
        after: &Stated,
    ) -> Result<Stated, TooLong> {
        if !ends_in_jump(then_branch) && !ends_in_jump(else_branch) {
            self.at_most(LARGEST_REPEATED, after)?;
        }
        self.code("}", None, Some(statement.span.end - 1));
        let mut otherwise = after.clone();
        if !else_branch.is_empty() {
            otherwise = self.branch(else_branch, after)?;
            self.code("} else {", None, None);
        }
        let then = self.branch(then_branch, after)?;
        self.code(format!("if ({}) {{", self.source(condition)), Some(Rule::Conditional), Some(statement.span.start));
        let (yes, no, goals) = (self.carried(&then)?, self.carried(&otherwise)?, [then.goals, otherwise.goals]);
        if is_free_choice(self.program, condition) {
            let goals = self.goals([], &goals);
            return self.state(and([yes, no]), goals);
        }
        let (value, transition) = self.evaluate(|evaluation| evaluation.value(condition))?;
        self.before_effects(transition, and([implies(value.clone(), yes), implies(not(value), no)]), &goals)
    }

    fn branch(&mut self, statements: &[Statement], after: &Stated) -> Result<Stated, TooLong> {
        self.indented(|sheet| {
            let end = if ends_in_jump(statements) {
                after.clone()
            } else {
                let formula = sheet.carried(after)?;
                sheet.state(formula, after.goals)?
            };
            sheet.statements(statements, end)
        })
    }
}

impl Evaluation<'_> {
    /// A statement that has none inside it. Where a jump leads is the caller's concern.
    fn statement(&mut self, statement: &Statement) -> Result<(), TooLong> {
        match &statement.kind {
            StatementKind::Declare { variable, sizes, value } => self.declaration(*variable, sizes, value)?,
            StatementKind::Assign { targets, values } => self.assignment(targets, values)?,
            StatementKind::Update { target, operation } => self.update(target, operation)?,
            StatementKind::Havoc(variables) => variables.iter().for_each(|&(variable, _)| self.havoc(variable)),
            StatementKind::Call(call) => _ = self.call(&mut call.clone(), &truth(true))?,
            StatementKind::Assert(clause) => self.check_clause(CheckKind::Assert, clause),
            StatementKind::Ensures(clause) => self.check_clause(CheckKind::Postcondition, clause),
            StatementKind::Assume(clause) => {
                self.transition.effects.push(Effect::Assume(self.notation.annotation(&clause.formula)))
            }
            StatementKind::Return(value) => {
                if let (Context::Procedure(procedure), Some(value)) = (self.context, value) {
                    let result = self.program[procedure].result.as_ref().expect("a value is returned for a result");
                    self.set(result.variable, value)?;
                }
            }
            StatementKind::If { .. }
            | StatementKind::Loop(_)
            | StatementKind::Block(_)
            | StatementKind::Break
            | StatementKind::Continue => unreachable!("it has a rule of its own"),
        }
        Ok(())
    }

    fn check_clause(&mut self, kind: CheckKind, clause: &Clause) {
        self.check(CheckId::new(kind, clause.keyword), &truth(true), self.notation.annotation(&clause.formula));
    }
}
