//! Loops, cut at their invariants.

use super::encoder::{Encoder, Mode};
use super::statement::Position;
use super::{Event, Fact, SiteKind};
use crate::lang::{CheckKind, Loop};
use crate::logic::Term;

impl Encoder<'_> {
    pub fn repeat(&mut self, repeat: &Loop) {
        let alive = self.frame.alive.len();
        repeat.init.iter().for_each(|statement| self.statement(statement, Position::Inner));
        self.check_invariants(repeat, CheckKind::InvariantEntry);
        let broke = self.flag("broke");
        let outer = (self.frame.broke.replace(broke), self.frame.continued);
        match self.mode {
            Mode::Proof(_) => self.cut(repeat, broke),
            Mode::Runs(_) => self.unroll(repeat, broke),
        }
        (self.frame.broke, self.frame.continued) = outer;
        self.frame.alive.truncate(alive);
    }

    /// From any state that the invariants allow, the loop ends, or jumps out, or runs one iteration that nothing follows.
    fn cut(&mut self, repeat: &Loop, broke: Term) {
        let forgotten = if self.follows_textbook() { self.frame.alive.clone() } else { repeat.assigned.clone() };
        let open = self.forget(&forgotten);
        self.note(Event::LoopHead { id: repeat.id, open });
        repeat.invariants.iter().for_each(|invariant| self.assume_clause(invariant, Fact::Invariant));
        let condition = self.value(&repeat.condition);
        self.catching(broke, |this| {
            let (head, local_from) = (this.path, this.terms.count());
            this.path = this.path_where(condition);
            this.mark_site(repeat.keyword, SiteKind::LoopBody);
            let iteration = this.nested(|this| this.iteration(repeat));
            this.path = head;
            let ends = this.terms.not(condition);
            if iteration.jumps.is_empty() {
                return this.assume(ends, Fact::Condition);
            }
            let jumps = iteration.jumps.clone();
            let jumping_runs = this.seal_jumping_runs(iteration);
            let steps = this.conditional(condition, jumping_runs, Vec::new(), local_from);
            this.record(&steps, &jumps);
            this.path = this.path_where(ends);
        });
    }

    /// The body and the step, then the checks of the invariants and the measure. The condition writes nothing, so the measure
    /// still has the value that it had at the loop's head.
    pub fn iteration(&mut self, repeat: &Loop) {
        let mut before: Vec<_> = repeat.decreases.iter().flat_map(|measure| self.measure(measure)).collect();
        before.iter_mut().for_each(|value| *value = self.name("measure", *value));
        let continued = self.flag("continued");
        self.frame.continued = Some(continued);
        self.catching(continued, |this| this.scoped(&repeat.body, Position::Inner));
        self.scoped(&repeat.step, Position::Inner);
        self.check_invariants(repeat, CheckKind::InvariantPreserved);
        if let Some(measure) = &repeat.decreases {
            let after = self.measure(measure);
            self.check_descent(measure.keyword, &before, &after);
        }
    }

    fn check_invariants(&mut self, repeat: &Loop, kind: CheckKind) {
        let is_proof = matches!(self.mode, Mode::Proof(_));
        let checked = repeat.invariants.iter().filter(|invariant| is_proof || !invariant.is_inferred());
        checked.for_each(|invariant| self.check_clause(kind, invariant));
    }
}
