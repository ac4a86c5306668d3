//! The rule of a loop. A `for` is drawn as its `init` and a `while`, with the step after the body.

use super::TooLong;
use super::effects::is_free_choice;
use super::formula::{self, and, not, truth};
use super::line::{Assertion, LineKind, Rule};
use super::sheet::{Sheet, Stated};
use crate::lang::{CheckId, CheckKind, Expr, Loop, Measure};

/// An invariant with more nodes than this, beside its variables, is named.
const LARGEST_INVARIANT: usize = 40;

impl Sheet<'_> {
    pub fn repeat(&mut self, repeat: &Loop, after: Stated) -> Result<Stated, TooLong> {
        let (invariant, in_full) = self.invariant(repeat)?;
        let frame = self.frames.frame(repeat.keyword);
        let (value, transition) = self.evaluate(|evaluation| evaluation.value(&repeat.condition))?;
        let head = and([invariant.clone(), transition.assumptions()]);
        let [goes_on, ends] = if is_free_choice(self.program, &repeat.condition) {
            [truth(true), truth(true)]
        } else {
            [value.clone(), not(value)]
        };

        self.consequence(&frame, &and([head.clone(), ends]), &after)?;
        self.code("}", None, None);
        self.indented(|sheet| {
            let start = sheet.iteration(repeat, &invariant, after)?;
            let measure = sheet.measure(repeat).into_iter().zip(sheet.frames.measure(repeat).to_vec());
            let premise = [head, goes_on].into_iter().chain(measure.map(|(now, before)| formula::equal(now, before)));
            sheet.consequence(&frame, &and(premise), &start)
        })?;
        self.code("{", None, None);
        self.indented(|sheet| {
            if transition.checks().next().is_some() {
                let is_defined = sheet.before_effects(transition, truth(true), &[])?;
                sheet.consequence(&frame, &invariant, &is_defined)?;
            }
            if !formula::is_true(&frame) {
                let facts = sheet.notation.print(&frame)?;
                sheet.write(LineKind::Frame(facts));
            }
            sheet.loop_clauses(repeat);
            Ok(())
        })?;
        let rule = if repeat.decreases.is_some() { Rule::TerminatingLoop } else { Rule::Loop };
        self.code(format!("while ({})", self.source(&repeat.condition)), Some(rule), Some(repeat.condition.span.start));
        let goals = self.goals(invariant_checks(repeat, CheckKind::InvariantEntry), &[]);
        let entry = self.state_as(in_full, invariant, goals);
        self.statements(&repeat.init, entry)
    }

    /// The conjunction of the invariants or its name, and the assertion that spells it out.
    fn invariant(&mut self, repeat: &Loop) -> Result<(Expr, Assertion), TooLong> {
        let invariant = and(repeat.invariants.iter().map(|clause| self.notation.annotation(&clause.formula)));
        if formula::exceeds(&invariant, LARGEST_INVARIANT) {
            let named = self.notation.name("I", &invariant)?;
            return Ok((named.application, Assertion { name: Some(named.head), formula: named.body }));
        }
        let formula = self.notation.print(&invariant)?;
        Ok((invariant, Assertion { name: None, formula }))
    }

    fn measure(&self, repeat: &Loop) -> Vec<Expr> {
        let components = repeat.decreases.iter().flat_map(|measure| &measure.components);
        components.map(|component| self.notation.annotation(component)).collect()
    }

    /// The precondition of the body and the step, for the invariant and a smaller measure.
    fn iteration(&mut self, repeat: &Loop, invariant: &Expr, after: Stated) -> Result<Stated, TooLong> {
        let (mut end, mut checks) = (invariant.clone(), invariant_checks(repeat, CheckKind::InvariantPreserved));
        if let Some(measure) = &repeat.decreases {
            end = and([end, formula::descent(self.frames.measure(repeat).to_vec(), self.measure(repeat))]);
            checks.push(CheckId::new(CheckKind::Termination, measure.keyword));
        }
        let goals = self.goals(checks, &[]);
        let end = self.state(end, goals)?;
        let step = self.statements(&repeat.step, end)?;
        let outer = (self.targets.on_break.replace(after), self.targets.on_continue.replace(step.clone()));
        let start = self.statements(&repeat.body, step);
        (self.targets.on_break, self.targets.on_continue) = outer;
        start
    }

    fn loop_clauses(&mut self, repeat: &Loop) {
        self.decreases(repeat.decreases.as_ref());
        self.clauses("invariant", &repeat.invariants);
    }

    pub fn decreases(&mut self, measure: Option<&Measure>) {
        if let Some(Measure { keyword, components }) = measure {
            let components: Vec<_> = components.iter().map(|component| self.source(component)).collect();
            self.code(format!("decreases {};", components.join(", ")), None, Some(keyword.start));
        }
    }
}

fn invariant_checks(repeat: &Loop, kind: CheckKind) -> Vec<CheckId> {
    repeat.invariants.iter().map(|clause| CheckId::new(kind, clause.keyword)).collect()
}
