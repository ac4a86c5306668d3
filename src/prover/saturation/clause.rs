//! Literals, clauses and where they came from.
//!
//! A clause is in the indexes during one stretch of time at most, so that an index entry of a dead clause is stale for good.
//! A clause that returns does so as a copy.

use super::bank::{Bank, Id};
use super::split::{Assertion, Conditions};
use smallvec::SmallVec;

/// An equation or its negation. The atom `p` is the equation `p = true`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Lit {
    pub left: Id,
    pub right: Id,
    pub positive: bool,
    /// The left side is known to be the greater one.
    pub oriented: bool,
}

pub type Lits = SmallVec<[Lit; 4]>;

impl Lit {
    pub fn new(left: Id, right: Id, positive: bool) -> Self {
        Self { left, right, positive, oriented: false }
    }

    #[inline]
    pub fn is_atom(self) -> bool {
        self.right == Id::TRUE
    }

    #[inline]
    pub fn sides(self, flipped: bool) -> (Id, Id) {
        if flipped { (self.right, self.left) } else { (self.left, self.right) }
    }

    /// The values of `flipped` for which the first side may be the greater one.
    #[inline]
    pub fn directions(self) -> &'static [bool] {
        if self.oriented { &[false] } else { &[false, true] }
    }

    #[inline]
    pub fn map(self, mut change: impl FnMut(Id) -> Id) -> Self {
        Self::new(change(self.left), change(self.right), self.positive)
    }

    #[inline]
    pub fn has_atom_of(self, other: Self) -> bool {
        (self.left, self.right) == (other.left, other.right) || (self.left, self.right) == (other.right, other.left)
    }

    #[inline]
    pub fn size(self, bank: &Bank) -> u32 {
        bank.size(self.left).saturating_add(if self.is_atom() { 0 } else { bank.size(self.right) })
    }

    #[inline]
    pub fn is_ground(self, bank: &Bank) -> bool {
        bank.is_ground(self.left) && bank.is_ground(self.right)
    }

    pub fn for_each_variable(self, bank: &Bank, visit: &mut impl FnMut(Id)) {
        bank.for_each_variable(self.left, visit);
        bank.for_each_variable(self.right, visit);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ClauseId(pub u32);

/// One side of one literal of a clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub clause: ClauseId,
    pub index: u16,
    pub flipped: bool,
}

impl Place {
    pub fn new(clause: ClauseId, index: usize, flipped: bool) -> Self {
        Self { clause, index: index as u16, flipped }
    }
}

/// A subterm at a place.
#[derive(Clone, Copy, Debug)]
pub struct Occurrence {
    pub place: Place,
    pub term: Id,
    /// It occurs at no other place that is open to inferences, so the order may be checked at this one.
    pub is_unique: bool,
}

/// A generating inference, in enough detail to draw it again for the proof.
#[derive(Clone, Copy, Debug)]
pub enum Generation {
    /// From an atom, this is resolution.
    Superposition {
        from: Place,
        into: Occurrence,
    },
    EqualityResolution(Place),
    /// The first literal goes. On atoms, this is plain factoring.
    Factoring(Place, Place),
    /// An equation between variables, and a disequation.
    Extensionality(Place, Place),
    /// A summand with a positive coefficient, and one with a negative coefficient.
    Chaining(Occurrence, Occurrence),
    /// Two summands of one literal, which then add up or cancel.
    SummandFactoring(ClauseId, Id, Id),
}

#[derive(Clone, Copy, Debug)]
pub enum Axiom {
    Array,
    Extensionality,
    TwoBooleans,
    Trichotomy,
    Naming,
}

#[derive(Clone, Copy, Debug)]
pub enum Derivation {
    Input(u32),
    Axiom(Axiom),
    Component(Assertion),
    Generated(Generation),
    Copy(ClauseId),
    Renaming(ClauseId),
    Instance {
        parent: ClauseId,
        variable: Id,
        value: Id,
    },
    BooleanCase(ClauseId),
    Normalisation(ClauseId),
    /// The steps are a range of the rewriter's trace.
    Rewriting {
        parent: ClauseId,
        start: u32,
        end: u32,
    },
    SubsumptionResolution {
        parent: ClauseId,
        by: ClauseId,
        index: u16,
    },
}

/// What a clause hands down to those derived from it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Lineage {
    pub conditions: Conditions,
    /// The depth of generating inferences.
    pub age: u16,
    pub from_goal: bool,
    /// Whether an input clause is among its ancestors, and not theory axioms alone.
    pub from_input: bool,
}

/// A clause that is not stored yet.
pub struct Draft {
    pub lits: Lits,
    pub derivation: Derivation,
    pub lineage: Lineage,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// In no index and no queue.
    Idle,
    Passive,
    /// Passive, and in the indexes for simplification.
    Simplifying,
    /// In all indexes.
    Active,
    /// Redundant for as long as some assertions hold.
    Frozen,
}

pub struct Clause {
    start: u32,
    length: u32,
    pub derivation: Derivation,
    pub lineage: Lineage,
    /// Its literals that are open to inferences were chosen by selection, and need not be maximal.
    pub has_selection: bool,
}

#[derive(Default)]
pub struct Store {
    clauses: Vec<Clause>,
    states: Vec<State>,
    lits: Vec<Lit>,
}

impl Store {
    pub fn push(&mut self, draft: &Draft) -> ClauseId {
        let Draft { derivation, lineage, .. } = *draft;
        let (start, length) = (self.lits.len() as u32, draft.lits.len() as u32);
        self.clauses.push(Clause { start, length, derivation, lineage, has_selection: false });
        self.states.push(State::Idle);
        self.lits.extend_from_slice(&draft.lits);
        ClauseId(self.clauses.len() as u32 - 1)
    }

    /// Forgets this clause and all later ones, to which nothing may refer.
    pub fn truncate(&mut self, first: ClauseId) {
        self.lits.truncate(self[first].start as usize);
        self.clauses.truncate(first.0 as usize);
        self.states.truncate(first.0 as usize);
    }

    #[inline]
    pub fn lits(&self, id: ClauseId) -> &[Lit] {
        let clause = &self[id];
        &self.lits[clause.start as usize..(clause.start + clause.length) as usize]
    }

    #[inline]
    pub fn lit(&self, place: Place) -> Lit {
        self.lits[self[place.clause].start as usize + usize::from(place.index)]
    }

    /// The side at the place, and the other one.
    #[inline]
    pub fn sides(&self, place: Place) -> (Id, Id) {
        self.lit(place).sides(place.flipped)
    }

    #[inline]
    pub fn state(&self, id: ClauseId) -> State {
        self.states[id.0 as usize]
    }

    pub fn set_state(&mut self, id: ClauseId, state: State) {
        self.states[id.0 as usize] = state;
    }

    #[inline]
    pub fn is_indexed(&self, id: ClauseId) -> bool {
        matches!(self.state(id), State::Simplifying | State::Active)
    }

    pub fn set_selection(&mut self, id: ClauseId, has_selection: bool) {
        self.clauses[id.0 as usize].has_selection = has_selection;
    }

    /// A draft with the lineage of `parent`.
    pub fn child(&self, parent: ClauseId, lits: Lits, derivation: Derivation) -> Draft {
        Draft { lits, derivation, lineage: self[parent].lineage }
    }

    pub fn memory(&self) -> usize {
        size_of::<Clause>() * self.clauses.capacity() + size_of::<Lit>() * self.lits.capacity()
    }
}

impl std::ops::Index<ClauseId> for Store {
    type Output = Clause;

    #[inline]
    fn index(&self, id: ClauseId) -> &Clause {
        &self.clauses[id.0 as usize]
    }
}
