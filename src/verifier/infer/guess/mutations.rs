//! What the program says, as it stands and with a bound replaced by a counter; and comparisons of single elements.

use super::{Guess, Guesser};
use crate::logic::{Op, Sort, Symbol, Term};
use crate::verifier::infer::clues::Clue;
use crate::verifier::infer::formula::{compare, exchange, instance, is_quantified, shifted};
use crate::verifier::infer::tidy::{mentions, negate, tidy};

const MOST_ELEMENTS: usize = 24;

impl Guesser<'_> {
    pub(super) fn mutations(&mut self) {
        for &clue in self.clues.formulas.iter().chain(&self.clues.atoms) {
            let is_quantified = is_quantified(self.terms, clue.term);
            let cost = if clue.is_goal { 1 } else { 3 };
            for mutant in self.mutants(clue) {
                self.offer(mutant.formula, cost + mutant.cost);
                if self.terms.op(clue.term) != Op::Or {
                    let negated = negate(self.terms, mutant.formula);
                    self.offer(negated, cost + mutant.cost + if is_quantified { 1 } else { 3 });
                }
            }
        }
    }

    /// The formula itself, and with each of its variables or large constants replaced.
    pub(super) fn mutants(&mut self, clue: Clue) -> Vec<Guess> {
        let mut mutants = vec![Guess { formula: clue.term, cost: 0 }];
        if self.is_late() || !clue.is_goal && !is_quantified(self.terms, clue.term) {
            return mutants;
        }
        let mut parts = self.terms.subterms([clue.term]);
        let is_division = |part: &&Term| matches!(self.terms.op(**part), Op::Quotient(_) | Op::Remainder(_));
        let divisors: Vec<_> = parts.iter().filter(is_division).map(|&part| self.terms.args(part)[1]).collect();
        parts.retain(|part| {
            self.terms.numeral(*part).is_some_and(|number| number.abs() > 2.into()) && !divisors.contains(part)
        });
        parts.extend(self.terms.free_variables(clue.term));
        for part in parts {
            let cost = if self.clues.is_assigned(part) { 3 } else { 1 };
            for (replacement, extra) in self.replacements(part) {
                let changed = exchange(self.terms, clue.term, part, replacement);
                mutants.push(Guess { formula: tidy(self.terms, changed), cost: cost + extra });
            }
        }
        // A goal about the inputs is often one about their working copies.
        let entries: Vec<_> = self.clues.atoms.iter().filter_map(|atom| self.copied_variable(atom.term)).collect();
        mutants.push(Guess { formula: instance(self.terms, clue.term, &entries), cost: 2 });
        mutants
    }

    /// For a goal that a result equals `f(input)`: that the result so far, combined with `f` of what is left, equals `f(input)`.
    pub(super) fn accumulations(&mut self) {
        for goal in self.clues.atoms.iter().filter(|clue| clue.is_goal) {
            let (Op::Eq, &[left, right]) = (self.terms.op(goal.term), self.terms.args(goal.term)) else { continue };
            let (result, whole) = if self.clues.varies(self.terms, left) { (left, right) } else { (right, left) };
            if self.clues.varies(self.terms, whole) || !matches!(self.terms.op(whole), Op::Apply(_)) {
                continue;
            }
            let sort = self.terms.sort(whole);
            let combines = |&symbol: &Symbol| {
                let info = self.terms.symbol(symbol);
                info.result == sort && *info.parameters == [sort, sort]
            };
            let mut operators: Vec<_> = self.clues.functions.iter().copied().filter(combines).map(Op::Apply).collect();
            operators.extend((sort == Sort::INT).then_some(Op::Add));
            for input in self.terms.free_variables(whole).to_vec() {
                for (rest, cost) in self.replacements(input) {
                    let part = instance(self.terms, whole, &[(input, rest)]);
                    for (&op, operands) in operators.iter().flat_map(|op| [(op, [part, result]), (op, [result, part])])
                    {
                        let combined = self.terms.make(op, &operands);
                        let equation = compare(self.terms, Op::Eq, combined, whole);
                        self.offer(equation, if mentions(self.terms, result, rest) { 4 } else { 2 * cost });
                    }
                }
            }
        }
    }

    /// For an equation of two variables, the one that the loop leaves alone and the one that it assigns.
    fn copied_variable(&self, atom: Term) -> Option<(Term, Term)> {
        let (Op::Eq, &[left, right]) = (self.terms.op(atom), self.terms.args(atom)) else { return None };
        let is_pair = |&(fixed, assigned): &(Term, Term)| {
            self.terms.is_variable(fixed) && !self.clues.is_assigned(fixed) && self.clues.is_assigned(assigned)
        };
        [(left, right), (right, left)].into_iter().find(is_pair)
    }

    pub(super) fn element_comparisons(&mut self) {
        let elements = self.elements();
        let values = self.values();
        for (at, &element) in elements.iter().enumerate() {
            for (&other, cost) in values.iter().map(|value| (value, 6)).chain(elements[..at].iter().map(|e| (e, 8))) {
                for (atom, extra) in self.comparisons(element, other) {
                    self.offer(atom, cost + extra);
                }
            }
        }
    }

    /// The strongest first, each with its cost; none if the sorts differ.
    pub(super) fn comparisons(&mut self, left: Term, right: Term) -> Vec<(Term, u32)> {
        if self.terms.sort(left) != self.terms.sort(right) || left == right {
            return Vec::new();
        }
        let mut atoms = vec![(if right == Term::TRUE { left } else { compare(self.terms, Op::Eq, left, right) }, 0)];
        if self.terms.sort(left) == Sort::INT {
            for (op, cost) in [(Op::Less, 1), (Op::LessEq, 2)] {
                atoms.extend([(left, right), (right, left)].map(|(a, b)| (compare(self.terms, op, a, b), cost)));
            }
        }
        atoms.push((negate(self.terms, atoms[0].0), 3));
        atoms
    }

    pub(super) fn arrays(&self) -> Vec<Term> {
        let is_array = |&variable: &Term| self.terms.array_parts(self.terms.sort(variable)).is_some();
        self.clues.variables.iter().copied().filter(is_array).collect()
    }

    /// The integer variables that take part in indices and ranges, and those that are compared with them.
    pub(super) fn counters(&self) -> Vec<Term> {
        let variables = |term: Term| self.terms.free_variables(term).iter().copied();
        let mut counters: Vec<_> = self.clues.positions.iter().flat_map(|&position| variables(position)).collect();
        // The second pass finds those that are compared with what the first has found.
        for clue in self.clues.atoms.iter().chain(&self.clues.atoms) {
            let is_numeric = variables(clue.term).all(|variable| self.terms.sort(variable) == Sort::INT);
            if is_numeric && variables(clue.term).any(|variable| counters.contains(&variable)) {
                counters.extend(variables(clue.term));
            }
        }
        self.integers().into_iter().filter(|variable| counters.contains(variable)).collect()
    }

    /// What an element may be compared with: the variables that are no counters, and what it meets in the text.
    pub(super) fn values(&mut self) -> Vec<Term> {
        let (counters, arrays) = (self.counters(), self.arrays());
        let mut values = self.clues.variables.clone();
        values.retain(|variable| !counters.contains(variable) && !arrays.contains(variable));
        values.extend([Term::TRUE, self.terms.int(0)]);
        let patterns = self.clues.patterns.iter().flat_map(|pattern| &pattern.clause).copied();
        for atom in self.clues.atoms.iter().map(|clue| clue.term).chain(patterns) {
            if let &[left, right] = self.terms.args(atom)
                && let Some((_, other)) =
                    [(left, right), (right, left)].into_iter().find(|(a, _)| self.terms.op(*a) == Op::Select)
                && self.terms.args(other).is_empty()
                && self.clues.binders(self.terms, other).is_empty()
                && !values.contains(&other)
            {
                values.push(other);
            }
        }
        values
    }

    /// The counters that point at an element: those that the loop assigns, and those that the program uses in an index.
    pub(super) fn cursors(&self) -> Vec<Term> {
        let is_used = |counter: Term| self.clues.indices.iter().any(|&index| mentions(self.terms, index, counter));
        self.counters().into_iter().filter(|&counter| self.clues.is_assigned(counter) || is_used(counter)).collect()
    }

    /// The elements at the cursors, just before them, and where the program reads.
    pub(super) fn elements(&mut self) -> Vec<Term> {
        let indices = self.cursors();
        let before: Vec<_> = indices.iter().map(|&counter| shifted(self.terms, counter, -1)).collect();
        let mut elements = Vec::new();
        for &index in indices.iter().chain(&before).chain(&self.clues.indices) {
            for array in self.arrays() {
                let element = self.terms.make(Op::Select, &[array, index]);
                if !elements.contains(&element) && elements.len() < MOST_ELEMENTS {
                    elements.push(element);
                }
            }
        }
        elements
    }
}
