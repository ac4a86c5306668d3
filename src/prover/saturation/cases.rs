//! Replacing a clause by instances or cases of it: FOOL paramodulation, and the elimination of variables.

use super::Saturation;
use super::bank::{Bank, Id};
use super::clause::{ClauseId, Derivation, Lit, Lits};
use super::matching::instantiate;
use super::signature::SortId;
use super::split::Conditions;

impl Saturation {
    fn push_case(&mut self, parent: ClauseId, lits: &[Lit], derivation: Derivation) {
        self.is_referenced = true;
        self.retire(parent, Conditions::NONE);
        let draft = self.tidy(lits).map(|lits| self.store.child(parent, lits, derivation));
        self.fresh.extend(draft);
    }

    fn replaced(&mut self, id: ClauseId, old: Id, new: Id) -> Lits {
        self.store.lits(id).iter().map(|lit| lit.map(|side| self.bank.replace(side, old, new))).collect()
    }

    /// Retires the clause, and puts this instance among the fresh ones.
    pub(super) fn push_instance(&mut self, parent: ClauseId, variable: Id, value: Id) {
        let lits = self.replaced(parent, variable, value);
        self.push_case(parent, &lits, Derivation::Instance { parent, variable, value });
    }

    /// `x ≠ t ∨ C[x]` becomes `C[t]`. For a `t` that is no variable, this may lose completeness, except before the search.
    pub(super) fn resolve_variable(&mut self, id: ClauseId) -> bool {
        let is_free = !self.has_started || !self.is_complete;
        let solution = self.store.lits(id).iter().filter(|lit| !lit.positive).find_map(|lit| {
            let (variable, value) = lit.sides(!lit.left.is_variable());
            let is_allowed = value.is_variable() || is_free;
            (variable.is_variable() && is_allowed && !self.bank.contains(value, variable)).then_some((variable, value))
        });
        solution.inspect(|&(variable, value)| self.push_instance(id, variable, value)).is_some()
    }

    /// A Boolean variable that is a side of a literal takes both values.
    pub(super) fn expand_boolean_variable(&mut self, id: ClauseId) -> bool {
        let lits = self.store.lits(id);
        let is_two_element_axiom = matches!(lits, [a, b]
            if a.left == b.left && [a, b].iter().all(|lit| lit.positive && lit.right.is_truth_value()));
        let mut sides = lits.iter().flat_map(|lit| [lit.left, lit.right]).filter(|_| !is_two_element_axiom);
        let Some(variable) = sides.find(|&side| side.is_variable() && self.bank.sort(side) == SortId::BOOL) else {
            return false;
        };
        self.push_instance(id, variable, Id::TRUE);
        self.push_instance(id, variable, Id::FALSE);
        true
    }

    /// FOOL paramodulation takes `C[s]` to `C[true] ∨ s = false`. Together with its twin `C[false] ∨ s = true` it makes the
    /// premise redundant, so no active clause has an atom inside a term, and none ever comes back.
    pub(super) fn paramodulate_boolean(&mut self, id: ClauseId) -> bool {
        let Some(term) = self.store.lits(id).iter().find_map(|&lit| nested_atom(&self.bank, lit)) else { return false };
        for value in [Id::TRUE, Id::FALSE] {
            let mut lits = self.replaced(id, term, value);
            lits.push(Lit::new(term, Id::TRUE, value == Id::FALSE));
            self.push_case(id, &lits, Derivation::BooleanCase(id));
        }
        true
    }

    /// The clause with its variables numbered by first occurrence, so that variants share their terms.
    pub(super) fn renumber(&mut self, id: ClauseId) -> ClauseId {
        let renaming = renumbering(&self.bank, self.store.lits(id));
        if renaming.iter().enumerate().all(|(number, &new)| new != Id::NONE && new.number() == number) {
            return id;
        }
        let lits = renamed(&mut self.bank, self.store.lits(id), &renaming);
        self.retire(id, Conditions::NONE);
        self.store.push(&self.store.child(id, lits, Derivation::Renaming(id)))
    }
}

/// By number, what each variable becomes when they are numbered by first occurrence.
pub fn renumbering(bank: &Bank, lits: &[Lit]) -> Vec<Id> {
    let (mut renaming, mut count) = (Vec::new(), 0);
    for lit in lits {
        lit.for_each_variable(bank, &mut |variable| {
            renaming.resize(renaming.len().max(variable.number() + 1), Id::NONE);
            if renaming[variable.number()] == Id::NONE {
                renaming[variable.number()] = variable.renumbered(count);
                count += 1;
            }
        });
    }
    renaming
}

pub fn renamed(bank: &mut Bank, lits: &[Lit], renaming: &[Id]) -> Lits {
    lits.iter().map(|lit| Lit { oriented: lit.oriented, ..lit.map(|side| instantiate(bank, side, renaming)) }).collect()
}

/// An innermost Boolean application that is an argument, or a side of an equation.
fn nested_atom(bank: &Bank, lit: Lit) -> Option<Id> {
    let mut found = None;
    for side in [lit.left, lit.right] {
        bank.walk(side, &mut |term| {
            if bank.sort(term) == SortId::BOOL && !term.is_truth_value() && !(lit.is_atom() && term == lit.left) {
                found = Some(term);
            }
            true
        });
    }
    found
}
