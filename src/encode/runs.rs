//! The real runs of a procedure up to a bound: loops are unrolled and callees entered, so that a model is a failing run.
//!
//! The flag `broken` rises when the run breaks the check that is sought. The run then goes on, but assumes nothing more.

use super::encoder::{Encoder, Frame, Mode};
use super::{Binding, Fact, Path, Paths, Step, Theory};
use crate::lang::{Call, CheckId, Loop, ProcedureId, Program};
use crate::logic::{Origin, Sort, Term, Terms};

/// Beyond this many steps, nothing more is unrolled or entered.
const MOST_STEPS: usize = 4_000;
/// Nor inside so many loops, whose flags make the lowered encoding grow with the square of their depth.
const MOST_OPEN_LOOPS: usize = 32;

/// What a check means to the search.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Treatment {
    Sought,
    /// A run stops at its first broken check, so it must pass this one.
    Passed,
    /// No run breaks it.
    Ignored,
}

pub struct Runs {
    pub theory: Theory,
    pub paths: Paths,
    pub path: Path,
    /// It is false at the end of the path exactly when the run broke the check.
    pub goal: Term,
    /// The values of the procedure's parameters on entry.
    pub arguments: Vec<Term>,
    pub cut: Cut,
}

/// Why runs were left out.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Cut {
    pub loops: bool,
    pub calls: bool,
    /// Even some within the bound, for the size of the encoding.
    pub for_size: bool,
}

pub(super) struct Unrolling<'a> {
    /// The most iterations of each loop, and the deepest calls.
    bound: usize,
    depth: usize,
    open_loops: usize,
    treatment: &'a dyn Fn(CheckId) -> Treatment,
    broken: Term,
    may_be_broken: bool,
    cut: Cut,
}

pub fn encode_runs(
    terms: &mut Terms,
    program: &Program,
    procedure: ProcedureId,
    bound: usize,
    treatment: &dyn Fn(CheckId) -> Treatment,
) -> Runs {
    let broken = terms.fresh_constant("broken", Sort::BOOL, Origin::Named);
    let unrolling =
        Unrolling { bound, depth: 0, open_loops: 0, treatment, broken, may_be_broken: false, cut: Cut::default() };
    let mut encoder = Encoder::new(terms, program, Mode::Runs(unrolling));
    encoder.procedure(procedure);
    let arguments = program[procedure].parameters.iter().map(|parameter| encoder.cell(parameter.variable)).collect();
    let cut = encoder.unrolling().cut;
    // The flag starts down.
    let (goal, start) = (encoder.terms.not(broken), Binding { left: broken, right: Term::FALSE });
    let mut steps = encoder.paths.steps(encoder.path);
    steps.insert(0, encoder.paths.add(Step::Let(start)));
    let path = encoder.paths.extend(Path::EMPTY, &steps);
    Runs { theory: encoder.theory, paths: encoder.paths, path, goal, arguments, cut }
}

impl Unrolling<'_> {
    pub fn unless_broken(&self, terms: &mut Terms, fact: Term) -> Term {
        if self.may_be_broken { terms.or(&[self.broken, fact]) } else { fact }
    }
}

impl<'a> Encoder<'a> {
    fn unrolling(&mut self) -> &mut Unrolling<'a> {
        match &mut self.mode {
            Mode::Runs(unrolling) => unrolling,
            Mode::Proof(_) => unreachable!("only runs are unrolled"),
        }
    }

    fn has_room(&mut self) -> bool {
        let is_full = self.paths.step_count() > MOST_STEPS || self.unrolling().open_loops == MOST_OPEN_LOOPS;
        self.unrolling().cut.for_size |= is_full;
        !is_full
    }

    pub(super) fn meet_check(&mut self, id: CheckId, goal: Term) {
        match (self.unrolling().treatment)(id) {
            Treatment::Ignored => {}
            Treatment::Passed => self.assume(goal, Fact::Assumption),
            Treatment::Sought => {
                let (broken, breaks) = (self.unrolling().broken, [self.guard(), self.terms.not(goal)]);
                let breaks = self.terms.and(&breaks);
                let raised = self.terms.or(&[broken, breaks]);
                self.bind(broken, raised);
                self.unrolling().may_be_broken = true;
            }
        }
    }

    pub(super) fn unroll(&mut self, repeat: &Loop, broke: Term) {
        self.catching(broke, |this| {
            for done in 0.. {
                let condition = this.value(&repeat.condition);
                this.branch(condition, |_| {}, |this| this.jump(broke));
                if done == this.unrolling().bound || !this.has_room() {
                    break;
                }
                this.unrolling().open_loops += 1;
                this.iteration(repeat);
                this.unrolling().open_loops -= 1;
            }
            this.unrolling().cut.loops = true;
            this.assume(Term::FALSE, Fact::Condition);
        });
    }

    /// Runs the callee's body on copies of the arguments, and copies the written arrays back.
    pub(super) fn enter(&mut self, call: &Call, mut callee: Frame) -> Option<Term> {
        let procedure = &self.program[call.callee];
        let result =
            procedure.result.as_ref().map(|result| (result.variable, self.any_value(result.variable, Origin::Named)));
        if self.unrolling().depth > self.unrolling().bound || !self.has_room() {
            self.unrolling().cut.calls = true;
            self.assume(Term::FALSE, Fact::Condition);
            return result.map(|(_, cell)| cell);
        }
        let guard = self.guard();
        let arguments = callee.cells.clone();
        let run = |this: &mut Self| {
            for parameter in &procedure.parameters {
                for &variable in [parameter.variable].iter().chain(&this.program[parameter.variable].sizes) {
                    let cell = this.declare(variable);
                    this.bind(cell, arguments[&variable]);
                }
            }
            this.unrolling().depth += 1;
            this.body(call.callee);
            this.unrolling().depth -= 1;
            for parameter in procedure.parameters.iter().filter(|parameter| parameter.written) {
                this.bind(arguments[&parameter.variable], this.cell(parameter.variable));
            }
            result.iter().for_each(|&(variable, cell)| this.bind(cell, this.cell(variable)));
        };
        self.within(&mut callee, |this| if guard == Term::TRUE { run(this) } else { this.branch(guard, run, |_| {}) });
        result.map(|(_, cell)| cell)
    }
}
