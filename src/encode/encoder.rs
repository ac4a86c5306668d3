//! The state of an encoding under way.
//!
//! Each step goes to two places: the *path*, which leads to the current point and assumes that control is there, and the
//! *block*, which becomes the relation of the enclosing statement once that is finished.

use super::control::Block;
use super::expression::Guard;
use super::runs::Unrolling;
use super::{Binding, Check, Event, Fact, Owner, Path, Paths, Rules, Site, Step, Theory};
use crate::lang::{ChoiceId, ChoiceKind, FunctionId, ProcedureId, Program, Type, VariableId};
use crate::logic::{Origin, Sort, Term, Terms};
use rustc_hash::FxHashMap;

/// A term with more nodes than this is named before it is used twice.
const LARGEST_REPEATED_TERM: usize = 24;

pub(super) struct Encoder<'a> {
    pub terms: &'a mut Terms,
    pub program: &'a Program,
    pub mode: Mode<'a>,
    pub theory: Theory,
    pub paths: Paths,
    pub checks: Vec<Check>,
    pub sites: Vec<Site>,
    pub owner: Owner,
    pub path: Path,
    pub block: Block,
    pub frame: Frame,
    /// Within an annotation or a quantifier, which take no steps: the names that it has given to its large parts.
    pub local_names: Option<Vec<Binding>>,
}

pub(super) enum Mode<'a> {
    /// Loops are cut at their invariants, and calls go by contract.
    Proof(Rules),
    /// Loops are unrolled, and callees are entered.
    Runs(Unrolling<'a>),
}

/// One activation of a procedure, or one use of its contract.
#[derive(Default)]
pub(super) struct Frame {
    pub procedure: Option<ProcedureId>,
    /// The function whose recursive calls are checked.
    pub function: Option<FunctionId>,
    pub cells: FxHashMap<VariableId, Term>,
    /// The values on entry of the parameters that change.
    pub on_entry: FxHashMap<VariableId, Term>,
    pub within_old: bool,
    /// The variables alive here that statements may assign.
    pub alive: Vec<VariableId>,
    /// The flags that `return`, and `break` and `continue` of the innermost loop, raise.
    pub returned: Option<Term>,
    pub broke: Option<Term>,
    pub continued: Option<Term>,
    /// What must hold for the current operand to be evaluated.
    pub guards: Vec<Guard>,
}

impl<'a> Encoder<'a> {
    pub fn new(terms: &'a mut Terms, program: &'a Program, mode: Mode<'a>) -> Self {
        let mut encoder = Self {
            theory: Theory::declare(terms, program),
            terms,
            program,
            mode,
            paths: Paths::default(),
            checks: Vec::new(),
            sites: Vec::new(),
            owner: Owner::Procedure(program.main()),
            path: Path::EMPTY,
            block: Block::default(),
            frame: Frame::default(),
            local_names: None,
        };
        encoder.define_theory();
        encoder
    }

    pub fn start(&mut self, owner: Owner) {
        (self.owner, self.path, self.block, self.frame) = (owner, Path::EMPTY, Block::default(), Frame::default());
    }

    pub fn sort(&mut self, ty: &Type) -> Sort {
        self.theory.sort(self.terms, ty)
    }

    /// A new constant for some value of the variable.
    pub fn any_value(&mut self, variable: VariableId, origin: Origin) -> Term {
        let variable = &self.program[variable];
        let sort = self.sort(&variable.ty);
        self.terms.fresh_constant(&variable.name, sort, origin)
    }

    /// Gives the variable a new cell, which holds any value until it is bound.
    pub fn declare(&mut self, variable: VariableId) -> Term {
        let cell = self.any_value(variable, Origin::Declared);
        self.frame.cells.insert(variable, cell);
        cell
    }

    pub fn cell(&self, variable: VariableId) -> Term {
        self.frame.cells[&variable]
    }

    pub fn take(&mut self, step: Step) {
        let step = self.paths.add(step);
        self.path = self.paths.extend(self.path, &[step]);
        self.block.push(step);
    }

    pub fn note(&mut self, event: Event) {
        self.take(Step::Event(event));
    }

    pub fn bind(&mut self, left: Term, right: Term) {
        self.take(Step::Let(Binding { left, right }));
    }

    /// Binds all the cells at once.
    pub fn bind_all(&mut self, cells: &[Term], values: &[Term]) {
        if !cells.is_empty() {
            let (left, right) = (self.terms.tuple(cells), self.terms.tuple(values));
            self.bind(left, right);
        }
    }

    /// Assumes the formula wherever the current operand is evaluated.
    pub fn assume(&mut self, formula: Term, fact: Fact) {
        let mut formula = match self.guard() {
            Term::TRUE => formula,
            guard => self.terms.implies(guard, formula),
        };
        if let Mode::Runs(unrolling) = &self.mode {
            formula = unrolling.unless_broken(self.terms, formula);
        }
        self.take(Step::Assume(formula, fact));
    }

    /// The current path, on which control has found the condition true.
    pub fn path_where(&mut self, condition: Term) -> Path {
        if condition == Term::TRUE {
            return self.path;
        }
        let step = self.paths.add(Step::Assume(condition, Fact::Condition));
        self.paths.extend(self.path, &[step])
    }

    /// A constant that keeps the term's present value.
    pub fn name(&mut self, name: &str, term: Term) -> Term {
        let left = self.terms.fresh_constant(name, self.terms.sort(term), Origin::Named);
        match &mut self.local_names {
            Some(names) => names.push(Binding { left, right: term }),
            None => self.bind(left, term),
        }
        left
    }

    /// The term in a form that may be repeated, until the next assignment, without the text growing out of proportion.
    pub fn repeatable(&mut self, term: Term) -> Term {
        let (mut size, mut unvisited) = (1, vec![term]);
        while let Some(part) = unvisited.pop() {
            size += self.terms.args(part).len();
            if size > LARGEST_REPEATED_TERM {
                return self.name("value", term);
            }
            unvisited.extend(self.terms.args(part));
        }
        term
    }

    pub fn choose(&mut self, choice: ChoiceId) -> Term {
        let value = match self.program[choice].kind {
            ChoiceKind::Uninitialised(variable) | ChoiceKind::Havoc(variable) => {
                self.any_value(variable, Origin::Named)
            }
            ChoiceKind::Star | ChoiceKind::Unknown | ChoiceKind::MissingReturn => {
                let sort = self.sort(&self.program[choice].ty);
                self.terms.fresh_constant("choice", sort, Origin::Named)
            }
        };
        let guard = self.guard();
        self.note(Event::Choice { choice, value, guard });
        value
    }

    /// Lets the variables hold any values, and gives the tuple of their cells.
    pub fn forget(&mut self, variables: &[VariableId]) -> Term {
        let cells: Vec<_> = variables.iter().map(|&variable| self.cell(variable)).collect();
        let values: Vec<_> = variables.iter().map(|&variable| self.any_value(variable, Origin::Named)).collect();
        self.bind_all(&cells, &values);
        self.terms.tuple(&cells)
    }

    pub fn follows_textbook(&self) -> bool {
        matches!(self.mode, Mode::Proof(Rules::Textbook))
    }
}
