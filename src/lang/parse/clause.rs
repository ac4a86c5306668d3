//! Builds loops, and gives each clause to the loop or procedure that it belongs to.

use super::{Builder, Built, Pair, Parts, Rule, span_of};
use crate::diagnostic::Diagnostic;
use crate::lang::syntax::*;
use crate::source::Span;

impl Builder<'_> {
    pub(super) fn clause(&mut self, pair: Pair) -> Built<Clause> {
        let mut parts = Parts::of(pair);
        let keyword = span_of(&parts.required());
        let formula = self.expression(parts.required())?;
        Ok(Clause { keyword, formula })
    }

    pub(super) fn measure(&mut self, pair: Pair) -> Built<Measure> {
        let mut parts = Parts::of(pair);
        let keyword = span_of(&parts.required());
        let components = self.expressions(parts)?;
        Ok(Measure { keyword, components })
    }

    fn set_measure(&mut self, pair: Pair, slot: &mut Option<Measure>) -> Built<()> {
        let measure = self.measure(pair)?;
        match slot {
            Some(first) => self.report(
                Diagnostic::error("duplicate-measure", measure.keyword, "there can be only one `decreases`")
                    .with_label(measure.keyword, "the second")
                    .with_label(first.keyword, "the first")
                    .with_help("list several measures in one clause, as in `decreases x, y`"),
            ),
            None => *slot = Some(measure),
        }
        Ok(())
    }

    pub(super) fn add_contract_clause(&mut self, pair: Pair, procedure: &mut Procedure) -> Built<()> {
        match keyword_of(&pair).as_rule() {
            Rule::requires => procedure.requires.push(self.clause(pair)?),
            Rule::ensures => procedure.ensures.push(self.clause(pair)?),
            _ => self.set_measure(pair, &mut procedure.decreases)?,
        }
        Ok(())
    }

    /// Clauses with the loop after them. With no loop there, they are an error.
    pub(super) fn leading_clauses(&mut self, pair: Pair) -> Built<StatementKind> {
        let mut parts = Parts::of(pair);
        let clauses = parts.repeated(Rule::loop_clause);
        if let Some(repeat) = parts.next() {
            return self.loop_statement(clauses, repeat);
        }
        let keyword = keyword_of(&clauses[0]);
        let message = format!("this `{}` belongs to no loop", keyword.as_str());
        let help = "put it between the loop's condition and its body";
        self.report(Diagnostic::error("misplaced-clause", span_of(&keyword), message).with_help(help));
        Ok(StatementKind::Block(Vec::new()))
    }

    pub(super) fn loop_statement<'p>(&mut self, mut clauses: Vec<Pair<'p>>, pair: Pair<'p>) -> Built<StatementKind> {
        let mut parts = Parts::of(pair);
        let head_pair = parts.required();
        clauses.extend(parts.repeated(Rule::loop_clause));
        let body = self.loop_body(parts.required(), &mut clauses)?;

        let head = span_of(&head_pair);
        let mut parts = Parts::of(head_pair);
        let keyword = span_of(&parts.required());
        let init = self.for_part(parts.optional(Rule::for_init))?;
        let condition = match parts.optional(Rule::expression).or_else(|| parts.optional(Rule::star)) {
            Some(condition) => self.expression(condition)?,
            None => Expr { kind: ExprKind::Bool(true), span: Span::at(head.end - 1) },
        };
        let step = self.for_part(parts.next())?;

        let (mut invariants, mut decreases) = (Vec::new(), None);
        for clause in clauses {
            match keyword_of(&clause).as_rule() {
                Rule::invariant => invariants.push(self.clause(clause)?),
                _ => self.set_measure(clause, &mut decreases)?,
            }
        }
        let repeat = Loop { keyword, head, init, condition, invariants, decreases, body, step };
        Ok(StatementKind::Loop(Box::new(repeat)))
    }

    fn for_part(&mut self, pair: Option<Pair>) -> Built<Vec<Statement>> {
        pair.map_or(Ok(Vec::new()), |pair| self.statements(Parts::of(pair)))
    }

    /// Builds a body, and moves the clauses that begin it to `clauses`, unless a loop follows them.
    fn loop_body<'p>(&mut self, pair: Pair<'p>, clauses: &mut Vec<Pair<'p>>) -> Built<Statement> {
        if pair.as_rule() != Rule::block {
            return self.body(pair);
        }
        let span = span_of(&pair);
        let mut parts = Parts::of(pair);
        let only_clauses = |first: &Pair| {
            first.as_rule() == Rule::leading_clauses
                && Parts::of(first.clone()).all(|part| part.as_rule() == Rule::loop_clause)
        };
        clauses.extend(parts.0.next_if(only_clauses).into_iter().flat_map(Parts::of));
        let kind = StatementKind::Block(self.statements(parts)?);
        Ok(Statement { kind, span })
    }
}

pub(super) fn keyword_of<'p>(clause: &Pair<'p>) -> Pair<'p> {
    Parts::of(clause.clone()).required()
}
