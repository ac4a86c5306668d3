//! Between the shared terms of `logic` and those of the [`Bank`]. Both ways are remembered, and keep the numbers of variables.

use super::bank::{Args, Bank, Id};
use super::clause::Lit;
use super::signature::SortId;
use crate::logic::{Literal, Op, Term, Terms, Variable};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

#[derive(Default)]
pub struct Converter {
    imported: FxHashMap<Term, Id>,
    exported: FxHashMap<Id, Term>,
}

impl Converter {
    /// An estimate in bytes, with the terms that were made in `logic`.
    pub fn memory(&self) -> usize {
        100 * (self.imported.len() + self.exported.len())
    }

    pub fn import(&mut self, bank: &mut Bank, terms: &Terms, term: Term) -> Id {
        bank.tick(4);
        if let Op::Variable(Variable::Numbered(number)) = terms.op(term) {
            return Id::variable(number as usize, bank.signature.sort_id(terms.sort(term)));
        }
        if let Some(&known) = self.imported.get(&term) {
            return known;
        }
        let args: Args = terms.args(term).iter().map(|&arg| self.import(bank, terms, arg)).collect();
        let head = bank.signature.head_of(terms, term);
        let id = bank.make(head, &args);
        bank.tick(15);
        self.imported.insert(term, id);
        id
    }

    pub fn export(&mut self, bank: &Bank, terms: &mut Terms, id: Id) -> Term {
        bank.tick(4);
        if id.is_variable() {
            return terms.numbered_variable(id.number() as u32, bank.signature.sorts()[usize::from(bank.sort(id).0)]);
        }
        if let Some(&known) = self.exported.get(&id) {
            return known;
        }
        let args: SmallVec<[Term; 4]> = bank.args(id).iter().map(|&arg| self.export(bank, terms, arg)).collect();
        let term = match bank.signature[bank.head(id)].op {
            Op::Numeral(_) => bank.signature[bank.head(id)].example,
            op => terms.make(op, &args),
        };
        bank.tick(40);
        self.exported.insert(id, term);
        term
    }

    pub fn import_literal(&mut self, bank: &mut Bank, terms: &Terms, literal: Literal) -> Lit {
        let (left, right) = match (terms.op(literal.atom), terms.args(literal.atom)) {
            (Op::Eq, &[left, right]) => (self.import(bank, terms, left), self.import(bank, terms, right)),
            _ => (self.import(bank, terms, literal.atom), Id::TRUE),
        };
        Lit::new(left, right, literal.positive)
    }

    pub fn export_literal(&mut self, bank: &Bank, terms: &mut Terms, lit: Lit) -> Literal {
        let mut atom = self.export(bank, terms, lit.left);
        if lit.right != Id::TRUE {
            let right = self.export(bank, terms, lit.right);
            atom = terms.equal(atom, right);
        }
        debug_assert!(lit.right != Id::TRUE || bank.sort(lit.left) == SortId::BOOL);
        Literal { atom, positive: lit.positive }
    }
}

/// The clause's variables, each with the one that stands for it in the bank.
pub fn numbering(terms: &mut Terms, literals: &[Literal]) -> Vec<(Term, Term)> {
    let mut variables: Vec<_> = literals.iter().flat_map(|lit| terms.free_variables(lit.atom)).copied().collect();
    variables.sort_unstable();
    variables.dedup();
    let numbered = |(number, variable)| (variable, terms.numbered_variable(number as u32, terms.sort(variable)));
    variables.into_iter().enumerate().map(numbered).collect()
}
