//! Work is counted in steps, so that schedules repeat exactly; the clock only ends the whole search.
//!
//! A step is meant to take about a tenth of a microsecond, in every engine.

use super::Reason;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

#[derive(Clone, Debug)]
pub struct Limits {
    pub deadline: Option<Instant>,
    /// For quick attempts that must end alike on every machine.
    pub steps: u64,
    /// In bytes, as the engines estimate their own tables.
    pub memory: usize,
    /// Setting any of these ends the search.
    pub cancel: Vec<Arc<AtomicBool>>,
}

impl Default for Limits {
    fn default() -> Self {
        Self { deadline: None, steps: u64::MAX, memory: 1 << 29, cancel: Vec::new() }
    }
}

impl Limits {
    /// Why no work may go on, whatever its steps.
    pub fn interruption(&self) -> Option<Reason> {
        if self.cancel.iter().any(|flag| flag.load(Ordering::Relaxed)) {
            return Some(Reason::Cancelled);
        }
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline).then_some(Reason::Time)
    }

    pub fn are_reached(&self) -> bool {
        self.interruption().is_some()
    }
}

/// The steps left to one attempt.
#[derive(Debug)]
pub struct Budget {
    limits: Limits,
    spent: u64,
    /// The value of `spent` at which the limits are looked at next.
    next_check: u64,
}

const STEPS_BETWEEN_CLOCK_READINGS: u64 = 2_000;

impl Budget {
    pub fn new(limits: Limits) -> Self {
        Self { limits, spent: 0, next_check: 0 }
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// Counts work that cannot stop halfway. The next [`Self::spend`] reports any overdraft.
    #[inline]
    pub fn charge(&mut self, steps: u64) {
        self.spent += steps;
    }

    #[inline]
    pub fn spend(&mut self, steps: u64) -> Result<(), Reason> {
        self.spent += steps;
        if self.spent < self.next_check { Ok(()) } else { self.check() }
    }

    pub fn check_memory(&self, bytes: usize) -> Result<(), Reason> {
        if bytes > self.limits.memory { Err(Reason::Memory) } else { Ok(()) }
    }

    /// Runs `attempt` on at most `steps` of the steps that are left.
    pub fn within<T>(&mut self, steps: u64, attempt: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.limits.steps;
        self.limits.steps = outer.min(self.spent.saturating_add(steps));
        self.next_check = self.next_check.min(self.limits.steps);
        let result = attempt(self);
        self.limits.steps = outer;
        result
    }

    /// Why the work must stop, if it must.
    pub fn check(&mut self) -> Result<(), Reason> {
        if let Some(reason) = self.limits.interruption() {
            return Err(reason);
        }
        if self.spent >= self.limits.steps {
            return Err(Reason::Steps);
        }
        self.next_check = self.limits.steps.min(self.spent + STEPS_BETWEEN_CLOCK_READINGS);
        Ok(())
    }
}
