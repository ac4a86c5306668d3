//! A perfect discrimination tree: it finds exactly the stored sequences of terms that generalise a query, sorts aside.

use crate::prover::saturation::bank::{Bank, Id};
use smallvec::SmallVec;

/// The label of an edge is a head, or this plus the number of a variable by first occurrence.
const VARIABLE: u32 = 1 << 31;

#[derive(Clone, Copy)]
struct Edge {
    label: u32,
    /// A node, or after the last label a leaf.
    target: u32,
    /// The latest date of an entry below.
    date: u32,
}

pub struct DiscriminationTree<T> {
    /// The edges of each node, sorted by label.
    nodes: Vec<SmallVec<[Edge; 2]>>,
    leaves: Vec<Vec<T>>,
    pending: Vec<Id>,
    bindings: Vec<Id>,
}

impl<T> Default for DiscriminationTree<T> {
    fn default() -> Self {
        Self { nodes: vec![SmallVec::new()], leaves: Vec::new(), pending: Vec::new(), bindings: Vec::new() }
    }
}

impl<T> DiscriminationTree<T> {
    /// All keys of one tree have the same length, and dates never fall.
    pub fn insert(&mut self, bank: &Bank, key: &[Id], date: u32, entry: T) {
        let mut variables: SmallVec<[Id; 8]> = SmallVec::new();
        let mut node = 0;
        self.pending.clear();
        self.pending.extend(key.iter().rev());
        while let Some(term) = self.pending.pop() {
            bank.tick(8);
            let label = if term.is_variable() {
                let number = variables.iter().position(|&known| known == term).unwrap_or(variables.len());
                variables.extend((number == variables.len()).then_some(term));
                VARIABLE + number as u32
            } else {
                self.pending.extend(bank.args(term).iter().rev());
                bank.head(term).0
            };
            let index = self.nodes[node].binary_search_by_key(&label, |edge| edge.label).unwrap_or_else(|index| {
                let target = self.new_target();
                self.nodes[node].insert(index, Edge { label, target, date });
                index
            });
            self.nodes[node][index].date = date;
            node = self.nodes[node][index].target as usize;
        }
        self.leaves[node].push(entry);
    }

    fn new_target(&mut self) -> u32 {
        if self.pending.is_empty() {
            self.leaves.push(Vec::new());
            self.leaves.len() as u32 - 1
        } else {
            self.nodes.push(SmallVec::new());
            self.nodes.len() as u32 - 1
        }
    }

    /// The first answer of `visit` for a leaf that generalises the query and has an entry dated after `since`. It gets the
    /// leaf's entries, and the values of the key's variables in the order of their first occurrence.
    #[inline]
    pub fn find<R>(
        &mut self,
        bank: &mut Bank,
        query: &[Id],
        since: u32,
        mut visit: impl FnMut(&mut Bank, &[T], &[Id]) -> Option<R>,
    ) -> Option<R> {
        let Self { nodes, leaves, pending, bindings } = self;
        pending.clear();
        pending.extend(query[1..].iter().rev());
        bindings.clear();
        let mut visit = |bank: &mut Bank, leaf: u32, bindings: &[Id]| visit(bank, &leaves[leaf as usize], bindings);
        Search { nodes, pending, bindings, since, bank, visit: &mut visit }.at(0, query[0])
    }

    pub fn memory(&self) -> usize {
        48 * self.nodes.capacity() + (24 + 4 * size_of::<T>()) * self.leaves.len()
    }
}

struct Search<'a, V> {
    nodes: &'a [SmallVec<[Edge; 2]>],
    /// The rest of the query, last first. A search that fails leaves it as it was.
    pending: &'a mut Vec<Id>,
    bindings: &'a mut Vec<Id>,
    since: u32,
    bank: &'a mut Bank,
    visit: &'a mut V,
}

impl<R, V: FnMut(&mut Bank, u32, &[Id]) -> Option<R>> Search<'_, V> {
    fn at(&mut self, node: u32, term: Id) -> Option<R> {
        self.bank.tick(4);
        let edges = &self.nodes[node as usize][..];
        let mut symbols = edges.len();
        while symbols > 0 && edges[symbols - 1].label >= VARIABLE {
            symbols -= 1;
        }
        if symbols > 0
            && !term.is_variable()
            && let Ok(index) = edges[..symbols].binary_search_by_key(&self.bank.head(term).0, |edge| edge.label)
            && edges[index].date > self.since
        {
            let mark = self.pending.len();
            self.pending.extend(self.bank.args(term).iter().rev());
            if let found @ Some(_) = self.next(edges[index].target) {
                return found;
            }
            self.pending.truncate(mark);
        }
        for edge in &edges[symbols..] {
            let (number, known) = ((edge.label - VARIABLE) as usize, self.bindings.len());
            if edge.date > self.since && (number == known || self.bindings[number] == term) {
                if number == known {
                    self.bindings.push(term);
                }
                if let found @ Some(_) = self.next(edge.target) {
                    return found;
                }
                self.bindings.truncate(known);
            }
        }
        None
    }

    #[inline]
    fn next(&mut self, target: u32) -> Option<R> {
        let Some(term) = self.pending.pop() else { return (self.visit)(self.bank, target, self.bindings) };
        let found = self.at(target, term);
        self.pending.push(term);
        found
    }
}
