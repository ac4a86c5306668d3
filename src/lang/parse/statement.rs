//! Builds statements.

use super::clause::keyword_of;
use super::expression::operator_of;
use super::item::is_axiom;
use super::{Builder, Built, Pair, Parts, Rule, name_of, span_of};
use crate::diagnostic::Diagnostic;
use crate::lang::syntax::*;
use crate::number::Integer;

impl Builder<'_> {
    pub(super) fn statements(&mut self, parts: Parts) -> Built<Vec<Statement>> {
        parts.map(|part| self.statement(part)).collect()
    }

    pub(super) fn statement(&mut self, pair: Pair) -> Built<Statement> {
        let span = span_of(&pair);
        let kind = self.nested(1, span, |builder| builder.statement_kind(pair))?;
        Ok(Statement { kind, span })
    }

    /// The statement that an `if` or a loop governs.
    pub(super) fn body(&mut self, pair: Pair) -> Built<Statement> {
        let span = span_of(&pair);
        if pair.as_str() == ";" && self.token_at(span.end).is_some_and(|next| next.text == "{") {
            let message = "this `;` is the whole body, so the block after it always runs, and only once";
            let warning = Diagnostic::warning("empty-body", span, message);
            self.report(warning.with_help("remove it, or write `skip;` if it is meant").with_fix(span, ""));
        }
        self.statement(pair)
    }

    fn statement_kind(&mut self, pair: Pair) -> Built<StatementKind> {
        Ok(match pair.as_rule() {
            Rule::block => StatementKind::Block(self.statements(Parts::of(pair))?),
            Rule::skip => StatementKind::Block(Vec::new()),
            Rule::if_statement => self.if_statement(pair)?,
            Rule::loop_statement => self.loop_statement(Vec::new(), pair)?,
            Rule::leading_clauses => self.leading_clauses(pair)?,
            Rule::formula_statement if !is_axiom(&pair) => self.formula_statement(pair)?,
            Rule::jump => self.jump(pair)?,
            Rule::havoc => StatementKind::Havoc(Parts::of(pair).skip(1).map(name_of).collect()),
            Rule::declaration => StatementKind::Declare(self.declaration(pair)?),
            Rule::assignment => self.assignment(pair)?,
            Rule::update => self.update(pair)?,
            Rule::call => {
                let mut parts = Parts::of(pair);
                StatementKind::Call(name_of(parts.required()), self.expressions(parts)?)
            }
            _ => self.misplaced_item(pair),
        })
    }

    fn misplaced_item(&mut self, pair: Pair) -> StatementKind {
        let what = match pair.as_rule() {
            Rule::procedure => "a procedure",
            Rule::function => "a function",
            Rule::type_item => "a type",
            _ => "an axiom",
        };
        let message = format!("{what} cannot be defined inside a statement or a procedure");
        let help = "move it to the top level of the file; or is a `}` missing before it?";
        self.report(Diagnostic::error("misplaced-item", span_of(&keyword_of(&pair)), message).with_help(help));
        StatementKind::Block(Vec::new())
    }

    fn if_statement(&mut self, pair: Pair) -> Built<StatementKind> {
        let mut parts = Parts::of(pair);
        parts.required();
        let condition = self.expression(parts.required())?;
        let then_branch = Box::new(self.body(parts.required())?);
        let else_branch = parts.last().map(|branch| self.statement(branch)).transpose()?;
        Ok(StatementKind::If(condition, then_branch, else_branch.map(Box::new)))
    }

    fn formula_statement(&mut self, pair: Pair) -> Built<StatementKind> {
        let kind = match keyword_of(&pair).as_rule() {
            Rule::assert => StatementKind::Assert,
            Rule::assume => StatementKind::Assume,
            Rule::requires => StatementKind::Requires,
            _ => StatementKind::Ensures,
        };
        Ok(kind(self.clause(pair)?))
    }

    fn jump(&mut self, pair: Pair) -> Built<StatementKind> {
        let mut parts = Parts::of(pair);
        Ok(match parts.required().as_rule() {
            Rule::break_keyword => StatementKind::Break,
            Rule::continue_keyword => StatementKind::Continue,
            _ => StatementKind::Return(self.expressions(parts)?.pop()),
        })
    }

    fn assignment(&mut self, pair: Pair) -> Built<StatementKind> {
        let mut parts = Parts::of(pair);
        let targets = parts.repeated(Rule::place).into_iter();
        let targets = targets.map(|place| self.place(place)).collect::<Built<_>>()?;
        parts.required();
        Ok(StatementKind::Assign(targets, self.expressions(parts)?))
    }

    fn update(&mut self, pair: Pair) -> Built<StatementKind> {
        let mut parts = Parts::of(pair);
        let leading = parts.optional(Rule::step);
        let target = self.place(parts.required())?;
        let sign = leading.unwrap_or_else(|| parts.required());
        let (operator, symbol) = (operator_of(&sign), span_of(&sign));
        let operand = match parts.next() {
            Some(operand) => self.expression(operand)?,
            None => Expr { kind: ExprKind::Int(Integer::ONE), span: symbol },
        };
        Ok(StatementKind::Update(target, Operation { operator, symbol, operand }))
    }

    fn place(&mut self, pair: Pair) -> Built<Place> {
        let span = span_of(&pair);
        let mut parts = Parts::of(pair);
        let name = name_of(parts.required());
        let mut indices = Vec::new();
        for index in parts {
            let brackets = span_of(&index);
            indices.push((self.expression(Parts::of(index).required())?, brackets));
        }
        Ok(Place { name, indices, span })
    }
}
