//! Disjunctions, learnt from a counterexample to induction: literals that are all false there, and of which every state meets one.

use super::{Guess, Guesser};
use crate::logic::{Op, Polynomial, Sort};
use crate::verifier::infer::estimate::State;
use crate::verifier::infer::tidy::{at_least_zero, difference, is_zero, junction, negate};
use rustc_hash::FxHashSet;
use std::cmp::Reverse;

const MOST_QUANTIFIED: usize = 80;
const MOST_IN_PAIRS: usize = 400;
const MOST_IN_TRIPLES: usize = 70;
const MOST_FOUND: usize = 12;

struct Literal {
    guess: Guess,
    /// A bit for each of the first `known` states: whether it is false there.
    misses: Vec<u64>,
    miss_count: usize,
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
                literals.push(Literal { guess: Guess { formula, cost }, misses: Vec::new(), miss_count: 0, known: 0 });
            }
        }
        Literals(literals)
    }

    /// Disjunctions of at most `width` literals, which is two or three; the cheapest first.
    pub fn disjunctions(mut self, literals: &mut Literals, excluded: &State, width: usize) -> Vec<Guess> {
        let mut usable = Vec::new();
        for literal in &mut literals.0 {
            let has_room = usable.len() < MOST_IN_PAIRS && !self.is_late();
            if has_room && self.estimator.truth(self.terms, excluded, literal.guess.formula) == Some(false) {
                self.catch_up(literal);
                usable.extend(Some(&*literal).filter(|literal| literal.miss_count < self.states.len()));
            }
        }
        let mut covers = covers(&usable, width);
        covers.retain(|cover| cover.iter().any(|literal| self.clues.varies(self.terms, literal.guess.formula)));
        let cost = |cover: &[&Literal]| cover.iter().map(|literal| literal.guess.cost + 2).sum::<u32>() - 1;
        let misses = |cover: &[&Literal]| cover.iter().map(|literal| literal.miss_count).sum::<usize>();
        // Of two that cost the same, the one whose literals hold less often says more.
        covers.sort_by_cached_key(|cover| (cost(cover), Reverse(misses(cover))));
        for cover in covers.iter().take(MOST_FOUND) {
            let parts: Vec<_> = cover.iter().map(|literal| literal.guess.formula).collect();
            self.found.push(Guess { formula: junction(self.terms, Op::Or, &parts), cost: cost(cover) });
        }
        self.found
    }

    fn catch_up(&mut self, literal: &mut Literal) {
        literal.misses.resize(self.states.len().div_ceil(64), 0);
        for (at, state) in self.states.iter().enumerate().skip(literal.known) {
            let is_false = self.estimator.truth(self.terms, state, literal.guess.formula) != Some(true);
            literal.misses[at / 64] |= u64::from(is_false) << (at % 64);
            literal.miss_count += usize::from(is_false);
        }
        literal.known = self.states.len();
    }
}

/// The least sets of at most `width` literals of which every state meets one.
fn covers<'a>(literals: &[&'a Literal], width: usize) -> Vec<Vec<&'a Literal>> {
    let is_cover = |chosen: &[&Literal]| {
        let missed = |word: usize| chosen.iter().fold(u64::MAX, |all, literal| all & literal.misses[word]);
        (0..chosen[0].misses.len()).all(|word| missed(word) == 0)
    };
    let pairs = |count: usize| {
        (0..count).flat_map(move |second| (0..second).map(move |first| [literals[first], literals[second]]))
    };
    let is_partial = |literal: &&Literal| literal.miss_count > 0;
    let mut covers: Vec<_> =
        literals.iter().filter(|literal| !is_partial(literal)).map(|&literal| vec![literal]).collect();
    covers.extend(pairs(literals.len()).filter(|pair| pair.iter().all(is_partial) && is_cover(pair)).map(Vec::from));
    if width > 2 {
        let is_least = |&[a, b, c]: &[&Literal; 3]| !is_cover(&[a, b]) && !is_cover(&[a, c]) && !is_cover(&[b, c]);
        for (position, &third) in literals.iter().enumerate().take(MOST_IN_TRIPLES) {
            let triples = pairs(position).map(|[first, second]| [first, second, third]);
            covers.extend(triples.filter(|triple| is_cover(triple) && is_least(triple)).map(Vec::from));
        }
    }
    covers
}
