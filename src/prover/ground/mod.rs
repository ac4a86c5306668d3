//! The ground solver: clauses over equality, integers and arrays.
//!
//! During the search, congruence closure and the simplex method each check the literals on their own. A full assignment then
//! gives every term a value, and whatever those values break (integrality, congruence, an array axiom, a product) comes back as
//! a lemma. So the theories are combined through the model, and every lemma is a small clause that a checker can confirm.

mod arithmetic;
mod arrays;
mod candidate;
mod congruence;
mod division;
mod integers;
mod model;
mod nodes;
mod products;
mod relevance;
pub mod sat;
mod simplex;
#[cfg(test)]
mod tests;
mod theories;

pub use candidate::{Application, Candidate, Point};
pub use model::{Defaults, FAR_INDEX};
pub use products::Tactic;
pub use relevance::Obligation;

use super::{Budget, Reason};
use crate::logic::{Clause, Literal, Polynomial, Proof, Rule, Term, Terms};
use congruence::Node;
use nodes::Nodes;
use relevance::Demand;
use rustc_hash::{FxHashMap, FxHashSet};
use sat::{Entry, Lit, Log, Var};
use theories::{Label, Theories};

/// The tag of a clause that is only assumed, and so must not reach a proof.
pub const ASSUMED: usize = usize::MAX;
/// How often [`Solver::solve`] refines products before it leaves them undecided.
const PRODUCT_ROUNDS: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Satisfiable,
    /// The assignment is consistent but for some products.
    Undecided,
    Refuted,
}

pub struct Solver {
    sat: sat::Solver<Theories>,
    nodes: Nodes,
    /// The clauses that a model must satisfy; valid lemmas are not among them.
    demands: Vec<Demand>,
    /// Lemmas wait here while the assignment that called for them is still being read.
    pending: Vec<(Clause, Rule)>,
    lemmas: FxHashSet<Clause>,
    /// The array equalities that have a witness for their failure.
    extended: FxHashSet<Term>,
    /// By write and index: the read after the write, and the read before it unless the index is the one written.
    passed_reads: FxHashMap<(Node, Node), (Term, Option<Term>)>,
    /// The arrays and indices whose read has been passed into every branch.
    branched_reads: FxHashSet<(Node, Node)>,
    /// What the equations of the last candidate imply about its products.
    derived_equations: Vec<Polynomial>,
    /// The atoms that branching made.
    branches: FxHashSet<Var>,
    product_rounds: usize,
    tactic: Tactic,
    refutation: Option<Entry>,
}

impl Default for Solver {
    fn default() -> Self {
        Self::new()
    }
}

impl Solver {
    pub fn new() -> Self {
        let mut sat = sat::Solver::new(Theories::default(), Log::recording());
        Self {
            nodes: Nodes::new(&mut sat),
            sat,
            demands: Vec::new(),
            pending: Vec::new(),
            lemmas: FxHashSet::default(),
            extended: FxHashSet::default(),
            passed_reads: FxHashMap::default(),
            branched_reads: FxHashSet::default(),
            derived_equations: Vec::new(),
            branches: FxHashSet::default(),
            product_rounds: 0,
            tactic: Tactic::default(),
            refutation: None,
        }
    }

    pub fn adopt(&mut self, tactic: Tactic) {
        self.tactic = tactic;
        self.sat.theory.avoids_equalities = tactic.is_algebraic;
    }

    /// In a proof, the clause appears as `Rule::Input(tag)`.
    pub fn add_clause(&mut self, terms: &mut Terms, clause: &[Literal], tag: usize) {
        self.assert(terms, clause.to_vec(), Rule::Input(tag));
    }

    pub fn solve(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<Status, Reason> {
        for _ in 0..PRODUCT_ROUNDS {
            let Some(candidate) = self.search(terms, budget)? else { return Ok(Status::Refuted) };
            if candidate.respects_products() {
                return Ok(Status::Satisfiable);
            }
            if !self.refine_products(terms, &candidate, budget) {
                return Ok(Status::Undecided);
            }
        }
        Ok(if self.search(terms, budget)?.is_some() { Status::Undecided } else { Status::Refuted })
    }

    /// Values that satisfy the clauses if each product is taken for an unknown of its own, or `None` if the clauses are refuted.
    pub fn search(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<Option<Candidate>, Reason> {
        loop {
            let candidate = self.propose(terms, budget)?;
            if candidate.is_none() || !self.has_news() {
                return Ok(candidate);
            }
        }
    }

    /// One round of [`Self::search`]. The candidate contradicts itself if the solver then has news.
    pub fn propose(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<Option<Candidate>, Reason> {
        loop {
            while !self.pending.is_empty() {
                for (clause, rule) in std::mem::take(&mut self.pending) {
                    budget.charge(20 * clause.len() as u64);
                    self.assert(terms, clause, rule);
                }
            }
            budget.check_memory(self.memory())?;
            if let sat::Status::Unsatisfiable(entry) = self.sat.solve(budget)? {
                self.refutation = Some(entry);
                return Ok(None);
            }
            if self.branch_on_fraction(terms, budget) {
                continue;
            }
            self.separate_unequal_sides(terms);
            return Ok(Some(self.candidate(terms, budget)));
        }
    }

    /// Whether lemmas wait for the next search.
    pub fn has_news(&self) -> bool {
        !self.pending.is_empty()
    }

    /// The atom's value in the last assignment, until a clause is added.
    pub fn value(&self, atom: Term) -> Option<bool> {
        let lit = self.nodes.known_lit(atom)?;
        self.sat.trail().is_assigned(lit.var()).then(|| self.sat.trail().is_true(lit))
    }

    /// An estimate in bytes.
    pub fn memory(&self) -> usize {
        self.sat.memory()
            + self.sat.theory.arithmetic.simplex.memory()
            + 600 * self.nodes.count()
            + 100 * self.lemmas.len()
    }

    /// The refutation that was found; empty if there is none.
    pub fn proof(&self) -> Proof {
        let literals = |lits: &[Lit]| lits.iter().map(|&lit| self.nodes.literal(lit)).collect();
        let given = |lits: &[Lit], label: &Label| match label {
            Label::Stated(clause, rule) => (clause.clone(), rule.clone()),
            Label::Explained(rule) => (literals(lits), rule.clone()),
        };
        self.refutation.map(|last| self.sat.log().proof(last, literals, given)).unwrap_or_default()
    }

    /// Queues a valid clause, unless it is known already.
    fn add_lemma(&mut self, clause: Clause, rule: Rule) -> bool {
        let is_new = self.lemmas.insert(clause.clone());
        if is_new {
            self.pending.push((clause, rule));
        }
        is_new
    }

    fn assert(&mut self, terms: &mut Terms, clause: Clause, rule: Rule) {
        self.sat.backtrack(0);
        let lits: Vec<Lit> = clause.iter().map(|&literal| self.lit(terms, literal)).collect();
        // These lemmas bring in terms that no other clause would make relevant.
        let is_demanded = matches!(rule, Rule::Input(_) | Rule::Division | Rule::Extensionality);
        self.sat.add_clause(&lits, Label::Stated(clause, rule));
        if is_demanded {
            self.demands.push(Demand { lits, otherwise: Vec::new() });
        }
    }
}
