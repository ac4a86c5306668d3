//! Reasoning with equality: the rules of superposition and the lemmas of congruence closure.
//!
//! Atoms are Boolean terms here, variables are constants, and every operator is some function, so no arithmetic is used.

use super::replay::{Checked, Checker, require};
use crate::logic::{Clause, Instance, Literal, Op, Sort, Step, Term, Terms};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Most steps speak of the tops of their terms, which can be very deep. So deeper parts are looked at only on demand.
const FIRST_DEPTH: usize = 4;
const GROWTH_OF_DEPTH: usize = 4;

/// The nodes of the truth values, which are the two oldest terms.
const FALSE: usize = 0;
const TRUE: usize = 1;

impl Checker<'_> {
    pub fn congruence(&mut self, clause: &[Literal]) -> Checked {
        require(self.follows_by_equality(&[], clause)?, "it does not hold by the laws of equality")
    }

    pub fn inference(&mut self, premises: &[&Step], instances: &[Instance], clause: &[Literal]) -> Checked {
        require(premises.len() == instances.len(), "it does not have one instance for each premise")?;
        let instances =
            premises.iter().zip(instances).map(|(premise, values)| self.instantiated(&premise.clause, values));
        let instances = instances.collect::<Checked<Vec<_>>>()?;
        require(self.follows_by_equality(&instances, clause)?, "it does not follow from the instances of its premises")
    }

    fn follows_by_equality(&mut self, premises: &[Clause], clause: &[Literal]) -> Checked<bool> {
        let mut depth = FIRST_DEPTH;
        loop {
            let atoms = premises.iter().flatten().chain(clause).map(|literal| literal.atom);
            let (mut graph, is_whole) = Graph::new(&self.terms, atoms, depth);
            clause.iter().for_each(|&literal| graph.assume(!literal));
            while std::mem::take(&mut graph.has_changed) {
                self.spend(graph.nodes.len())?;
                graph.close(&self.terms);
                premises.iter().for_each(|premise| graph.propagate(premise));
                if graph.same(TRUE, FALSE) {
                    return Ok(true);
                }
            }
            if is_whole {
                return Ok(false);
            }
            depth *= GROWTH_OF_DEPTH;
        }
    }
}

struct Node {
    term: Term,
    /// Empty for a term whose inside is ignored.
    args: SmallVec<[usize; 4]>,
}

/// Terms in classes. The terms of one class are equal in every model of what was assumed.
struct Graph {
    /// Arguments before their terms.
    nodes: Vec<Node>,
    node_of: FxHashMap<Term, usize>,
    parents: Vec<usize>,
    has_changed: bool,
}

impl Graph {
    /// The terms down to this depth, and whether those are all.
    fn new(terms: &Terms, atoms: impl Iterator<Item = Term>, depth: usize) -> (Self, bool) {
        let mut node_of = FxHashMap::default();
        let (mut found, mut level): (Vec<Term>, Vec<Term>) = (Vec::new(), atoms.collect());
        level.extend([Term::FALSE, Term::TRUE]);
        for _ in 0..depth {
            level.retain(|&term| node_of.insert(term, 0).is_none());
            found.extend(&level);
            level = level.iter().flat_map(|&term| terms.args(term)).copied().collect();
        }
        let is_whole = level.iter().all(|term| node_of.contains_key(term));
        found.sort_unstable();
        node_of.extend(found.iter().copied().zip(0..));
        let node = |&term: &Term| {
            let args: Option<_> = terms.args(term).iter().map(|arg| node_of.get(arg).copied()).collect();
            Node { term, args: args.unwrap_or_default() }
        };
        let nodes = found.iter().map(node).collect();
        (Self { nodes, node_of, parents: (0..found.len()).collect(), has_changed: true }, is_whole)
    }

    fn class(&mut self, mut node: usize) -> usize {
        while self.parents[node] != node {
            self.parents[node] = self.parents[self.parents[node]];
            node = self.parents[node];
        }
        node
    }

    fn same(&mut self, left: usize, right: usize) -> bool {
        self.class(left) == self.class(right)
    }

    fn merge(&mut self, left: usize, right: usize) {
        let (left, right) = (self.class(left), self.class(right));
        self.parents[left.max(right)] = left.min(right);
        self.has_changed |= left != right;
    }

    fn truth(&mut self, node: usize) -> Option<bool> {
        [(TRUE, true), (FALSE, false)].into_iter().find(|&(value, _)| self.same(node, value)).map(|(_, truth)| truth)
    }

    fn set(&mut self, node: usize, truth: bool) {
        self.merge(node, if truth { TRUE } else { FALSE });
    }

    fn assume(&mut self, literal: Literal) {
        self.set(self.node_of[&literal.atom], literal.positive);
    }

    /// Assumes the last literal that is not false, if all those are the same.
    fn propagate(&mut self, clause: &[Literal]) {
        let mut last = None;
        for literal in clause {
            let class = self.class(self.node_of[&literal.atom]);
            let open = (class, literal.positive);
            if self.truth(class) != Some(!literal.positive) && *last.get_or_insert(open) != open {
                return;
            }
        }
        let (class, truth) = last.unwrap_or((FALSE, true));
        self.set(class, truth);
    }

    /// One pass of congruence over all terms.
    fn close(&mut self, terms: &Terms) {
        let mut signatures = FxHashMap::default();
        for node in 0..self.nodes.len() {
            let (op, mut args) = (terms.op(self.nodes[node].term), self.nodes[node].args.clone());
            if args.is_empty() {
                continue;
            }
            args.iter_mut().for_each(|arg| *arg = self.class(*arg));
            if let (Op::Eq, &[left, right]) = (op, &args[..]) {
                self.relate(node, left, right, terms.sort(self.nodes[left].term));
                args.sort_unstable();
            }
            let twin = *signatures.entry((op, args)).or_insert(node);
            self.merge(node, twin);
        }
    }

    /// What an equation and its sides say of each other. There are only two truth values, so any two tell the third.
    fn relate(&mut self, equation: usize, left: usize, right: usize, sort: Sort) {
        if self.truth(equation) == Some(true) {
            self.merge(left, right);
        }
        if self.same(left, right) {
            self.set(equation, true);
        }
        if sort == Sort::BOOL {
            for [a, b, third] in [[left, right, equation], [equation, left, right], [equation, right, left]] {
                if let (Some(a), Some(b)) = (self.truth(a), self.truth(b)) {
                    self.set(third, a == b);
                }
            }
        }
    }
}
