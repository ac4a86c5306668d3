//! What a loop, or an assertion under the textbook rules, keeps from before it.
//!
//! The checks keep all that is known of the variables that are not forgotten. This pass finds the part that can be read off
//! the text: each fact that it gives is true there, but there may be more.

use super::formula::{self, and, equal, not};
use super::notation::Notation;
use crate::encode::Rules;
use crate::lang::{Expr, Loop, Procedure, Program, Statement, StatementKind, VariableId};
use crate::source::Span;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::rc::Rc;

const MOST_FACTS: usize = 24;
const LARGEST_FACT: usize = 60;

/// By the keyword of the loop or the assertion.
#[derive(Default)]
pub struct Frames {
    facts: FxHashMap<Span, Vec<Rc<Fact>>>,
    /// The logical variables that hold a loop's measure at the start of an iteration.
    measures: FxHashMap<Span, Vec<Expr>>,
}

struct Fact {
    formula: Expr,
    variables: BTreeSet<VariableId>,
}

#[derive(Clone, Default)]
struct Known {
    facts: Vec<Rc<Fact>>,
    /// Whether every run has jumped away.
    is_dead: bool,
}

struct Pass<'a> {
    program: &'a Program,
    notation: &'a mut Notation,
    rules: Rules,
    frames: Frames,
    known: Known,
    /// Whether the innermost loop has a `break` so far.
    breaks: bool,
    /// The variables in scope that statements may assign.
    alive: Vec<VariableId>,
}

impl Frames {
    pub fn of(program: &Program, procedure: &Procedure, notation: &mut Notation, rules: Rules) -> Self {
        let assigned = procedure.parameters.iter().filter(|parameter| parameter.assigned);
        let (alive, known) = (assigned.map(|parameter| parameter.variable).collect(), Known::default());
        let mut pass = Pass { program, notation, rules, frames: Frames::default(), known, breaks: false, alive };
        pass.learn(pass.notation.precondition(procedure));
        pass.scoped(&procedure.body);
        pass.frames
    }

    pub fn frame(&self, keyword: Span) -> Expr {
        and(self.facts[&keyword].iter().map(|fact| fact.formula.clone()))
    }

    pub fn measure(&self, repeat: &Loop) -> &[Expr] {
        &self.measures[&repeat.keyword]
    }
}

impl Fact {
    fn new(formula: Expr) -> Rc<Self> {
        Rc::new(Fact { variables: formula::occurrences(&formula).into_keys().collect(), formula })
    }
}

impl Pass<'_> {
    fn learn(&mut self, formula: Expr) {
        let is_plain = |fact: &Expr| !fact.has_effects() && formula::size(fact) <= LARGEST_FACT;
        let facts = &mut self.known.facts;
        facts.extend(formula::split(formula).into_iter().filter(is_plain).map(Fact::new));
        facts.drain(..facts.len().saturating_sub(MOST_FACTS));
    }

    fn learn_clause(&mut self, formula: &Expr) {
        self.learn(self.notation.annotation(formula));
    }

    fn forget(&mut self, is_forgotten: impl Fn(&VariableId) -> bool) {
        self.known.facts.retain(|fact| !fact.variables.iter().any(&is_forgotten));
    }

    fn cut(&mut self, keyword: Span, assigned: &[VariableId]) {
        let alive = std::mem::take(&mut self.alive);
        let forgotten = if self.rules == Rules::Textbook { &alive } else { assigned };
        self.forget(|variable| forgotten.binary_search(variable).is_ok());
        self.alive = alive;
        let facts = if self.known.is_dead { vec![Fact::new(formula::truth(false))] } else { self.known.facts.clone() };
        self.frames.facts.insert(keyword, facts);
    }

    fn scoped(&mut self, statements: &[Statement]) {
        let outer = self.alive.len();
        statements.iter().for_each(|statement| self.statement(statement));
        self.close_scope(outer);
    }

    fn close_scope(&mut self, outer: usize) {
        let ended = self.alive.split_off(outer);
        let sizes = ended.iter().flat_map(|&variable| &self.program[variable].sizes);
        let ended: BTreeSet<_> = ended.iter().chain(sizes).copied().collect();
        self.forget(|variable| ended.contains(variable));
    }

    fn statement(&mut self, statement: &Statement) {
        let written: BTreeSet<_> = statement.writes(self.program).into_iter().collect();
        self.forget(|variable| written.contains(variable));
        match &statement.kind {
            StatementKind::Declare { variable, sizes, value } => {
                self.alive.insert(self.alive.partition_point(|other| other < variable), *variable);
                let sizes = self.program[*variable].sizes.iter().copied().zip(sizes);
                sizes.chain([(*variable, value)]).for_each(|(target, value)| self.learn_value(target, value, &written));
            }
            StatementKind::Assign { targets, values } if written.len() == targets.len() => {
                let whole = targets.iter().zip(values).filter(|(target, _)| target.indices.is_empty());
                whole.for_each(|(target, value)| self.learn_value(target.variable, value, &written));
            }
            StatementKind::Assert(clause) if self.rules == Rules::Textbook => {
                self.cut(clause.keyword, &[]);
                self.learn_clause(&clause.formula);
            }
            StatementKind::Assert(clause) | StatementKind::Ensures(clause) | StatementKind::Assume(clause) => {
                self.learn_clause(&clause.formula)
            }
            StatementKind::If { condition, then_branch, else_branch } => {
                self.branch(condition, then_branch, else_branch)
            }
            StatementKind::Loop(repeat) => self.repeat(repeat),
            StatementKind::Block(statements) => self.scoped(statements),
            StatementKind::Break | StatementKind::Continue | StatementKind::Return(_) => {
                self.breaks |= matches!(statement.kind, StatementKind::Break);
                self.known.is_dead = true;
            }
            StatementKind::Assign { .. }
            | StatementKind::Update { .. }
            | StatementKind::Havoc(_)
            | StatementKind::Call(_) => {}
        }
    }

    fn learn_value(&mut self, variable: VariableId, value: &Expr, written: &BTreeSet<VariableId>) {
        if !formula::occurrences(value).keys().any(|read| written.contains(read)) {
            self.learn(equal(self.notation.variable(variable), value.clone()));
        }
    }

    fn branch(&mut self, condition: &Expr, then_branch: &[Statement], else_branch: &[Statement]) {
        let fork = self.known.clone();
        self.learn(condition.clone());
        self.scoped(then_branch);
        let after_then = std::mem::replace(&mut self.known, fork);
        self.learn(not(condition.clone()));
        self.scoped(else_branch);
        if self.known.is_dead {
            self.known = after_then;
        } else if !after_then.is_dead {
            self.known.facts.retain(|fact| after_then.facts.iter().any(|other| Rc::ptr_eq(fact, other)));
        }
    }

    fn repeat(&mut self, repeat: &Loop) {
        let outer = self.alive.len();
        repeat.init.iter().for_each(|statement| self.statement(statement));
        self.cut(repeat.keyword, &repeat.assigned);
        let (frame, outer_breaks) = (self.known.clone(), std::mem::take(&mut self.breaks));
        repeat.invariants.iter().for_each(|invariant| self.learn_clause(&invariant.formula));
        let head = self.known.clone();
        self.learn(repeat.condition.clone());
        let mut measure = Vec::new();
        for component in repeat.decreases.iter().flat_map(|measure| &measure.components) {
            let name = self.notation.numbered("V");
            let before = self.notation.fresh(name, &component.ty);
            measure.push(self.notation.variable(before));
            self.learn(equal(self.notation.annotation(component), self.notation.variable(before)));
        }
        self.frames.measures.insert(repeat.keyword, measure);
        self.scoped(&repeat.body);
        if std::mem::replace(&mut self.breaks, outer_breaks) {
            self.known = frame;
        } else {
            self.known = head;
            self.learn(not(repeat.condition.clone()));
        }
        self.close_scope(outer);
    }
}
