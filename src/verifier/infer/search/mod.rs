//! From the checks that lack an invariant to guesses that prove them, and that prove each other.
//!
//! The search is led by the goal. A duty is tried with the guesses in use; a counterexample brings in others that exclude it; and
//! those that the proof cites become duties themselves. A guess is dropped when no living guess excludes its counterexample. So
//! the result lies within the largest inductive subset of all the guesses, though most are never put to the prover.

mod refine;
mod shrink;

use super::guess::Source;
use super::pool::{Fact, Pools, Supply};
use super::probes::Probes;
use super::query::{Duty, Reply};
use super::sample::{Quota, Sampler};
use crate::encode::Owner;
use crate::interpret;
use crate::lang::Program;
use crate::prover::Limits;
use rustc_hash::FxHashMap;

struct Stage {
    quota: Quota,
    supplies: &'static [Supply],
    steps_per_query: u64,
    steps_per_goal: u64,
}

const LINEAR: Supply = Supply::From(Source::Linear);
const RICH: Supply = Supply::From(Source::Rich);
const CONDITIONAL: Supply = Supply::From(Source::Conditional);
const FEW: Quota = Quota { states: 40, runs: 12, steps: 400, steps_of_long_run: 400 };
const MANY: Quota = Quota { states: 260, runs: 150, steps: 12_000, steps_of_long_run: 1_500_000 };

const STAGES: [Stage; 4] = [
    Stage { quota: FEW, supplies: &[LINEAR], steps_per_query: 60_000, steps_per_goal: 500_000 },
    Stage { quota: MANY, supplies: &[LINEAR, RICH], steps_per_query: 200_000, steps_per_goal: 10_000_000 },
    Stage {
        quota: MANY,
        supplies: &[LINEAR, RICH, CONDITIONAL, Supply::Disjunctions(2)],
        steps_per_query: 300_000,
        steps_per_goal: 10_000_000,
    },
    Stage {
        quota: MANY,
        supplies: &[LINEAR, RICH, CONDITIONAL, Supply::Disjunctions(3)],
        steps_per_query: 1_000_000,
        steps_per_goal: 12_000_000,
    },
];

/// What a query costs beyond the prover's own steps.
const OVERHEAD: u64 = 3_000;
/// How many terms the estimator visits in the time of one of the prover's steps.
const ESTIMATES_PER_STEP: u64 = 16;

/// How many simple guesses are tried, for their own sake, at a loop whose goal stays open.
const MOST_SIMPLE_FACTS: usize = 4;

pub struct Search<'a> {
    probes: &'a Probes<'a>,
    pub pools: Pools<'a>,
    sampler: Sampler<'a>,
    limits: Limits,
    stage: &'static Stage,
    /// The steps left for the present goal.
    allowance: u64,
    /// The guesses that each proof used.
    proofs: FxHashMap<Duty, Vec<Fact>>,
    /// The duties that are proved, with all that their proofs rest on.
    settled: Vec<Duty>,
    /// What those rest on.
    pub established: Vec<Fact>,
}

impl<'a> Search<'a> {
    pub fn new(program: &Program, probes: &'a Probes<'a>, limits: Limits) -> Self {
        let sampler = Sampler::new(program, probes);
        let pools = Pools::new(probes, sampler.constants.clone(), &limits);
        let (proofs, settled, established) = Default::default();
        Self { probes, pools, sampler, limits, stage: &STAGES[0], allowance: 0, proofs, settled, established }
    }

    /// Gives back the checks that stay open.
    pub fn prove(&mut self, checks: &[usize]) -> Vec<usize> {
        let conjuncts = |check: usize| 0..self.probes.conditions.goals[check].conjuncts.len();
        let goals =
            checks.iter().flat_map(|&check| conjuncts(check).map(move |conjunct| Duty::Goal { check, conjunct }));
        let mut open: Vec<_> = goals.collect();
        for stage in &STAGES {
            if open.iter().any(|&goal| self.is_hopeful(goal)) && !self.limits.are_reached() {
                self.enter(stage, &open);
                open.retain(|&goal| !(self.is_hopeful(goal) && self.settle(&[goal])));
            }
        }
        self.shrink();
        let mut open: Vec<_> = open.into_iter().map(Duty::check).collect();
        open.dedup();
        open
    }

    /// Establishes some simple facts at the loops before a check that stays open, so that the user need not start from nothing.
    pub fn establish_simple_facts(&mut self, check: usize) {
        if self.is_hopeful(Duty::Goal { check, conjunct: 0 }) {
            self.stage = &STAGES[0];
            self.pools.restart(Vec::new());
            for place in self.places(check) {
                for (fact, _) in self.pools.pick(place, LINEAR, None, &self.established, MOST_SIMPLE_FACTS) {
                    self.settle(&self.duties(fact));
                }
            }
        }
    }

    /// The loops whose heads are on the way to the check, the nearest first.
    pub fn places(&self, check: usize) -> Vec<usize> {
        self.probes.heads_on(&self.probes.path(check)).iter().map(|head| head.place).collect()
    }

    fn is_hopeful(&self, goal: Duty) -> bool {
        !self.sampler.broken.contains(&self.probes.conditions.checks()[goal.check()].id)
    }

    fn enter(&mut self, stage: &'static Stage, goals: &[Duty]) {
        let mut owners: Vec<_> = goals.iter().map(|goal| self.probes.conditions.checks()[goal.check()].owner).collect();
        owners.dedup();
        let limits = interpret::Limits { deadline: self.limits.deadline, ..Default::default() };
        let mut states = Vec::new();
        let is_sampled = stage.quota == MANY && self.stage.quota == MANY;
        for owner in owners.into_iter().filter(|_| !is_sampled) {
            if let Owner::Procedure(procedure) = owner {
                states.extend(self.sampler.sample(procedure, stage.quota, limits));
            }
        }
        self.stage = stage;
        self.pools.restart(states);
    }

    fn duties(&self, fact: Fact) -> Vec<Duty> {
        self.probes.loops[fact.place].checks.iter().map(|&check| Duty::Guess { check, fact }).collect()
    }

    /// The guesses among the duties, those that their proofs used, and so on.
    fn support(&self, roots: &[Duty]) -> Vec<Fact> {
        let (mut facts, mut duties, mut next) = (Vec::new(), roots.to_vec(), 0);
        while let Some(&duty) = duties.get(next) {
            let own = if let Duty::Guess { fact, .. } = duty { Some(fact) } else { None };
            for &fact in own.iter().chain(self.proofs.get(&duty).into_iter().flatten()) {
                if !facts.contains(&fact) {
                    facts.push(fact);
                    duties.extend(self.duties(fact));
                }
            }
            next += 1;
        }
        facts
    }

    /// Proves the duties, and all that they come to rest on.
    fn settle(&mut self, roots: &[Duty]) -> bool {
        self.allowance = self.stage.steps_per_goal;
        while self.allowance > 0 && !self.limits.are_reached() {
            let needed = self.support(roots);
            let new: Vec<_> = needed.iter().copied().filter(|fact| !self.established.contains(fact)).collect();
            if let Some(dead) = new.iter().copied().find(|&fact| !self.pools.is_alive(fact)) {
                if roots.iter().any(|root| matches!(root, Duty::Guess { fact, .. } if *fact == dead)) {
                    return false;
                }
                self.proofs.retain(|_, used| !used.contains(&dead));
                continue;
            }
            // A wrong guess most often fails on entry, where that is cheap to see.
            let mut duties: Vec<_> = new.iter().flat_map(|&fact| self.duties(fact).into_iter().enumerate()).collect();
            duties.sort_by_key(|(position, _)| *position);
            let mut duties = roots.iter().copied().chain(duties.into_iter().map(|(_, duty)| duty));
            let Some(duty) = duties.find(|duty| !self.proofs.contains_key(duty)) else {
                self.settled.extend(roots);
                self.established.extend(new);
                return true;
            };
            match (self.discharge(duty, [&self.established[..], &new].concat()), duty) {
                (Some(used), _) => _ = self.proofs.insert(duty, used),
                (None, Duty::Guess { fact, .. }) => self.pools.give_up(fact),
                (None, Duty::Goal { .. }) => return false,
            }
        }
        false
    }

    fn ask(&mut self, duty: Duty, facts: &[Fact], steps: u64) -> Reply {
        let (reply, spent) = self.probes.ask(&self.pools.terms, duty, facts, Limits { steps, ..self.limits.clone() });
        let estimates = std::mem::take(&mut self.pools.estimator.work) / ESTIMATES_PER_STEP;
        self.allowance = self.allowance.saturating_sub(spent + estimates + OVERHEAD);
        reply
    }
}
