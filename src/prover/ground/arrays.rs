//! Array lemmas on demand.
//!
//! A read is passed down through each write that its array equals. That is enough for a class with one write, whose value can
//! be defined from the array below. Where a class has several writes, or lies below itself, the arrays below are *tied*: their
//! reads are passed up as well, and they share one default.

use super::Solver;
use super::congruence::Node;
use super::relevance::Relevance;
use crate::logic::{Literal, Op, Polynomial, Rule, Sort, Term, Terms};
use crate::prover::Budget;
use rustc_hash::{FxHashMap, FxHashSet};

/// How many writes a new read is passed through after one that it seems to hit, since equal values are often an accident.
const LOOK_AHEAD: usize = 3;
/// For one read. Beyond this, it is passed on only along the path that the candidate takes.
const MAX_EAGER_LEMMAS: usize = 120;

/// The relevant writes, by class.
#[derive(Default)]
pub struct Arrays {
    pub writes_in: FxHashMap<Node, Vec<Node>>,
    writes_over: FxHashMap<Node, Vec<Node>>,
    pub tied: FxHashSet<Node>,
    families: FxHashMap<Node, Node>,
}

impl Arrays {
    /// One class for all those that writes connect.
    pub fn family(&self, class: Node) -> Node {
        self.families.get(&class).copied().unwrap_or(class)
    }
}

impl Solver {
    /// Also makes the reads relevant that known lemmas lead to.
    pub(super) fn check_arrays(&mut self, terms: &mut Terms, relevance: &mut Relevance, budget: &mut Budget) -> Arrays {
        let is = |solver: &Self, terms: &Terms, node: Node, op: Op| terms.op(solver.nodes.info(node).term) == op;
        let writes: Vec<_> = relevance.nodes.iter().copied().filter(|&node| is(self, terms, node, Op::Store)).collect();
        let arrays = self.classify(&writes);
        for &write in &writes {
            self.pass_read(terms, write, self.nodes.info(write).parts[1], relevance);
        }
        let mut visited = FxHashSet::default();
        let mut position = 0;
        while let Some(&read) = relevance.nodes.get(position).filter(|_| !writes.is_empty()) {
            position += 1;
            if !is(self, terms, read, Op::Select) {
                continue;
            }
            let (array, index) = (self.nodes.info(read).parts[0], self.nodes.info(read).parts[1]);
            self.pass_through_branches(terms, array, index, relevance, budget);
            let point = self.point(terms, index);
            let mut classes = vec![(self.class(array), LOOK_AHEAD)];
            while let Some((class, look_ahead)) =
                classes.pop().filter(|_| budget.spend(4).is_ok() || self.pending.is_empty())
            {
                if !visited.insert((class, point.clone())) {
                    continue;
                }
                let down = arrays.writes_in.get(&class).into_iter().flatten().map(|&write| (write, self.below(write)));
                let up = arrays.writes_over.get(&class).into_iter().flatten().map(|&write| (write, self.class(write)));
                let steps: Vec<_> = down.chain(up.filter(|(_, above)| arrays.tied.contains(above))).collect();
                for (write, next) in steps {
                    let hits = self.point(terms, self.nodes.info(write).parts[1]) == point;
                    let is_new = self.pass_read(terms, write, index, relevance);
                    if is_new && (look_ahead > 0 || !hits) {
                        classes.push((next, look_ahead - usize::from(hits)));
                    }
                }
            }
        }
        arrays
    }

    /// Passes a read down every way that the clauses might send it, so that the search need not stop on each path for lemmas.
    fn pass_through_branches(
        &mut self,
        terms: &mut Terms,
        array: Node,
        index: Node,
        relevance: &mut Relevance,
        budget: &mut Budget,
    ) {
        let at = self.nodes.info(index).term;
        let mut arrays = vec![array];
        let allowance = self.pending.len() + MAX_EAGER_LEMMAS;
        while let Some(array) = arrays.pop().filter(|_| self.pending.len() < allowance) {
            if !self.branched_reads.insert((array, index)) {
                continue;
            }
            budget.charge(4);
            let term = self.nodes.info(array).term;
            if terms.op(term) == Op::Store {
                if !self.passed_reads.contains_key(&(array, index)) && self.pass_read(terms, array, index, relevance) {
                    arrays.push(self.nodes.info(array).parts[0]);
                }
                continue;
            }
            for branch in self.nodes.branches.get(&array).cloned().unwrap_or_default() {
                let reads = [term, self.nodes.info(branch).term].map(|array| terms.make(Op::Select, &[array, at]));
                self.add_congruence(terms, reads[0], reads[1]);
                arrays.push(branch);
            }
        }
    }

    fn class(&self, node: Node) -> Node {
        self.sat.theory.congruence.root(node)
    }

    /// The class of the array that is written to.
    pub(super) fn below(&self, write: Node) -> Node {
        self.class(self.nodes.info(write).parts[0])
    }

    fn classify(&self, writes: &[Node]) -> Arrays {
        let mut arrays = Arrays::default();
        for &write in writes {
            arrays.writes_in.entry(self.class(write)).or_default().push(write);
            arrays.writes_over.entry(self.below(write)).or_default().push(write);
        }
        // Peel off, from the top, the classes that have one write and no tied class above them.
        let mut above: FxHashMap<Node, usize> =
            arrays.writes_over.iter().map(|(&class, over)| (class, over.len())).collect();
        arrays.tied = arrays.writes_in.keys().chain(above.keys()).copied().collect();
        let mut tops: Vec<_> = arrays.writes_in.keys().copied().filter(|class| !above.contains_key(class)).collect();
        while let Some(class) = tops.pop() {
            let own = arrays.writes_in.get(&class).map_or(&[][..], Vec::as_slice);
            if own.len() <= 1 {
                arrays.tied.remove(&class);
                let lower = own.iter().map(|&write| self.below(write));
                tops.extend(lower.filter(|lower| {
                    above.get_mut(lower).is_some_and(|count| std::mem::replace(count, *count - 1) == 1)
                }));
            }
        }
        for &write in writes {
            let (family, mut frontier) = (self.class(write), vec![self.class(write)]);
            while let Some(class) = frontier.pop() {
                if let std::collections::hash_map::Entry::Vacant(entry) = arrays.families.entry(class) {
                    entry.insert(family);
                    frontier.extend(arrays.writes_in.get(&class).into_iter().flatten().map(|&write| self.below(write)));
                    frontier
                        .extend(arrays.writes_over.get(&class).into_iter().flatten().map(|&write| self.class(write)));
                }
            }
        }
        arrays
    }

    /// Says what a read at `index` gives after the write. Whether that is news.
    fn pass_read(&mut self, terms: &mut Terms, write: Node, index: Node, relevance: &mut Relevance) -> bool {
        if let Some(&(after, before)) = self.passed_reads.get(&(write, index)) {
            let misses = self.point(terms, self.nodes.info(write).parts[1]) != self.point(terms, index);
            for node in [Some(after), before.filter(|_| misses)]
                .into_iter()
                .flatten()
                .filter_map(|read| self.nodes.known_node(read))
            {
                self.make_relevant(node, relevance);
            }
            return false;
        }
        let (written, at) = (self.nodes.info(write).term, self.nodes.info(index).term);
        let &[array, target, element] = terms.args(written) else { unreachable!("a write has three arguments") };
        let after = terms.make(Op::Select, &[written, at]);
        let same = Literal::holds(terms.equal(target, at));
        let known = always_equal(terms, target, at);
        if known != Some(false) {
            self.add_lemma(vec![!same, Literal::holds(terms.equal(after, element))], Rule::ReadOverWrite);
        }
        let before = (known != Some(true)).then(|| terms.make(Op::Select, &[array, at]));
        if let Some(before) = before {
            self.add_lemma(vec![same, Literal::holds(terms.equal(after, before))], Rule::ReadOverWrite);
        }
        self.passed_reads.insert((write, index), (after, before));
        before.is_some()
    }
}

/// Whether the terms are equal, if they differ by a constant.
fn always_equal(terms: &Terms, left: Term, right: Term) -> Option<bool> {
    match terms.sort(left) {
        Sort::INT => Polynomial::difference(terms, left, right).as_constant().map(|distance| distance.is_zero()),
        _ => (left == right).then_some(true),
    }
}
