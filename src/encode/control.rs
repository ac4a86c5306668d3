//! Branches and jumps.
//!
//! `break`, `continue` and `return` raise a Boolean flag. In the relation, the statements after one that may jump run only
//! while no flag is raised; on the path, which has not jumped, the flags are simply assumed to be down.

use super::encoder::Encoder;
use super::{Binding, Fact, Step, StepId};
use crate::logic::{Origin, Sort, Term};

/// The relation of a sequence of statements, before its jumps are resolved.
#[derive(Default)]
pub(super) struct Block {
    entries: Vec<Entry>,
    /// The flags that it may raise.
    pub jumps: Vec<Term>,
    /// Whether it always jumps, so that what follows is dead.
    pub ended: bool,
}

enum Entry {
    Step(StepId),
    /// The steps that follow run only if none of the flags is raised. The bank had `local_from` terms here.
    Unless {
        flags: Vec<Term>,
        local_from: usize,
    },
}

/// The steps between two possible jumps.
#[derive(Default)]
struct Stretch {
    /// The flags that may be raised before it.
    unless: Vec<Term>,
    local_from: usize,
    steps: Vec<StepId>,
}

impl Block {
    pub fn push(&mut self, step: StepId) {
        if !self.ended {
            self.entries.push(Entry::Step(step));
        }
    }

    /// Drops the steps after the last jump, which a run that leaves by a jump never takes.
    fn keep_only_jumping_runs(&mut self) {
        let last = self.entries.iter().rposition(|entry| matches!(entry, Entry::Unless { .. }));
        self.entries.truncate(last.unwrap_or(0));
    }

    /// None of them is empty.
    fn into_stretches(self) -> Vec<Stretch> {
        let mut stretches = vec![Stretch::default()];
        for entry in self.entries {
            let last = stretches.last_mut().expect("there is a first stretch");
            match entry {
                Entry::Step(step) => last.steps.push(step),
                Entry::Unless { mut flags, local_from } => {
                    flags.extend(&last.unless);
                    flags.sort_unstable();
                    flags.dedup();
                    stretches.push(Stretch { unless: flags, local_from, steps: Vec::new() });
                }
            }
        }
        stretches.retain(|stretch| !stretch.steps.is_empty());
        stretches
    }

    fn may_jump(&mut self, flags: &[Term], local_from: usize) {
        if !self.ended && !flags.is_empty() {
            self.jumps.extend(flags);
            self.jumps.sort_unstable();
            self.jumps.dedup();
            self.entries.push(Entry::Unless { flags: flags.to_vec(), local_from });
        }
    }
}

impl Encoder<'_> {
    pub fn flag(&mut self, name: &str) -> Term {
        self.terms.fresh_constant(name, Sort::BOOL, Origin::Named)
    }

    pub fn jump(&mut self, flag: Term) {
        self.bind(flag, Term::TRUE);
        self.block.may_jump(&[flag], self.terms.count());
        self.block.ended = true;
        self.path = self.path_where(Term::FALSE);
    }

    /// Encodes statements into a block of their own. The path moves on through them.
    pub fn nested(&mut self, statements: impl FnOnce(&mut Self)) -> Block {
        let outer = std::mem::take(&mut self.block);
        statements(self);
        std::mem::replace(&mut self.block, outer)
    }

    /// Adds the relation of a finished statement to the block, but not to the path.
    pub fn record(&mut self, steps: &[StepId], jumps: &[Term]) {
        steps.iter().for_each(|&step| self.block.push(step));
        self.block.may_jump(jumps, self.terms.count());
    }

    /// Moves the path through a finished statement that did not jump.
    fn pass_through(&mut self, steps: &[StepId], jumps: &[Term]) {
        self.path = self.paths.extend(self.path, steps);
        for &flag in jumps {
            let down = self.terms.not(flag);
            self.path = self.path_where(down);
        }
    }

    pub fn branch(&mut self, condition: Term, then: impl FnOnce(&mut Self), otherwise: impl FnOnce(&mut Self)) {
        let (fork, local_from) = (self.path, self.terms.count());
        self.path = self.path_where(condition);
        let then = self.nested(then);
        let after_then = std::mem::replace(&mut self.path, fork);
        let negation = self.terms.not(condition);
        self.path = self.path_where(negation);
        let otherwise = self.nested(otherwise);

        let (ended, jumps) = ((then.ended, otherwise.ended), [&then.jumps[..], &otherwise.jumps].concat());
        let (then, otherwise) = (self.seal(then), self.seal(otherwise));
        let steps = self.conditional(condition, then, otherwise, local_from);
        self.record(&steps, &jumps);
        // Where only one branch goes on, the path stays in it, and its condition remains a plain hypothesis.
        match ended {
            (true, true) => self.block.ended = true,
            (true, false) => {}
            (false, true) => self.path = after_then,
            (false, false) => {
                self.path = fork;
                self.pass_through(&steps, &jumps);
            }
        }
    }

    /// Encodes statements whose jumps with this flag land right after them.
    pub fn catching(&mut self, flag: Term, statements: impl FnOnce(&mut Self)) {
        let start = self.path;
        let inner = self.nested(statements);
        if !inner.jumps.contains(&flag) {
            for entry in inner.entries {
                match entry {
                    Entry::Step(step) => self.block.push(step),
                    Entry::Unless { flags, local_from } => self.block.may_jump(&flags, local_from),
                }
            }
            self.block.ended |= inner.ended;
            return;
        }
        let further: Vec<_> = inner.jumps.iter().copied().filter(|&other| other != flag).collect();
        let mut steps = vec![self.paths.add(Step::Let(Binding { left: flag, right: Term::FALSE }))];
        steps.extend(self.seal(inner));
        self.record(&steps, &further);
        self.path = start;
        self.pass_through(&steps, &further);
    }

    /// The block's steps, with each stretch after a possible jump made a conditional. The stretches follow each other and do
    /// not nest, so one may declare what a later one uses.
    pub fn seal(&mut self, block: Block) -> Vec<StepId> {
        let stretches = block.into_stretches();
        let (count, mut sealed) = (stretches.len(), Vec::new());
        for (index, Stretch { unless, local_from, steps }) in stretches.into_iter().enumerate() {
            if unless.is_empty() {
                sealed.extend(steps);
            } else {
                let local_from = if index + 1 == count { local_from } else { usize::MAX };
                let jumped = self.terms.or(&unless);
                sealed.extend(self.conditional(jumped, Vec::new(), steps, local_from));
            }
        }
        sealed
    }

    /// The steps of the runs that leave the block by a jump.
    pub fn seal_jumping_runs(&mut self, mut block: Block) -> Vec<StepId> {
        let jumped = self.terms.or(&block.jumps);
        block.keep_only_jumping_runs();
        let mut steps = self.seal(block);
        steps.push(self.paths.add(Step::Assume(jumped, Fact::Condition)));
        steps
    }
}
