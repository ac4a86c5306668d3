//! What chooses the components to assert: the SAT solver, or the ground solver when theories matter.

use super::Assertion;
use crate::logic::{Literal, Proof, Rule, Term, Terms};
use crate::prover::ground::{self, sat};
use crate::prover::{Budget, Reason};

/// After so many conflicts in one search, the SAT solver follows its own phases.
const GUIDED_CONFLICTS: usize = 30;

/// No theory, but a liking for the last assignment: each change of it costs the search its work under the old one.
#[derive(Default)]
pub struct Inertia {
    values: Vec<bool>,
    conflicts: usize,
}

impl sat::Theory for Inertia {
    type Label = usize;

    fn backtrack(&mut self, _: usize, _: usize) {
        self.conflicts += 1;
    }

    fn phase(&self, var: sat::Var) -> Option<bool> {
        (self.conflicts < GUIDED_CONFLICTS).then(|| self.values[var.index()])
    }
}

pub enum Solver {
    Propositional { solver: Box<sat::Solver<Inertia>>, vars: Vec<sat::Var>, refutation: Option<sat::Entry> },
    Theories { solver: Box<ground::Solver>, atoms: Vec<Term> },
}

impl Solver {
    pub fn new(with_theories: bool) -> Self {
        if with_theories {
            return Self::Theories { solver: Box::default(), atoms: Vec::new() };
        }
        let solver = Box::new(sat::Solver::new(Inertia::default(), sat::Log::recording()));
        Self::Propositional { solver, vars: Vec::new(), refutation: None }
    }

    pub fn has_theories(&self) -> bool {
        matches!(self, Self::Theories { .. })
    }

    /// Adds the next variable. Only theories ask for its atom.
    pub fn add_variable(&mut self, atom: impl FnOnce() -> Term) {
        match self {
            Self::Propositional { solver, vars, .. } => vars.push(solver.new_var()),
            Self::Theories { atoms, .. } => atoms.push(atom()),
        }
    }

    pub fn add_clause(&mut self, terms: &mut Terms, clause: &[Assertion], tag: usize) {
        match self {
            Self::Propositional { solver, vars, .. } => {
                let lits: Vec<_> = clause.iter().map(|lit| vars[lit.variable()].lit(lit.is_positive())).collect();
                solver.add_clause(&lits, tag);
            }
            Self::Theories { solver, atoms } => {
                let literal = |lit: &Assertion| Literal { atom: atoms[lit.variable()], positive: lit.is_positive() };
                solver.add_clause(terms, &clause.iter().map(literal).collect::<Vec<_>>(), tag);
            }
        }
    }

    /// Mends `model` so that it satisfies the clauses, unless they are refuted.
    pub fn solve(&mut self, terms: &mut Terms, model: &mut [bool], budget: &mut Budget) -> Result<bool, Reason> {
        match self {
            Self::Propositional { solver, vars, refutation } => {
                solver.theory = Inertia { values: model.to_vec(), conflicts: 0 };
                if let sat::Status::Unsatisfiable(entry) = solver.solve(budget)? {
                    *refutation = Some(entry);
                    return Ok(false);
                }
                model.iter_mut().zip(vars).for_each(|(value, var)| *value = solver.trail().is_true(var.lit(true)));
            }
            Self::Theories { solver, atoms } => {
                if solver.solve(terms, budget)? == ground::Status::Refuted {
                    return Ok(false);
                }
                model.iter_mut().zip(atoms).for_each(|(value, atom)| *value = solver.value(*atom).unwrap_or(*value));
            }
        }
        Ok(true)
    }

    /// The refutation, whose inputs are the tags.
    pub fn proof(&self, mut literal: impl FnMut(Assertion) -> Literal) -> Proof {
        let (log, last) = match self {
            Self::Propositional { solver, refutation, .. } => (solver.log(), refutation),
            Self::Theories { solver, .. } => return solver.proof(),
        };
        let assertion = |lit: &sat::Lit| Assertion::new(lit.var().index(), lit.is_positive());
        let literals = |lits: &[sat::Lit]| lits.iter().map(assertion).map(&mut literal).collect();
        last.map(|last| log.proof(last, literals, |_, &tag| (Vec::new(), Rule::Input(tag)))).unwrap_or_default()
    }

    pub fn memory(&self) -> usize {
        match self {
            Self::Propositional { solver, .. } => solver.memory(),
            Self::Theories { solver, .. } => solver.memory(),
        }
    }
}
