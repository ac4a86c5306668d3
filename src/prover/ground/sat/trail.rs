//! Literals, and the partial assignment in the order in which it was made.

use super::clauses::ClauseRef;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Lit(u32);

impl Var {
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn lit(self, positive: bool) -> Lit {
        Lit(self.0 << 1 | u32::from(!positive))
    }
}

impl Lit {
    pub fn var(self) -> Var {
        Var(self.0 >> 1)
    }

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl std::ops::Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cause {
    Decision,
    Clause(ClauseRef),
    /// Explained only if an analysis asks.
    Theory,
}

#[derive(Default)]
pub struct Trail {
    lits: Vec<Lit>,
    level_starts: Vec<usize>,
    /// By literal.
    truth: Vec<bool>,
    levels: Vec<u32>,
    causes: Vec<Cause>,
}

impl Trail {
    pub fn lits(&self) -> &[Lit] {
        &self.lits
    }

    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.truth[lit.index()]
    }

    #[inline]
    pub fn is_assigned(&self, var: Var) -> bool {
        self.is_true(var.lit(true)) || self.is_true(var.lit(false))
    }

    pub fn level_of(&self, var: Var) -> usize {
        self.levels[var.index()] as usize
    }

    pub(super) fn level(&self) -> usize {
        self.level_starts.len()
    }

    pub(super) fn cause(&self, var: Var) -> Cause {
        self.causes[var.index()]
    }

    pub(super) fn add_var(&mut self) -> Var {
        self.truth.extend([false; 2]);
        self.levels.push(0);
        self.causes.push(Cause::Decision);
        Var(self.levels.len() as u32 - 1)
    }

    #[inline]
    pub(super) fn assign(&mut self, lit: Lit, cause: Cause) {
        if cause == Cause::Decision {
            self.level_starts.push(self.lits.len());
        }
        self.truth[lit.index()] = true;
        self.levels[lit.var().index()] = self.level_starts.len() as u32;
        self.causes[lit.var().index()] = cause;
        self.lits.push(lit);
    }

    pub(super) fn backtrack(&mut self, level: usize, mut released: impl FnMut(Lit)) {
        for lit in self.lits.drain(self.level_starts[level]..) {
            self.truth[lit.index()] = false;
            released(lit);
        }
        self.level_starts.truncate(level);
    }
}
