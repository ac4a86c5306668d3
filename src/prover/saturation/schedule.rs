//! Which strategies are tried on a task, in which order, and for how long.

use super::Task;
use super::queues;
use super::strategy::{Precedence, Selection, Simplification, Splitting, Strategy, TermOrder, Weights};

pub const PLAIN: Strategy = Strategy {
    order: TermOrder::KnuthBendix,
    precedence: Precedence::Rarity,
    weights: Weights::Uniform,
    selection: Selection::MaximalComplex,
    queues: queues::MIXED,
    splitting: Splitting::WhenGiven,
    simplification: Simplification::Active,
    sine: None,
    unfolds_definitions: false,
    names_goal_terms: false,
    guesses_extensionality: false,
    joins_ground_instances: false,
};

/// Strategies, each with its share of the steps.
pub fn schedule(task: &Task) -> Vec<(Strategy, u64)> {
    if task.has_arithmetic {
        return vec![(PROGRAM, 100)];
    }
    vec![(PLAIN, 100)]
}

const PROGRAM: Strategy = Strategy { precedence: Precedence::Declaration, queues: queues::BALANCED, ..PLAIN };

/// The strategies that take turns on the check of a program, the best one first.
pub const FOR_PROGRAMS: [Strategy; 2] =
    [PROGRAM, Strategy { selection: Selection::AnySpecific, queues: queues::SUPPORTED, ..PROGRAM }];

#[cfg(test)]
pub fn strategies() -> impl Iterator<Item = Strategy> {
    FOR_PROGRAMS.into_iter()
}
