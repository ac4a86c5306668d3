//! The outline under way. It is written from the bottom up, as weakest preconditions are computed.
//!
//! An assertion gets a name before it would grow too large or be doubled, so each line is of bounded length, beside the
//! statement that it comes from and the list of its variables.

use super::TooLong;
use super::effects::{Context, Effect, Evaluation, Transition};
use super::formula::{self, Substitution, and, implies};
use super::frames::Frames;
use super::line::{Assertion, Code, Consequence, Line, LineKind, Rule};
use super::notation::Notation;
use crate::encode::Rules;
use crate::lang::{CheckId, Expr, Program, print};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// An assertion with more nodes than this, beside its variables, is named before the next step.
const LARGEST_CARRIED: usize = 64;
/// The checks and assumptions of one statement that may nest in one formula.
const DEEPEST_NESTING: usize = 16;

pub struct Sheet<'a> {
    pub program: &'a Program,
    pub rules: Rules,
    pub notation: Notation,
    pub context: Context,
    pub frames: Frames,
    pub targets: Targets,
    pub depth: usize,
    /// The last one first.
    pub lines: Vec<Line>,
    /// The checks that some side condition has.
    pub placed: FxHashSet<CheckId>,
    /// By line, the names of assertions, applied to their variables.
    names: FxHashMap<usize, Expr>,
    goals: Vec<GoalSet>,
}

/// An assertion that stands on a line.
#[derive(Clone)]
pub struct Stated {
    pub formula: Expr,
    pub goals: Goals,
    line: usize,
}

/// A set of checks, whose goals an assertion holds. The sets share their parts.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Goals(usize);

struct GoalSet {
    own: Vec<CheckId>,
    /// Those of the assertions that it was made from.
    later: Vec<Goals>,
}

/// Where the jumps lead.
#[derive(Default)]
pub struct Targets {
    pub on_break: Option<Stated>,
    pub on_continue: Option<Stated>,
    pub on_return: Option<Stated>,
}

impl<'a> Sheet<'a> {
    pub fn new(program: &'a Program, rules: Rules, most_bytes: usize) -> Self {
        Self {
            program,
            rules,
            notation: Notation::new(program, most_bytes),
            context: Context::Procedure(program.main()),
            frames: Frames::default(),
            targets: Targets::default(),
            depth: 0,
            lines: Vec::new(),
            placed: FxHashSet::default(),
            names: FxHashMap::default(),
            goals: Vec::new(),
        }
    }

    pub fn write(&mut self, kind: LineKind) {
        self.lines.push(Line { depth: self.depth, kind });
    }

    pub fn code(&mut self, text: impl Into<String>, rule: Option<Rule>, anchor: Option<usize>) {
        self.write(LineKind::Code(Code { text: text.into(), rule, anchor }));
    }

    /// A piece of the program, with the names that the assertions use.
    pub fn source(&self, expr: &Expr) -> String {
        print::expression(&self.notation.program, expr)
    }

    pub fn indented<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        self.depth += 1;
        let written = write(self);
        self.depth -= 1;
        written
    }

    pub fn goals(&mut self, own: impl IntoIterator<Item = CheckId>, later: &[Goals]) -> Goals {
        self.goals.push(GoalSet { own: own.into_iter().collect(), later: later.to_vec() });
        Goals(self.goals.len() - 1)
    }

    pub fn state(&mut self, formula: Expr, goals: Goals) -> Result<Stated, TooLong> {
        let text = self.notation.print(&formula)?;
        Ok(self.state_as(Assertion { name: None, formula: text }, formula, goals))
    }

    pub fn state_as(&mut self, assertion: Assertion, formula: Expr, goals: Goals) -> Stated {
        self.write_definitions();
        self.write(LineKind::Assertion(assertion));
        Stated { formula, goals, line: self.lines.len() - 1 }
    }

    fn write_definitions(&mut self) {
        std::mem::take(&mut self.notation.definitions)
            .into_iter()
            .for_each(|text| self.write(LineKind::Definition(text)));
    }

    /// The assertion, or its name if it is larger than the limit.
    pub fn at_most(&mut self, limit: usize, stated: &Stated) -> Result<Expr, TooLong> {
        if !self.names.contains_key(&stated.line) && formula::exceeds(&stated.formula, limit) {
            let named = self.notation.name("Q", &stated.formula)?;
            self.lines[stated.line].kind =
                LineKind::Assertion(Assertion { name: Some(named.head), formula: named.body });
            self.names.insert(stated.line, named.application);
        }
        Ok(self.names.get(&stated.line).unwrap_or(&stated.formula).clone())
    }

    pub fn carried(&mut self, stated: &Stated) -> Result<Expr, TooLong> {
        self.at_most(LARGEST_CARRIED, stated)
    }

    pub fn evaluate<T>(
        &mut self,
        run: impl FnOnce(&mut Evaluation) -> Result<T, TooLong>,
    ) -> Result<(T, Transition), TooLong> {
        let (program, context, transition) = (self.program, self.context, Transition::default());
        let mut evaluation = Evaluation { program, notation: &mut self.notation, context, transition };
        Ok((run(&mut evaluation)?, evaluation.transition))
    }

    /// States the weakest precondition of a transition.
    pub fn before(&mut self, transition: Transition, after: &Stated) -> Result<Stated, TooLong> {
        let rest = self.substituted(after, &transition.writes)?;
        self.before_effects(transition, rest, &[after.goals])
    }

    /// An assertion is named the sooner, the more the substitution would make it grow.
    fn substituted(&mut self, after: &Stated, writes: &Substitution) -> Result<Expr, TooLong> {
        let growth = |(variable, count): (_, usize)| Some((count - 1) * (formula::size(writes.get(&variable)?) - 1));
        let growth: usize = formula::occurrences(&after.formula).into_iter().filter_map(growth).sum();
        let limit = (LARGEST_CARRIED * 3 / 2).saturating_sub(growth).clamp(1, LARGEST_CARRIED);
        Ok(formula::substitute(&self.at_most(limit, after)?, writes))
    }

    /// States what must hold for the checks to pass, and then `rest`.
    pub fn before_effects(
        &mut self,
        transition: Transition,
        mut rest: Expr,
        later: &[Goals],
    ) -> Result<Stated, TooLong> {
        let goals = self.goals(transition.checks(), later);
        let (mut checked, mut nesting) = (Vec::new(), 0);
        for effect in transition.effects.into_iter().rev() {
            match effect {
                Effect::Check(_, goal) => checked.push(goal),
                Effect::Assume(fact) => {
                    rest = implies(fact, self.conjoin(std::mem::take(&mut checked), rest));
                    nesting += 1;
                    if nesting % DEEPEST_NESTING == 0 {
                        self.notation.abbreviate(&mut rest)?;
                    }
                }
            }
        }
        let formula = formula::forall(transition.chosen, self.conjoin(checked, rest));
        self.state(formula, goals)
    }

    /// The goals, which come last one first, and then the rest. No conjunct is said twice.
    fn conjoin(&self, goals: Vec<Expr>, rest: Expr) -> Expr {
        if goals.is_empty() {
            return rest;
        }
        let mut said = FxHashSet::default();
        let text =
            |part: &Expr| print::expression_with(&self.notation.program, part, &|variable| format!("#{}", variable.0));
        and(goals.into_iter().rev().chain([rest]).flat_map(formula::split).filter(|part| said.insert(text(part))))
    }

    /// States a premise above the conclusion, with the side condition between them.
    pub fn consequence(&mut self, frame: &Expr, premise: &Expr, conclusion: &Stated) -> Result<(), TooLong> {
        let (inferred, checks): (Vec<_>, Vec<_>) =
            self.checks_of(conclusion.goals).into_iter().partition(|check| check.is_inferred());
        self.notation.spend(checks.len() * size_of::<CheckId>())?;
        self.placed.extend(&checks);
        let frame = if formula::is_true(frame) { None } else { Some(self.notation.print(frame)?) };
        let (premise, conclusion) = (self.notation.print(premise)?, self.notation.print(&conclusion.formula)?);
        self.write(LineKind::Consequence(Consequence {
            frame,
            premise: premise.clone(),
            conclusion,
            checks,
            has_inferred: !inferred.is_empty(),
        }));
        self.write_definitions();
        self.write(LineKind::Assertion(Assertion { name: None, formula: premise }));
        Ok(())
    }

    fn checks_of(&self, goals: Goals) -> Vec<CheckId> {
        let (mut checks, mut seen, mut unvisited) = (BTreeSet::new(), FxHashSet::default(), vec![goals]);
        while let Some(goals) = unvisited.pop() {
            let GoalSet { own, later } = &self.goals[goals.0];
            checks.extend(own);
            unvisited.extend(later.iter().filter(|&&part| seen.insert(part)));
        }
        checks.into_iter().collect()
    }
}
