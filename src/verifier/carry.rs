//! Proves a goal that holds all along a run of conditionals, as if it were asserted after every few of them.
//!
//! Each stage is a small problem, whatever the goal speaks of. Going back from the goal, the stages end where one is not proved;
//! there the formula must follow from the path so far. A model of any of these problems means nothing.

use super::conditions::{Conditions, conjecture};
use super::decide::{Prover, STEPS_PER_INPUT};
use super::decision::Evidence;
use super::prefix::PrefixBuilder;
use crate::encode::{Owner, Step};
use crate::logic::{Input, Role, Term, Terms};
use std::ops::Range;

/// Fewer conditionals than this are no trouble for one search.
const LONG_RUN: usize = 6;
const CONDITIONALS_PER_STAGE: usize = 2;
/// Every stage may use so many items from before the first conditional, where the inputs are described.
const OPENING_ITEMS: usize = 8;

/// The goal as it would read at an earlier point of its path.
struct Stop {
    /// How many items come before it.
    position: usize,
    formula: Term,
}

struct Route {
    /// Frozen.
    terms: Terms,
    owner: Owner,
    items: Vec<Input>,
    /// In the order of the path. The last one is the goal.
    stops: Vec<Stop>,
}

impl Route {
    fn new(conditions: &Conditions, check: usize) -> Option<Self> {
        let (paths, check) = (&conditions.encoding.paths, &conditions.checks()[check]);
        let steps = std::iter::successors(paths.split_last(check.path), |&(before, _)| paths.split_last(before));
        let conditionals =
            steps.filter(|&(_, step)| matches!(paths.step(step), Step::Conditional { binding: Some(_), .. }));
        let mut points: Vec<_> = conditionals.map(|(before, _)| before).collect();
        if points.len() < LONG_RUN {
            return None;
        }
        points.reverse();
        let (mut terms, mut builder) = (conditions.terms.clone(), PrefixBuilder::new(paths));
        let goal = terms.and(&check.conjuncts.iter().map(|conjunct| conjunct.formula).collect::<Vec<_>>());
        let mut stops = Vec::new();
        for point in points.into_iter().step_by(CONDITIONALS_PER_STAGE).chain([check.path]) {
            let tip = builder.go_to(&mut terms, point);
            let formula = builder.lower(&mut terms, goal);
            // A goal with definitions of its own would take the items off the one path.
            if builder.tip() != tip {
                return None;
            }
            stops.push(Stop { position: tip.map_or(0, |last| last + 1), formula });
        }
        terms.freeze();
        let items = builder.finish().items.into_iter().map(|item| item.input).collect();
        Some(Self { terms, owner: check.owner, items, stops })
    }
}

impl Prover<'_> {
    pub(super) fn carry(&mut self, check: usize) -> Option<Evidence> {
        let route = Route::new(self.conditions, check)?;
        let (mut evidence, mut reached) = (self.no_evidence_yet(), None);
        for pair in route.stops.windows(2).rev() {
            let [from, to] = pair else { unreachable!("a window has two stops") };
            let Some(stage) = self.stage(&route, from.position..to.position, Some(from.formula), to.formula) else {
                break;
            };
            (evidence, reached) = (evidence.and(stage), Some(from));
        }
        let reached = reached?;
        let start = self.stage(&route, 0..reached.position, None, reached.formula)?;
        Some(evidence.and(start))
    }

    fn stage(&mut self, route: &Route, items: Range<usize>, premise: Option<Term>, goal: Term) -> Option<Evidence> {
        let opening = items.start.min(route.stops[0].position).min(OPENING_ITEMS);
        let mut inputs = [&route.items[..opening], &route.items[items]].concat();
        inputs.extend(premise.map(|formula| Input { name: "carried".into(), role: Role::Hypothesis, formula }));
        inputs.push(conjecture(goal));
        let steps = STEPS_PER_INPUT * inputs.len() as u64;
        let mut terms = route.terms.clone();
        let posed = self.conditions.pose(&terms, route.owner, inputs);
        self.solve(&mut terms, &posed, steps).evidence()
    }
}
