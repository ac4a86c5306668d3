//! The rules that need no theory: inputs, instances and unit propagation.

use super::literals::{Lit, subsumes};
use super::replay::{Checked, Checker, require};
use crate::logic::{Clause, InputClause, Literal, Step, Substitution, Term};
use rustc_hash::FxHashSet;

impl Checker<'_> {
    pub fn input(&self, input: Option<&InputClause>, clause: &[Literal]) -> Checked {
        require(input.is_some_and(|input| input.literals == clause), "it is not the input clause that it cites")
    }

    pub fn instance(&mut self, premise: &[Literal], values: &[(Term, Term)], clause: &[Literal]) -> Checked {
        let instance = self.instantiated(premise, values)?;
        if instance == clause {
            return Ok(());
        }
        let (instance, clause) = (self.normal_clause(&instance)?, self.normal_clause(clause)?);
        let follows = subsumes(&self.lits(&instance)?, &self.lits(&clause)?);
        self.require_equal_forms(follows, "it is not the stated instance of its premise")
    }

    /// The clause with these values for its variables, and nothing simplified.
    pub fn instantiated(&mut self, clause: &[Literal], values: &[(Term, Term)]) -> Checked<Clause> {
        for &(variable, value) in values {
            require(self.terms.is_variable(variable), "its instance replaces something that is no variable")?;
            require(self.terms.sort(variable) == self.terms.sort(value), "its instance has a value of the wrong sort")?;
            self.admit(value)?;
        }
        let substitution: Substitution = values.iter().copied().collect();
        let replace =
            |&literal: &Literal| Literal { atom: self.terms.substitute(literal.atom, &substitution), ..literal };
        Ok(clause.iter().map(replace).collect())
    }

    pub fn propagation(&mut self, premises: &[&Step], clause: &[Literal]) -> Checked {
        let mut false_lits: FxHashSet<_> = self.lits(clause)?.into_iter().chain([Lit::FALSE]).collect();
        if false_lits.iter().any(|&lit| false_lits.contains(&!lit)) {
            return Ok(());
        }
        let mut waiting = premises.iter().map(|premise| self.lits(&premise.clause)).collect::<Checked<Vec<_>>>()?;
        loop {
            let count = waiting.len();
            // Conflict analysis cites premises in runs, some forward and some backward, so the passes alternate.
            for lits in std::mem::take(&mut waiting).into_iter().rev() {
                self.spend(lits.len())?;
                let mut open = lits.iter().filter(|lit| !false_lits.contains(lit));
                match open.next() {
                    None => return Ok(()),
                    Some(&first) if open.all(|&other| other == first) => drop(false_lits.insert(!first)),
                    Some(_) => waiting.push(lits),
                }
            }
            self.require_equal_forms(waiting.len() < count, "unit propagation over its premises meets no conflict")?;
        }
    }
}
