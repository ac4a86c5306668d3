//! The schedule for problems of any kind: slices, each a fresh attempt of one engine with a number of steps.
//!
//! The answer is that of the first slice that has one. Every slice starts from the same terms, and one that succeeds waits for
//! those before it, so the answer does not depend on how many run at once.

use super::finite_model::find_model;
use super::prepared::Prepared;
use super::saturation::{self, Saturation, Strategy, Task, Verdict};
use super::{Answer, Budget, Engine, Engines, Limits, Options, Outcome, Reason, Schedule, Witness, schedule};
use crate::logic::Terms;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

/// The steps of one share in the first round, which settles easy problems, and in the second, which takes a few seconds.
const FIRST_SHARES: [u64; 2] = [3_000, 100_000];
/// How much longer each later round is than the one before it.
const GROWTH: u64 = 5;

#[derive(Clone, Copy)]
enum Method {
    Saturation(Strategy),
    FiniteModels,
    /// The ground solver, with instantiation and its own search for models.
    Instantiation,
}

/// The methods in their order, each with its number of shares.
fn plan(prepared: &Prepared, task: &Task, options: &Options) -> Vec<(Method, u64)> {
    let mut plan: Vec<_> =
        saturation::schedule(task).into_iter().map(|(s, shares)| (Method::Saturation(s), shares)).collect();
    // The other engines have the theory of arrays built in.
    if !options.theory_axioms && !task.arrays.is_empty() {
        return plan;
    }
    if !prepared.is_quantified {
        plan.insert(0, (Method::Instantiation, 3_000));
    } else if options.engines == Engines::All {
        let (position, shares) = match (task.arrays.is_empty(), task.has_arithmetic) {
            (false, _) => (0, 400),
            (true, true) => (0, 120),
            (true, false) => (3, 25),
        };
        plan.insert(position, (Method::Instantiation, shares));
    }
    if task.arrays.is_empty() && prepared.is_quantified {
        // Most proofs come from the first few methods, and the model finder's steps are the slowest.
        let (position, shares) = if options.schedule == Schedule::Satisfying { (0, 600) } else { (4, 50) };
        plan.insert(position, (Method::FiniteModels, shares));
    }
    plan
}

struct Slice {
    /// Its position in the plan.
    method: usize,
    steps: u64,
    cancel: Arc<AtomicBool>,
    spent: u64,
}

/// What the workers share.
struct Progress {
    plan: Vec<(Method, u64)>,
    /// By method: why more steps would not help it.
    obstacles: Vec<Option<Reason>>,
    /// The next round, and the next method in it.
    next: (usize, usize),
    steps_left: u64,
    slices: Vec<Slice>,
    /// The earliest slice with an answer so far.
    best: Option<(usize, Answer, Engine, Terms)>,
    interruption: Option<Reason>,
}

impl Progress {
    fn next_slice(&mut self) -> Option<usize> {
        while self.best.is_none()
            && self.interruption.is_none()
            && self.obstacles.contains(&None)
            && self.steps_left > 0
        {
            let (round, method) = self.next;
            self.next = if method + 1 == self.plan.len() { (round + 1, 0) } else { (round, method + 1) };
            let share =
                FIRST_SHARES[round.min(1)].saturating_mul(GROWTH.saturating_pow(round.saturating_sub(1) as u32));
            let steps = share.saturating_mul(self.plan[method].1).min(self.steps_left);
            // A slice that is left out counts all the same, since more jobs might have started it.
            self.steps_left -= steps;
            if self.obstacles[method].is_none() {
                self.slices.push(Slice { method, steps, cancel: Arc::default(), spent: 0 });
                return Some(self.slices.len() - 1);
            }
        }
        None
    }

    fn record(&mut self, index: usize, (answer, engine): (Answer, Engine), terms: Terms) {
        match answer {
            Answer::Unknown(Reason::Steps) => {}
            Answer::Unknown(Reason::Cancelled) if self.best.is_some() => {}
            Answer::Unknown(reason @ (Reason::Time | Reason::Cancelled)) => self.interruption = Some(reason),
            Answer::Unknown(reason) => self.obstacles[self.slices[index].method] = Some(reason),
            _ if self.best.as_ref().is_some_and(|best| best.0 < index) => {}
            _ => {
                self.slices[index..].iter().for_each(|later| later.cancel.store(true, Ordering::Relaxed));
                self.best = Some((index, answer, engine, terms));
            }
        }
    }

    fn reason(&self) -> Reason {
        let obstacle = || self.obstacles.iter().flatten().find(|&&reason| reason != Reason::Quantifiers);
        match self.interruption {
            Some(reason) => reason,
            None if self.obstacles.contains(&None) => Reason::Steps,
            None => obstacle().copied().unwrap_or(Reason::Quantifiers),
        }
    }
}

pub fn solve(terms: &mut Terms, prepared: &Prepared, options: &Options) -> Outcome {
    let task = Task::new(terms, &prepared.simplified, &prepared.clauses, options);
    let plan = plan(prepared, &task, options);
    terms.freeze();
    let progress = Mutex::new(Progress {
        obstacles: vec![None; plan.len()],
        plan,
        next: (0, 0),
        steps_left: options.limits.steps,
        slices: Vec::new(),
        best: None,
        interruption: None,
    });
    let work = || work(&progress, terms, prepared, &task, options);
    rayon::in_place_scope(|scope| {
        (1..options.jobs).for_each(|_| scope.spawn(|_| work()));
        work();
    });
    let progress = progress.into_inner().expect("a worker's panic has ended the scope");
    let counted = progress.best.as_ref().map_or(progress.slices.len(), |best| best.0 + 1);
    let steps = progress.slices[..counted].iter().map(|slice| slice.spent).sum();
    let reason = progress.reason();
    let Some((_, answer, engine, own_terms)) = progress.best else {
        return Outcome { answer: Answer::Unknown(reason), engine: Engine::Superposition, steps };
    };
    *terms = own_terms;
    Outcome { answer, engine, steps }
}

fn work(progress: &Mutex<Progress>, terms: &Terms, prepared: &Prepared, task: &Task, options: &Options) {
    let lock = || progress.lock().expect("the lock is never held across an attempt");
    loop {
        let mut shared = lock();
        let Some(index) = shared.next_slice() else { return };
        let slice = &shared.slices[index];
        let cancel = [&options.limits.cancel[..], std::slice::from_ref(&slice.cancel)].concat();
        let mut budget = Budget::new(Limits { steps: slice.steps, cancel, ..options.limits.clone() });
        let method = shared.plan[slice.method].0;
        drop(shared);
        let mut terms = terms.clone();
        let result = attempt(method, &mut terms, prepared, task, options, &mut budget);
        let mut shared = lock();
        shared.slices[index].spent = budget.spent();
        shared.record(index, result, terms);
    }
}

fn attempt(
    method: Method,
    terms: &mut Terms,
    prepared: &Prepared,
    task: &Task,
    options: &Options,
    budget: &mut Budget,
) -> (Answer, Engine) {
    match method {
        Method::Instantiation => schedule::take_turns_on(terms, prepared, options, budget),
        Method::FiniteModels => {
            let answer = match find_model(terms, prepared, budget) {
                Ok(Some(model)) => Answer::Satisfiable(Witness::Model(model)),
                Ok(None) => Answer::Unknown(Reason::Quantifiers),
                Err(reason) => Answer::Unknown(reason),
            };
            (answer, Engine::ModelFinder)
        }
        Method::Saturation(strategy) => {
            let answer = match Saturation::new(terms, task, strategy).run(terms, task, budget) {
                Ok(Verdict::Refuted(proof)) => Answer::Refuted(prepared.refutation(proof)),
                Ok(Verdict::Saturated(clauses)) => Answer::Satisfiable(Witness::Saturated(clauses)),
                Ok(Verdict::GaveUp) => Answer::Unknown(Reason::Quantifiers),
                Err(reason) => Answer::Unknown(reason),
            };
            (answer, Engine::Superposition)
        }
    }
}
