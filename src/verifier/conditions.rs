//! The checks of a program as problems for the prover.
//!
//! Making them settles the termination of the recursive functions, since that decides which definitions a problem may hold.

use super::Options;
use super::decision::{Attempt, Decision};
use super::prefix::{Prefix, PrefixBuilder, Tip};
use super::slice::{LONG_PATH, Slicer};
use crate::encode::{Check, Encoding, Owner, Theory, encode};
use crate::lang::{FunctionId, Program};
use crate::logic::{Input, Problem, Role, Simplifier, Term, Terms};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

pub struct Conditions<'a> {
    pub program: &'a Program,
    pub options: &'a Options,
    /// Frozen, so that each attempt can have a clone.
    pub terms: Terms,
    pub encoding: Encoding,
    pub(super) prefix: Prefix,
    /// For each check.
    pub(super) goals: Vec<Goal>,
    /// For each site.
    pub(super) site_tips: Vec<Tip>,
    /// Empty unless some path is long.
    pub(super) slicer: Slicer,
    /// The attempts at the checks of functions, which are the first checks.
    pub(super) settled: Vec<Attempt>,
    pub(super) terminates: Vec<bool>,
}

pub(super) struct Goal {
    pub tip: Tip,
    pub conjuncts: Vec<Term>,
    /// Whether it is a fact of its path, or the definitions alone reduce it to `true`.
    pub is_evident: bool,
}

/// A problem, and a function that it mentions but may not define. With such a function, a model is no counterexample.
pub struct Posed {
    pub problem: Problem,
    pub undefined: Option<FunctionId>,
}

impl<'a> Conditions<'a> {
    pub fn new(program: &'a Program, options: &'a Options) -> Self {
        let mut conditions = Self::unsettled(program, options);
        conditions.settle_functions();
        conditions
    }

    /// Those of the same program with other invariants, and perhaps with more abstract functions after its own.
    pub fn amended(&self, program: &'a Program) -> Self {
        let mut amended = Self::unsettled(program, self.options);
        amended.settled.clone_from(&self.settled);
        amended.terminates[..self.terminates.len()].copy_from_slice(&self.terminates);
        amended
    }

    fn unsettled(program: &'a Program, options: &'a Options) -> Self {
        let mut terms = Terms::new();
        let encoding = encode(&mut terms, program, options.rules);
        let (prefix, mut goals, site_tips) = lower(&mut terms, &encoding);
        let slicer = if prefix.items.len() > LONG_PATH { Slicer::new(&terms, &prefix) } else { Slicer::default() };
        if !options.check_proofs {
            mark_evident(&mut terms, &prefix, &mut goals, options);
        }
        terms.freeze();
        let terminates = program.functions.iter().map(|function| function.decreases.is_none()).collect();
        Self { program, options, terms, encoding, prefix, goals, site_tips, slicer, settled: Vec::new(), terminates }
    }

    pub fn checks(&self) -> &[Check] {
        &self.encoding.checks
    }

    /// In source order, since a function's checks may use the earlier functions.
    fn settle_functions(&mut self) {
        for function in self.program.function_ids() {
            let first = self.settled.len();
            let own = self.checks()[first..].iter().take_while(|check| check.owner == Owner::Function(function));
            let indices = (first..first + own.count()).into_par_iter();
            let attempts: Vec<_> = indices.map(|check| self.decide(check, &self.options.limits())).collect();
            self.terminates[function.0] =
                attempts.iter().all(|attempt| matches!(attempt.decision, Decision::Proved(_)));
            self.settled.extend(attempts);
        }
    }

    /// All the items of a path, in order.
    pub(super) fn whole(&self, tip: Tip) -> Vec<usize> {
        let mut items: Vec<_> = self.prefix.ancestors(tip).collect();
        items.reverse();
        items
    }

    pub(super) fn inputs(&self, items: &[usize]) -> Vec<Input> {
        items.iter().map(|&item| self.prefix.items[item].input.clone()).collect()
    }

    /// The check as a whole, in FOOL.
    pub fn problem(&self, terms: &mut Terms, check: usize) -> Posed {
        let goal = &self.goals[check];
        let mut inputs = self.inputs(&self.whole(goal.tip));
        inputs.push(conjecture(terms.and(&goal.conjuncts)));
        self.pose(terms, self.checks()[check].owner, inputs)
    }

    /// Whether the check may be called failed: not if it mentions a function that may not be defined.
    pub(super) fn may_fail(&self, check: usize) -> bool {
        self.problem(&mut self.terms.clone(), check).undefined.is_none()
    }

    /// The inputs, after the axioms and the definitions of the functions that they need.
    pub(super) fn pose(&self, terms: &Terms, owner: Owner, inputs: Vec<Input>) -> Posed {
        self.pose_in(terms, &self.encoding.theory, owner, inputs)
    }

    /// Like [`Self::pose`], for another encoding of the same program.
    pub(super) fn pose_in(&self, terms: &Terms, theory: &Theory, owner: Owner, own: Vec<Input>) -> Posed {
        let axioms = theory.axioms(owner);
        let formulas = axioms.iter().copied().chain(own.iter().map(|input| input.formula));
        let (mut inputs, mut undefined) = (Vec::new(), None);
        for function in theory.functions_in(terms, formulas) {
            match theory.definition(function) {
                Some(_) if owner == Owner::Function(function) => {}
                Some(_) if !self.terminates[function.0] => undefined = undefined.or(Some(function)),
                definition => inputs.extend(definition.cloned()),
            }
        }
        inputs.extend(axioms.iter().map(|&formula| Input { name: "axiom".into(), role: Role::Axiom, formula }));
        inputs.extend(own);
        Posed { problem: Problem { inputs }, undefined }
    }
}

pub(super) fn conjecture(formula: Term) -> Input {
    Input { name: "goal".into(), role: Role::Conjecture, formula }
}

/// Visits the paths of checks and sites in the order in which they were made, which keeps neighbours together.
fn lower(terms: &mut Terms, encoding: &Encoding) -> (Prefix, Vec<Goal>, Vec<Tip>) {
    let mut builder = PrefixBuilder::new(&encoding.paths);
    let (mut goals, mut site_tips) = (Vec::new(), Vec::new());
    let mut sites = encoding.sites.iter().peekable();
    for check in &encoding.checks {
        while let Some(site) = sites.next_if(|site| site.path <= check.path) {
            site_tips.push(builder.go_to(terms, site.path));
        }
        builder.go_to(terms, check.path);
        let conjuncts = check.conjuncts.iter().map(|conjunct| builder.lower(terms, conjunct.formula)).collect();
        goals.push(Goal { tip: builder.tip(), conjuncts, is_evident: false });
    }
    site_tips.extend(sites.map(|site| builder.go_to(terms, site.path)));
    (builder.finish(), goals, site_tips)
}

/// One simplifier serves all checks, so that each definition is inlined once.
fn mark_evident(terms: &mut Terms, prefix: &Prefix, goals: &mut [Goal], options: &Options) {
    let limits = options.limits();
    let (mut simplifier, mut facts) = (Simplifier::default(), FxHashMap::default());
    let mut items = prefix.items.iter().enumerate().peekable();
    for goal in goals {
        while let Some((index, item)) = items.next_if(|&(index, _)| Some(index) <= goal.tip) {
            if limits.are_reached() {
                return;
            }
            match item.input.definition(terms) {
                Some(definition) => _ = simplifier.define(terms, &definition),
                None => {
                    // An earlier copy on this path lies on every path that this one does, and on more.
                    let known = facts.entry(item.input.formula).or_insert(index);
                    *known = if prefix.lies_on(*known, Some(index)) { *known } else { index };
                }
            }
        }
        let formula = terms.and(&goal.conjuncts);
        let is_fact = facts.get(&formula).is_some_and(|&item| prefix.lies_on(item, goal.tip));
        goal.is_evident = is_fact || simplifier.simplify(terms, formula) == Term::TRUE;
    }
}
