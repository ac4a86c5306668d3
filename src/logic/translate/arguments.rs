//! Takes `ite` and formulas out of arguments.
//!
//! A formula as an argument is named, and so is a ground `ite`. An `ite` with variables moves up to its atom and splits it
//! into cases, which leaves the equations of a defined function as one would write them.

use super::{Construct, Definitions, Formula, fresh_name, rewrite_bottom_up};
use crate::logic::{Op, Sort, Term, Terms};
use rustc_hash::FxHashMap;

/// An atom is split into at most this many cases; beyond that, its parts are named.
const MAX_CASES: usize = 16;

/// Makes the atoms of formulas without `let` first-order.
pub fn flatten_arguments(terms: &mut Terms, formulas: &[Formula]) -> Vec<Formula> {
    let mut pass = Flattening::default();
    rewrite_bottom_up(terms, formulas, |terms, term, args, definitions| pass.step(terms, term, args, definitions))
}

impl Terms {
    /// Whether the term is a formula that is built from formulas.
    pub fn is_connective(&self, term: Term) -> bool {
        match self.op(term) {
            Op::Not | Op::And | Op::Or | Op::Implies | Op::Quantified(_) => true,
            Op::Eq | Op::Ite => self.sort(self.args(term)[1]) == Sort::BOOL,
            _ => false,
        }
    }
}

/// A term as `ite(condition, then, otherwise)`.
#[derive(Clone, Copy)]
struct Split {
    condition: Term,
    then: Term,
    otherwise: Term,
}

#[derive(Default)]
struct Flattening {
    /// For each rewritten term that still holds an `ite`, a bound on the cases that it splits into.
    cases: FxHashMap<Term, usize>,
    splits: FxHashMap<Term, Option<Split>>,
    names: FxHashMap<Term, Term>,
}

impl Flattening {
    fn step(&mut self, terms: &mut Terms, term: Term, args: &mut [Term], definitions: &mut Definitions) -> Term {
        if args.is_empty() || terms.is_connective(term) {
            return terms.rebuild(term, args);
        }
        let is_ite = terms.op(term) == Op::Ite;
        let operands = &mut args[usize::from(is_ite)..];
        let too_many = self.count_cases(is_ite, operands) > MAX_CASES;
        for operand in operands.iter_mut() {
            if is_formula(terms, *operand) || too_many && self.cases.contains_key(operand) {
                *operand = self.name(terms, *operand, definitions);
            }
        }
        let cases = self.count_cases(is_ite, operands);
        let term = terms.rebuild(term, args);
        if cases == 1 {
            return term;
        }
        self.cases.insert(term, cases);
        if terms.sort(term) == Sort::BOOL {
            self.lift(terms, term)
        } else if terms.is_ground(term) {
            self.name(terms, term, definitions)
        } else {
            term
        }
    }

    fn count_cases(&self, is_ite: bool, operands: &[Term]) -> usize {
        let cases = operands.iter().map(|operand| self.cases.get(operand).copied().unwrap_or(1));
        if is_ite { cases.sum() } else { cases.fold(1, usize::saturating_mul) }
    }

    fn name(&mut self, terms: &mut Terms, original: Term, definitions: &mut Definitions) -> Term {
        if let Some(&name) = self.names.get(&original) {
            return name;
        }
        let is_formula = terms.sort(original) == Sort::BOOL;
        let (construct, text) =
            if is_formula { (Construct::FormulaAsArgument, "arg") } else { (Construct::Ite, "ite") };
        let name = fresh_name(terms, text, original);
        let equation = terms.equal(name, original);
        let definition = if is_formula { equation } else { self.lift(terms, equation) };
        definitions.push((definition, construct));
        self.names.insert(original, name);
        name
    }

    /// The atom as a tree of `ite` over atoms that hold none.
    fn lift(&mut self, terms: &mut Terms, atom: Term) -> Term {
        let Some(split) = self.split(terms, atom) else { return atom };
        let (then, otherwise) = (self.lift(terms, split.then), self.lift(terms, split.otherwise));
        terms.ite(split.condition, then, otherwise)
    }

    /// Splits on the first `ite` in the term, and with it on those beside it that have the same condition.
    fn split(&mut self, terms: &mut Terms, term: Term) -> Option<Split> {
        if let (Op::Ite, &[condition, then, otherwise]) = (terms.op(term), terms.args(term)) {
            return Some(Split { condition, then, otherwise });
        }
        if let Some(&known) = self.splits.get(&term) {
            return known;
        }
        let (mut then, mut otherwise) = (terms.owned_args(term), terms.owned_args(term));
        let mut condition = None;
        for index in 0..then.len() {
            if let Some(split) = self.split(terms, then[index])
                && *condition.get_or_insert(split.condition) == split.condition
            {
                (then[index], otherwise[index]) = (split.then, split.otherwise);
            }
        }
        let split = condition.map(|condition| Split {
            condition,
            then: terms.rebuild(term, &then),
            otherwise: terms.rebuild(term, &otherwise),
        });
        self.splits.insert(term, split);
        split
    }
}

/// Whether first-order logic forbids the term as an argument.
fn is_formula(terms: &Terms, term: Term) -> bool {
    terms.is_connective(term) || matches!(terms.op(term), Op::Eq | Op::Less | Op::LessEq)
}
