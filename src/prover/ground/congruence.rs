//! Congruence closure with explanations.
//!
//! Nodes are added at level 0 only, and every merge is undone in reverse order. The signature table keeps stale keys: a key
//! with a node that is no longer a root matches nothing, and is right again once the merge is undone.

use super::sat::{Lit, Var};
use super::theories::Ground;
use crate::logic::Op;
use crate::prover::Budget;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Node(pub u32);

impl Node {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

type Signature = (Op, SmallVec<[Node; 4]>);

/// Why two nodes are equal: a literal says so, or else their arguments are equal.
type Justification = Option<Lit>;

struct Vertex {
    application: Option<Signature>,
    root: Node,
    /// The members of a class form a ring.
    next: Node,
    /// The edge toward the root of the proof forest.
    edge: Option<(Node, Justification)>,
    // The rest is kept up for roots only.
    size: u32,
    parents: Vec<Node>,
    watches: Vec<u32>,
}

/// A literal that holds exactly when two nodes are equal.
#[derive(Clone, Copy)]
struct Watch {
    left: Node,
    right: Node,
    lit: Lit,
}

enum Undo {
    Signature(Signature),
    Merge { absorbed: Node, edge: (Node, Node), parents: usize, watches: usize },
}

#[derive(Default)]
pub struct Congruence {
    vertices: Vec<Vertex>,
    signatures: FxHashMap<Signature, Node>,
    watches: Vec<Watch>,
    /// By literal.
    watch_of: Vec<Option<u32>>,
    /// Watches whose sides were equal from the start.
    fired: Vec<u32>,
    unmerged: Vec<(Node, Node, Justification)>,
    undo: Vec<Undo>,
    level_starts: Vec<usize>,
}

impl Congruence {
    pub fn add_node(&mut self, application: Option<Signature>) -> Node {
        let node = Node(self.vertices.len() as u32);
        for &arg in application.iter().flat_map(|(_, args)| args) {
            let root = self.root(arg);
            self.vertices[root.index()].parents.push(node);
        }
        let vertex =
            Vertex { application, root: node, next: node, edge: None, size: 1, parents: vec![], watches: vec![] };
        self.vertices.push(vertex);
        self.enter_signature(node);
        node
    }

    pub fn add_equality(&mut self, left: Node, right: Node, lit: Lit) {
        let watch = self.watches.len() as u32;
        self.watches.push(Watch { left, right, lit });
        self.watch_of.resize(self.watch_of.len().max(lit.index() + 1), None);
        self.watch_of[lit.index()] = Some(watch);
        if self.root(left) == self.root(right) {
            self.fired.push(watch);
        }
        for root in [self.root(left), self.root(right)] {
            self.vertices[root.index()].watches.push(watch);
        }
    }

    #[inline]
    pub fn root(&self, node: Node) -> Node {
        self.vertices[node.index()].root
    }

    pub fn assert(&mut self, lit: Lit) {
        if let Some(&Some(watch)) = self.watch_of.get(lit.index()) {
            let Watch { left, right, .. } = self.watches[watch as usize];
            self.unmerged.push((left, right, Some(lit)));
        }
    }

    /// Carries out the merges that wait, and reports the equalities that follow.
    pub fn close(&mut self, consequences: &mut Vec<(Lit, Ground)>, budget: &mut Budget) {
        while let Some((left, right, justification)) = self.unmerged.pop() {
            let size = |node: Node| self.vertices[self.root(node).index()].size;
            if self.root(left) != self.root(right) {
                let (small, large) = if size(left) <= size(right) { (left, right) } else { (right, left) };
                budget.charge(self.merge(small, large, justification) as u64);
            }
        }
        consequences
            .extend(self.fired.drain(..).map(|watch| (self.watches[watch as usize].lit, Ground::Congruence(watch))));
    }

    /// Gives a measure of its work.
    fn merge(&mut self, small: Node, large: Node, justification: Justification) -> usize {
        let (absorbed, root) = (self.root(small), self.root(large));
        self.make_proof_root(small);
        self.vertices[small.index()].edge = Some((large, justification));
        let (parents, watches) = (self.vertices[root.index()].parents.len(), self.vertices[root.index()].watches.len());
        self.undo.push(Undo::Merge { absorbed, edge: (small, large), parents, watches });
        for position in 0..self.vertices[absorbed.index()].watches.len() {
            let watch = self.vertices[absorbed.index()].watches[position];
            let Watch { left, right, .. } = self.watches[watch as usize];
            if self.root(left) == root || self.root(right) == root {
                self.fired.push(watch);
            } else if self.root(left) != self.root(right) {
                self.vertices[root.index()].watches.push(watch);
            }
        }
        self.set_roots(absorbed, root);
        self.swap_rings(absorbed, root);
        self.vertices[root.index()].size += self.vertices[absorbed.index()].size;
        for position in 0..self.vertices[absorbed.index()].parents.len() {
            let parent = self.vertices[absorbed.index()].parents[position];
            if self.enter_signature(parent) {
                self.vertices[root.index()].parents.push(parent);
            }
        }
        let absorbed = &self.vertices[absorbed.index()];
        1 + absorbed.parents.len() + absorbed.watches.len() / 8
    }

    /// Whether the node now stands for its signature. If another does, the two are merged.
    fn enter_signature(&mut self, node: Node) -> bool {
        let Some((op, args)) = &self.vertices[node.index()].application else { return false };
        let signature = (*op, args.iter().map(|&arg| self.root(arg)).collect());
        if let Some(&other) = self.signatures.get(&signature) {
            self.unmerged.push((node, other, None));
            return false;
        }
        if !self.level_starts.is_empty() {
            self.undo.push(Undo::Signature(signature.clone()));
        }
        self.signatures.insert(signature, node);
        true
    }

    fn set_roots(&mut self, ring: Node, root: Node) {
        let mut member = ring;
        loop {
            self.vertices[member.index()].root = root;
            member = self.vertices[member.index()].next;
            if member == ring {
                break;
            }
        }
    }

    /// Joins two rings, or parts them again.
    fn swap_rings(&mut self, a: Node, b: Node) {
        let after_a = self.vertices[a.index()].next;
        self.vertices[a.index()].next = std::mem::replace(&mut self.vertices[b.index()].next, after_a);
    }

    fn make_proof_root(&mut self, mut node: Node) {
        let mut reversed = None;
        while let Some((next, justification)) = std::mem::replace(&mut self.vertices[node.index()].edge, reversed) {
            reversed = Some((node, justification));
            node = next;
        }
    }

    /// The watch's literal, and the negations of the literals that made its sides equal.
    pub fn explain(&self, watch: u32) -> Vec<Lit> {
        let Watch { left, right, lit } = self.watches[watch as usize];
        let mut lits = vec![lit];
        let mut explained = FxHashSet::default();
        let mut goals = vec![(left, right)];
        while let Some((left, right)) = goals.pop() {
            let (mut from_left, mut from_right) = (self.path_to_proof_root(left), self.path_to_proof_root(right));
            while !from_left.is_empty() && from_left.last() == from_right.last() {
                from_left.pop();
                from_right.pop();
            }
            for node in from_left.into_iter().chain(from_right).filter(|&node| explained.insert(node)) {
                match self.vertices[node.index()].edge.expect("the common ancestors are gone") {
                    (_, Some(cause)) => lits.push(!cause),
                    (other, None) => {
                        goals.extend(self.args(node).iter().copied().zip(self.args(other).iter().copied()))
                    }
                }
            }
        }
        lits
    }

    fn path_to_proof_root(&self, node: Node) -> SmallVec<[Node; 16]> {
        std::iter::successors(Some(node), |node| self.vertices[node.index()].edge.map(|(next, _)| next)).collect()
    }

    fn args(&self, node: Node) -> &[Node] {
        self.vertices[node.index()].application.as_ref().map_or(&[], |(_, args)| args)
    }

    /// The two sides, for a variable that stands for an equality.
    pub fn sides(&self, var: Var) -> Option<(Node, Node)> {
        let watch = self.watches[(*self.watch_of.get(var.lit(true).index())?)? as usize];
        Some((watch.left, watch.right))
    }

    pub fn open_level(&mut self) {
        self.level_starts.push(self.undo.len());
    }

    pub fn backtrack(&mut self, level: usize) {
        self.unmerged.clear();
        while self.undo.len() > self.level_starts[level] {
            match self.undo.pop().expect("longer than a level's start") {
                Undo::Signature(signature) => drop(self.signatures.remove(&signature)),
                Undo::Merge { absorbed, edge: (a, b), parents, watches } => {
                    let root = self.root(absorbed);
                    self.vertices[root.index()].size -= self.vertices[absorbed.index()].size;
                    self.vertices[root.index()].parents.truncate(parents);
                    self.vertices[root.index()].watches.truncate(watches);
                    self.swap_rings(absorbed, root);
                    self.set_roots(absorbed, absorbed);
                    // Later merges may have turned the edge round.
                    let points_to_b = self.vertices[a.index()].edge.is_some_and(|(next, _)| next == b);
                    self.vertices[if points_to_b { a } else { b }.index()].edge = None;
                }
            }
        }
        self.level_starts.truncate(level);
    }
}
