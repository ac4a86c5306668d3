//! Associative and commutative symbols. An equation that holds by those two laws alone is redundant, since ordered rewriting with
//! the permutations of three operands joins each of its ground instances.

use super::bank::{Args, Bank, Id};
use super::clause::Lit;
use super::signature::Head;

/// The size of `x · (y · z)`. Permutations up to this size are the ones that do the joining, and stay.
const KEPT_SIZE: u32 = 5;

#[derive(Default)]
pub struct Permutations {
    associative: Vec<Head>,
    commutative: Vec<Head>,
    both: Vec<Head>,
}

impl Permutations {
    /// Takes note of an equation that holds unconditionally.
    pub fn note(&mut self, bank: &Bank, equation: Lit) {
        if equation.left.is_variable() || bank.size(equation.left) > KEPT_SIZE {
            return;
        }
        let head = bank.head(equation.left);
        let operands = |term: Id| match term {
            _ if term.is_variable() || bank.head(term) != head || bank.arity(term) != 2 => None,
            _ => Some((bank.arg(term, 0), bank.arg(term, 1))),
        };
        let are_distinct = |all: &[Id]| (0..all.len()).all(|i| all[i].is_variable() && !all[..i].contains(&all[i]));
        for (left, right) in [equation.sides(false), equation.sides(true)] {
            let (Some((a, b)), Some((c, d))) = (operands(left), operands(right)) else { return };
            if (a, b) == (d, c) && are_distinct(&[a, b]) {
                self.commutative.push(head);
            } else if operands(a)
                .is_some_and(|(x, y)| x == c && operands(d) == Some((y, b)) && are_distinct(&[x, y, b]))
            {
                self.associative.push(head);
            }
        }
        if self.associative.contains(&head) && self.commutative.contains(&head) && !self.both.contains(&head) {
            self.both.push(head);
        }
    }

    /// Whether the literal is an equation that these laws make redundant.
    pub fn joins(&self, bank: &mut Bank, lit: Lit) -> bool {
        !self.both.is_empty()
            && lit.positive
            && bank.size(lit.left) > KEPT_SIZE
            && bank.size(lit.left) == bank.size(lit.right)
            && bank.weight(lit.left) == bank.weight(lit.right)
            && bank.variable_mask(lit.left) == bank.variable_mask(lit.right)
            && self.sorted(bank, lit.left) == self.sorted(bank, lit.right)
    }

    fn sorted(&self, bank: &mut Bank, term: Id) -> Id {
        if term.is_variable() {
            return term;
        }
        let head = bank.head(term);
        if !self.both.contains(&head) {
            return bank.map_args(term, |bank, arg| self.sorted(bank, arg));
        }
        let (mut pending, mut operands) = (Args::from_slice(&[term]), Args::new());
        while let Some(next) = pending.pop() {
            if !next.is_variable() && bank.head(next) == head {
                pending.extend_from_slice(bank.args(next));
            } else {
                operands.push(self.sorted(bank, next));
            }
        }
        operands.sort_unstable();
        operands.into_iter().reduce(|sum, operand| bank.make(head, &[operand, sum])).unwrap_or(term)
    }
}
