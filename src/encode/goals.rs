//! The goal of each kind of check. A goal is assumed once it is checked.

use super::encoder::{Encoder, Mode};
use super::{Check, Conjunct, Descent, Fact, Shown, Site, SiteKind, Subject};
use crate::lang::{Bound, CheckId, CheckKind, Clause, Expr, ExprKind, LoopId, Measure, Operation, Relation};
use crate::logic::{Op, Term};
use crate::source::Span;

impl Encoder<'_> {
    pub fn check(&mut self, id: CheckId, conjuncts: Vec<Conjunct>) {
        self.check_with(id, conjuncts, None, Vec::new());
    }

    fn check_with(&mut self, id: CheckId, conjuncts: Vec<Conjunct>, of_loop: Option<LoopId>, measure: Vec<Descent>) {
        let goal = Conjunct::all(self.terms, &conjuncts);
        if let Mode::Runs(_) = self.mode {
            return self.meet_check(id, goal);
        }
        let guard = self.guard();
        let path = self.path_where(guard);
        self.checks.push(Check { id, owner: self.owner, path, conjuncts, of_loop, measure });
        self.assume(goal, Fact::Checked(self.checks.len() - 1));
    }

    pub fn check_clause(&mut self, kind: CheckKind, clause: &Clause, of_loop: Option<LoopId>) {
        match kind {
            CheckKind::Assert if clause.formula.kind == ExprKind::Bool(false) => {}
            CheckKind::Assert => self.mark_site(clause.keyword, SiteKind::Assertion),
            CheckKind::Postcondition => self.mark_site(clause.keyword, SiteKind::Postcondition),
            _ => {}
        }
        let conjuncts = self.conjuncts(&clause.formula);
        self.check_with(CheckId::new(kind, clause.keyword), conjuncts, of_loop, Vec::new());
    }

    pub fn assume_clause(&mut self, clause: &Clause, fact: Fact) {
        let formula = self.annotation(&clause.formula);
        self.assume(formula, fact);
    }

    pub fn mark_site(&mut self, keyword: Span, kind: SiteKind) {
        self.sites.push(Site { keyword, kind, owner: self.owner, path: self.path });
    }

    /// An annotation, split at `&&` and between the links of a chain.
    pub fn conjuncts(&mut self, formula: &Expr) -> Vec<Conjunct> {
        match &formula.kind {
            ExprKind::And(operands) => operands.iter().flat_map(|operand| self.conjuncts(operand)).collect(),
            ExprKind::Compare(first, rest) if rest.len() > 1 => {
                let lefts = [&**first].into_iter().chain(rest.iter().map(|(_, operand)| operand));
                let link = |(left, (relation, right)): (&Expr, &(Relation, Expr))| {
                    self.conjunct(left.span.to(right.span), |this| {
                        let (left, right) = (this.value(left), this.value(right));
                        this.compare(*relation, left, right)
                    })
                };
                lefts.zip(rest).map(link).collect()
            }
            _ => vec![self.conjunct(formula.span, |this| this.value(formula))],
        }
    }

    pub fn conjunct(&mut self, span: Span, translate: impl FnOnce(&mut Self) -> Term) -> Conjunct {
        self.shown = Some(Vec::new());
        let formula = self.without_steps(translate);
        Conjunct { span, formula, shown: self.shown.take().unwrap_or_default() }
    }

    /// The value of an index, checked against its bound.
    pub fn index(&mut self, index: &Expr, bound: Option<Bound>) -> Term {
        let Some(bound) = bound else { return self.value(index) };
        let (value, size, zero) = (self.repeatable_value(index), self.cell(bound.size), self.terms.int(0));
        let within = [self.terms.make(Op::LessEq, &[zero, value]), self.terms.make(Op::Less, &[value, size])];
        let shown = vec![
            Shown { subject: Subject::Text(index.span), term: value },
            Shown { subject: Subject::Variable(bound.size), term: size },
        ];
        let conjunct = Conjunct { span: bound.span, formula: self.terms.and(&within), shown };
        self.check(CheckId::new(CheckKind::Bounds, bound.span), vec![conjunct]);
        value
    }

    /// The value of a right operand, checked if it is a divisor in code.
    pub fn operand(&mut self, operation: &Operation) -> Term {
        let Some(operator) = operation.division_check else { return self.value(&operation.operand) };
        let (span, divisor) = (operation.operand.span, self.repeatable_value(&operation.operand));
        let zero = self.terms.int(0);
        let formula = self.compare(Relation::NotEqual, divisor, zero);
        let shown = vec![Shown { subject: Subject::Text(span), term: divisor }];
        self.check(CheckId::new(CheckKind::Division, operator), vec![Conjunct { span, formula, shown }]);
        divisor
    }

    pub fn measure(&mut self, measure: &Measure) -> Vec<(Span, Term)> {
        measure.components.iter().map(|component| (component.span, self.annotation(component))).collect()
    }

    /// On their common prefix, `after` is lexicographically below `before`, at a component that was not negative.
    pub fn check_descent(
        &mut self,
        place: Span,
        before: &[(Span, Term)],
        after: &[(Span, Term)],
        of_loop: Option<LoopId>,
    ) {
        let pairs = before.iter().zip(after);
        let measure: Vec<_> = pairs.map(|(&(span, before), &(_, after))| Descent { span, before, after }).collect();
        let zero = self.terms.int(0);
        let mut later = None;
        for &Descent { before, after, .. } in measure.iter().rev() {
            let parts = [self.terms.make(Op::LessEq, &[zero, before]), self.terms.make(Op::Less, &[after, before])];
            let falls = self.terms.and(&parts);
            later = Some(later.map_or(falls, |later| {
                let stays = self.terms.equal(after, before);
                let falls_later = self.terms.and(&[stays, later]);
                self.terms.or(&[falls, falls_later])
            }));
        }
        let span = measure.iter().map(|descent| descent.span).reduce(Span::to).unwrap_or(place);
        let conjunct = Conjunct { span, formula: later.unwrap_or(Term::FALSE), shown: Vec::new() };
        self.check_with(CheckId::new(CheckKind::Termination, place), vec![conjunct], of_loop, measure);
    }
}
