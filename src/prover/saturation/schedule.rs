//! Which strategies are tried on a task, in which order, and for how long.
//!
//! The tables favour strategies that differ: most problems that any strategy solves are easy for some strategy.

use super::Task;
use super::queues::*;
use super::strategy::{Precedence, Queue, Selection, Simplification, Sine, Splitting, Strategy, TermOrder, Weights};
use {Precedence::*, Selection::*, Simplification::*, Splitting::*, Weights::*};

/// With more clauses than this, axiom selection goes first.
const MANY_CLAUSES: usize = 2_000;

/// Complete, and with no preprocessing, so that its saturated sets are easy to read.
pub const PLAIN: Strategy = with(kbo(Rarity, Uniform), MaximalComplex, MIXED, WhenGiven, Active);

/// The strategies that take turns on the check of a program, the best one first. Later states are rewritten to earlier ones.
pub const FOR_PROGRAMS: [Strategy; 2] = [
    with(kbo(Declaration, Uniform), MaximalComplex, BALANCED, WhenGiven, Active),
    with(kbo(Declaration, Uniform), AnySpecific, SUPPORTED, WhenGiven, Active),
];

const WITH_EQUALITY: &[(Strategy, u64)] = &[
    (PLAIN, 25),
    (with(layered(Arity, Uniform), Lookahead, BALANCED, WhenDerived, Active).unfold().extend(), 35),
    (with(kbo(RarityGoalFirst, Uniform), AnyLookahead, SUPPORTED, WhenDerived, Active).unfold().name(), 30),
    (with(kbo(RarityNamesLast, Uniform), Unconcluded, MIXED_GROUND, WhenGiven, Units).unfold(), 30),
    (
        with(kbo(RarityConstantsLast, Uniform), Lookahead, UNITS_FIRST, Never, PassiveUnits)
            .sine(20, 3)
            .unfold()
            .name(),
        25,
    ),
    (with(kbo(RarityConstantsLast, RareFunctions), Complex, MIXED, Never, Units).unfold().name(), 25),
    (with(kbo(RarityGoalFirst, Uniform), AnyLookahead, CONCRETE, WhenDerived, Active).unfold().name(), 20),
    (with(layered(RarityNamesLast, Uniform), Specific, LIGHT, WhenDerived, All).unfold(), 20),
    (with(path(Rarity), Largest, GOAL_GENERAL, Never, PassiveUnits).unfold(), 15),
    (with(kbo(UnaryFirst, ByRarity), Smallest, SMALL_MAXIMA, WhenGiven, Units).unfold(), 15),
    (with(kbo(Rarity, Uniform), AnySpecific, GOAL_SYMBOLS, WhenGiven, Active).sine(12, 2).unfold().name().extend(), 15),
    (with(layered(InverseArity, Uniform), MaximalComplex, GENERAL, WhenGiven, All).sine(50, 2).unfold(), 15),
    (with(kbo(RarityConstantsLast, Uniform), MaximalComplex, LIGHT, Never, PassiveUnits).unfold().name().join(), 20),
    (
        with(layered(Rarity, Uniform), AnyLookahead, SUPPORTED, WhenDerived, PassiveUnits)
            .sine(15, 4)
            .unfold()
            .extend(),
        15,
    ),
    (with(layered(Frequency, ByArity), Maximal, OLD, WhenDerived, Active).extend(), 10),
];

const WITHOUT_EQUALITY: &[(Strategy, u64)] = &[
    (PLAIN, 30),
    (with(layered(Rarity, Uniform), Lookahead, LIGHT, WhenDerived, Active).unfold(), 60),
    (with(kbo(Arity, Uniform), AnyLookahead, SUPPORTED, WhenGiven, Active).unfold(), 40),
    (with(kbo(Rarity, Uniform), Smallest, UNITS_FIRST, WhenGiven, PassiveUnits).unfold(), 35),
    (with(layered(RarityNamesLast, Uniform), Maximal, BALANCED, WhenDerived, All).unfold(), 30),
    (with(kbo(RarityConstantsLast, Uniform), AnySpecific, GOAL_GENERAL, Never, Active).unfold(), 35),
    (with(kbo(Rarity, Uniform), Largest, GENERAL, Never, Active).unfold(), 35),
    (with(layered(Frequency, Uniform), Unconcluded, OLD, WhenDerived, Active).unfold(), 20),
    (with(layered(Rarity, Uniform), Maximal, LIGHT, Never, Active).unfold(), 15),
    (with(path(RarityNamesLast), MaximalComplex, MIXED_GROUND, WhenDerived, Active).sine(15, 4).unfold(), 15),
];

const UNIT_EQUATIONS: &[(Strategy, u64)] = &[
    (PLAIN, 25),
    (with(kbo(RarityConstantsLast, Uniform), Maximal, LIGHTEST, Never, Units).name(), 45),
    (with(path(Arity), Maximal, GENERAL, Never, PassiveUnits).unfold().join(), 25),
    (with(kbo(Arity, ByArity), Maximal, SUPPORTED, Never, Units), 35),
    (with(kbo(RarityConstantsLast, Uniform), Maximal, LIGHT, Never, All), 35),
    (with(kbo(Frequency, Uniform), Maximal, SMALL_MAXIMA, Never, Units).name().join(), 40),
    (with(kbo(InverseArity, ByPrecedence), Maximal, CONCRETE, Never, Units), 25),
    (with(path(Arity), Maximal, GOAL_GENERAL, Never, Units).unfold(), 20),
    (with(kbo(UnaryFirst, Uniform), Maximal, GENERAL, Never, Units).unfold().join(), 30),
    (with(kbo(Rarity, RareFunctions), Maximal, GOAL_SYMBOLS, Never, Units).name().join(), 30),
    (with(path(UnaryFirst), Maximal, SMALL_MAXIMA, Never, Units).name().join(), 20),
];

const WITH_ARITHMETIC: &[(Strategy, u64)] = &[
    (PLAIN, 50),
    (FOR_PROGRAMS[0], 40),
    (with(kbo(RarityNamesLast, Uniform), Unconcluded, MIXED_GROUND, WhenGiven, Active).sine(20, 3).unfold(), 40),
    (with(layered(Arity, Uniform), Lookahead, BALANCED, WhenDerived, Active).unfold().extend(), 40),
    (with(kbo(Rarity, Uniform), AnySpecific, SUPPORTED, WhenGiven, Active).sine(15, 4), 30),
    (FOR_PROGRAMS[1], 20),
];

const FOR_MANY_CLAUSES: &[(Strategy, u64)] = &[
    (with(kbo(Rarity, Uniform), MaximalComplex, MIXED, WhenGiven, Active).sine(12, 2).unfold(), 15),
    (with(layered(Arity, Uniform), Lookahead, BALANCED, WhenDerived, Active).sine(15, 4).unfold(), 25),
    (with(kbo(RarityGoalFirst, Uniform), AnyLookahead, SUPPORTED, WhenDerived, Active).sine(30, 1).unfold(), 20),
    (with(kbo(RarityNamesLast, Uniform), Unconcluded, MIXED_GROUND, WhenGiven, Units).sine(12, 99).unfold(), 20),
];

/// Strategies, each with its number of shares of the steps. A table has some 300 shares.
pub fn schedule(task: &Task) -> Vec<(Strategy, u64)> {
    let table = match task {
        Task { has_arithmetic: true, .. } => WITH_ARITHMETIC,
        Task { has_equality: false, .. } => WITHOUT_EQUALITY,
        Task { is_unit: true, .. } => UNIT_EQUATIONS,
        _ => WITH_EQUALITY,
    };
    [if task.has_goal && task.clauses.len() > MANY_CLAUSES { FOR_MANY_CLAUSES } else { &[] }, table].concat()
}

#[cfg(test)]
pub fn strategies() -> impl Iterator<Item = Strategy> {
    [WITH_EQUALITY, WITHOUT_EQUALITY, UNIT_EQUATIONS, FOR_MANY_CLAUSES]
        .concat()
        .into_iter()
        .map(|(strategy, _)| strategy)
}

type Ranking = (TermOrder, Precedence, Weights);

const fn kbo(precedence: Precedence, weights: Weights) -> Ranking {
    (TermOrder::KnuthBendix, precedence, weights)
}

const fn layered(precedence: Precedence, weights: Weights) -> Ranking {
    (TermOrder::LayeredKnuthBendix, precedence, weights)
}

const fn path(precedence: Precedence) -> Ranking {
    (TermOrder::Path, precedence, Uniform)
}

const fn with(
    (order, precedence, weights): Ranking,
    selection: Selection,
    queues: &'static [Queue],
    splitting: Splitting,
    simplification: Simplification,
) -> Strategy {
    Strategy {
        order,
        precedence,
        weights,
        selection,
        queues,
        splitting,
        simplification,
        sine: None,
        unfolds_definitions: false,
        names_goal_terms: false,
        guesses_extensionality: false,
        joins_ground_instances: false,
    }
}

impl Strategy {
    const fn sine(self, tolerance_tenths: u32, depth: u32) -> Self {
        Self { sine: Some(Sine { tolerance_tenths, depth }), ..self }
    }

    const fn unfold(self) -> Self {
        Self { unfolds_definitions: true, ..self }
    }

    const fn name(self) -> Self {
        Self { names_goal_terms: true, ..self }
    }

    const fn extend(self) -> Self {
        Self { guesses_extensionality: true, ..self }
    }

    const fn join(self) -> Self {
        Self { joins_ground_instances: true, ..self }
    }
}
