//! The goal of each kind of check. A goal is assumed once it is checked.

use super::encoder::{Encoder, Mode};
use super::{Check, Conjunct, Fact, Site, SiteKind};
use crate::lang::{Bound, CheckId, CheckKind, Clause, Expr, ExprKind, Measure, Operation, Relation};
use crate::logic::{Op, Term};
use crate::source::Span;

impl Encoder<'_> {
    pub fn check(&mut self, id: CheckId, conjuncts: Vec<Conjunct>) {
        let goal = Conjunct::all(self.terms, &conjuncts);
        if let Mode::Runs(_) = self.mode {
            return self.meet_check(id, goal);
        }
        let guard = self.guard();
        let path = self.path_where(guard);
        self.checks.push(Check { id, owner: self.owner, path, conjuncts });
        self.assume(goal, Fact::Checked(self.checks.len() - 1));
    }

    pub fn check_clause(&mut self, kind: CheckKind, clause: &Clause) {
        match kind {
            CheckKind::Assert if clause.formula.kind == ExprKind::Bool(false) => {}
            CheckKind::Assert => self.mark_site(clause.keyword, SiteKind::Assertion),
            CheckKind::Postcondition => self.mark_site(clause.keyword, SiteKind::Postcondition),
            _ => {}
        }
        let conjuncts = self.conjuncts(&clause.formula);
        self.check(CheckId::new(kind, clause.keyword), conjuncts);
    }

    pub fn assume_clause(&mut self, clause: &Clause, fact: Fact) {
        let formula = self.annotation(&clause.formula);
        self.assume(formula, fact);
    }

    pub fn mark_site(&mut self, keyword: Span, kind: SiteKind) {
        self.sites.push(Site { keyword, kind, path: self.path });
    }

    pub fn conjuncts(&mut self, formula: &Expr) -> Vec<Conjunct> {
        let translate = |conjunct: &Expr| Conjunct { span: conjunct.span, formula: self.annotation(conjunct) };
        formula.conjuncts().iter().map(AsRef::as_ref).map(translate).collect()
    }

    /// The value of an index, checked against its bound.
    pub fn index(&mut self, index: &Expr, bound: Option<Bound>) -> Term {
        let Some(bound) = bound else { return self.value(index) };
        let (value, size, zero) = (self.repeatable_value(index), self.cell(bound.size), self.terms.int(0));
        let within = [self.terms.make(Op::LessEq, &[zero, value]), self.terms.make(Op::Less, &[value, size])];
        let conjunct = Conjunct { span: bound.span, formula: self.terms.and(&within) };
        self.check(CheckId::new(CheckKind::Bounds, bound.span), vec![conjunct]);
        value
    }

    /// The value of a right operand, checked if it is a divisor in code.
    pub fn operand(&mut self, operation: &Operation) -> Term {
        let Some(operator) = operation.division_check else { return self.value(&operation.operand) };
        let (span, divisor) = (operation.operand.span, self.repeatable_value(&operation.operand));
        let zero = self.terms.int(0);
        let formula = self.compare(Relation::NotEqual, divisor, zero);
        self.check(CheckId::new(CheckKind::Division, operator), vec![Conjunct { span, formula }]);
        divisor
    }

    pub fn measure(&mut self, measure: &Measure) -> Vec<Term> {
        measure.components.iter().map(|component| self.annotation(component)).collect()
    }

    /// On their common prefix, `after` is lexicographically below `before`, at a component that was not negative.
    pub fn check_descent(&mut self, span: Span, before: &[Term], after: &[Term]) {
        let zero = self.terms.int(0);
        let mut later = None;
        for (&before, &after) in before.iter().zip(after).rev() {
            let parts = [self.terms.make(Op::LessEq, &[zero, before]), self.terms.make(Op::Less, &[after, before])];
            let falls = self.terms.and(&parts);
            later = Some(later.map_or(falls, |later| {
                let stays = self.terms.equal(after, before);
                let falls_later = self.terms.and(&[stays, later]);
                self.terms.or(&[falls, falls_later])
            }));
        }
        let formula = later.unwrap_or(Term::FALSE);
        self.check(CheckId::new(CheckKind::Termination, span), vec![Conjunct { span, formula }]);
    }
}
