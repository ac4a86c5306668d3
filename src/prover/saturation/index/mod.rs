//! The indexes over the clauses that take part in inferences and simplifications.
//!
//! Nothing is ever removed from an index: entries of dead clauses are skipped, and all indexes are built anew once those prevail.

mod discrimination;
mod fingerprint;

pub use discrimination::DiscriminationTree;
pub use fingerprint::{FingerprintIndex, Retrieval};

use super::bank::{Bank, Id};
use super::clause::{ClauseId, Lit, Occurrence, Place, Store};
use super::matching::{Features, Matcher, Subsumption};
use smallvec::SmallVec;

/// Where a clause is open to generating inferences.
#[derive(Default)]
pub struct Sites {
    /// Sides of positive literals.
    pub from: SmallVec<[Place; 4]>,
    /// Distinct subterms that may be replaced.
    pub into: Vec<Occurrence>,
    /// Summands of inequalities, and whether their coefficient is positive.
    pub summands: Vec<(Occurrence, bool)>,
}

pub struct Indexes {
    pub from: FingerprintIndex<Place>,
    pub into: FingerprintIndex<Occurrence>,
    /// With negative coefficients, then with positive ones.
    pub summands: [FingerprintIndex<Occurrence>; 2],
    /// Every subterm of the simplifying clauses.
    subterms: FingerprintIndex<(ClauseId, Features)>,
    /// The unit clauses, and the others by their most telling literal.
    units: DiscriminationTree<(ClauseId, bool)>,
    keys: DiscriminationTree<(ClauseId, Features)>,
    candidates: Vec<ClauseId>,
    scratch: Vec<Id>,
}

impl Indexes {
    pub fn new(abstracts: bool) -> Self {
        Self {
            from: FingerprintIndex::new(abstracts),
            into: FingerprintIndex::new(abstracts),
            summands: [FingerprintIndex::new(abstracts), FingerprintIndex::new(abstracts)],
            subterms: FingerprintIndex::new(false),
            units: DiscriminationTree::default(),
            keys: DiscriminationTree::default(),
            candidates: Vec::new(),
            scratch: Vec::new(),
        }
    }

    pub fn memory(&self) -> usize {
        let generating =
            self.from.memory() + self.into.memory() + self.summands[0].memory() + self.summands[1].memory();
        generating + self.subterms.memory() + self.units.memory() + self.keys.memory()
    }

    pub fn add_sites(&mut self, bank: &Bank, store: &Store, sites: &Sites) {
        sites.from.iter().for_each(|&place| self.from.insert(bank, store.sides(place).0, place));
        sites.into.iter().for_each(|&occurrence| self.into.insert(bank, occurrence.term, occurrence));
        for &(occurrence, is_positive) in &sites.summands {
            self.summands[usize::from(is_positive)].insert(bank, occurrence.term, occurrence);
        }
    }

    pub fn add_simplifier(&mut self, bank: &Bank, id: ClauseId, lits: &[Lit]) {
        let features = Features::of(bank, lits);
        if let [unit] = lits {
            self.units.insert(bank, &[unit.left, unit.right], 1, (id, unit.positive));
            if !unit.is_atom() {
                self.units.insert(bank, &[unit.right, unit.left], 1, (id, unit.positive));
            }
        } else {
            let key = key_literal(bank, lits);
            self.keys.insert(bank, &[key.left, key.right], 1, (id, features));
            if !key.is_atom() && !key.oriented {
                self.keys.insert(bank, &[key.right, key.left], 1, (id, features));
            }
        }
        self.scratch.clear();
        for side in lits.iter().flat_map(|lit| [lit.left, lit.right]) {
            bank.walk(side, &mut |term| {
                self.scratch.extend((!term.is_truth_value()).then_some(term));
                true
            });
        }
        self.scratch.sort_unstable();
        self.scratch.dedup();
        self.scratch.iter().for_each(|&term| self.subterms.insert(bank, term, (id, features)));
    }

    /// A unit clause other than `except` whose atom generalises `left = right`, and its sign.
    pub fn unit(
        &mut self,
        bank: &mut Bank,
        store: &Store,
        sides: [Id; 2],
        except: ClauseId,
    ) -> Option<(ClauseId, bool)> {
        self.units.find(bank, &sides, 0, |bank, entries, _| {
            let fits = |id| bank.sort(store.lits(id)[0].left) == bank.sort(sides[0]);
            entries.iter().copied().find(|&(id, _)| id != except && store.is_indexed(id) && fits(id))
        })
    }

    /// A clause of several literals that subsumes this one, or else one that resolves a literal of it.
    pub fn subsumer(
        &mut self,
        bank: &mut Bank,
        store: &Store,
        matcher: &mut Matcher,
        lits: &[Lit],
    ) -> Option<(ClauseId, Subsumption)> {
        let features = Features::of(bank, lits);
        let mut resolver = None;
        for lit in lits {
            let subsumer = self.keys.find(bank, &[lit.left, lit.right], 0, |bank, entries, _| {
                bank.tick(1 + entries.len() / 2);
                let candidates = entries.iter().filter(|(id, own)| own.may_subsume(features) && store.is_indexed(*id));
                for &(id, _) in candidates {
                    match matcher.subsumption(bank, store.lits(id), lits) {
                        Some(Subsumption::Subsumes) => return Some((id, Subsumption::Subsumes)),
                        found => resolver = resolver.or(found.map(|resolves| (id, resolves))),
                    }
                }
                None
            });
            if subsumer.is_some() {
                return subsumer;
            }
        }
        resolver
    }

    /// The live clauses that hold an instance of `pattern` for which `accept` holds, and whose features pass `filter`.
    pub fn holders(
        &mut self,
        bank: &mut Bank,
        store: &Store,
        pattern: Id,
        mut accept: impl FnMut(&mut Bank, Id) -> bool,
        filter: impl Fn(Features) -> bool,
    ) -> Vec<ClauseId> {
        let mut lists = Vec::new();
        self.subterms.search(bank, pattern, Retrieval::Instances, |term, list| lists.push((term, list)));
        self.candidates.clear();
        for (term, list) in lists {
            let entries = self.subterms.entries(list);
            bank.tick(2 + entries.len() / 2);
            let mut passing =
                entries.iter().filter(|&&(id, features)| filter(features) && store.is_indexed(id)).peekable();
            if passing.peek().is_some() && accept(bank, term) {
                self.candidates.extend(passing.map(|&(id, _)| id));
            }
        }
        self.candidates.sort_unstable();
        self.candidates.dedup();
        self.candidates.clone()
    }
}

/// The literal with the fewest generalisations and instances, by a guess.
pub fn key_literal(bank: &Bank, lits: &[Lit]) -> Lit {
    let symbols = |lit: &Lit| {
        let variables = bank.variable_occurrences(lit.left) + bank.variable_occurrences(lit.right);
        let head =
            (!lit.left.is_variable()).then(|| std::cmp::Reverse(bank.signature[bank.head(lit.left)].occurrences));
        (lit.size(bank) - variables, head)
    };
    lits.iter().copied().max_by_key(symbols).expect("the empty clause is never indexed")
}
