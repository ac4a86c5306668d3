//! The segments of indices on which a body holds in every state.
//!
//! A state contributes a few of its points, and a set of indices is one mask of those points for each state.

use super::{Guess, Guesser};
use crate::logic::{Op, Polynomial, Quantifier, Term};
use crate::verifier::infer::estimate::State;
use crate::verifier::infer::formula::{compare, shifted};
use crate::verifier::infer::tidy::{junction, negate};
use rustc_hash::FxHashSet;

const MOST_STATES: usize = 120;
const MOST_STATES_FOR_PAIRS: usize = 60;
const MOST_LIMITS: usize = 30;
const MOST_SEGMENTS_FOR_PAIRS: usize = 70;
const MOST_FACTS_PER_BODY: usize = 8;
/// For a segment that lies within a dearer one on which the body holds too.
const COST_OF_PART: u32 = 4;

/// For a segment that often ends before it starts.
const COST_OF_REVERSAL: u32 = 3;
const COST_OF_AN_OPEN_END: u32 = 2;
/// "Often" is in more than one state of this many, and "seldom" is in at most one of that many.
const OFTEN: usize = 6;
const SELDOM: usize = 12;
/// A fact is believed once this many states have had several indices in its segment.
const FEWEST_WITNESSES: usize = 3;

type Mask = u16;

/// From `low` up to but not including `high`; `None` is no limit.
struct Segment {
    low: Option<Term>,
    high: Option<Term>,
    cost: u32,
    masks: Vec<Mask>,
}

struct Row<'a> {
    state: &'a State,
    /// One for each bit of a mask.
    points: Vec<i64>,
    /// The value of each limit.
    limits: Vec<i64>,
}

struct Grid<'a> {
    rows: Vec<Row<'a>>,
    /// The cheapest first. No two have the same masks.
    segments: Vec<Segment>,
}

impl Segment {
    /// `low` and `high` are positions among the limits.
    fn between(low: Option<usize>, high: Option<usize>, limits: &[(Term, u32)], rows: &[Row]) -> Self {
        let within = |Row { points, limits, .. }: &Row| {
            mask(points, |at| low.is_none_or(|low| limits[low] <= at) && high.is_none_or(|high| at < limits[high]))
        };
        let is_reversed = |row: &&Row| low.zip(high).is_some_and(|(low, high)| row.limits[low] > row.limits[high]);
        let doubt = if OFTEN * rows.iter().filter(is_reversed).count() > rows.len() { COST_OF_REVERSAL } else { 0 };
        let cost = |end: Option<usize>| end.map_or(COST_OF_AN_OPEN_END, |end| limits[end].1);
        Self {
            low: low.map(|at| limits[at].0),
            high: high.map(|at| limits[at].0),
            cost: doubt + cost(low) + cost(high),
            masks: rows.iter().map(within).collect(),
        }
    }

    fn avoids(&self, masks: &[Mask]) -> bool {
        self.masks.iter().zip(masks).all(|(own, other)| own & other == 0)
    }

    fn lies_within(&self, other: &Segment) -> bool {
        self.masks.iter().zip(&other.masks).all(|(own, other)| own & !other == 0)
    }
}

fn mask(points: &[i64], mut includes: impl FnMut(i64) -> bool) -> Mask {
    points.iter().enumerate().fold(0, |mask, (bit, &point)| mask | Mask::from(includes(point)) << bit)
}

/// Drops each list of segments that lies within one that costs no more, and prices the rest.
fn widest<const N: usize>(mut valid: Vec<[&Segment; N]>) -> Vec<([&Segment; N], u32)> {
    let cost = |segments: &[&Segment; N]| segments.iter().map(|segment| segment.cost).sum::<u32>();
    let size = |segments: &[&Segment; N]| -> u64 {
        let count = |segment: &&Segment| segment.masks.iter().map(|mask| u64::from(mask.count_ones())).sum::<u64>();
        segments.iter().map(count).product()
    };
    valid.sort_by_cached_key(|segments| std::cmp::Reverse(size(segments)));
    let mut kept: Vec<([&Segment; N], u32)> = Vec::new();
    for segments in valid {
        let covers = |wider: &&[&Segment; N]| segments.iter().zip(*wider).all(|(own, other)| own.lies_within(other));
        match kept.iter().map(|(wider, _)| wider).filter(covers).map(cost).min() {
            Some(least) if least <= cost(&segments) => {}
            wider => kept.push((segments, cost(&segments) + wider.map_or(0, |_| COST_OF_PART))),
        }
    }
    kept.sort_by_key(|(_, cost)| *cost);
    kept.truncate(MOST_FACTS_PER_BODY);
    kept
}

impl<'a> Guesser<'a> {
    /// For each condition, the facts that hold under it, and not without it.
    pub(super) fn segment_facts(&mut self, conditions: &[Term]) {
        if self.states.is_empty() || self.clues.positions.is_empty() {
            return;
        }
        let ([single, double], grid) = (self.bodies(), self.grid());
        let holds = |this: &mut Self, condition| -> Vec<_> {
            grid.rows.iter().map(|row| this.estimator.truth(this.terms, row.state, condition) == Some(true)).collect()
        };
        let cases: Vec<_> = conditions.iter().map(|&condition| (condition, holds(self, condition))).collect();
        for body in single {
            if !self.is_late() {
                self.single_facts(&grid, body, &cases);
            }
        }
        for body in double.into_iter().filter(|_| conditions == [Term::TRUE]) {
            if !self.is_late() {
                self.double_facts(&grid, body);
            }
        }
    }

    fn single_facts(&mut self, grid: &Grid, body: Guess, cases: &[(Term, Vec<bool>)]) {
        let is_unconditional = matches!(cases, [(Term::TRUE, _)]);
        let (mut broken, mut left) = (Vec::new(), grid.segments.iter().collect::<Vec<_>>());
        for (at, row) in grid.rows.iter().enumerate() {
            let Some(failures) = self.failures(row, 0, body.formula).filter(|_| !left.is_empty()) else { return };
            left.retain(|segment| !is_unconditional || segment.masks[at] & failures == 0);
            broken.push(failures);
        }
        for (condition, holds) in cases {
            let within: Vec<_> = broken.iter().zip(holds).map(|(&mask, &holds)| if holds { mask } else { 0 }).collect();
            let is_plural = |segment: &&Segment| {
                let witnesses =
                    segment.masks.iter().zip(holds).filter(|&(mask, &holds)| holds && mask.count_ones() > 1);
                witnesses.take(FEWEST_WITNESSES).count() == FEWEST_WITNESSES
            };
            let valid = left.iter().copied().filter(|segment| segment.avoids(&within)).filter(is_plural);
            for (segments, cost) in widest(valid.map(|segment| [segment]).collect()) {
                if *condition == Term::TRUE || !segments[0].avoids(&broken) {
                    let parts = [negate(self.terms, *condition), self.over(&segments, body.formula)];
                    let fact = junction(self.terms, Op::Or, &parts);
                    self.offer(fact, body.cost + cost);
                }
            }
        }
    }

    fn double_facts(&mut self, grid: &Grid, body: Guess) {
        let mut broken = Vec::new();
        for row in grid.rows.iter().take(MOST_STATES_FOR_PAIRS) {
            let by_point = row.points.iter().map(|&point| self.failures(row, point, body.formula));
            let Some(by_point) = by_point.collect::<Option<Vec<_>>>() else { return };
            broken.push(by_point);
        }
        let segments = &grid.segments[..grid.segments.len().min(MOST_SEGMENTS_FOR_PAIRS)];
        let mut valid = Vec::new();
        for second in segments {
            let united = |(by_point, within): (&Vec<Mask>, &Mask)| {
                (0..by_point.len()).filter(|bit| within >> bit & 1 == 1).fold(0, |all, bit| all | by_point[bit])
            };
            let excluded: Vec<_> = broken.iter().zip(&second.masks).map(united).collect();
            let meets = |first: &&Segment| first.masks.iter().zip(&second.masks).any(|(a, b)| *a != 0 && *b != 0);
            valid.extend(
                segments.iter().filter(|first| first.avoids(&excluded)).filter(meets).map(|first| [first, second]),
            );
        }
        for (segments, cost) in widest(valid) {
            let fact = self.over(&segments, body.formula);
            self.offer(fact, body.cost + cost);
        }
    }

    /// The values of the first binder at which the body is false, given one for the second.
    fn failures(&mut self, Row { state, points, .. }: &Row, second: i64, body: Term) -> Option<Mask> {
        let mut unknown = 0;
        let failures = mask(points, |point| {
            let at = [(self.binders[0], point), (self.binders[1], second)];
            let truth = self.estimator.truth_at(self.terms, state, &at, body);
            unknown += usize::from(truth.is_none());
            truth == Some(false)
        });
        (unknown < points.len() || state.model.is_some()).then_some(failures)
    }

    /// The body for all indices in the segments.
    fn over(&mut self, segments: &[&Segment], body: Term) -> Term {
        let mut literals = Vec::new();
        for (segment, binder) in segments.iter().zip(self.binders) {
            literals.extend(segment.low.map(|low| compare(self.terms, Op::Less, binder, low)));
            literals.extend(segment.high.map(|high| compare(self.terms, Op::LessEq, high, binder)));
        }
        literals.push(body);
        let clause = junction(self.terms, Op::Or, &literals);
        self.terms.quantify(Quantifier::Forall, &self.binders[..segments.len()], clause)
    }

    /// Where a segment may start or end, the cheapest first.
    fn limits(&mut self) -> Vec<(Term, u32)> {
        let counters = self.counters();
        let mut limits = vec![(self.terms.int(0), 0)];
        limits.extend(counters.iter().map(|&counter| (counter, 0)));
        limits.extend(counters.iter().map(|&counter| (shifted(self.terms, counter, 1), 1)));
        for &position in &self.clues.positions {
            limits.extend([(position, 1), (shifted(self.terms, position, 1), 2)]);
        }
        limits.push((self.terms.int(1), 2));
        for &counter in counters.iter().filter(|&&counter| self.clues.is_assigned(counter)) {
            limits.push((shifted(self.terms, counter, -1), 2));
            for &size in counters.iter().filter(|&&size| !self.clues.is_assigned(size)) {
                limits.push((Polynomial::difference(self.terms, size, counter).to_term(self.terms), 3));
            }
        }
        limits.sort_by_key(|(_, cost)| *cost);
        let mut seen = FxHashSet::default();
        limits.retain(|(limit, _)| seen.insert(*limit));
        limits.truncate(MOST_LIMITS);
        limits
    }

    fn grid(&mut self) -> Grid<'a> {
        let limits = self.limits();
        let row = |state: &'a State| {
            let value = |&(limit, _): &(Term, u32)| self.estimator.number(self.terms, state, limit);
            let values = limits.iter().map(value).collect::<Option<Vec<_>>>()?;
            Some(Row { state, points: points(state, &values), limits: values })
        };
        let rows: Vec<_> = scattered(self.states).filter_map(row).collect();
        let ends = || (0..limits.len()).map(Some).chain([None]);
        let pairs = ends().flat_map(|low| ends().map(move |high| (low, high)));
        let mut segments: Vec<_> = pairs.map(|(low, high)| Segment::between(low, high, &limits, &rows)).collect();
        segments.sort_by_key(|segment| segment.cost);
        let mut seen = FxHashSet::default();
        // What holds of a segment that seldom has two indices is little better than chance, so only the plainest of those stay.
        let is_common =
            |masks: &[Mask]| SELDOM * masks.iter().filter(|mask| mask.count_ones() > 1).count() > masks.len();
        let is_plain = |segment: &Segment| segment.cost == 0 && segment.masks.iter().any(|mask| mask.count_ones() > 1);
        segments
            .retain(|segment| (is_plain(segment) || is_common(&segment.masks)) && seen.insert(segment.masks.clone()));
        Grid { rows, segments }
    }
}

/// The latest states, which come from counterexamples, and then some from every run.
fn scattered(states: &[State]) -> impl Iterator<Item = &State> {
    const STRIDE: usize = 5;
    let (earlier, latest) = states.split_at(states.len().saturating_sub(MOST_STATES_FOR_PAIRS / 4));
    latest.iter().chain((0..STRIDE).flat_map(move |start| earlier.iter().skip(start).step_by(STRIDE))).take(MOST_STATES)
}

/// Those beside the limits, and then others of the state's own.
fn points(state: &State, limits: &[i64]) -> Vec<i64> {
    let beside = limits.iter().flat_map(|&limit| [limit.saturating_sub(1), limit]);
    let mut points = Vec::new();
    for point in beside.take(Mask::BITS as usize).chain(0..8).chain(state.points.iter().copied()) {
        if points.len() < Mask::BITS as usize && !points.contains(&point) {
            points.push(point);
        }
    }
    points
}
