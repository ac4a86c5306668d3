//! The checks of a program with a hole for each loop's invariant.
//!
//! Each open loop gets a *probe*: an invariant that applies an abstract predicate to the variables in scope. The ordinary
//! encoding then shows what those variables are on entry, at the head and after an iteration, and any guess can be tried by
//! putting it in the predicate's place, with no need to encode the program again.

use super::{Scope, inferred_keyword};
use crate::encode::Owner;
use crate::lang::{
    Expr, ExprKind, Function, FunctionId, Loop, Procedure, ProcedureId, Program, StatementKind, Type, VariableId,
};
use crate::logic::{Input, Op, Origin, Sort, Symbol, Term, Terms};
use crate::verifier::Conditions;
use rustc_hash::{FxHashMap, FxHashSet};

const MOST_SLOTS: usize = 32;

/// A value that an invariant can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot {
    pub variable: VariableId,
    /// `old(variable)`
    pub is_old: bool,
}

/// A loop whose invariant is sought.
pub struct OpenLoop<'p> {
    pub repeat: &'p Loop,
    pub procedure: ProcedureId,
    /// The first `assigned` of them are those that the loop assigns: one at least.
    pub slots: Vec<Slot>,
    pub assigned: usize,
}

/// Where a path passes the head of an open loop.
pub struct Head {
    pub place: usize,
    /// The values of the loop's slots.
    pub values: Vec<Term>,
    /// A formula that holds if control comes this way.
    pub gate: Term,
}

pub struct Probe<'p> {
    pub open: OpenLoop<'p>,
    /// For each slot, the logical variable that stands for it in guesses. All loops use the same one for a slot.
    pub formals: Vec<Term>,
    /// The checks on entry and after an iteration.
    pub checks: Vec<usize>,
}

pub struct Probes<'a> {
    /// Those of the program with the probes.
    pub conditions: &'a Conditions<'a>,
    /// Frozen.
    pub terms: Terms,
    /// A loop's position here is its *place*.
    pub loops: Vec<Probe<'a>>,
    /// The items of the paths, with gates for the probes.
    pub items: Vec<Input>,
    pub heads: Vec<Head>,
    /// For each item, the heads in it.
    item_heads: Vec<Vec<usize>>,
}

pub fn open_loops(program: &Program, scope: Scope) -> Vec<OpenLoop<'_>> {
    let loops = program.loops().filter(|(_, repeat)| scope.covers(repeat));
    loops.map(|(procedure, repeat)| open(program, procedure, repeat)).filter(|open| open.assigned > 0).collect()
}

fn open<'p>(program: &'p Program, procedure: ProcedureId, repeat: &'p Loop) -> OpenLoop<'p> {
    let mut visible = program.visible_at(repeat.condition.span.start);
    if visible.len() > MOST_SLOTS {
        let claimed = claimed_variables(&program[procedure], repeat);
        visible.reverse();
        visible.sort_by_key(|variable| (!claimed.contains(variable), !repeat.assigned.contains(variable)));
        visible.truncate(MOST_SLOTS);
        visible.sort();
    }
    visible.sort_by_key(|variable| !repeat.assigned.contains(variable));
    let assigned = visible.iter().filter(|variable| repeat.assigned.contains(variable)).count();
    let changed = program[procedure].parameters.iter().filter(|p| p.assigned && visible.contains(&p.variable));
    let sizes = visible.iter().filter_map(|&variable| program[variable].sizes.first());
    let slots = (visible.iter().map(|&variable| Slot { variable, is_old: false }))
        .chain(changed.map(|parameter| Slot { variable: parameter.variable, is_old: true }))
        .chain(sizes.map(|&variable| Slot { variable, is_old: false }));
    OpenLoop { repeat, procedure, slots: slots.collect(), assigned }
}

/// Those in the loop's condition, and in the assertions and postconditions from the loop on.
fn claimed_variables(procedure: &Procedure, repeat: &Loop) -> FxHashSet<VariableId> {
    let mut claims: Vec<_> =
        procedure.ensures.iter().map(|clause| &clause.formula).chain([&repeat.condition]).collect();
    for statement in
        procedure.body.iter().filter(|statement| statement.span.end > repeat.keyword.start).take(MOST_SLOTS)
    {
        statement.walk(&mut |inner| {
            if let StatementKind::Assert(clause) | StatementKind::Ensures(clause) = &inner.kind {
                claims.push(&clause.formula);
            }
        });
    }
    let mut variables = FxHashSet::default();
    claims.into_iter().for_each(|claim| claim.walk(&mut |part| variables.extend(part.as_variable())));
    variables
}

impl Slot {
    pub fn expression(self, program: &Program, repeat: &Loop) -> Expr {
        let made = |kind| Expr::new(kind, program[self.variable].ty.clone(), inferred_keyword(repeat));
        let variable = made(ExprKind::Variable(self.variable));
        if self.is_old { made(ExprKind::Old(Box::new(variable))) } else { variable }
    }
}

/// The predicates follow the program's own functions, in the order of the loops.
pub fn with_probes(program: &Program, loops: &[OpenLoop]) -> Program {
    let (mut probed, mut invariants) = (program.clone(), Vec::new());
    for OpenLoop { repeat, slots, .. } in loops {
        let arguments = slots.iter().map(|slot| slot.expression(program, repeat)).collect();
        let probe = ExprKind::Apply(FunctionId(probed.functions.len()), arguments);
        invariants.push((repeat.id, Expr::new(probe, Type::Bool, inferred_keyword(repeat))));
        probed.functions.push(Function {
            name: "invariant".to_owned(),
            span: repeat.keyword,
            parameters: slots.iter().map(|slot| slot.variable).collect(),
            result: Type::Bool,
            body: None,
            decreases: None,
            axioms_before: 0,
        });
    }
    super::add_invariants(&mut probed, invariants);
    probed
}

impl<'a> Probes<'a> {
    pub fn new(conditions: &'a Conditions<'a>, loops: Vec<OpenLoop<'a>>) -> Self {
        let first = conditions.program.functions.len() - loops.len();
        let symbol = |place| conditions.encoding.theory.symbol(FunctionId(first + place));
        let places: FxHashMap<Symbol, usize> = (0..loops.len()).map(|place| (symbol(place), place)).collect();
        let (mut terms, mut formals) = (conditions.terms.clone(), FxHashMap::default());
        let probe = |(place, open): (usize, OpenLoop<'a>)| {
            let sorts = conditions.terms.symbol(symbol(place)).parameters.iter();
            let formal = |(&slot, &sort)| *formals.entry(slot).or_insert_with(|| terms.fresh_variable("x", sort));
            Probe { formals: open.slots.iter().zip(sorts).map(formal).collect(), open, checks: Vec::new() }
        };
        let loops = loops.into_iter().enumerate().map(probe).collect();
        let mut probes =
            Self { conditions, terms, loops, items: Vec::new(), heads: Vec::new(), item_heads: Vec::new() };
        probes.open_holes(&places);
        probes.terms.freeze();
        probes
    }

    /// A probe that is assumed because it was checked says nothing new, and becomes `true`.
    fn open_holes(&mut self, places: &FxHashMap<Symbol, usize>) {
        let conditions = self.conditions;
        let place_of = |terms: &Terms, term: Term| match terms.op(term) {
            Op::Apply(symbol) => places.get(&symbol).copied(),
            _ => None,
        };
        let (mut checked, mut defined) = (FxHashSet::default(), FxHashSet::default());
        for (check, goal) in conditions.goals.iter().enumerate() {
            if let Some(place) = goal.conjuncts.first().and_then(|&goal| place_of(&self.terms, goal)) {
                self.loops[place].checks.push(check);
                checked.insert(goal.conjuncts[0]);
            }
        }
        for item in &conditions.prefix.items {
            let (formula, first_head) = (item.input.formula, self.heads.len());
            if item.fact.is_none() {
                defined.insert(self.terms.args(formula)[0]);
            }
            let mut done = FxHashMap::default();
            for term in self.terms.subterms([formula]) {
                let mut args = self.terms.owned_args(term);
                args.iter_mut().for_each(|arg| *arg = done[arg]);
                let new = match place_of(&self.terms, term) {
                    None => self.terms.rebuild(term, &args),
                    Some(_) if checked.contains(&term) || defined.contains(&args[0]) => Term::TRUE,
                    Some(place) => self.add_head(place, args.to_vec(), term == formula),
                };
                done.insert(term, new);
            }
            self.items.push(Input { formula: done[&formula], ..item.input.clone() });
            self.item_heads.push((first_head..self.heads.len()).collect());
        }
    }

    fn add_head(&mut self, place: usize, values: Vec<Term>, is_certain: bool) -> Term {
        let gate =
            if is_certain { Term::TRUE } else { self.terms.fresh_constant("reached", Sort::BOOL, Origin::Named) };
        self.heads.push(Head { place, values, gate });
        gate
    }

    /// The items of a check's path, in order.
    pub fn path(&self, check: usize) -> Vec<usize> {
        self.conditions.whole(self.conditions.goals[check].tip)
    }

    /// The heads on a path, the nearest first.
    pub fn heads_on(&self, path: &[usize]) -> Vec<&Head> {
        path.iter().rev().flat_map(|&item| self.item_heads[item].iter().rev()).map(|&head| &self.heads[head]).collect()
    }

    /// The values of the slots at one of a probe's checks.
    pub fn values_at(&self, check: usize) -> &[Term] {
        self.conditions.terms.args(self.conditions.goals[check].conjuncts[0])
    }

    pub fn checks_of(&self, procedure: ProcedureId) -> impl Iterator<Item = usize> {
        let checks = self.conditions.checks();
        (0..checks.len()).filter(move |&check| checks[check].owner == Owner::Procedure(procedure))
    }
}

impl Probe<'_> {
    pub fn assigned(&self) -> &[Term] {
        &self.formals[..self.open.assigned]
    }
}
