//! Names repeated subterms, for notations that can only write a term as a tree.

use super::lets::unaffected_terms;
use super::{Construct, Formula, fresh_name, rewrite_bottom_up};
use crate::logic::{SortKind, Term, Terms};
use rustc_hash::FxHashMap;

/// Formulas read better without names, so they stay as they are while their trees are at most this many times their graph.
const TOLERATED_GROWTH: usize = 12;
const TOLERATED_SIZE: usize = 5_000;
const MAX_REPEATED_SIZE: usize = 12;

/// Each new formula has the shape of a [`Definition`](crate::logic::Definition), and comes before its first use. A subterm that
/// holds a `let`-bound symbol may mean something else in each place, and is left alone.
pub fn name_shared(terms: &mut Terms, formulas: &[Formula]) -> Vec<Formula> {
    let roots = formulas.iter().map(|formula| formula.term);
    let (mut sizes, mut uses) = (FxHashMap::default(), FxHashMap::<Term, usize>::default());
    let mut edges = formulas.len();
    for term in terms.subterms(roots.clone()) {
        sizes.insert(term, tree_size(&sizes, terms.args(term)));
        terms.args(term).iter().for_each(|&arg| *uses.entry(arg).or_default() += 1);
        edges += terms.args(term).len();
    }
    let roots: Vec<_> = roots.collect();
    if tree_size(&sizes, &roots) <= TOLERATED_GROWTH * edges + TOLERATED_SIZE {
        return formulas.to_vec();
    }
    let unaffected = unaffected_terms(terms, formulas);
    rewrite_bottom_up(terms, formulas, |terms, term, args, definitions| {
        let (original, size) = (terms.rebuild(term, args), tree_size(&sizes, args));
        let may_move = unaffected.as_ref().is_none_or(|unaffected| unaffected.contains(&term))
            && !matches!(terms.sort_kind(terms.sort(term)), SortKind::Tuple(_));
        if size <= MAX_REPEATED_SIZE || uses.get(&term).is_none_or(|&uses| uses < 2) || !may_move {
            sizes.insert(original, size);
            return original;
        }
        let name = fresh_name(terms, "shared", original);
        sizes.insert(name, 1);
        definitions.push((terms.equal(name, original), Construct::SharedTerm));
        name
    })
}

fn tree_size(sizes: &FxHashMap<Term, usize>, args: &[Term]) -> usize {
    args.iter().fold(1, |size, arg| size.saturating_add(sizes[arg]))
}
