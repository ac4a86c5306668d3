//! For each loop, the states that an invariant must allow, and the guesses that none of them has refuted.
//!
//! Sources are asked, and guesses are tested, only when a counterexample calls for them.

use super::clues::Clues;
use super::estimate::{Estimator, State};
use super::guess::disjunctions::Literals;
use super::guess::{Guess, Guesser, Source};
use super::probes::Probes;
use super::tidy::{difference, tidy};
use crate::logic::{Op, Simplifier, Sort, Term, Terms};
use crate::prover::{Budget, Limits};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// How often a source other than the linear one is asked again when there are new states.
const MOST_REFRESHES: usize = 2;
const VARIABLES_IN_NEAR_MISSES: usize = 3;
/// What looking at a guess counts as, between two readings of the clock.
const STEPS_OF_A_GUESS: u64 = 50;

/// A guess at the loop with this place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Fact {
    pub place: usize,
    pub formula: Term,
}

/// Where to look for a guess.
#[derive(Clone, Copy, PartialEq)]
pub enum Supply {
    From(Source),
    /// Learnt from the counterexample, with at most this many literals.
    Disjunctions(usize),
}

pub struct Pools<'a> {
    probes: &'a Probes<'a>,
    /// Holds the guesses, and goes on from the probes' bank.
    pub terms: Terms,
    pub estimator: Estimator,
    functions: Simplifier,
    constants: Vec<i64>,
    binders: [Term; 2],
    clock: Budget,
    clues: FxHashMap<usize, Clues>,
    pools: Vec<Pool>,
}

#[derive(Default)]
struct Pool {
    /// Those from runs come first.
    states: Vec<State>,
    from_runs: usize,
    offers: BTreeMap<Source, Offers>,
    literals: Option<Literals>,
    /// How many of the states each guess is known to pass.
    passed: FxHashMap<Term, usize>,
    dropped: FxHashSet<Term>,
}

#[derive(Default)]
struct Offers {
    /// The cheapest first.
    guesses: Vec<Guess>,
    /// How many states there were, each time that the source was asked.
    asked: Vec<usize>,
}

impl<'a> Pools<'a> {
    pub fn new(probes: &'a Probes<'a>, constants: Vec<i64>, limits: &Limits) -> Self {
        let (mut terms, mut functions, mut estimator) =
            (probes.terms.clone(), Simplifier::default(), Estimator::default());
        for input in probes.conditions.definitions(&probes.conditions.encoding.theory).inputs {
            if let Some(mut kept) = input.definition(&terms).and_then(|whole| functions.define(&mut terms, &whole)) {
                kept.body = tidy(&mut terms, kept.body);
                estimator.define(&mut terms, kept);
            }
        }
        let binders = ["k", "j"].map(|name| terms.fresh_variable(name, Sort::INT));
        let (clock, pools) = (Budget::new(limits.clone()), probes.loops.iter().map(|_| Pool::default()).collect());
        Self { probes, terms, estimator, functions, constants, binders, clock, clues: FxHashMap::default(), pools }
    }

    /// Forgets all that counterexamples have taught, which a richer supply may overturn, and takes in states from runs.
    pub fn restart(&mut self, from_runs: Vec<(usize, State)>) {
        for pool in &mut self.pools {
            pool.states.truncate(pool.from_runs);
            *pool = Pool { states: std::mem::take(&mut pool.states), ..Pool::default() };
        }
        self.allow(from_runs);
        self.pools.iter_mut().for_each(|pool| pool.from_runs = pool.states.len());
    }

    pub fn allow(&mut self, states: Vec<(usize, State)>) {
        states.into_iter().for_each(|(place, state)| self.pools[place].states.push(state));
    }

    pub fn give_up(&mut self, fact: Fact) {
        self.pools[fact.place].dropped.insert(fact.formula);
    }

    pub fn is_alive(&mut self, fact: Fact) -> bool {
        let pool = &mut self.pools[fact.place];
        if pool.dropped.contains(&fact.formula) {
            return false;
        }
        let passed = pool.passed.insert(fact.formula, pool.states.len()).unwrap_or(0);
        let refutes = |state| self.estimator.truth(&self.terms, state, fact.formula) == Some(false);
        let is_refuted = pool.states[passed..].iter().rev().any(refutes);
        pool.dropped.extend(is_refuted.then_some(fact.formula));
        !is_refuted
    }

    /// The cheapest guesses that are alive and not `known`, and that are false in the state if there is one.
    pub fn pick(
        &mut self,
        place: usize,
        supply: Supply,
        against: Option<&State>,
        known: &[Fact],
        most: usize,
    ) -> Vec<(Fact, u32)> {
        match supply {
            Supply::From(source) => self.pick_from(place, source, against, known, most),
            Supply::Disjunctions(width) => {
                let learnt = against.map(|state| self.disjunctions(place, state, width));
                self.select(place, &learnt.unwrap_or_default(), None, known, 1)
            }
        }
    }

    /// The source is asked anew if the states have changed, and what it offered before is of no use.
    fn pick_from(
        &mut self,
        place: usize,
        source: Source,
        against: Option<&State>,
        known: &[Fact],
        most: usize,
    ) -> Vec<(Fact, u32)> {
        if source == Source::Rich {
            let borrowed = self.borrowed(place, known);
            let picked = self.select(place, &borrowed, against, known, most);
            if !picked.is_empty() {
                return picked;
            }
        }
        let mut offers = self.pools[place].offers.remove(&source).unwrap_or_default();
        let count = self.pools[place].states.len();
        let is_stale = offers.asked.last() != Some(&count);
        let mut picked = Vec::new();
        if source != Source::Linear || !is_stale {
            picked = self.select(place, &offers.guesses, against, known, most);
        }
        if picked.is_empty() && is_stale && (source == Source::Linear || offers.asked.len() <= MOST_REFRESHES) {
            offers.asked.push(count);
            offers.guesses.extend(self.guesser(place).guesses(source));
            offers.guesses.sort_by_key(|guess| guess.cost);
            let (mut seen, dropped) = (FxHashSet::default(), &self.pools[place].dropped);
            offers.guesses.retain(|guess| !dropped.contains(&guess.formula) && seen.insert(guess.formula));
            picked = self.select(place, &offers.guesses, against, known, most);
        }
        self.pools[place].offers.insert(source, offers);
        picked
    }

    fn select(
        &mut self,
        place: usize,
        guesses: &[Guess],
        against: Option<&State>,
        known: &[Fact],
        most: usize,
    ) -> Vec<(Fact, u32)> {
        let mut picked = Vec::new();
        for &Guess { formula, cost } in guesses {
            if picked.len() == most || self.clock.spend(STEPS_OF_A_GUESS).is_err() {
                break;
            }
            let fact = Fact { place, formula };
            // With no state to tell them apart, bounds on one term would crowd out all else.
            let is_like = |other: &Fact| other.place == place && bound_same_term(&self.terms, other.formula, formula);
            if !known.contains(&fact)
                && (against.is_some() || !known.iter().chain(picked.iter().map(|(other, _)| other)).any(is_like))
                && !self.pools[place].dropped.contains(&formula)
                && against.is_none_or(|state| self.estimator.truth(&self.terms, state, formula) == Some(false))
                && self.is_alive(fact)
            {
                picked.push((fact, cost));
            }
        }
        picked
    }

    /// What is in use at other loops, and can be said at this one.
    fn borrowed(&self, place: usize, known: &[Fact]) -> Vec<Guess> {
        let probe = &self.probes.loops[place];
        let fits = |fact: &&Fact| {
            let variables = self.terms.free_variables(fact.formula);
            fact.place != place
                && variables.iter().all(|variable| probe.formals.contains(variable))
                && variables.iter().any(|variable| probe.assigned().contains(variable))
        };
        known.iter().filter(fits).map(|fact| Guess { formula: fact.formula, cost: 0 }).collect()
    }

    /// A few states, each with one variable of the loop set to a value that it has in another.
    pub fn near_misses(&self, place: usize) -> Vec<State> {
        let (states, mut misses) = (&self.pools[place].states, Vec::new());
        let is_scalar =
            |&slot: &usize| self.terms.array_parts(self.terms.sort(self.probes.loops[place].formals[slot])).is_none();
        for slot in (0..self.probes.loops[place].open.assigned).filter(is_scalar).take(VARIABLES_IN_NEAR_MISSES) {
            let changes = |pair: &&[State]| pair[0].values[slot] != pair[1].values[slot];
            for pair in states.windows(2).filter(changes).step_by(3).take(2) {
                for (own, other) in [(0, 1), (1, 0)] {
                    let mut values = pair[own].values.clone();
                    values[slot] = pair[other].values[slot].clone();
                    misses.push(State::new(values, None));
                }
            }
        }
        misses
    }

    fn disjunctions(&mut self, place: usize, excluded: &State, width: usize) -> Vec<Guess> {
        let mut literals = self.pools[place].literals.take().unwrap_or_else(|| self.guesser(place).literals());
        let learnt = self.guesser(place).disjunctions(&mut literals, excluded, width);
        self.pools[place].literals = Some(literals);
        learnt
    }

    fn guesser(&mut self, place: usize) -> Guesser<'_> {
        let gather = || Clues::gather(&mut self.terms, &mut self.functions, self.probes, place);
        Guesser {
            clues: self.clues.entry(place).or_insert_with(gather),
            terms: &mut self.terms,
            estimator: &mut self.estimator,
            states: &self.pools[place].states,
            constants: &self.constants,
            binders: self.binders,
            clock: &mut self.clock,
            found: Vec::new(),
        }
    }
}

fn bound_same_term(terms: &Terms, one: Term, other: Term) -> bool {
    let slack = |bound: Term| difference(terms, bound).filter(|_| matches!(terms.op(bound), Op::Less | Op::LessEq));
    slack(one).zip(slack(other)).is_some_and(|(one, other)| one.variable_part() == other.variable_part())
}
