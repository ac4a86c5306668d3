//! Small parts of a long path that are likely to matter to a goal. A proof from a slice is a proof; a model of one means nothing.

use super::prefix::{Prefix, Tip};
use crate::logic::{Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeSet, VecDeque};

/// A path with more items than this is first tried in slices.
pub const LONG_PATH: usize = 128;

/// Which items speak of each constant.
#[derive(Default)]
pub struct Slicer {
    definitions: FxHashMap<Term, usize>,
    /// In ascending order.
    facts: FxHashMap<Term, Vec<usize>>,
    /// For each item, its constants.
    constants: Vec<Vec<Term>>,
}

impl Slicer {
    pub fn new(terms: &Terms, prefix: &Prefix) -> Self {
        let mut slicer = Self::default();
        for (index, item) in prefix.items.iter().enumerate() {
            let mentioned = terms.constants([item.input.formula]);
            match item.fact {
                None => _ = slicer.definitions.insert(terms.args(item.input.formula)[0], index),
                Some(_) => mentioned.iter().for_each(|&constant| slicer.facts.entry(constant).or_default().push(index)),
            }
            slicer.constants.push(mentioned);
        }
        slicer
    }

    /// About `size` items of the path, in order: those nearest to the goals and to the last facts, where two items are
    /// neighbours if they share a constant.
    pub fn slice(&self, terms: &Terms, prefix: &Prefix, tip: Tip, goals: &[Term], size: usize) -> Vec<usize> {
        let width = size / 8;
        let last_facts = prefix.ancestors(tip).take(size).filter(|&item| prefix.items[item].fact.is_some());
        let mut chosen: BTreeSet<_> = last_facts.take(width).collect();
        let mut frontier = VecDeque::from(terms.constants(goals.iter().copied()));
        frontier.extend(chosen.iter().rev().flat_map(|&item| &self.constants[item]));
        let mut seen = FxHashSet::default();
        while let Some(constant) = frontier.pop_front().filter(|_| chosen.len() < size) {
            if !seen.insert(constant) {
                continue;
            }
            // The first facts about a constant say what it is, and the last ones what was found out.
            let facts = self.facts.get(&constant).map_or(&[][..], Vec::as_slice);
            let facts = &facts[..facts.partition_point(|&item| Some(item) <= tip)];
            let on_path = || facts.iter().copied().filter(|&item| prefix.lies_on(item, tip));
            let definition = self.definitions.get(&constant).copied();
            for item in definition.into_iter().chain(on_path().rev().take(width)).chain(on_path().take(width)) {
                if chosen.insert(item) {
                    frontier.extend(&self.constants[item]);
                }
            }
        }
        chosen.into_iter().collect()
    }
}
