//! The sets of clause queues that the schedules choose from.

use super::strategy::{Costs, Preference, Queue, Weighting};

const fn queue(turns: u32, preference: Preference, weighting: Weighting) -> Queue {
    Queue { turns, preference, weighting }
}

const fn costs(
    variable: u8,
    symbol: u8,
    goal_symbol: u8,
    [greater_side, largest_literal, positive]: [u8; 3],
) -> Weighting {
    Weighting::Symbols(Costs { variable, symbol, goal_symbol, greater_side, largest_literal, positive })
}

const SIZE: Weighting = costs(4, 4, 4, [4, 4, 4]);
const FEW_SYMBOLS: Weighting = costs(2, 4, 4, [4, 4, 4]);
const FEW_VARIABLES: Weighting = costs(8, 4, 4, [4, 4, 4]);
const ORDERED: Weighting = costs(4, 6, 6, [8, 6, 8]);
const NEAR_GOAL: Weighting = costs(10, 10, 5, [6, 6, 4]);
const NEARER_GOAL: Weighting = costs(10, 10, 1, [6, 6, 6]);
const GENERAL_NEAR_GOAL: Weighting = costs(4, 10, 5, [4, 4, 4]);

use Preference::{FromGoal, Ground, Negative, None, Unit};
use Weighting::{Age, Arrival};

pub const BALANCED: &[Queue] = &[queue(1, None, SIZE), queue(1, None, Age)];
pub const LIGHT: &[Queue] = &[queue(5, None, SIZE), queue(1, None, Age)];
pub const LIGHTEST: &[Queue] = &[queue(20, None, SIZE), queue(1, None, Arrival)];
pub const OLD: &[Queue] = &[queue(1, None, NEAR_GOAL), queue(4, None, Age)];
pub const GENERAL: &[Queue] = &[queue(10, None, FEW_SYMBOLS), queue(1, None, Arrival)];
pub const CONCRETE: &[Queue] = &[queue(6, None, FEW_VARIABLES), queue(2, Ground, SIZE), queue(1, None, Age)];
pub const SMALL_MAXIMA: &[Queue] = &[queue(8, None, ORDERED), queue(2, Negative, FEW_SYMBOLS), queue(1, None, Arrival)];
pub const GOAL_SYMBOLS: &[Queue] = &[queue(10, None, NEARER_GOAL), queue(1, None, Arrival)];
pub const GOAL_GENERAL: &[Queue] = &[queue(8, None, GENERAL_NEAR_GOAL), queue(1, FromGoal, Age)];
pub const SUPPORTED: &[Queue] =
    &[queue(4, FromGoal, SIZE), queue(1, FromGoal, Age), queue(1, None, Age), queue(1, None, SIZE)];
pub const UNITS_FIRST: &[Queue] = &[queue(4, Unit, NEAR_GOAL), queue(3, None, FEW_SYMBOLS), queue(1, None, Age)];
pub const MIXED: &[Queue] = &[
    queue(1, FromGoal, NEAR_GOAL),
    queue(4, None, NEARER_GOAL),
    queue(1, None, Arrival),
    queue(1, None, NEAR_GOAL),
    queue(4, FromGoal, ORDERED),
];
pub const MIXED_GROUND: &[Queue] =
    &[queue(4, Ground, NEAR_GOAL), queue(6, None, NEARER_GOAL), queue(3, Negative, ORDERED), queue(2, None, Age)];
