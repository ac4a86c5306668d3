//! Splitting in the manner of AVATAR. A clause whose parts share no variables becomes a propositional clause over names for them,
//! and a model of those clauses says which parts the search may assume.
//!
//! Every clause in the search has all its conditions asserted, and every assertion is true in the model. Only as much of the model
//! is asserted as it takes to give each split clause whose conditions are asserted one asserted component.

mod components;
mod sets;
mod solver;

pub use components::{components, variant};
pub use sets::Conditions;

use super::clause::{ClauseId, Lineage, Lits};
use crate::logic::Term;
use rustc_hash::{FxHashMap, FxHashSet};
use sets::Sets;
use smallvec::SmallVec;
use solver::Solver;

/// A propositional literal. It stands for a ground literal, or, if positive, for a clause with variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Assertion(u32);

impl Assertion {
    fn new(variable: usize, is_positive: bool) -> Self {
        Self(2 * variable as u32 + u32::from(is_positive))
    }

    pub fn variable(self) -> usize {
        self.0 as usize / 2
    }

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 1
    }
}

impl std::ops::Not for Assertion {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Default)]
struct Component {
    /// That of the youngest clause that it is a part of; `None` while there is none.
    lineage: Option<Lineage>,
    is_asserted: bool,
    /// The indexed clauses that have it as a condition.
    dependents: Vec<ClauseId>,
    /// The clauses that are redundant while it is asserted.
    frozen: Vec<ClauseId>,
    /// The split clauses that are content until it is asserted or retracted.
    watchers: Vec<u32>,
}

pub struct Variable {
    /// What the positive assertion says.
    pub lits: Lits,
    /// Its atom in proofs and for the ground solver, once that was needed.
    atom: Option<Term>,
    components: [Component; 2],
}

pub type Parts = SmallVec<[Assertion; 4]>;

pub struct SplitClause {
    pub origin: ClauseId,
    conditions: Conditions,
    pub parts: Parts,
}

pub struct Splitter {
    pub sets: Sets,
    pub solver: Solver,
    pub variables: Vec<Variable>,
    pub clauses: Vec<SplitClause>,
    names: FxHashMap<Lits, usize>,
    seen: FxHashSet<(Conditions, Parts)>,
    model: Vec<bool>,
    /// The model may break a clause.
    is_stale: bool,
    /// Split clauses that watch nothing yet.
    unwatched: Vec<u32>,
}

impl Splitter {
    pub fn new(with_theories: bool) -> Self {
        Self {
            sets: Sets::default(),
            solver: Solver::new(with_theories),
            variables: Vec::new(),
            clauses: Vec::new(),
            names: FxHashMap::default(),
            seen: FxHashSet::default(),
            model: Vec::new(),
            is_stale: false,
            unwatched: Vec::new(),
        }
    }

    pub fn memory(&self) -> usize {
        self.sets.memory() + self.solver.memory() + 600 * self.variables.len() + 160 * self.clauses.len()
    }

    fn component(&mut self, assertion: Assertion) -> &mut Component {
        &mut self.variables[assertion.variable()].components[usize::from(assertion.is_positive())]
    }

    fn is_asserted(&self, assertion: Assertion) -> bool {
        self.variables[assertion.variable()].components[usize::from(assertion.is_positive())].is_asserted
    }

    fn is_true(&self, assertion: Assertion) -> bool {
        self.model[assertion.variable()] == assertion.is_positive()
    }

    #[inline]
    pub fn holds(&self, conditions: Conditions) -> bool {
        conditions == Conditions::NONE || self.sets.members(conditions).iter().all(|&member| self.is_asserted(member))
    }

    /// Notes an indexed clause, which must go when one of its conditions does.
    pub fn depend(&mut self, id: ClauseId, conditions: Conditions) {
        for index in 0..self.sets.members(conditions).len() {
            self.component(self.sets.members(conditions)[index]).dependents.push(id);
        }
    }

    /// Notes a clause that is redundant under the conditions `by`, and says whether it may have to come back.
    #[inline]
    pub fn freeze(&mut self, id: ClauseId, own: Conditions, by: Conditions) -> bool {
        let mut is_frozen = false;
        for index in 0..if own == by { 0 } else { self.sets.members(by).len() } {
            let assertion = self.sets.members(by)[index];
            if !self.sets.members(own).contains(&assertion) {
                self.component(assertion).frozen.push(id);
                is_frozen = true;
            }
        }
        is_frozen
    }

    /// Lets the split clause watch an assertion that keeps it content, and gives that one if it has yet to be made.
    fn watch(&mut self, index: u32) -> Option<Assertion> {
        let clause = &self.clauses[index as usize];
        let asserted = clause.parts.iter().find(|&&part| self.is_asserted(part));
        let content = asserted.or_else(|| self.sets.members(clause.conditions).iter().find(|&&a| !self.is_asserted(a)));
        let is_content = content.is_some();
        let watched = *content.or_else(|| clause.parts.iter().find(|&&part| self.is_true(part)))?;
        self.component(watched).watchers.push(index);
        (!is_content).then_some(watched)
    }

    fn set_asserted(&mut self, assertion: Assertion, is_asserted: bool) {
        let component = self.component(assertion);
        component.is_asserted = is_asserted;
        let watchers = std::mem::take(&mut component.watchers);
        self.unwatched.extend(watchers);
    }
}
