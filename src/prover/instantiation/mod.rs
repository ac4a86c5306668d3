//! Quantifier instantiation over the ground solver, with no triggers for the user to write.
//!
//! Each round takes a candidate model and adds instances that it does not already satisfy. Every term has a *generation*, one
//! more than the terms that its instance was made from, and a generation opens only when the earlier ones give nothing new.
//! So no matching loop can starve the other clauses.

mod domains;
mod generations;
mod matching;
mod quantified;
mod small_models;
mod triggers;
mod valuation;
mod witnesses;

pub use small_models::SmallModelSearch;

use super::ground::{Candidate, Solver, Tactic};
use super::prepared::Prepared;
use super::{Budget, Reason, Refutation};
use crate::logic::{Clause, Literal, Model, Proof, Rule, StepId, Term, Terms};
use generations::Generations;
use matching::{Match, Scope};
use quantified::Quantified;
use rustc_hash::{FxHashMap, FxHashSet};
use valuation::Valuation;

const INSTANCES_PER_ROUND: usize = 200;
/// How many rounds of lemmas about products may pass before the next generation opens anyway.
const PRODUCT_ROUNDS_PER_GENERATION: u32 = 6;

pub enum Finding {
    Refuted(Refutation),
    Model(Model),
    /// More steps would not help.
    Exhausted(Reason),
}

struct Instance {
    /// The position among the quantified clauses.
    clause: usize,
    /// By variable.
    values: Vec<Term>,
    literals: Clause,
}

/// It can be resumed after it has run out of steps.
pub struct Search<'a> {
    prepared: &'a Prepared<'a>,
    solver: Solver,
    quantified: Vec<Quantified>,
    /// Clauses that were derived elsewhere. In the solver, each of its steps has a tag, after those of the inputs.
    derived: Proof,
    /// Their tags come last.
    instances: Vec<Instance>,
    tried: FxHashSet<(usize, Vec<Term>)>,
    generations: Generations,
    /// The latest generation whose terms are matched.
    open_generation: u32,
    idle_rounds: u32,
    has_wrong_products: bool,
    wants_models: bool,
}

impl<'a> Search<'a> {
    pub fn new(terms: &mut Terms, prepared: &'a Prepared<'a>, budget: &mut Budget) -> Self {
        let mut solver = Solver::new();
        let is_ground = |terms: &Terms, clause: &Clause| clause.iter().all(|literal| terms.is_ground(literal.atom));
        let mut quantified = Vec::new();
        for (tag, input) in prepared.clauses.iter().enumerate() {
            budget.charge(20 * input.literals.len() as u64);
            if is_ground(terms, &input.literals) {
                solver.add_clause(terms, &input.literals, tag);
            }
        }
        for (tag, input) in prepared.clauses.iter().enumerate() {
            if !is_ground(terms, &input.literals) {
                quantified.push(Quantified::new(terms, &mut solver, tag, input, prepared.defined_by(input)));
            }
        }
        Self {
            prepared,
            solver,
            quantified,
            derived: Proof::default(),
            instances: Vec::new(),
            tried: FxHashSet::default(),
            generations: Generations::default(),
            open_generation: 0,
            idle_rounds: 0,
            has_wrong_products: false,
            wants_models: true,
        }
    }

    pub fn with_tactic(mut self, tactic: Tactic) -> Self {
        self.solver.adopt(tactic);
        if tactic.instantiates_early() {
            self.quantified
                .iter_mut()
                .flat_map(|clause| &mut clause.plans)
                .for_each(|plan| plan.delay = plan.delay.min(2));
        }
        self
    }

    /// For a caller that has no use for a model, which can be dear to check.
    pub fn for_proofs_only(self) -> Self {
        Self { wants_models: false, ..self }
    }

    /// Adds some conclusions of a proof from the problem's clauses, before the search starts.
    pub fn add_derived(&mut self, terms: &mut Terms, proof: Proof, conclusions: &[StepId]) {
        for &step in conclusions {
            self.solver.add_clause(terms, &proof.step(step).clause, self.prepared.clauses.len() + step.0 as usize);
        }
        self.derived = proof;
    }

    fn first_instance_tag(&self) -> usize {
        self.prepared.clauses.len() + self.derived.steps.len()
    }

    pub fn used_instances(&self) -> bool {
        !self.instances.is_empty()
    }

    /// What kept the search from an answer so far.
    pub fn obstacle(&self) -> Reason {
        if self.has_wrong_products { Reason::Nonlinear } else { Reason::Quantifiers }
    }

    pub fn run(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<Finding, Reason> {
        loop {
            budget.check_memory(self.solver.memory() + 300 * self.instances.len() + 120 * terms.count())?;
            let Some(candidate) = self.solver.propose(terms, budget)? else {
                return Ok(Finding::Refuted(self.prepared.refutation(self.proof())));
            };
            if self.solver.has_news() {
                // Repairing a candidate can take many rounds, and one instance may make them all needless.
                let (matches, _) = self.matches(terms, &candidate, Scope::Generation(self.open_generation), budget)?;
                self.add_instances(terms, matches, budget);
                continue;
            }
            self.has_wrong_products = !candidate.respects_products();
            if self.has_wrong_products {
                self.solver.refine_products(terms, &candidate, budget);
            }
            if let Some(finding) = self.instantiate(terms, &candidate, budget)? {
                return Ok(finding);
            }
        }
    }

    /// Opens generations until one has an instance against the candidate.
    fn instantiate(
        &mut self,
        terms: &mut Terms,
        candidate: &Candidate,
        budget: &mut Budget,
    ) -> Result<Option<Finding>, Reason> {
        let (mut matches, mut is_exhaustive) =
            self.matches(terms, candidate, Scope::Generation(self.open_generation), budget)?;
        if matches.is_empty() {
            let is_quiet = !self.solver.has_news();
            self.idle_rounds += 1;
            if self.wants_models
                && (is_quiet || self.idle_rounds.is_power_of_two())
                && let Some(model) = self.checked_model(terms, candidate, budget)
            {
                return Ok(Some(Finding::Model(model)));
            }
            if self.solver.has_news() && self.idle_rounds < PRODUCT_ROUNDS_PER_GENERATION << self.open_generation.min(8)
            {
                return Ok(None);
            }
            self.idle_rounds = 0;
        }
        while matches.is_empty() && !is_exhaustive {
            (matches, is_exhaustive) =
                self.matches(terms, candidate, Scope::Generation(self.open_generation + 1), budget)?;
            self.open_generation += 1;
        }
        if matches.is_empty() {
            matches = self.counterexamples(terms, candidate, false, budget);
        }
        let is_stuck = matches.is_empty() && !self.solver.has_news();
        self.add_instances(terms, matches, budget);
        Ok(is_stuck.then(|| Finding::Exhausted(self.obstacle())))
    }

    /// Also tells whether a later generation would find no more.
    fn matches(
        &mut self,
        terms: &mut Terms,
        candidate: &Candidate,
        scope: Scope,
        budget: &mut Budget,
    ) -> Result<(Vec<Match>, bool), Reason> {
        let open: Vec<_> =
            (0..self.quantified.len()).filter(|&at| self.solver.is_open(self.quantified[at].obligation)).collect();
        if open.is_empty() {
            return Ok((Vec::new(), true));
        }
        let valuation = Valuation::new(terms, &self.solver, candidate, &mut self.generations);
        budget.spend(4 * candidate.applications.len() as u64)?;
        let mut round = matching::Round::new(&valuation, &self.tried, scope);
        for position in open {
            round.match_clause(terms, position, &self.quantified[position], budget)?;
        }
        Ok(round.finish())
    }

    fn add_instances(&mut self, terms: &mut Terms, mut matches: Vec<Match>, budget: &mut Budget) {
        matches.sort_by_key(|found| (!found.is_conflict, found.generation));
        matches.truncate(INSTANCES_PER_ROUND + self.instances.len() / 4);
        for Match { clause, values, generation, .. } in matches {
            let quantified = &self.quantified[clause];
            let mut done = quantified.variables.iter().copied().zip(values.iter().copied()).collect();
            let instance =
                |literal: &Literal| Literal { atom: terms.normal_instance(literal.atom, &mut done), ..*literal };
            let literals: Clause = self.prepared.clauses[quantified.tag].literals.iter().map(instance).collect();
            budget.charge(20 * done.len() as u64);
            for &term in done.values().filter(|&&term| !self.solver.knows(term)) {
                self.generations.record(terms, term, generation + 1, quantified.is_definition);
            }
            self.solver.add_clause(terms, &literals, self.first_instance_tag() + self.instances.len());
            self.tried.insert((clause, values.clone()));
            self.instances.push(Instance { clause, values, literals });
        }
    }

    fn proof(&self) -> Proof {
        let inputs = &self.prepared.clauses;
        let mut cited = FxHashMap::default();
        let mut input = |proof: &mut Proof, tag: usize| {
            *cited.entry(tag).or_insert_with(|| proof.push(inputs[tag].literals.clone(), Rule::Input(tag), Vec::new()))
        };
        let mut proof = self.derived.clone();
        let last = proof.graft(self.solver.proof(), |proof, tag| {
            let Some(instance) = tag.checked_sub(self.first_instance_tag()).map(|number| &self.instances[number])
            else {
                return tag.checked_sub(inputs.len()).map_or_else(|| input(proof, tag), |step| StepId(step as u32));
            };
            let quantified = &self.quantified[instance.clause];
            let premise = input(proof, quantified.tag);
            let substitution = quantified.variables.iter().copied().zip(instance.values.iter().copied()).collect();
            proof.push(instance.literals.clone(), Rule::Instance(substitution), vec![premise])
        });
        last.filter(|_| !self.derived.steps.is_empty()).map(|last| proof.pruned(last)).unwrap_or(proof)
    }
}
