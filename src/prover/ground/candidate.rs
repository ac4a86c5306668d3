//! The values that a full assignment gives to the relevant terms, and the lemmas for values that contradict each other.

use super::Solver;
use super::arrays::Arrays;
use super::congruence::Node;
use super::nodes::{Kind, TRUE};
use super::relevance::Relevance;
use crate::logic::{Literal, Op, Origin, Rule, Sort, Term, Terms};
use crate::number::Integer;
use crate::prover::Budget;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::collections::hash_map::Entry;

/// A term's value. For an abstract sort or an array it is only the name of a class of equal terms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Point {
    Bool(bool),
    Int(Integer),
    Class(u32),
}

/// A symbol, an array operation or a division at some values.
pub struct Application {
    pub term: Term,
    pub args: SmallVec<[Point; 3]>,
    pub result: Point,
}

pub struct Candidate {
    /// One for each head and values of the arguments: that of the oldest term.
    pub applications: Vec<Application>,
    table: FxHashMap<(Op, SmallVec<[Point; 3]>), usize>,
    pub(super) relevance: Relevance,
    pub(super) arrays: Arrays,
    /// Whether a relevant product differs from the product of its factors.
    pub(super) has_wrong_product: bool,
}

impl Candidate {
    pub fn look_up(&self, op: Op, args: SmallVec<[Point; 3]>) -> Option<&Application> {
        self.table.get(&(op, args)).map(|&position| &self.applications[position])
    }

    /// The same for arrays that differ only by some writes.
    pub fn family(&self, array: &Point) -> Option<u32> {
        let Point::Class(class) = array else { return None };
        Some(self.arrays.family(Node(*class)).0)
    }

    pub fn respects_products(&self) -> bool {
        !self.has_wrong_product
    }
}

impl Solver {
    /// The candidate is consistent only if this queues no lemma.
    pub(super) fn candidate(&mut self, terms: &mut Terms, budget: &mut Budget) -> Candidate {
        let mut relevance = self.relevance();
        let arrays = self.check_arrays(terms, &mut relevance, budget);
        budget.charge((self.demands.len() / 2 + 3 * relevance.nodes.len()) as u64);
        let mut nodes = relevance.nodes.clone();
        nodes.sort_unstable();
        let has_wrong_product = nodes.iter().any(|&node| self.is_wrong_product(node));
        let table = FxHashMap::with_capacity_and_hasher(nodes.len(), Default::default());
        let mut candidate = Candidate { applications: Vec::new(), table, relevance, arrays, has_wrong_product };
        for node in nodes {
            let info = self.nodes.info(node);
            if !matches!(info.kind, Kind::Application) {
                continue;
            }
            let args: SmallVec<_> = info.parts.iter().map(|&part| self.point(terms, part)).collect();
            let application = Application { term: info.term, args: args.clone(), result: self.point(terms, node) };
            match candidate.table.entry((terms.op(info.term), args)) {
                Entry::Vacant(entry) => {
                    entry.insert(candidate.applications.len());
                    candidate.applications.push(application);
                }
                Entry::Occupied(entry) => {
                    let first = &candidate.applications[*entry.get()];
                    if first.result != application.result {
                        self.add_congruence(terms, first.term, application.term);
                    }
                }
            }
        }
        candidate
    }

    /// Equal arguments give equal results.
    pub(super) fn add_congruence(&mut self, terms: &mut Terms, left: Term, right: Term) -> bool {
        let pairs = terms.owned_args(left).into_iter().zip(terms.owned_args(right)).filter(|(a, b)| a != b);
        let mut clause: Vec<_> = pairs.map(|(a, b)| Literal::fails(terms.equal(a, b))).collect();
        clause.push(Literal::holds(terms.equal(left, right)));
        self.add_lemma(clause, Rule::Congruence)
    }

    pub(super) fn add_trichotomy(&mut self, terms: &mut Terms, equality: Term) {
        let &[left, right] = terms.args(equality) else { unreachable!("an equality has two sides") };
        let orders = [[left, right], [right, left]].map(|sides| Literal::holds(terms.make(Op::Less, &sides)));
        self.add_lemma(vec![Literal::holds(equality), orders[0], orders[1]], Rule::Trichotomy);
    }

    /// Gives each false equality of integers or arrays a reason to be false.
    pub(super) fn separate_unequal_sides(&mut self, terms: &mut Terms) {
        for position in 0..self.nodes.equalities.len() {
            let var = self.nodes.equalities[position];
            let Some((left, right)) =
                self.sat.theory.congruence.sides(var).filter(|_| self.sat.trail().is_true(var.lit(false)))
            else {
                continue;
            };
            let equal = self.nodes.literal(var.lit(true));
            let (left, right) = (self.nodes.info(left).term, self.nodes.info(right).term);
            if let Some((index, _)) = terms.array_parts(terms.sort(left)) {
                if self.extended.insert(equal.atom) {
                    let witness = terms.fresh_constant("diff", index, Origin::Skolem);

                    let reads = [left, right].map(|array| terms.make(Op::Select, &[array, witness]));
                    self.add_lemma(vec![equal, Literal::fails(terms.make(Op::Eq, &reads))], Rule::Extensionality);
                }
            } else if self.sat.theory.arithmetic.phase(var) == Some(true) {
                self.add_trichotomy(terms, equal.atom);
            }
        }
    }

    /// The value of a term that is relevant to the candidate, until the next search or clause.
    pub fn point_of(&self, terms: &Terms, candidate: &Candidate, term: Term) -> Option<Point> {
        self.nodes
            .known_node(term)
            .filter(|&node| candidate.relevance.contains(node))
            .map(|node| self.point(terms, node))
    }

    pub fn knows(&self, term: Term) -> bool {
        self.nodes.known_node(term).is_some()
    }

    pub(super) fn point(&self, terms: &Terms, node: Node) -> Point {
        let congruence = &self.sat.theory.congruence;
        match terms.sort(self.nodes.info(node).term) {
            Sort::INT => Point::Int(self.int_value(node)),
            Sort::BOOL => Point::Bool(congruence.root(node) == congruence.root(TRUE)),
            _ => Point::Class(congruence.root(node).0),
        }
    }

    /// Only after branching has made every value an integer.
    pub(super) fn int_value(&self, node: Node) -> Integer {
        let info = self.nodes.info(node);
        if let Kind::Linear(constant, coefficients) = &info.kind {
            let summands = coefficients.iter().zip(&info.parts);
            return summands
                .fold(constant.clone(), |sum, (coefficient, &part)| sum + self.int_value(part) * coefficient);
        }
        self.sat.theory.arithmetic.simplex.value(info.unknown.expect("an integer node")).floor()
    }

    pub(super) fn is_wrong_product(&self, node: Node) -> bool {
        let info = self.nodes.info(node);
        matches!(info.kind, Kind::Product)
            && self.int_value(node)
                != info.parts.iter().fold(Integer::ONE, |product, &part| product * self.int_value(part))
    }
}
