//! Which input clauses an attempt starts from: axiom selection by SInE, and the removal of pure predicates.

use super::Task;
use super::strategy::Sine;
use crate::logic::{Op, Symbol, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

/// Removing clauses makes more predicates pure, but a long cascade is not worth a pass for each of its steps.
const PURITY_PASSES: usize = 12;

/// The clauses of the goal, and of the formulas that it triggers: a symbol triggers those in which it is among the rarest.
pub fn select_axioms(terms: &Terms, task: &Task, sine: Sine) -> Vec<usize> {
    let mut symbols: Vec<Vec<Symbol>> = vec![Vec::new(); task.is_goal.len()];
    for clause in task.clauses {
        let subterms = terms.subterms(clause.literals.iter().map(|literal| literal.atom));
        let applied =
            subterms.into_iter().filter_map(|term| if let Op::Apply(f) = terms.op(term) { Some(f) } else { None });
        symbols[clause.source].extend(applied);
    }
    let mut generality: FxHashMap<Symbol, u32> = FxHashMap::default();
    for own in &mut symbols {
        own.sort_unstable();
        own.dedup();
        own.iter().for_each(|&symbol| *generality.entry(symbol).or_default() += 1);
    }
    let mut triggered: FxHashMap<Symbol, Vec<usize>> = FxHashMap::default();
    for (source, own) in symbols.iter().enumerate() {
        let rarest = own.iter().map(|symbol| generality[symbol]).min().unwrap_or(0);
        for symbol in own.iter().filter(|symbol| 10 * generality[symbol] <= sine.tolerance_tenths * rarest) {
            triggered.entry(*symbol).or_default().push(source);
        }
    }
    let mut is_selected: Vec<_> =
        (0..symbols.len()).map(|source| task.is_goal[source] || symbols[source].is_empty()).collect();
    let mut frontier: Vec<_> = (0..symbols.len()).filter(|&source| is_selected[source]).collect();
    for _ in 0..sine.depth {
        let reached =
            frontier.iter().flat_map(|&source| &symbols[source]).filter_map(|symbol| triggered.remove(symbol));
        frontier = reached.flatten().filter(|&source| !std::mem::replace(&mut is_selected[source], true)).collect();
    }
    (0..task.clauses.len()).filter(|&index| is_selected[task.clauses[index].source]).collect()
}

/// Takes out, and returns, the clauses that a predicate of one sign only makes true. No atom may be inside a term.
pub fn remove_pure(terms: &Terms, task: &Task, selected: &mut Vec<usize>) -> Vec<usize> {
    let signed = |index: usize| {
        let literals = task.clauses[index].literals.iter();
        literals.map(|literal| (terms.op(literal.atom), literal.positive)).filter(|(op, _)| matches!(op, Op::Apply(_)))
    };
    let mut removed = Vec::new();
    for _ in 0..PURITY_PASSES {
        let present: FxHashSet<_> = selected.iter().flat_map(|&index| signed(index)).collect();
        let before = removed.len();
        removed
            .extend(selected.extract_if(.., |index| signed(*index).any(|(op, sign)| !present.contains(&(op, !sign)))));
        if removed.len() == before {
            break;
        }
    }
    removed
}
