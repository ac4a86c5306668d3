//! Which terms matter under an assignment: those of one true literal of each clause. Only they need consistent values, and only
//! they are matched against quantifiers.

use super::Solver;
use super::congruence::Node;
use super::sat::Lit;
use crate::logic::{Literal, Term, Terms};

pub struct Demand {
    pub lits: Vec<Lit>,
    /// The terms that matter when no literal is true, which only the ground part of a quantified clause allows.
    pub otherwise: Vec<Node>,
}

/// A quantified clause, as far as the ground solver knows it.
#[derive(Clone, Copy)]
pub struct Obligation(usize);

pub struct Relevance {
    /// Parts come before the nodes that they are part of.
    pub nodes: Vec<Node>,
    has_node: Vec<bool>,
    pub lits: Vec<Lit>,
}

impl Relevance {
    pub fn contains(&self, node: Node) -> bool {
        self.has_node[node.index()]
    }
}

impl Solver {
    /// Announces a quantified clause by its ground literals, and the ground terms in its other literals.
    pub fn add_obligation(&mut self, terms: &mut Terms, literals: &[Literal], subterms: &[Term]) -> Obligation {
        self.sat.backtrack(0);
        let lits = literals.iter().map(|&literal| self.lit(terms, literal)).collect();
        let otherwise = subterms.iter().map(|&term| self.node(terms, term)).collect();
        self.demands.push(Demand { lits, otherwise });
        Obligation(self.demands.len() - 1)
    }

    /// Whether the last assignment leaves the clause to its quantified literals.
    pub fn is_open(&self, obligation: Obligation) -> bool {
        !self.demands[obligation.0].lits.iter().any(|&lit| self.sat.trail().is_true(lit))
    }

    pub(super) fn relevance(&self) -> Relevance {
        let trail = self.sat.trail();
        let mut relevance =
            Relevance { nodes: Vec::new(), has_node: vec![false; self.nodes.count()], lits: Vec::new() };
        let mut has_var = vec![false; self.nodes.atoms().len()];
        for demand in &self.demands {
            let true_lits = demand.lits.iter().filter(|&&lit| trail.is_true(lit));
            let cost = |lit: &&Lit| {
                let parts = &self.nodes.atoms()[lit.var().index()].parts;
                (!has_var[lit.var().index()], parts.iter().filter(|&&part| !relevance.contains(part)).count())
            };
            let parts = match true_lits.min_by_key(cost) {
                Some(lit) if std::mem::replace(&mut has_var[lit.var().index()], true) => continue,
                Some(&lit) => {
                    relevance.lits.push(lit);
                    &self.nodes.atoms()[lit.var().index()].parts[..]
                }
                None => &demand.otherwise,
            };
            parts.iter().for_each(|&part| self.make_relevant(part, &mut relevance));
        }
        relevance
    }

    pub(super) fn make_relevant(&self, node: Node, relevance: &mut Relevance) {
        if !std::mem::replace(&mut relevance.has_node[node.index()], true) {
            self.nodes.info(node).parts.iter().for_each(|&part| self.make_relevant(part, relevance));
            relevance.nodes.push(node);
        }
    }
}
