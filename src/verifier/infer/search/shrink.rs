//! Cuts the established guesses down to what the proofs need.

use super::Search;
use crate::logic::Op;
use crate::verifier::infer::pool::Fact;
use crate::verifier::infer::query::Reply;
use crate::verifier::infer::tidy::operands;
use std::cmp::Reverse;

const STEPS: u64 = 3_000_000;

impl Search<'_> {
    /// Tries to do without each guess, the longest first, or else with one literal of a disjunction in its place.
    pub(super) fn shrink(&mut self) {
        self.allowance = STEPS;
        let mut facts = self.established.clone();
        facts.sort_by_cached_key(|fact| Reverse(self.pools.terms.subterms([fact.formula]).len()));
        for fact in facts {
            if !self.established.contains(&fact) || self.established.len() > 1 && self.replace(fact, None) {
                continue;
            }
            for formula in operands(&self.pools.terms, Op::Or, fact.formula) {
                let part = Fact { formula, ..fact };
                if part != fact && self.pools.is_alive(part) && self.replace(fact, Some(part)) {
                    break;
                }
            }
        }
    }

    /// Whether all that the guess helped to prove can be proved again without it.
    fn replace(&mut self, fact: Fact, stand_in: Option<Fact>) -> bool {
        let rest: Vec<_> = self.established.iter().copied().filter(|&other| other != fact).chain(stand_in).collect();
        let mut duties = self.settled.clone();
        duties.extend(rest.iter().flat_map(|&other| self.duties(other)));
        duties.retain(|duty| self.proofs.get(duty).is_none_or(|used| used.iter().any(|other| !rest.contains(other))));
        let mut proofs = Vec::new();
        for duty in duties {
            let Some(Reply::Proved(used)) =
                (self.allowance > 0).then(|| self.ask(duty, &rest, self.stage.steps_per_query / 4))
            else {
                return false;
            };
            proofs.push((duty, used));
        }
        self.proofs.extend(proofs);
        self.established = self.support(&self.settled);
        true
    }
}
