//! The clauses that wait to be given, in several queues that take turns.

use super::bank::Bank;
use super::clause::{ClauseId, Lineage, Lit, State, Store};
use super::strategy::{Preference, Queue, Weighting};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Added to the key of a clause that its queue does not prefer.
const DEFERRED: u32 = 1 << 30;
/// What a clause that follows from theory axioms alone counts for, in symbols, for each inference in its past.
const THEORY_PENALTY: u32 = 4;

pub struct Passive {
    /// Each holds every passive clause, and stale entries of those that have left: a key, then the clause.
    queues: Vec<(Queue, BinaryHeap<Reverse<u64>>)>,
    current: usize,
    turns_taken: u32,
}

impl Passive {
    pub fn new(queues: &[Queue]) -> Self {
        Self { queues: queues.iter().map(|&queue| (queue, BinaryHeap::new())).collect(), current: 0, turns_taken: 0 }
    }

    pub fn push(&mut self, bank: &Bank, id: ClauseId, lits: &[Lit], lineage: Lineage) {
        for (queue, heap) in &mut self.queues {
            bank.tick(6 + 2 * lits.len());
            let is_preferred = match queue.preference {
                Preference::None => true,
                Preference::FromGoal => lineage.from_goal,
                Preference::Negative => lits.iter().all(|lit| !lit.positive),
                Preference::Ground => lits.iter().all(|lit| lit.is_ground(bank)),
                Preference::Unit => lits.len() == 1,
            };
            let penalty = if lineage.from_input { 0 } else { THEORY_PENALTY * u32::from(lineage.age) };
            let key = match queue.weighting {
                Weighting::Arrival => penalty,
                Weighting::Age => (u32::from(lineage.age) + penalty) << 10 | size(bank, lits).min(1023),
                Weighting::Symbols(costs) => costs.of(bank, lits) + 4 * u32::from(costs.symbol) * penalty,
            };
            let key = key.min(DEFERRED - 1) + if is_preferred { 0 } else { DEFERRED };
            heap.push(Reverse(u64::from(key) << 32 | u64::from(id.0)));
        }
    }

    pub fn pop(&mut self, bank: &Bank, store: &Store) -> Option<ClauseId> {
        if self.turns_taken >= self.queues[self.current].0.turns {
            (self.current, self.turns_taken) = ((self.current + 1) % self.queues.len(), 0);
        }
        self.turns_taken += 1;
        loop {
            bank.tick(40);
            let id = ClauseId(self.queues[self.current].1.pop()?.0 as u32);
            if matches!(store.state(id), State::Passive | State::Simplifying) {
                return Some(id);
            }
        }
    }

    pub fn memory(&self) -> usize {
        self.queues.iter().map(|(_, heap)| 8 * heap.capacity()).sum()
    }
}

pub fn size(bank: &Bank, lits: &[Lit]) -> u32 {
    lits.iter().fold(0, |sum, lit| sum.saturating_add(lit.size(bank)))
}

impl super::strategy::Costs {
    /// In quarters.
    fn of(self, bank: &Bank, lits: &[Lit]) -> u32 {
        let term = |term| {
            let (variables, goals) = (bank.variable_occurrences(term), bank.goal_occurrences(term));
            variables * u32::from(self.variable)
                + goals * u32::from(self.goal_symbol)
                + (bank.size(term) - variables - goals) * u32::from(self.symbol)
        };
        let literal = |lit: &Lit| {
            let greater = u32::from(self.greater_side);
            let right = if lit.is_atom() { 0 } else { term(lit.right) * if lit.oriented { 4 } else { greater } };
            (term(lit.left) * greater + right) * if lit.positive { u32::from(self.positive) } else { 4 } / 4
        };
        let (sum, largest) = lits.iter().map(literal).fold((0, 0), |(sum, largest), own| (sum + own, own.max(largest)));
        sum + largest / 4 * (u32::from(self.largest_literal) - 4)
    }
}
