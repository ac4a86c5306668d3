//! The sources of guesses. A guess is any tidy formula over a loop's formals; nothing here needs to be right.
//!
//! The small numbers in these files are costs. They only order the guesses, from 0 for what one would write first.

mod bodies;
mod bounds;
pub mod disjunctions;
mod equations;
mod mutations;
mod nullspace;
mod segments;

use super::clues::Clues;
use super::estimate::{Estimator, State};
use super::formula::is_scalar;
use super::tidy::negate;
use crate::logic::{Sort, Term, Terms};
use crate::prover::Budget;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    /// Bounds, linear equations and congruences.
    Linear,
    /// Other equations and bounds, changed goals, and facts about parts of arrays.
    Rich,
    /// Facts about parts of arrays that hold under a condition.
    Conditional,
}

#[derive(Clone, Copy)]
pub struct Guess {
    pub formula: Term,
    /// The lower, the more likely it is what one would write.
    pub cost: u32,
}

pub struct Guesser<'a> {
    pub terms: &'a mut Terms,
    pub estimator: &'a mut Estimator,
    pub clues: &'a Clues,
    /// Every guess should hold in these.
    pub states: &'a [State],
    /// Those in the program's text.
    pub constants: &'a [i64],
    /// Two variables of sort Int.
    pub binders: [Term; 2],
    /// Only its deadline and its flags count.
    pub clock: &'a mut Budget,
    pub found: Vec<Guess>,
}

impl Guesser<'_> {
    pub fn guesses(mut self, source: Source) -> Vec<Guess> {
        match source {
            Source::Linear if self.states.is_empty() => self.found.push(Guess { formula: Term::FALSE, cost: 0 }),
            Source::Linear => {
                self.linear_equations();
                self.bounds();
            }
            Source::Rich => {
                let conditions = self.conditions();
                let is_piecewise = self.conditional_equations(&conditions);
                self.polynomial_equations(if is_piecewise { 3 } else { 0 });
                self.wide_bounds();
                self.function_equations();
                self.mutations();
                self.accumulations();
                self.element_comparisons();
                self.segment_facts(&[Term::TRUE]);
            }
            Source::Conditional => {
                let conditions = self.conditions();
                self.segment_facts(&conditions);
            }
        }
        self.found
    }

    fn offer(&mut self, formula: Term, cost: u32) {
        if self.clues.varies(self.terms, formula) {
            self.found.push(Guess { formula, cost });
        }
    }

    fn is_late(&mut self) -> bool {
        self.clock.check().is_err()
    }

    fn integers(&self) -> Vec<Term> {
        self.clues.of_sort(self.terms, Sort::INT)
    }

    /// The term's value in each state, where it has a small one.
    fn column(&mut self, term: Term) -> Vec<Option<i64>> {
        self.states.iter().map(|state| self.estimator.number(self.terms, state, term)).collect()
    }

    /// Simple formulas that some states meet and others do not.
    fn conditions(&mut self) -> Vec<Term> {
        const MOST: usize = 24;
        let mut atoms = self.clues.of_sort(self.terms, Sort::BOOL);
        atoms.extend(self.clues.atoms.iter().map(|clue| clue.term).filter(|&atom| is_scalar(self.terms, atom)));
        let (mut conditions, mut splits) = (Vec::new(), Vec::new());
        for atom in atoms {
            let split: Vec<_> = self.states.iter().map(|state| self.estimator.truth(self.terms, state, atom)).collect();
            if split.contains(&Some(true)) && split.contains(&Some(false)) && !splits.contains(&split) {
                conditions.extend([atom, negate(self.terms, atom)]);
                splits.extend([split.iter().map(|truth| truth.map(|truth| !truth)).collect(), split]);
            }
        }
        conditions.truncate(MOST);
        conditions
    }
}
