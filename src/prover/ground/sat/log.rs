//! Where each clause came from.

use super::Lit;
use crate::logic::{Clause, Proof, Rule};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Entry(u32);

pub enum Derivation<L> {
    Given(L),
    /// By unit propagation over these earlier entries.
    Learnt(Vec<Entry>),
}

pub struct Log<L> {
    recording: bool,
    entries: Vec<(Box<[Lit]>, Derivation<L>)>,
    bytes: usize,
}

impl<L> Log<L> {
    pub fn recording() -> Self {
        Self { recording: true, entries: Vec::new(), bytes: 0 }
    }

    /// For a search that wants models only.
    pub fn discarding() -> Self {
        Self { recording: false, ..Self::recording() }
    }

    pub fn get(&self, entry: Entry) -> (&[Lit], &Derivation<L>) {
        let (lits, derivation) = &self.entries[entry.0 as usize];
        (lits, derivation)
    }

    /// The entries that `last` rests on, itself included, oldest first.
    pub fn support(&self, last: Entry) -> Vec<Entry> {
        let mut needed = std::collections::BTreeSet::from([last]);
        let mut support = Vec::new();
        while let Some(entry) = needed.pop_last() {
            support.push(entry);
            if let (_, Derivation::Learnt(premises)) = self.get(entry) {
                needed.extend(premises);
            }
        }
        support.reverse();
        support
    }

    /// The derivation of `last`. `given` tells the clause and the rule of an entry that was not learnt.
    pub fn proof(
        &self,
        last: Entry,
        mut literals: impl FnMut(&[Lit]) -> Clause,
        given: impl Fn(&[Lit], &L) -> (Clause, Rule),
    ) -> Proof {
        let (mut proof, mut steps) = (Proof::default(), FxHashMap::default());
        for entry in self.support(last) {
            let ((clause, rule), premises) = match self.get(entry) {
                (lits, Derivation::Given(label)) => (given(lits, label), &[][..]),
                (lits, Derivation::Learnt(premises)) => ((literals(lits), Rule::Propagation), &premises[..]),
            };
            let step = proof.push(clause, rule, premises.iter().map(|premise| steps[premise]).collect());
            steps.insert(entry, step);
        }
        proof
    }

    pub(super) fn is_recording(&self) -> bool {
        self.recording
    }

    pub(super) fn push(&mut self, lits: &[Lit], derivation: Derivation<L>) -> Entry {
        let entry = Entry(self.entries.len() as u32);
        if self.recording {
            self.bytes += 96 + 4 * lits.len();
            self.bytes += match &derivation {
                Derivation::Given(_) => 16 * lits.len(),
                Derivation::Learnt(premises) => 4 * premises.capacity(),
            };
            self.entries.push((lits.into(), derivation));
        }
        entry
    }

    pub(super) fn memory(&self) -> usize {
        self.bytes
    }
}
