//! Decides one check: by slices of its path, in stages along it, as a whole, and case by case.

use super::cases::cases;
use super::conditions::{Conditions, Posed, conjecture};
use super::decision::{Attempt, Cause, Decision, Doubt, Effort, Evidence};
use super::export::write_refutation;
use super::prefix::is_arithmetic;
use super::slice::LONG_PATH;
use crate::certify::{self, Flaw};
use crate::logic::{Input, Problem, Role, Terms};
use crate::prover::{self, Answer, Budget, Engine, Limits, Reason, Refutation, Witness};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

const FIRST_SLICE: usize = 16;
/// Larger slices come after the goal has been carried along its path.
const LAST_SMALL_SLICE: usize = 64;
pub(super) const STEPS_PER_INPUT: u64 = 4_000;
const STEPS_FOR_ARITHMETIC: u64 = 10_000;
/// For a goal of several cases, before it is split.
const STEPS_FOR_WHOLE_GOAL: u64 = 100_000;
/// For each case in turn, before the hard ones share what is left.
const STEPS_FOR_EACH_CASE: u64 = 2_000_000;
/// How many of the conjuncts before it one may use.
const HELPING_CONJUNCTS: usize = 16;
const STEPS_OF_A_FIRST_ATTEMPT: u64 = 3_000_000;

/// What of a goal is to be proved.
#[derive(Clone, Copy)]
enum Target {
    Whole,
    Case(Case),
}

/// One of the [`cases`] of a conjunct.
#[derive(Clone, Copy)]
struct Case {
    conjunct: usize,
    position: usize,
}

/// The calls of the prover for one check, which share its limits.
pub(super) struct Prover<'a> {
    pub conditions: &'a Conditions<'a>,
    limits: Limits,
    /// The refutations so far in TSTP, if they are wanted.
    proofs: Option<Vec<String>>,
    steps: u64,
    /// With its steps.
    hardest_answer: (Engine, u64),
    /// It stands even if a later call finds another proof, so that the fault is reported.
    flaw: Option<Flaw>,
}

impl Conditions<'_> {
    /// Decides the check anew, and gives the refutations that prove it, in TSTP.
    pub(super) fn proofs(&self, check: usize, limits: &Limits) -> Vec<String> {
        let mut prover = Prover { proofs: Some(Vec::new()), ..Prover::new(self, limits) };
        let is_proved = matches!(guarded(|| prover.decide(check)), Some(Decision::Proved(_)));
        prover.proofs.filter(|_| is_proved).unwrap_or_default()
    }

    /// Enough for any check but a hard one.
    pub(super) fn steps_of_a_first_attempt(&self, check: usize) -> u64 {
        let goal = &self.goals[check];
        STEPS_OF_A_FIRST_ATTEMPT + 4 * STEPS_PER_INPUT * (self.prefix.length(goal.tip) + goal.conjuncts.len()) as u64
    }

    pub fn decide(&self, check: usize, limits: &Limits) -> Attempt {
        if let Some(attempt) = self.settled.get(check) {
            return attempt.clone();
        }
        let (start, mut prover) = (Instant::now(), Prover::new(self, limits));
        let decision = guarded(|| prover.decide(check)).unwrap_or_else(|| Decision::doubt(Cause::InternalError));
        Attempt {
            decision: prover.flaw.map_or(decision, |flaw| Decision::doubt(Cause::WrongProof(flaw))),
            effort: Effort { engine: prover.hardest_answer.0, steps: prover.steps, time: start.elapsed() },
        }
    }
}

/// A panic in the work on one check must not take the others with it. The work shares nothing that it can change.
pub(super) fn guarded<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}

impl<'a> Prover<'a> {
    pub fn new(conditions: &'a Conditions<'a>, limits: &Limits) -> Self {
        Self {
            conditions,
            limits: limits.clone(),
            proofs: None,
            steps: 0,
            hardest_answer: (Engine::Simplifier, 0),
            flaw: None,
        }
    }

    fn decide(&mut self, check: usize) -> Decision {
        let (conditions, goal) = (self.conditions, &self.conditions.goals[check]);
        if goal.is_evident && self.proofs.is_none() {
            return Decision::Proved(Evidence::default());
        }
        let length = conditions.prefix.length(goal.tip);
        let sizes = std::iter::successors(Some(FIRST_SLICE), |size| Some(size * 4));
        let sizes = sizes.take_while(|size| length > LONG_PATH && size * 4 < length);
        let (small, large): (Vec<_>, Vec<_>) = sizes.partition(|&size| size <= LAST_SMALL_SLICE);
        let shortcut = (small.into_iter().find_map(|size| self.try_slice(check, size)))
            .or_else(|| self.carry(check))
            .or_else(|| large.into_iter().find_map(|size| self.try_slice(check, size)));
        if let Some(evidence) = shortcut {
            return Decision::Proved(evidence);
        }
        let items = conditions.whole(goal.tip);
        if let Some(evidence) = self.try_arithmetic(check, &items) {
            return Decision::Proved(evidence);
        }
        let cases = self.cases_of(check);
        if cases.len() == 1 {
            return self.try_target(check, &items, Target::Whole, u64::MAX);
        }
        let steps = STEPS_FOR_WHOLE_GOAL.max(STEPS_PER_INPUT * (length + goal.conjuncts.len()) as u64);
        match self.try_target(check, &items, Target::Whole, steps) {
            Decision::Unknown(_) => self.decide_each_case(check, &items, &cases),
            decision => decision,
        }
    }

    fn try_slice(&mut self, check: usize, size: usize) -> Option<Evidence> {
        let (conditions, goal) = (self.conditions, &self.conditions.goals[check]);
        let items = conditions.slicer.slice(&conditions.terms, &conditions.prefix, goal.tip, &goal.conjuncts, size);
        self.try_target(check, &items, Target::Whole, STEPS_PER_INPUT * size as u64).evidence()
    }

    /// Most checks are about indices and counters, and need none of the facts about arrays and functions, which cost far more.
    fn try_arithmetic(&mut self, check: usize, items: &[usize]) -> Option<Evidence> {
        let (conditions, goal) = (self.conditions, &self.conditions.goals[check]);
        let is_kept = |&item: &usize| conditions.prefix.items[item].is_arithmetic;
        let kept: Vec<_> = items.iter().copied().filter(is_kept).collect();
        let is_all = kept.len() == items.len() && conditions.program.axioms.is_empty();
        if is_all || !goal.conjuncts.iter().all(|&conjunct| is_arithmetic(&conditions.terms, conjunct)) {
            return None;
        }
        let (mut terms, mut inputs) = (conditions.terms.clone(), conditions.inputs(&kept));
        inputs.push(conjecture(terms.and(&goal.conjuncts)));
        let posed = Posed { problem: Problem { inputs }, undefined: None };
        self.solve(&mut terms, &posed, STEPS_FOR_ARITHMETIC).evidence()
    }

    fn cases_of(&self, check: usize) -> Vec<Case> {
        let mut terms = self.conditions.terms.clone();
        let own = |(conjunct, &formula)| {
            (0..cases(&mut terms, formula).len()).map(move |position| Case { conjunct, position })
        };
        self.conditions.goals[check].conjuncts.iter().enumerate().flat_map(own).collect()
    }

    fn decide_each_case(&mut self, check: usize, items: &[usize], cases: &[Case]) -> Decision {
        let conjuncts = &self.conditions.checks()[check].conjuncts;
        let mut evidence = self.no_evidence_yet();
        let mut causes = vec![Some(Cause::Prover(Reason::Steps)); cases.len()];
        let deadline = self.limits.deadline;
        for steps in [STEPS_FOR_EACH_CASE, u64::MAX] {
            let is_unfinished =
                |&index: &usize| matches!(causes[index], Some(Cause::Prover(Reason::Steps | Reason::Time)));
            let unfinished: Vec<_> = (0..cases.len()).filter(is_unfinished).collect();
            for (done, &index) in unfinished.iter().enumerate() {
                let (now, sharers) = (Instant::now(), if steps == u64::MAX { unfinished.len() - done } else { 1 });
                self.limits.deadline = deadline.map(|end| now + end.saturating_duration_since(now) / sharers as u32);
                match self.try_target(check, items, Target::Case(cases[index]), steps) {
                    Decision::Proved(part) => {
                        evidence = evidence.and(part);
                        causes[index] = None;
                    }
                    Decision::Unknown(doubt) => causes[index] = Some(doubt.cause),
                    failed => return failed,
                }
            }
        }
        let unproved = cases.iter().zip(&causes).filter(|(_, cause)| cause.is_some() && conjuncts.len() > 1);
        let mut open: Vec<_> = unproved.map(|(case, _)| conjuncts[case.conjunct].span).collect();
        open.dedup();
        // A caller may have more steps to give, so that cause comes first.
        match causes.iter().flatten().min_by_key(|&&cause| cause != Cause::Prover(Reason::Steps)) {
            Some(&cause) => Decision::Unknown(Doubt { cause, open }),
            None => Decision::Proved(evidence),
        }
    }

    /// Tries the target from these items of its path. A case may also use the conjuncts before its own.
    fn try_target(&mut self, check: usize, items: &[usize], target: Target, steps: u64) -> Decision {
        if let Err(reason) = Budget::new(self.limits_for(steps)).check() {
            return Decision::doubt(Cause::Prover(reason));
        }
        let (conditions, conjuncts) = (self.conditions, &self.conditions.goals[check].conjuncts);
        let (mut terms, mut inputs) = (conditions.terms.clone(), conditions.inputs(items));
        let earlier = |&formula| Input { name: "conjunct".into(), role: Role::Hypothesis, formula };
        let goal = match target {
            Target::Whole => terms.and(conjuncts),
            Target::Case(Case { conjunct, position }) => {
                inputs.extend(conjuncts[conjunct.saturating_sub(HELPING_CONJUNCTS)..conjunct].iter().map(earlier));
                cases(&mut terms, conjuncts[conjunct])[position]
            }
        };
        inputs.push(conjecture(goal));
        let posed = conditions.pose(&terms, conditions.checks()[check].owner, inputs);
        self.solve(&mut terms, &posed, steps)
    }

    /// What the parts of a proof are added to.
    pub fn no_evidence_yet(&self) -> Evidence {
        Evidence { certified: self.conditions.options.check_proofs.then_some(true), ignores_goal: false }
    }

    fn limits_for(&self, steps: u64) -> Limits {
        Limits { steps: steps.min(self.limits.steps.saturating_sub(self.steps)), ..self.limits.clone() }
    }

    pub fn solve(&mut self, terms: &mut Terms, posed: &Posed, steps: u64) -> Decision {
        let engines = self.conditions.options.engines;
        let options = prover::Options { limits: self.limits_for(steps), engines, ..prover::Options::default() };
        let outcome = prover::solve(terms, &posed.problem, &options);
        self.steps += outcome.steps;
        if let (Some(proofs), Answer::Refuted(found)) = (&mut self.proofs, &outcome.answer) {
            proofs.push(write_refutation(terms, &posed.problem, found));
        }
        if !matches!(outcome.answer, Answer::Unknown(_)) && outcome.steps >= self.hardest_answer.1 {
            self.hardest_answer = (outcome.engine, outcome.steps);
        }
        match (outcome.answer, posed.undefined) {
            (Answer::Refuted(refutation), _) => self.accept(terms, posed, &refutation),
            (Answer::Satisfiable(_), Some(function)) => Decision::doubt(Cause::Undefined(function)),
            (Answer::Satisfiable(Witness::Model(model)), None) => Decision::Failed(model),
            (Answer::Satisfiable(Witness::Saturated(_)), None) => Decision::doubt(Cause::Prover(Reason::Quantifiers)),
            (Answer::Unknown(reason), _) => Decision::doubt(Cause::Prover(reason)),
        }
    }

    fn accept(&mut self, terms: &Terms, posed: &Posed, refutation: &Refutation) -> Decision {
        let verdict = self.conditions.options.check_proofs.then(|| refutation.certify(terms, &self.limits));
        if let Some(certify::Verdict::Wrong(flaw)) = verdict {
            return Decision::doubt(Cause::WrongProof(*self.flaw.get_or_insert(flaw)));
        }
        let ignores_goal = !refutation.uses_conjecture(&posed.problem);
        Decision::Proved(Evidence {
            certified: verdict.map(|verdict| verdict == certify::Verdict::Certified),
            ignores_goal,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::{Literal, Proof, Rule, Term};
    use crate::verifier::Options;

    #[test]
    fn a_wrong_proof_gives_unknown_and_a_late_one_no_certificate() {
        let program = crate::lang::compile_text("int x; assert x < x + 1;");
        let options = Options { check_proofs: true, ..Options::default() };
        let conditions = Conditions::new(&program, &options);
        let mut terms = conditions.terms.clone();
        let posed = conditions.problem(&mut terms, 0);
        let mut refutation = Refutation { inputs: Vec::new(), proof: Proof::default(), lemmas: Vec::new() };
        for _ in 0..10_000 {
            refutation.proof.push(vec![Literal::holds(Term::TRUE)], Rule::Congruence, Vec::new());
        }
        refutation.proof.push(Vec::new(), Rule::Congruence, Vec::new());
        let accept = |deadline| {
            Prover::new(&conditions, &Limits { deadline, ..Limits::default() }).accept(&terms, &posed, &refutation)
        };
        assert!(matches!(accept(None), Decision::Unknown(Doubt { cause: Cause::WrongProof(_), .. })));
        assert!(matches!(accept(Some(Instant::now())), Decision::Proved(Evidence { certified: Some(false), .. })));
    }
}
