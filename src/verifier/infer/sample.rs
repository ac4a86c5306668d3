//! States at the heads of loops, from runs of the interpreter.

use super::estimate::State;
use super::inputs::{Dealer, Inputs};
use super::probes::{Probes, Slot};
use crate::interpret::{self, Event, Interpreter, Run, Stop};
use crate::lang::{CheckId, Expr, ExprKind, LoopId, ProcedureId, Program};
use crate::logic::{ArrayValue, Value};
use crate::number::Random;
use crate::source::Span;
use crate::verifier::retrace::program_value;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// After this many iterations, only a few of a run's states are kept.
const EARLY_ITERATIONS: usize = 8;
const STATES_PER_RUN: usize = 14;
const STATES_PER_LONG_RUN: usize = 100;
/// In steps.
const SHORT_RUN: u64 = 50_000;
const ITERATIONS_FROM_A_COUNTEREXAMPLE: usize = 4;
const STEPS_PER_ITERATION: u64 = 2_000;
/// In bits.
const LONGEST_NUMBER: usize = 256;
const MOST_CONSTANTS: usize = 24;
/// Leaves room to add and scale constants in a machine word.
const LARGEST_CONSTANT: u64 = 1 << 40;

/// A run that an assumption ends is cheap, and one that finds nothing new suggests that little is left.
const EFFORT_OF_A_RUN: usize = 16;
const EFFORT_OF_AN_EXCLUDED_RUN: usize = 1;
const EFFORT_OF_A_BARREN_RUN: usize = 48;

/// How much to sample.
#[derive(Clone, Copy, PartialEq)]
pub struct Quota {
    /// For each loop.
    pub states: usize,
    pub runs: usize,
    /// For each run.
    pub steps: u64,
    /// For the run that follows the first which was cut short.
    pub steps_of_long_run: u64,
}

pub struct Sampler<'a> {
    probes: &'a Probes<'a>,
    /// Without its axioms, which random functions would not meet.
    program: Program,
    random: Random,
    /// Those in the program's text.
    pub constants: Vec<i64>,
    places: FxHashMap<LoopId, usize>,
    /// The place of the loop with each condition.
    exits: FxHashMap<Span, usize>,
    seen: FxHashSet<(usize, Vec<Value>)>,
    /// For each place, how many states runs from the start have given.
    counts: Vec<usize>,
    /// The checks that a run from the start broke. No invariant proves those.
    pub broken: FxHashSet<CheckId>,
}

/// The values of the slots of the loop at a place.
type Visit = (usize, Vec<Value>);

/// A run gives only so many states of each kind.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Moment {
    Early,
    Late,
    Exit,
}

enum Start {
    Procedure(ProcedureId),
    /// One iteration of the loop at a place.
    Head(usize, interpret::State),
}

impl<'a> Sampler<'a> {
    pub fn new(program: &Program, probes: &'a Probes<'a>) -> Self {
        let loops = || probes.loops.iter().map(|probe| probe.open.repeat).zip(0..);
        Self {
            probes,
            program: Program { axioms: Vec::new(), ..program.clone() },
            random: Random::new(0),
            constants: constants(program),
            places: loops().map(|(repeat, place)| (repeat.id, place)).collect(),
            exits: loops().map(|(repeat, place)| (repeat.condition.span, place)).collect(),
            seen: FxHashSet::default(),
            counts: vec![0; probes.loops.len()],
            broken: FxHashSet::default(),
        }
    }

    /// New states from runs of a procedure, each with its loop's place. Inputs that got past the assumptions are varied.
    pub fn sample(&mut self, procedure: ProcedureId, quota: Quota, limits: interpret::Limits) -> Vec<(usize, State)> {
        let loops = &self.probes.loops;
        let own: Vec<_> = (0..loops.len()).filter(|&place| loops[place].open.procedure == procedure).collect();
        let (mut states, mut seeds) = (Vec::new(), Vec::<Inputs>::new());
        let (mut effort, mut is_long, mut was_cut) = (0, false, false);
        while effort < EFFORT_OF_A_RUN * quota.runs && own.iter().any(|&place| self.counts[place] < quota.states) {
            let inputs = match seeds.get(self.random.below(2 * seeds.len() + 2)) {
                Some(seed) => seed.varied(&mut self.random),
                None => Inputs::new(&mut self.random),
            };
            let steps = if std::mem::take(&mut is_long) { quota.steps_of_long_run } else { quota.steps };
            let limits = interpret::Limits { steps, bits: LONGEST_NUMBER, ..limits };
            let (run, inputs, visits) = self.observe(inputs, limits, Start::Procedure(procedure));
            let before = states.len();
            for visit in visits {
                if self.counts[visit.0] < quota.states && self.seen.insert(visit.clone()) {
                    self.counts[visit.0] += 1;
                    states.push(self.state(visit));
                }
            }
            match run.stop {
                Some(Stop::Limit(interpret::Limit::Time, _)) => break,
                Some(Stop::Limit(interpret::Limit::Steps, _)) if !was_cut => (is_long, was_cut) = (true, true),
                Some(Stop::Excluded(_)) => effort += EFFORT_OF_AN_EXCLUDED_RUN,
                _ => effort += if states.len() > before { EFFORT_OF_A_RUN } else { EFFORT_OF_A_BARREN_RUN },
            }
            if let Some(Stop::Broken(check)) = run.stop
                && self.is_exact(&run)
            {
                self.broken.insert(check);
            }
            if states.len() > before + 2 {
                seeds.push(inputs);
            }
        }
        states
    }

    fn is_exact(&self, run: &Run) -> bool {
        run.unchecked.is_empty() && self.probes.conditions.program.axioms.is_empty()
    }

    /// The states that a few iterations lead to.
    pub fn successors(&mut self, place: usize, state: &State) -> Vec<(usize, State)> {
        let open = &self.probes.loops[place].open;
        let mut start = interpret::State::default();
        for (slot, (_, value)) in open.slots.iter().zip(&state.values) {
            let values = if slot.is_old { &mut start.entry } else { &mut start.values };
            values.extend(program_value(value).map(|value| (slot.variable, value)));
        }
        let mut states = Vec::new();
        let limits = interpret::Limits { steps: STEPS_PER_ITERATION, bits: LONGEST_NUMBER, ..Default::default() };
        for _ in 0..ITERATIONS_FROM_A_COUNTEREXAMPLE {
            let inputs = Inputs::new(&mut self.random);
            let (run, _, visits) = self.observe(inputs, limits, Start::Head(place, start));
            // Abstract functions take other values here than in the counterexample.
            if !run.script.applications.is_empty() {
                break;
            }
            let is_back = visits.last().is_some_and(|visit| visit.0 == place);
            states.extend(visits.into_iter().map(|visit| self.state(visit)));
            if run.stop.is_some() || !is_back {
                break;
            }
            start = run.state;
        }
        states
    }

    fn state(&self, (place, values): Visit) -> (usize, State) {
        (place, State::new(self.probes.loops[place].formals.iter().copied().zip(values).collect(), None))
    }

    /// Also gives back the inputs, with all that the run has drawn.
    fn observe(&mut self, inputs: Inputs, limits: interpret::Limits, start: Start) -> (Run, Inputs, Vec<Visit>) {
        let (program, loops, biases) = (&self.program, &self.probes.loops, FxHashMap::default());
        let mut dealer = Dealer { program, random: &mut self.random, constants: &self.constants, inputs, biases };
        let (mut visits, mut kept) = (Vec::new(), FxHashMap::<(usize, Moment), usize>::default());
        let is_long = limits.steps > SHORT_RUN;
        let mut observer = |event: Event, state: &interpret::State| {
            let (place, kind) = match event {
                Event::LoopHead(repeat, done) if done < EARLY_ITERATIONS => {
                    (self.places.get(&repeat.id), Moment::Early)
                }
                Event::LoopHead(repeat, done) if is_milestone(done) => (self.places.get(&repeat.id), Moment::Late),
                Event::Branch(condition, false) => (self.exits.get(&condition.span), Moment::Exit),
                _ => return,
            };
            let Some(&place) = place else { return };
            let count = kept.entry((place, kind)).or_default();
            if *count < if kind == Moment::Late && is_long { STATES_PER_LONG_RUN } else { STATES_PER_RUN } {
                *count += 1;
                let value = |slot: &Slot| if slot.is_old { &state.entry } else { &state.values }.get(&slot.variable);
                let values = loops[place].open.slots.iter().map(|slot| value(slot).map(logical_value));
                visits.extend(values.collect::<Option<_>>().map(|values| (place, values)));
            }
        };
        let interpreter = Interpreter::new(program, &mut dealer, limits).observed_by(&mut observer);
        let run = match start {
            Start::Procedure(procedure) => interpreter.run(procedure),
            Start::Head(place, state) => {
                interpreter.run_iteration(loops[place].open.procedure, loops[place].open.repeat, state)
            }
        };
        (run, dealer.inputs, visits)
    }
}

/// Milestones grow ever rarer, and follow no period that a program is likely to have.
fn is_milestone(iterations: usize) -> bool {
    let octave = iterations.ilog2() as usize;
    (iterations + octave).is_multiple_of((1 << octave.max(5)) / 8 + 1)
}

fn logical_value(value: &interpret::Value) -> Value {
    match value {
        interpret::Value::Int(number) => Value::Int(number.clone()),
        interpret::Value::Bool(truth) => Value::Bool(*truth),
        interpret::Value::Element(number) => Value::Element(*number as u32),
        interpret::Value::Array(array) => {
            let entries = array.entries().map(|(index, element)| (Value::Int(index.clone()), logical_value(element)));
            Value::Array(Arc::new(ArrayValue { entries: entries.collect(), default: logical_value(array.default()) }))
        }
    }
}

/// The first few, each once.
fn constants(program: &Program) -> Vec<i64> {
    let mut found = Vec::new();
    let mut note = |expr: &Expr| {
        let is_small = |constant: &i64| constant.unsigned_abs() < LARGEST_CONSTANT;
        let is_wanted = |constant: &i64| found.len() < MOST_CONSTANTS && !found.contains(constant);
        found.extend(signed_literal(expr).filter(is_small).filter(is_wanted));
    };
    for procedure in &program.procedures {
        procedure.requires.iter().chain(&procedure.ensures).for_each(|clause| clause.formula.walk(&mut note));
        procedure.walk_expressions(&mut note);
    }
    found
}

fn signed_literal(expr: &Expr) -> Option<i64> {
    match &expr.kind {
        ExprKind::Int(number) => number.to_i64(),
        ExprKind::Negate(operand) if matches!(operand.kind, ExprKind::Int(_)) => signed_literal(operand)?.checked_neg(),
        _ => None,
    }
}
