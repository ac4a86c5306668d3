//! What may hold of every index, or pair of indices, in some part of an array. `segments` finds the part.

use super::{Guess, Guesser};
use crate::logic::{Op, Polynomial, Quantifier, Sort, Term};
use crate::verifier::infer::clues::Pattern;
use crate::verifier::infer::formula::{compare, exchange, factors, instance, is_scalar, shifted};
use crate::verifier::infer::tidy::{difference, junction, mentions, negate, tidy};
use rustc_hash::FxHashSet;

const MOST_SINGLE: usize = 700;
const MOST_DOUBLE: usize = 40;

impl Guesser<'_> {
    /// Formulas over the first binder, and formulas over both; the cheapest first.
    pub(super) fn bodies(&mut self) -> [Vec<Guess>; 2] {
        let mut found = Vec::new();
        for Pattern { clause, is_goal } in &self.clues.patterns {
            self.bodies_of_clause(clause, if *is_goal { 1 } else { 3 }, &mut found);
        }
        for clue in self.clues.atoms.iter().filter(|clue| !is_scalar(self.terms, clue.term)).collect::<Vec<_>>() {
            for body in self.generalisations(clue.term) {
                let negated = negate(self.terms, body);
                found.extend([body, negated].map(|formula| Guess { formula, cost: 3 }));
            }
        }
        self.templates(&mut found);
        found.sort_by_key(|body| body.cost);
        let mut seen = FxHashSet::default();
        found.retain(|body| seen.insert(body.formula) && mentions(self.terms, body.formula, self.binders[0]));
        found.retain(|body| !is_scalar(self.terms, body.formula));
        let (mut double, mut single): (Vec<_>, Vec<_>) =
            found.into_iter().partition(|body| mentions(self.terms, body.formula, self.binders[1]));
        single.truncate(MOST_SINGLE);
        double.truncate(MOST_DOUBLE);
        [single, double]
    }

    /// The clause without its ranges, its parts, and all those with one binder held at a cursor.
    fn bodies_of_clause(&mut self, clause: &[Term], cost: u32, found: &mut Vec<Guess>) {
        let (ranges, claims): (Vec<Term>, Vec<Term>) = clause.iter().partition(|&&literal| self.is_range(literal));
        let order: Vec<_> =
            ranges.into_iter().filter(|&range| self.clues.binders(self.terms, range).len() > 1).collect();
        let claim = junction(self.terms, Op::Or, &claims);
        let mut forms = vec![(claim, cost)];
        forms.push((junction(self.terms, Op::Or, &[&order[..], &claims].concat()), cost));
        for &literal in &claims {
            forms.extend([(literal, cost + 1), (negate(self.terms, literal), cost + 2)]);
        }
        for (form, cost) in forms {
            let binders = self.clues.binders(self.terms, form);
            if binders.iter().any(|&binder| self.terms.sort(binder) != Sort::INT) || self.is_late() {
                continue;
            }
            let mut add = |this: &mut Self, values: &[(Term, Term)], cost| {
                let formula = instance(this.terms, form, values);
                found.push(Guess { formula, cost });
                found.extend(
                    this.with_running_values(formula).into_iter().map(|formula| Guess { formula, cost: cost + 3 }),
                );
            };
            let [k, j] = self.binders;
            match binders[..] {
                [only] => add(self, &[(only, k)], cost),
                [first, second] => {
                    add(self, &[(first, k), (second, j)], cost + 1);
                    for counter in self.cursors() {
                        add(self, &[(first, k), (second, counter)], cost + 1);
                        add(self, &[(first, counter), (second, k)], cost + 1);
                    }
                }
                _ => {}
            }
        }
    }

    fn is_range(&self, literal: Term) -> bool {
        let is_linear = |slack: Polynomial| factors(&slack).all(|factor| self.terms.is_variable(factor));
        matches!(self.terms.op(literal), Op::Less | Op::LessEq)
            && difference(self.terms, literal).is_some_and(is_linear)
    }

    /// The body with one variable that the loop assigns in the place of another, as a running value stands for the final one.
    fn with_running_values(&mut self, body: Term) -> Vec<Term> {
        let (values, mut found) = (self.values(), Vec::new());
        let running: Vec<_> = values.into_iter().filter(|&value| self.clues.is_assigned(value)).collect();
        for &old in running.iter().filter(|&&old| mentions(self.terms, body, old)).collect::<Vec<_>>() {
            for &new in running.iter().filter(|&&new| new != old) {
                if self.terms.sort(new) == self.terms.sort(old) {
                    found.push(instance(self.terms, body, &[(old, new)]));
                }
            }
        }
        found
    }

    /// A fact about the elements that one iteration touches, or about the last one of a table, for any index.
    fn generalisations(&mut self, atom: Term) -> Vec<Term> {
        let (binder, mut found) = (self.binders[0], Vec::new());
        for read in self.terms.subterms([atom]) {
            let (Op::Select, &[_, index]) = (self.terms.op(read), self.terms.args(read)) else { continue };
            if !self.clues.varies(self.terms, read) || self.terms.numeral(index).is_some() {
                continue;
            }
            let changed = exchange(self.terms, atom, index, binder);
            found.push(tidy(self.terms, changed));
            let position = Polynomial::of(self.terms, index);
            let is_fixed = !self.clues.varies(self.terms, index);
            let is_counter =
                |&factor: &Term| self.clues.is_assigned(factor) || is_fixed && self.terms.is_variable(factor);
            for counter in factors(&position).filter(is_counter).collect::<Vec<_>>() {
                let start = Polynomial::factor(binder).offset(-position.constant_part()).to_term(self.terms);
                found.push(instance(self.terms, atom, &[(counter, start)]));
            }
        }
        found
    }

    fn templates(&mut self, found: &mut Vec<Guess>) {
        let (values, elements, arrays, [k, j]) = (self.values(), self.elements(), self.arrays(), self.binders);
        let (before, after) = (shifted(self.terms, k, -1), shifted(self.terms, k, 1));
        for &array in &arrays {
            let own = self.terms.make(Op::Select, &[array, k]);
            let mut others: Vec<_> = values.iter().map(|&value| (value, 4)).collect();
            others.extend(elements.iter().map(|&element| (element, 7)));
            others.extend([(k, 6), (self.terms.make(Op::Select, &[array, before]), 7)]);
            for (other, cost) in others {
                // Two elements differ by chance too often for that to be worth a guess.
                let is_element = self.terms.op(other) == Op::Select;
                let mut atoms = self.comparisons(own, other);
                atoms.retain(|&(atom, _)| !is_element || self.terms.op(atom) != Op::Not);
                let atoms = atoms.into_iter();
                found.extend(atoms.map(|(formula, extra)| Guess { formula, cost: cost + extra }));
            }
            if self.terms.sort(own) == Sort::INT && self.clues.is_assigned(array) {
                let later = self.terms.make(Op::Select, &[array, j]);
                let ascends = [(j, k), (own, later)].map(|(left, right)| compare(self.terms, Op::LessEq, left, right));
                found.push(Guess { formula: junction(self.terms, Op::Or, &ascends), cost: 6 });
            }
            for &other in &arrays {
                let is_alike = other != array && self.terms.sort(other) == self.terms.sort(array);
                if is_alike && (self.clues.is_assigned(array) || self.clues.is_assigned(other)) {
                    for (index, cost) in [(k, 2), (before, 6), (after, 6)] {
                        let copy = self.terms.make(Op::Select, &[other, index]);
                        found.push(Guess { formula: compare(self.terms, Op::Eq, own, copy), cost });
                    }
                    self.origins(own, other, found);
                }
            }
        }
    }

    /// That the element stands somewhere before a counter in another array.
    fn origins(&mut self, element: Term, other: Term, found: &mut Vec<Guess>) {
        let (at, zero) = (self.terms.fresh_variable("j", Sort::INT), self.terms.int(0));
        let copy = self.terms.make(Op::Select, &[other, at]);
        for counter in self.counters() {
            let atoms = [(Op::LessEq, zero, at), (Op::Less, at, counter), (Op::Eq, element, copy)];
            let atoms = atoms.map(|(op, left, right)| compare(self.terms, op, left, right));
            let body = self.terms.and(&atoms);
            found.push(Guess { formula: self.terms.quantify(Quantifier::Exists, &[at], body), cost: 7 });
        }
    }
}
