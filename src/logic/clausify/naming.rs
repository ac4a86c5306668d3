//! Chooses the subformulas that get a name: those that are shared, and those that distribution would multiply.
//!
//! With these named, expanding each formula as a tree copies any part a bounded number of times.

use super::shape::{Row, Signed};
use crate::logic::{Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;

/// What may be copied without a name. Names cost a SAT solver little, but they hide literals from unification and matching.
struct Allowance {
    /// The clauses of one disjunction.
    clauses: usize,
    /// The size of a shared formula.
    shared_size: usize,
}

const GROUND: Allowance = Allowance { clauses: 4, shared_size: 2 };
const OPEN: Allowance = Allowance { clauses: 16, shared_size: 8 };

/// Guards are copied into any number of clauses while those stay this short.
const MAX_GUARDED_WIDTH: usize = 12;
const QUANTIFIER_SIZE: usize = 2;

/// The clause form of a signed formula, given the names below it.
#[derive(Clone, Copy)]
struct Cost {
    clauses: usize,
    /// The literals in the longest clause.
    width: usize,
}

const LITERAL: Cost = Cost { clauses: 1, width: 1 };

pub fn choose(terms: &Terms, roots: impl Iterator<Item = Signed>) -> FxHashSet<Term> {
    let mut naming = Naming {
        terms,
        uses: FxHashMap::default(),
        costs: FxHashMap::default(),
        sizes: FxHashMap::default(),
        named: FxHashSet::default(),
    };
    let mut needed = naming.explore(roots);
    // Arguments have smaller ids than their terms, so this order is bottom-up.
    needed.sort_unstable();
    for signs in needed.chunk_by(|left, right| left.formula == right.formula) {
        naming.visit(signs);
    }
    naming.named
}

struct Naming<'a> {
    terms: &'a Terms,
    uses: FxHashMap<Term, usize>,
    costs: FxHashMap<Signed, Cost>,
    sizes: FxHashMap<Term, usize>,
    named: FxHashSet<Term>,
}

impl Naming<'_> {
    /// Counts the uses of each subformula, and returns the compound ones with the signs that they occur in.
    fn explore(&mut self, roots: impl Iterator<Item = Signed>) -> Vec<Signed> {
        let mut stack: Vec<_> = roots.collect();
        stack.iter().for_each(|root| *self.uses.entry(root.formula).or_default() += 1);
        let mut seen = FxHashSet::default();
        while let Some(signed) = stack.pop() {
            if !self.terms.is_connective(signed.formula) || !seen.insert(signed) {
                continue;
            }
            if !seen.contains(&Signed { positive: !signed.positive, ..signed }) {
                parts(self.terms, signed.formula).for_each(|part| *self.uses.entry(part).or_default() += 1);
            }
            stack.extend(signed.shape(self.terms).into_rows().into_iter().flatten());
        }
        seen.into_iter().collect()
    }

    /// Takes the signs in which one formula occurs.
    fn visit(&mut self, signs: &[Signed]) {
        let formula = signs[0].formula;
        let allowance = if self.terms.is_ground(formula) { GROUND } else { OPEN };
        for &signed in signs {
            let mut total = Cost { clauses: 0, width: 0 };
            for row in signed.shape(self.terms).into_rows() {
                let cost = self.limit_row(row, allowance.clauses, signs.len() == 1);
                total = Cost { clauses: total.clauses + cost.clauses, width: total.width.max(cost.width) };
            }
            self.costs.insert(signed, total);
        }
        let own_size = if self.terms.as_quantified(formula).is_some() { QUANTIFIER_SIZE } else { 0 };
        let size = own_size + parts(self.terms, formula).map(|part| self.size(part)).sum::<usize>();
        self.sizes.insert(formula, size);
        if self.uses[&formula] > 1 && size > allowance.shared_size {
            self.named.insert(formula);
        }
    }

    /// Names the largest disjuncts, until the others multiply out to few clauses.
    fn limit_row(&mut self, mut row: Row, max_clauses: usize, has_one_sign: bool) -> Cost {
        let whole = self.row_cost(&row);
        let factors = row.iter().filter(|&&part| self.cost(part).clauses > 1).count();
        // Literals beside one conjunction add no clause. Under both signs they would double the clauses at each level.
        let only_guards = factors == 1 && has_one_sign && whole.width <= MAX_GUARDED_WIDTH;
        if whole.clauses <= max_clauses || row.len() == 1 || only_guards {
            return whole;
        }
        row.sort_by_key(|&part| Reverse(self.cost(part).clauses));
        let mut kept = 1;
        for &part in row.iter().rev() {
            if kept * self.cost(part).clauses <= max_clauses {
                kept *= self.cost(part).clauses;
            } else {
                self.named.insert(part.formula);
            }
        }
        self.row_cost(&row)
    }

    fn row_cost(&self, row: &Row) -> Cost {
        row.iter().map(|&part| self.cost(part)).fold(Cost { clauses: 1, width: 0 }, |total, cost| Cost {
            clauses: total.clauses.saturating_mul(cost.clauses),
            width: total.width + cost.width,
        })
    }

    fn cost(&self, signed: Signed) -> Cost {
        self.costs.get(&signed).filter(|_| !self.named.contains(&signed.formula)).copied().unwrap_or(LITERAL)
    }

    fn size(&self, formula: Term) -> usize {
        self.sizes.get(&formula).filter(|_| !self.named.contains(&formula)).copied().unwrap_or(1)
    }
}

/// The immediate subformulas, without their negations.
fn parts(terms: &Terms, formula: Term) -> impl Iterator<Item = Term> {
    let bound = terms.as_quantified(formula).map_or(0, |(_, variables, _)| variables.len());
    terms.args(formula)[bound..].iter().map(|&part| Signed::new(terms, part, true).formula)
}
