//! A fingerprint index: a trie over what stands at a few fixed positions of a term. It finds every stored term that unifies with
//! a query, or is an instance of it, and some that do not.

use crate::prover::saturation::bank::{Bank, Id};
use crate::prover::saturation::signature::SortId;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Each position but the root, as an earlier position and an argument there.
const POSITIONS: [(usize, usize); 11] =
    [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (2, 0), (2, 1), (0, 3), (4, 0), (3, 0), (7, 1)];
const LENGTH: usize = POSITIONS.len() + 1;

// Any other feature is a head.
const ABSENT: u32 = u32::MAX - 2;
const VARIABLE: u32 = u32::MAX - 1;
const BELOW_VARIABLE: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Retrieval {
    Unifiable,
    Instances,
}

pub struct FingerprintIndex<T> {
    /// Sorted by feature; an edge of the last level leads to a leaf.
    nodes: Vec<SmallVec<[(u32, u32); 2]>>,
    /// Terms, each with its list.
    leaves: Vec<Vec<(Id, u32)>>,
    lists: Vec<SmallVec<[T; 1]>>,
    list_of: FxHashMap<Id, u32>,
    entries: usize,
    /// Integer arguments count as variables, as in unification with abstraction.
    abstracts: bool,
}

impl<T> FingerprintIndex<T> {
    pub fn new(abstracts: bool) -> Self {
        let (nodes, list_of) = (vec![SmallVec::new()], FxHashMap::default());
        Self { nodes, leaves: Vec::new(), lists: Vec::new(), list_of, entries: 0, abstracts }
    }

    fn fingerprint(&self, bank: &Bank, term: Id) -> [u32; LENGTH] {
        bank.tick(10);
        let (mut subterms, mut features) = ([term; LENGTH], [VARIABLE; LENGTH]);
        if !term.is_variable() {
            features[0] = bank.head(term).0;
        }
        for (position, &(parent, index)) in (1..).zip(&POSITIONS) {
            features[position] = match features[parent] {
                VARIABLE | BELOW_VARIABLE => BELOW_VARIABLE,
                ABSENT => ABSENT,
                _ if index >= bank.arity(subterms[parent]) => ABSENT,
                _ => {
                    let arg = bank.arg(subterms[parent], index);
                    subterms[position] = arg;
                    let is_open = arg.is_variable() || (self.abstracts && bank.sort(arg) == SortId::INT);
                    if is_open { VARIABLE } else { bank.head(arg).0 }
                }
            };
        }
        features
    }

    pub fn insert(&mut self, bank: &Bank, term: Id, entry: T) {
        bank.tick(15);
        let list = self.list_of.get(&term).copied().unwrap_or_else(|| self.add_term(bank, term));
        self.lists[list as usize].push(entry);
        self.entries += 1;
    }

    fn add_term(&mut self, bank: &Bank, term: Id) -> u32 {
        bank.tick(60);
        let mut node = 0;
        for (level, feature) in (1..).zip(self.fingerprint(bank, term)) {
            let index = self.nodes[node].binary_search_by_key(&feature, |edge| edge.0).unwrap_or_else(|index| {
                let target = if level == LENGTH { self.leaves.len() } else { self.nodes.len() };
                if level == LENGTH {
                    self.leaves.push(Vec::new())
                } else {
                    self.nodes.push(SmallVec::new())
                }
                self.nodes[node].insert(index, (feature, target as u32));
                index
            });
            node = self.nodes[node][index].1 as usize;
        }
        let list = self.lists.len() as u32;
        self.lists.push(SmallVec::new());
        self.leaves[node].push((term, list));
        self.list_of.insert(term, list);
        list
    }

    /// Visits each candidate term with its list, for [`Self::entries`].
    pub fn search(&self, bank: &Bank, query: Id, retrieval: Retrieval, mut visit: impl FnMut(Id, u32)) {
        if self.entries > 0 {
            self.descend(bank, 0, &self.fingerprint(bank, query), retrieval, &mut visit);
        }
    }

    pub fn entries(&self, list: u32) -> &[T] {
        &self.lists[list as usize]
    }

    fn descend(&self, bank: &Bank, node: u32, features: &[u32], retrieval: Retrieval, visit: &mut impl FnMut(Id, u32)) {
        bank.tick(4);
        let Some((&feature, rest)) = features.split_first() else {
            bank.tick(self.leaves[node as usize].len());
            return self.leaves[node as usize].iter().for_each(|&(term, list)| visit(term, list));
        };
        let edges = &self.nodes[node as usize];
        let unifies = retrieval == Retrieval::Unifiable;
        let (heads, others) =
            edges.split_at(edges.len() - edges.iter().rev().take_while(|edge| edge.0 >= ABSENT).count());
        if feature > ABSENT {
            heads.iter().for_each(|edge| self.descend(bank, edge.1, rest, retrieval, visit));
        } else if let Ok(index) = heads.binary_search_by_key(&feature, |edge| edge.0) {
            self.descend(bank, heads[index].1, rest, retrieval, visit);
        }
        for &(stored, target) in others {
            let is_compatible = match stored {
                ABSENT => feature == ABSENT || feature == BELOW_VARIABLE,
                VARIABLE => feature > ABSENT || (unifies && feature != ABSENT),
                _ => unifies || feature == BELOW_VARIABLE,
            };
            if is_compatible {
                self.descend(bank, target, rest, retrieval, visit);
            }
        }
    }

    pub fn memory(&self) -> usize {
        32 * self.nodes.capacity() + 100 * self.lists.len() + 2 * size_of::<T>() * self.entries
    }
}
