//! The laws of the orders and of unification.

use super::Fixture;
use crate::prover::saturation::bank::Id;
use crate::prover::saturation::matching::{Matcher, instantiate};
use crate::prover::saturation::order::Order;
use crate::prover::saturation::schedule::PLAIN;
use crate::prover::saturation::strategy::{Strategy, Weights};
use crate::prover::saturation::unify::Unifier;

fn orders() -> impl Iterator<Item = (Fixture, Order)> {
    let kinds =
        [(Weights::Uniform, false), (Weights::ByRarity, false), (Weights::ByArity, false), (Weights::Uniform, true)];
    kinds.into_iter().map(|(weights, is_path_order)| {
        (Fixture::new(&Strategy { weights, ..PLAIN }), Order { is_path_order, predicates_first: is_path_order })
    })
}

#[test]
fn each_order_is_a_simplification_order_that_is_total_on_ground_terms() {
    for (mut fixture, order) in orders() {
        for _ in 0..1_500 {
            let ([s, t, u], substitution) = ([3, 2, 2].map(|depth| fixture.term(depth)), fixture.substitution());
            let bank = &mut fixture.bank;
            assert!(s == t || !bank.contains(s, t) || order.greater(bank, s, t));
            assert!(!bank.is_ground(s) || !bank.is_ground(t) || order.compare(bank, s, t).is_some());
            let [s_instance, t_instance] = [s, t].map(|term| instantiate(bank, term, &substitution));
            assert!(!order.greater(bank, s, t_instance) || order.may_exceed_instance(bank, s, t, &substitution));
            if order.greater(bank, s, t) {
                assert!(!order.greater(bank, t, s));
                assert!(!order.greater(bank, t, u) || order.greater(bank, s, u));
                assert!(order.greater(bank, s_instance, t_instance));
                let [around_s, around_t] = [s, t].map(|term| instantiate(bank, u, &[term; 3]));
                assert!(bank.is_ground(u) || order.greater(bank, around_s, around_t));
            }
        }
    }
}

#[test]
fn the_order_on_literals_is_stable_and_total_on_ground_ones() {
    for (mut fixture, order) in orders() {
        for _ in 0..1_000 {
            let (lits, substitution) = (fixture.clause(2, 1), fixture.substitution());
            let bank = &mut fixture.bank;
            let [a, b] = [0, 1].map(|index| lits[index].map(|side| instantiate(bank, side, &substitution)));
            let (above, below) = (order.literal_greater(bank, a, b), order.literal_greater(bank, b, a));
            assert!(!order.literal_greater(bank, lits[0], lits[1]) || (above && !below));
            let are_same = a.has_atom_of(b) && a.positive == b.positive;
            assert!(!a.is_ground(bank) || !b.is_ground(bank) || are_same || above != below);
        }
    }
}

#[test]
fn a_unifier_unifies_and_is_most_general() {
    let mut fixture = Fixture::new(&PLAIN);
    let (mut unifier, mut matcher, mut unified) = (Unifier::new(false), Matcher::default(), 0);
    for round in 0..6_000 {
        let (s, t, scope) = (fixture.term(2), fixture.term(2), round as u8 % 2);
        let substitutions: [[Id; 3]; 2] = [fixture.substitution(), fixture.substitution()];
        let bank = &mut fixture.bank;
        let common = instantiate(bank, s, &substitutions[0]);
        let is_common = common == instantiate(bank, t, &substitutions[usize::from(scope)]);
        unifier.reset();
        if unifier.unify(bank, (s, 0), (t, scope)) {
            let general = unifier.apply(bank, (s, 0));
            assert_eq!(general, unifier.apply(bank, (t, scope)));
            matcher.reset();
            assert!(!is_common || matcher.matches(bank, general, common));
            unified += usize::from(is_common);
        } else {
            assert!(!is_common);
        }
    }
    assert!(unified > 200);
}
