//! From a problem to clauses, in size linear in the number of distinct subterms.
//!
//! The clauses are satisfiable exactly when the problem is, and each of their models is a model of the problem.

mod expand;
mod naming;
mod shape;
#[cfg(test)]
mod tests;

use super::translate::{Formula, flatten_arguments, name_lets, name_witnesses};
use super::{InputClause, Problem, Terms};
use expand::Expander;
use rustc_hash::FxHashSet;
use shape::{Shape, Signed};

/// The clauses of a problem without tuples. Its conjectures are conjoined and negated, and have the first one as their source.
/// The variables of each clause are numbered from 0. No atom is a variable, a truth value or an equation between Booleans.
pub fn clauses(terms: &mut Terms, problem: &Problem) -> Vec<InputClause> {
    let formulas = Formula::assertions(terms, problem);
    let formulas = name_lets(terms, &formulas);
    let formulas = name_witnesses(terms, formulas);
    let formulas = flatten_arguments(terms, &formulas);
    let conjuncts = conjuncts(terms, &formulas);
    let named = naming::choose(terms, conjuncts.iter().map(|&(conjunct, _)| conjunct));
    let mut expander = Expander::new(terms, named);
    for (conjunct, formula) in conjuncts {
        expander.assert(conjunct, formula.source, formula.defines.is_some());
    }
    expander.into_clauses()
}

/// Each distinct top-level conjunct once, with the first formula that has it.
fn conjuncts<'a>(terms: &Terms, formulas: &'a [Formula]) -> Vec<(Signed, &'a Formula)> {
    let mut seen = FxHashSet::default();
    let mut conjuncts = Vec::new();
    for formula in formulas {
        let mut stack = vec![Signed::new(terms, formula.term, true)];
        while let Some(signed) = stack.pop() {
            if !seen.insert(signed) {
                continue;
            }
            match signed.shape(terms) {
                Shape::Junction(rows) if rows.iter().all(|row| row.len() == 1) => {
                    stack.extend(rows.iter().rev().map(|row| row[0]));
                }
                _ => conjuncts.push((signed, formula)),
            }
        }
    }
    conjuncts
}
