//! Disjunctions, learnt from a counterexample to induction: literals that are all false there, and of which every state meets one.

use super::{Guess, Guesser};
use crate::logic::{Op, Polynomial, Sort};
use crate::verifier::infer::estimate::State;
use crate::verifier::infer::formula::*;
use rustc_hash::FxHashSet;

const MOST_QUANTIFIED: usize = 80;
const MOST_IN_PAIRS: usize = 400;
const MOST_IN_TRIPLES: usize = 70;
const MOST_FOUND: usize = 12;

struct Literal {
    guess: Guess,
    /// A bit for each of the first `known` states: whether it is false there.
    misses: Vec<u64>,
    known: usize,
}

/// The cheapest first.
pub struct Literals(Vec<Literal>);

impl Guesser<'_> {
    pub fn literals(mut self) -> Literals {
        let mut atoms: Vec<_> = self.clues.of_sort(self.terms, Sort::BOOL).into_iter().map(|flag| (flag, 0)).collect();
        for clue in &self.clues.atoms {
            let cost = if clue.is_goal { 0 } else { 1 };
            atoms.push((clue.term, cost));
            if let Some(slack) = difference(self.terms, clue.term) {
                atoms.extend([-1, 0, 1].map(|by| (at_least_zero(self.terms, &slack.offset(by.into())), cost + 1)));
                atoms.extend([0, 1].map(|by| (is_zero(self.terms, &slack.offset(by.into())), cost + 2)));
            }
            atoms.extend(self.mutants(*clue).into_iter().filter(|m| m.cost <= 2).map(|m| (m.formula, m.cost + 1)));
        }
        let (variables, zero) = (self.integers(), self.terms.int(0));
        for (at, &variable) in variables.iter().enumerate() {
            atoms.push((self.divisible(&Polynomial::factor(variable), 2.into()), 4));
            for (other, cost) in variables[..at].iter().map(|&other| (other, 3)).chain([(zero, 2)]) {
                atoms.extend(self.comparisons(variable, other).into_iter().map(|(atom, _)| (atom, cost)));
            }
        }
        let mut quantified = Vec::new();
        for clue in self.clues.formulas.iter().filter(|clue| self.terms.op(clue.term) != Op::Or).collect::<Vec<_>>() {
            quantified.extend(self.mutants(*clue).into_iter().map(|m| (m.formula, m.cost + u32::from(!clue.is_goal))));
        }
        quantified.sort_by_key(|(_, cost)| *cost);
        atoms.extend(quantified.into_iter().take(MOST_QUANTIFIED));
        atoms.sort_by_key(|(_, cost)| *cost);
        let (mut literals, mut seen) = (Vec::new(), FxHashSet::default());
        for (atom, cost) in atoms {
            for formula in [atom, negate(self.terms, atom)].into_iter().filter(|&formula| seen.insert(formula)) {
                literals.push(Literal { guess: Guess { formula, cost }, misses: Vec::new(), known: 0 });
            }
        }
        Literals(literals)
    }

    /// Disjunctions of up to two literals, or three if `may_be_long`; the cheapest first.
    pub fn disjunctions(mut self, literals: &mut Literals, excluded: &State, may_be_long: bool) -> Vec<Guess> {
        let mut usable = Vec::new();
        for literal in &mut literals.0 {
            let has_room = usable.len() < MOST_IN_PAIRS && !self.is_late();
            if has_room && self.estimator.truth(self.terms, excluded, literal.guess.formula) == Some(false) {
                self.catch_up(literal);
                let misses: usize = literal.misses.iter().map(|word| word.count_ones() as usize).sum();
                usable.extend(Some((&*literal, misses)).filter(|_| misses < self.states.len()));
            }
        }
        let is_cover = |chosen: &[usize]| {
            let missed = |word: usize| chosen.iter().fold(!0, |all, &at| all & usable[at].0.misses[word]);
            (0..self.states.len().div_ceil(64)).all(|word| missed(word) == 0)
        };
        let mut covers: Vec<Vec<usize>> =
            (0..usable.len()).filter(|&at| usable[at].1 == 0).map(|at| vec![at]).collect();
        let pairs = |count: usize| (0..count).flat_map(|second| (0..second).map(move |first| [first, second]));
        let is_partial = |chosen: &[usize]| chosen.iter().all(|&at| usable[at].1 > 0);
        covers.extend(pairs(usable.len()).filter(|pair| is_partial(pair) && is_cover(pair)).map(Vec::from));
        for third in (0..usable.len().min(MOST_IN_TRIPLES)).filter(|_| may_be_long) {
            let is_least = |&[a, b, c]: &[usize; 3]| !is_cover(&[a, b]) && !is_cover(&[a, c]) && !is_cover(&[b, c]);
            let triples = pairs(third).map(|[first, second]| [first, second, third]);
            covers.extend(triples.filter(|triple| is_cover(triple) && is_least(triple)).map(Vec::from));
        }
        covers.retain(|cover| cover.iter().any(|&at| self.clues.varies(self.terms, usable[at].0.guess.formula)));
        let cost = |cover: &[usize]| cover.iter().map(|&at| usable[at].0.guess.cost + 2).sum::<u32>() - 1;
        // Of two that cost the same, the one whose literals hold less often says more.
        covers.sort_by_cached_key(|cover| (cost(cover), !cover.iter().map(|&at| usable[at].1).sum::<usize>()));
        for cover in covers.iter().take(MOST_FOUND) {
            let parts: Vec<_> = cover.iter().map(|&at| usable[at].0.guess.formula).collect();
            self.found.push(Guess { formula: junction(self.terms, Op::Or, &parts), cost: cost(cover) });
        }
        self.found
    }

    fn catch_up(&mut self, literal: &mut Literal) {
        literal.misses.resize(self.states.len().div_ceil(64), 0);
        for (at, state) in self.states.iter().enumerate().skip(literal.known) {
            let is_false = self.estimator.truth(self.terms, state, literal.guess.formula) != Some(true);
            literal.misses[at / 64] |= u64::from(is_false) << (at % 64);
        }
        literal.known = self.states.len();
    }
}
