//! Each index, and subsumption, against a naive search.

use super::Fixture;
use crate::prover::saturation::bank::{Bank, Id};
use crate::prover::saturation::clause::{ClauseId, Derivation, Draft, Lineage, Lit, Lits, State, Store};
use crate::prover::saturation::index::{DiscriminationTree, FingerprintIndex, Indexes, Retrieval};
use crate::prover::saturation::matching::{Features, Matcher, Subsumption, instantiate};
use crate::prover::saturation::schedule::PLAIN;
use crate::prover::saturation::unify::Unifier;

fn generalises(bank: &Bank, pairs: &[(Id, Id)]) -> bool {
    let mut matcher = Matcher::default();
    pairs.iter().all(|&(pattern, term)| matcher.matches(bank, pattern, term))
}

/// Tries every one-to-one map of literals, both ways round.
fn subsumes(bank: &Bank, general: &[Lit], special: &[Lit], pairs: &[(Id, Id)]) -> bool {
    let Some((lit, rest)) = general.split_first() else { return generalises(bank, pairs) };
    (0..special.len()).any(|index| {
        let (target, others) = (special[index], [&special[..index], &special[index + 1..]].concat());
        let fits = |flipped| {
            let (left, right) = target.sides(flipped);
            subsumes(bank, rest, &others, &[pairs, &[(lit.left, left), (lit.right, right)]].concat())
        };
        (target.positive, target.is_atom()) == (lit.positive, lit.is_atom()) && (fits(false) || fits(true))
    })
}

fn resolves(bank: &Bank, general: &[Lit], special: &[Lit], index: usize) -> bool {
    let mut flipped = special.to_vec();
    flipped[index].positive ^= true;
    subsumes(bank, general, &flipped, &[])
}

/// A clause that `general` subsumes or resolves more often than a random one.
fn near_instance(fixture: &mut Fixture, general: &[Lit]) -> Lits {
    let (mut special, substitution) = (fixture.clause(1, 1), fixture.substitution());
    for lit in general {
        let instance = lit.map(|side| instantiate(&mut fixture.bank, side, &substitution));
        special.push(Lit { positive: lit.positive != (fixture.source.random.below(3) == 0), ..instance });
    }
    special
}

#[test]
fn the_discrimination_tree_finds_exactly_the_newer_generalisations() {
    let mut fixture = Fixture::new(&PLAIN);
    let stored: Vec<_> = (0..150).map(|_| fixture.term(2)).collect();
    let mut tree = DiscriminationTree::default();
    (1..).zip(&stored).for_each(|(date, &term)| tree.insert(&fixture.bank, &[term], date, date));
    for since in 0..150 {
        let (query, mut found) = (fixture.term(3), Vec::new());
        tree.find(&mut fixture.bank, &[query], since, |_, dates, _| {
            found.extend(dates.iter().copied().filter(|&date| date > since));
            None::<()>
        });
        found.sort_unstable();
        let is_expected = |&date: &u32| generalises(&fixture.bank, &[(stored[date as usize - 1], query)]);
        assert_eq!(found, (since + 1..=150).filter(is_expected).collect::<Vec<_>>());
    }
}

#[test]
fn the_fingerprint_index_misses_nothing_and_filters() {
    let mut fixture = Fixture::new(&PLAIN);
    let stored: Vec<_> = (0..120).map(|_| fixture.term(3)).collect();
    let mut index = FingerprintIndex::new(false);
    stored.iter().enumerate().for_each(|(position, &term)| index.insert(&fixture.bank, term, position));
    let (mut true_hits, mut hits) = (0, 0);
    for retrieval in [Retrieval::Unifiable, Retrieval::Instances].repeat(80) {
        let (query, mut found) = (fixture.term(3), Vec::<usize>::new());
        index.search(&fixture.bank, query, retrieval, |_, list| found.extend(index.entries(list)));
        hits += found.len();
        for (position, &term) in stored.iter().enumerate() {
            let is_hit = match retrieval {
                Retrieval::Unifiable => Unifier::new(false).unify(&fixture.bank, (query, 0), (term, 1)),
                Retrieval::Instances => generalises(&fixture.bank, &[(query, term)]),
            };
            assert!(!is_hit || found.contains(&position));
            true_hits += usize::from(is_hit);
        }
    }
    assert!(10 * true_hits > 9 * hits);
}

#[test]
fn subsumption_and_its_features_agree_with_trying_every_map() {
    let mut fixture = Fixture::new(&PLAIN);
    for round in 0..1_500 {
        let general = fixture.clause(1 + round % 3, 1);
        let special = if round % 4 == 0 { fixture.clause(4, 1) } else { near_instance(&mut fixture, &general) };
        let bank = &fixture.bank;
        let found = Matcher::default().subsumption(bank, &general, &special);
        assert_eq!(found == Some(Subsumption::Subsumes), subsumes(bank, &general, &special, &[]));
        assert!(found.is_none() || Features::of(bank, &general).may_subsume(Features::of(bank, &special)));
        match found {
            Some(Subsumption::Resolves(index)) => assert!(resolves(bank, &general, &special, index)),
            Some(Subsumption::Subsumes) => {}
            None => assert!(!(0..special.len()).any(|index| resolves(bank, &general, &special, index))),
        }
    }
}

#[test]
fn the_clause_indexes_find_a_live_subsumer_whenever_there_is_one() {
    let mut fixture = Fixture::new(&PLAIN);
    let (mut store, mut indexes, mut matcher) = (Store::default(), Indexes::new(false), Matcher::default());
    for round in 0..40 {
        let lits = fixture.clause(2, 2);
        let id = store.push(&Draft { lits, derivation: Derivation::Input(0), lineage: Lineage::default() });
        indexes.add_simplifier(&fixture.bank, id, store.lits(id));
        store.set_state(id, if round % 4 == 0 { State::Idle } else { State::Active });
    }
    let live = || (0..40).map(ClauseId).filter(|&id| store.is_indexed(id));
    for round in 0..120 {
        let (query, pattern) = (near_instance(&mut fixture, store.lits(ClauseId(round % 40))), fixture.term(2));
        let bank = &mut fixture.bank;
        let found = indexes.subsumer(bank, &store, &mut matcher, &query).map(|(_, how)| how == Subsumption::Subsumes);
        let naive = live().filter_map(|id| matcher.subsumption(bank, store.lits(id), &query));
        assert_eq!(found, naive.map(|how| how == Subsumption::Subsumes).max());
        if !pattern.is_variable() {
            let holders =
                indexes.holders(bank, &store, pattern, |bank, term| generalises(bank, &[(pattern, term)]), |_| true);
            let holds = |&id: &ClauseId| {
                let mut holds = false;
                for side in store.lits(id).iter().flat_map(|lit| [lit.left, lit.right]) {
                    bank.walk(side, &mut |term| {
                        holds |= generalises(bank, &[(pattern, term)]);
                        true
                    });
                }
                holds
            };
            assert_eq!(holders, live().filter(holds).collect::<Vec<_>>());
        }
    }
}
