//! The superposition prover: a given-clause loop over its own shared terms.
//!
//! Every inference between active clauses has been drawn, and its conclusion is fresh, passive, active or redundant.

mod arithmetic;
mod bank;
mod cases;
mod clause;
mod convert;
mod generate;
mod index;
mod infer;
mod joining;
mod load;
mod matching;
mod normal_form;
mod order;
mod passive;
mod permutations;
mod proof;
mod queues;
mod relevance;
mod rewrite;
mod saturated;
mod schedule;
mod select;
mod signature;
mod simplify;
mod split;
mod strategy;
mod task;
#[cfg(test)]
mod tests;
mod unify;

pub use schedule::{FOR_PROGRAMS, schedule};
pub use strategy::Strategy;
pub use task::Task;

use super::{Budget, Reason};
use crate::logic::{Clause, Proof, Terms};
use bank::{Bank, Id};
use clause::{ClauseId, Draft, Lit, Place, State, Store};
use convert::Converter;
use generate::Eligible;
use index::Indexes;
use matching::Matcher;
use normal_form::{Normal, Normaliser};
use order::Order;
use passive::Passive;
use permutations::Permutations;
use rewrite::Rewriter;
use rustc_hash::FxHashMap;
use signature::SortId;
use split::{Conditions, Splitter};
use std::collections::VecDeque;
use strategy::{Simplification, Splitting, TermOrder};
use unify::Unifier;

/// A larger clause is dropped, whatever the input is like.
const MAX_CLAUSE_SIZE: u32 = 20_000;
const TICKS_PER_STEP: u64 = 18;
/// The indexes are built anew when their dead clauses outnumber both the live ones and this.
const MAX_DEAD: usize = 200;

pub enum Verdict {
    Refuted(Proof),
    /// A complete strategy has drawn every inference.
    Saturated(Vec<Clause>),
    /// An incomplete one has.
    GaveUp,
}

pub struct Saturation {
    strategy: Strategy,
    order: Order,
    bank: Bank,
    store: Store,
    /// Conclusions that have yet to be simplified.
    fresh: VecDeque<Draft>,
    passive: Passive,
    /// The clauses that were indexed for inferences and for simplification, of which `dead` have left since.
    active: Vec<(ClauseId, Eligible)>,
    simplifying: Vec<ClauseId>,
    dead: usize,
    indexes: Indexes,
    rewriter: Rewriter,
    permutations: Permutations,
    /// By sort: constants that stand for variables, in ascending order.
    placeholders: FxHashMap<SortId, Vec<Id>>,
    /// The two kinds of premise of extensionality resolution.
    extensionalities: Vec<Place>,
    disequations: Vec<Place>,
    splitter: Splitter,
    unifier: Unifier,
    matcher: Matcher,
    converter: Converter,
    normaliser: Normaliser,
    normal_literals: FxHashMap<Lit, Normal<Lit>>,
    /// What was set aside before the search, and holds in some model of the rest: definitions, and inputs with pure predicates.
    definitions: Vec<ClauseId>,
    pure: Vec<usize>,
    max_size: u32,
    has_arithmetic: bool,
    has_boolean_terms: bool,
    /// Bool is an ordinary sort with the two-element axiom, instead of FOOL paramodulation.
    atoms_are_terms: bool,
    /// Running out of inferences would show that there is a model.
    is_complete: bool,
    has_started: bool,
    /// Something refers to the fresh clause in hand, so it stays stored even if it is redundant.
    is_referenced: bool,
    charged_ticks: u64,
}

impl Saturation {
    pub fn new(terms: &mut Terms, task: &Task, strategy: Strategy) -> Self {
        let has_theories = task.has_arithmetic || !task.arrays.is_empty();
        let mut selected = match strategy.sine.filter(|_| task.has_goal) {
            Some(sine) => relevance::select_axioms(terms, task, sine),
            None => (0..task.clauses.len()).collect(),
        };
        let removes_pure = strategy.unfolds_definitions && !task.has_boolean_terms;
        let pure = if removes_pure { relevance::remove_pure(terms, task, &mut selected) } else { Vec::new() };
        let signature = load::signature(terms, task, &selected, &strategy);
        if signature.sorts().len() > bank::MAX_SORTS {
            selected.clear();
        }
        let order = Order {
            is_path_order: strategy.order == TermOrder::Path,
            predicates_first: strategy.order != TermOrder::KnuthBendix && !task.has_boolean_terms,
        };
        let mut saturation = Self {
            strategy,
            order,
            is_complete: strategy.is_complete() && !has_theories && selected.len() + pure.len() == task.clauses.len(),
            bank: Bank::new(signature),
            store: Store::default(),
            fresh: VecDeque::new(),
            passive: Passive::new(strategy.queues),
            active: Vec::new(),
            simplifying: Vec::new(),
            dead: 0,
            indexes: Indexes::new(task.has_arithmetic),
            rewriter: Rewriter::new(order),
            permutations: Permutations::default(),
            placeholders: FxHashMap::default(),
            extensionalities: Vec::new(),
            disequations: Vec::new(),
            splitter: Splitter::new(task.has_arithmetic && (task.theory_axioms || task.arrays.is_empty())),
            unifier: Unifier::new(task.has_arithmetic),
            matcher: Matcher::default(),
            converter: Converter::default(),
            normaliser: Normaliser::default(),
            normal_literals: FxHashMap::default(),
            definitions: Vec::new(),
            pure,
            max_size: MAX_CLAUSE_SIZE,
            has_arithmetic: task.has_arithmetic,
            has_boolean_terms: task.has_boolean_terms,
            atoms_are_terms: task.has_boolean_terms && !task.fool_paramodulation,
            has_started: false,
            is_referenced: false,
            charged_ticks: 0,
        };
        saturation.load(terms, task, &selected);
        saturation
    }

    /// The given-clause loop. After an error other than `Memory` it can go on where it stopped.
    pub fn run(&mut self, terms: &mut Terms, task: &Task, budget: &mut Budget) -> Result<Verdict, Reason> {
        loop {
            self.pay(budget)?;
            if let Some(draft) = self.fresh.pop_front() {
                if let Some(empty) = self.absorb(terms, &draft) {
                    return Ok(Verdict::Refuted(self.proof(terms, task, Some(empty))));
                }
            } else if !self.follow_model(terms, budget)? {
                return Ok(Verdict::Refuted(self.proof(terms, task, None)));
            } else if self.fresh.is_empty() {
                self.has_started = true;
                self.tend_indexes(terms);
                budget.check_memory(self.memory())?;
                if self.bank.memory() > bank::MAX_BANK_BYTES {
                    return Err(Reason::Memory);
                }
                let Some(given) = self.passive.pop(&self.bank, &self.store) else {
                    return Ok(self.exhausted(terms, task));
                };
                if let Some(given) = self.prepare_given(terms, given) {
                    self.activate(terms, given);
                }
            }
        }
    }

    fn pay(&mut self, budget: &mut Budget) -> Result<(), Reason> {
        let steps = (self.bank.ticks() - self.charged_ticks) / TICKS_PER_STEP;
        self.charged_ticks += steps * TICKS_PER_STEP;
        budget.spend(steps)
    }

    /// Simplifies a fresh clause and lets it wait, or returns it if it is a refutation.
    fn absorb(&mut self, terms: &mut Terms, draft: &Draft) -> Option<ClauseId> {
        self.bank.tick(20);
        if !self.splitter.holds(draft.lineage.conditions) {
            return None;
        }
        let (first, trace) = (self.store.push(draft), self.rewriter.trace_length());
        self.is_referenced = false;
        let simplification = self.strategy.simplification;
        let splits = self.has_arithmetic || self.strategy.splitting == Splitting::WhenDerived;
        let simplified = self.simplify(terms, first, simplification != Simplification::Units);
        if simplified
            .is_some_and(|id| self.store.lits(id).is_empty() && self.store[id].lineage.conditions == Conditions::NONE)
        {
            return simplified;
        }
        let Some(id) = simplified.filter(|&id| !self.dissolve(terms, id, splits)) else {
            if !self.is_referenced {
                self.store.truncate(first);
                self.rewriter.forget_trace_from(trace);
            }
            return None;
        };
        self.store.set_state(id, State::Passive);
        self.passive.push(&self.bank, id, self.store.lits(id), self.store[id].lineage);
        let is_unit = self.store.lits(id).len() == 1;
        if !self.has_boolean_terms
            && (simplification == Simplification::All || simplification == Simplification::PassiveUnits && is_unit)
        {
            self.enlist(id);
        }
        None
    }

    /// Whether the clause gives way to instances of it, goes to the splitting solver, or is too large to keep.
    fn dissolve(&mut self, terms: &mut Terms, id: ClauseId, splits: bool) -> bool {
        let lits = self.store.lits(id);
        if self.is_oversized(id) && !lits.iter().all(|lit| splits && lit.is_ground(&self.bank)) {
            self.is_complete = false;
            return true;
        }
        if lits.is_empty() || self.is_oversized(id) {
            self.is_complete &= lits.is_empty();
            self.split(terms, id);
            return true;
        }
        self.resolve_variable(id)
            || (self.has_boolean_terms && self.expand_boolean_variable(id))
            || (self.has_arithmetic && self.eliminate_integer_variable(terms, id))
            || (splits && self.split(terms, id))
    }

    fn is_oversized(&self, id: ClauseId) -> bool {
        passive::size(&self.bank, self.store.lits(id)) > self.max_size
    }

    /// Brings the given clause up to date, and lets it simplify the others. `None` if nothing is left of it.
    fn prepare_given(&mut self, terms: &mut Terms, mut given: ClauseId) -> Option<ClauseId> {
        let splits = self.has_arithmetic || self.strategy.splitting != Splitting::Never;
        if self.store.state(given) == State::Simplifying {
            return (!(splits && self.split(terms, given))).then_some(given);
        }
        self.store.set_state(given, State::Idle);
        if !self.splitter.holds(self.store[given].lineage.conditions) {
            return None;
        }
        given = self.simplify(terms, given, true)?;
        if self.store.lits(given).is_empty() {
            self.fresh.push_back(self.store.child(given, Default::default(), clause::Derivation::Copy(given)));
            return None;
        }
        let has_cases = self.has_boolean_terms && !self.atoms_are_terms;
        if self.dissolve(terms, given, splits) || (has_cases && self.paramodulate_boolean(given)) {
            return None;
        }
        given = self.renumber(given);
        if self.strategy.joins_ground_instances && self.is_ground_joinable(terms, given) {
            return None;
        }
        self.enlist(given);
        Some(given)
    }

    fn tend_indexes(&mut self, terms: &Terms) {
        if self.dead <= MAX_DEAD.max(self.simplifying.len() / 2) {
            return;
        }
        self.dead = 0;
        self.simplifying.retain(|&id| self.store.is_indexed(id));
        self.active.retain(|&(id, _)| self.store.is_indexed(id));
        self.disequations.retain(|place| self.store.is_indexed(place.clause));
        self.rewriter.rebuild(&self.bank, &self.store);
        self.indexes = Indexes::new(self.has_arithmetic);
        for &id in &self.simplifying {
            self.indexes.add_simplifier(&self.bank, id, self.store.lits(id));
        }
        for (id, eligible) in &self.active {
            let sites = self.sites(terms, *id, eligible);
            self.indexes.add_sites(&self.bank, &self.store, &sites);
        }
    }

    /// An estimate in bytes.
    fn memory(&self) -> usize {
        let clauses = self.store.memory() + self.passive.memory() + size_of::<Draft>() * self.fresh.capacity();
        let arithmetic = self.converter.memory() + 300 * self.normal_literals.len();
        self.bank.memory()
            + clauses
            + self.indexes.memory()
            + self.rewriter.memory()
            + self.splitter.memory()
            + arithmetic
    }
}
