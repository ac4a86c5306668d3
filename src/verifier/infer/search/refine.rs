//! Proves one duty, bringing in guesses for as long as some stand against the prover's counterexamples.

use super::{LINEAR, Search};
use crate::verifier::infer::estimate::State;
use crate::verifier::infer::pool::{Fact, Supply};
use crate::verifier::infer::query::{Counterexample, Duty, Reply};

const PICKS_PER_COUNTEREXAMPLE: usize = 3;
/// A linear guess that costs no more than this is taken without asking the other sources.
const COST_OF_A_PLAIN_GUESS: u32 = 3;
/// The same, for a guess from another source.
const COST_OF_A_LIKELY_GUESS: u32 = 2;
/// How many guesses of each source come in when the prover gives neither a proof nor a counterexample.
const BLIND_PICKS: usize = 6;
const BLIND_LOOPS: usize = 3;

impl Search<'_> {
    /// The guesses that prove the duty, starting from these.
    pub(super) fn discharge(&mut self, duty: Duty, mut facts: Vec<Fact>) -> Option<Vec<Fact>> {
        let (mut steps, mut may_go_blind) = (self.stage.steps_per_query, self.stage.supplies.len() > 1);
        while self.allowance > 0 && !self.limits.are_reached() {
            match self.ask(duty, &facts, steps) {
                Reply::Proved(used) => return Some(used),
                Reply::Refuted(counterexample) => {
                    let more = self.against(&counterexample.before, &facts);
                    if more.is_empty() {
                        self.accept(duty, counterexample);
                        return None;
                    }
                    facts.extend(more);
                }
                Reply::Unknown if std::mem::take(&mut may_go_blind) => {
                    steps *= 2;
                    self.add_likeliest(duty, &mut facts);
                }
                Reply::Unknown => return None,
            }
        }
        None
    }

    /// The cheapest guesses that are false in one of the states.
    fn against(&mut self, states: &[(usize, State)], known: &[Fact]) -> Vec<Fact> {
        let mut picked = Vec::new();
        for &supply in self.stage.supplies {
            for (place, state) in states {
                picked.extend(self.pools.pick(*place, supply, Some(state), known, PICKS_PER_COUNTEREXAMPLE));
            }
            picked.sort_by_key(|(_, cost)| *cost);
            let good_enough = if supply == LINEAR { COST_OF_A_PLAIN_GUESS } else { COST_OF_A_LIKELY_GUESS };
            if picked.first().is_some_and(|&(_, cost)| cost <= good_enough) {
                break;
            }
        }
        let (least, mut facts) = (picked.first().map_or(0, |&(_, cost)| cost), Vec::new());
        for (fact, cost) in picked {
            if cost <= least + 1 && facts.len() < PICKS_PER_COUNTEREXAMPLE && !facts.contains(&fact) {
                facts.push(fact);
            }
        }
        facts
    }

    /// No guess excludes the counterexample, so the state that it ends in is as good as reachable.
    fn accept(&mut self, duty: Duty, counterexample: Counterexample) {
        if let (Duty::Guess { fact, .. }, Some(state)) = (duty, counterexample.after) {
            let mut states = self.sampler.successors(fact.place, &state);
            states.push((fact.place, state));
            self.pools.allow(states);
        }
    }

    /// With no counterexample to go by: the cheapest guesses, and those that tell real states from states just beside them.
    fn add_likeliest(&mut self, duty: Duty, facts: &mut Vec<Fact>) {
        for place in self.places(duty.check()).into_iter().take(BLIND_LOOPS) {
            let near_misses = self.pools.near_misses(place);
            for &supply in self.stage.supplies {
                let wishes = near_misses.iter().map(|state| (Some(state), 1));
                let cheapest = matches!(supply, Supply::From(_)).then_some((None, BLIND_PICKS));
                for (state, most) in cheapest.into_iter().chain(wishes.filter(|_| supply != LINEAR)) {
                    let picked = self.pools.pick(place, supply, state, facts, most);
                    facts.extend(picked.into_iter().map(|(fact, _)| fact));
                }
            }
        }
    }
}
