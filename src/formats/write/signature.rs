//! What a text must declare besides its symbols: its sorts, and whether Booleans stand as terms.

use crate::logic::{Op, Sort, SortKind, Term, Terms};
use rustc_hash::FxHashSet;

/// The sorts of these terms and of their parts, each after its parts.
pub fn sorts(terms: &Terms, subterms: &[Term]) -> Vec<Sort> {
    let mut stack: Vec<_> = subterms.iter().map(|&term| terms.sort(term)).collect();
    let mut seen = FxHashSet::default();
    while let Some(sort) = stack.pop() {
        match terms.sort_kind(sort) {
            _ if !seen.insert(sort) => {}
            SortKind::Array { index, element } => stack.extend([index, element]),
            SortKind::Tuple(components) => stack.extend(components.iter()),
            SortKind::Bool | SortKind::Int | SortKind::Abstract(_) => {}
        }
    }
    let mut sorts: Vec<_> = seen.into_iter().collect();
    sorts.sort_unstable();
    sorts
}

/// The arguments that first-order logic would call terms, though they have sort Bool; and bound Boolean variables.
pub fn boolean_arguments(terms: &Terms, subterms: &[Term]) -> Vec<Term> {
    let takes_terms = |&&term: &&Term| matches!(terms.op(term), Op::Apply(_) | Op::Select | Op::Store);
    let arguments = subterms.iter().filter(takes_terms).flat_map(|&term| terms.args(term));
    let variables = subterms.iter().filter(|&&term| terms.is_variable(term));
    arguments.chain(variables).copied().filter(|&term| terms.sort(term) == Sort::BOOL).collect()
}
