//! How many rounds of instantiation lie between a term and the problem.

use crate::logic::{Sort, Term, Terms};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Generations(FxHashMap<Term, u32>);

impl Generations {
    /// A term that no instance made is as old as its youngest argument.
    pub fn of(&mut self, terms: &Terms, term: Term) -> u32 {
        if let Some(&generation) = self.0.get(&term) {
            return generation;
        }
        let generation = terms.args(term).iter().map(|&arg| self.of(terms, arg)).max().unwrap_or(0);
        self.0.insert(term, generation);
        generation
    }

    /// Takes note of a new term of an instance. Names of formulas are free, and so is computing a defined function on numerals.
    pub fn record(&mut self, terms: &Terms, term: Term, generation: u32, is_unfolding: bool) {
        let is_numeral = |&arg: &Term| terms.sort(arg) != Sort::INT || terms.numeral(arg).is_some();
        let has_numbers = terms.args(term).iter().any(|&arg| terms.sort(arg) == Sort::INT);
        let is_computed = terms.numeral(term).is_some() || (has_numbers && terms.args(term).iter().all(is_numeral));
        self.0.entry(term).or_insert(generation - u32::from(terms.is_name(term) || (is_unfolding && is_computed)));
    }
}
