//! The simplification order on terms, Knuth-Bendix or lexicographic path, and its extension to literals.
//!
//! `None` means that two things are incomparable: their instances may fall either way.

use super::bank::{Bank, Id, MAX_WALKED_SIZE};
use super::clause::Lit;
use super::signature::SortId;
use smallvec::SmallVec;
use std::cmp::Ordering::{self, Equal, Greater, Less};

/// The path order gives up on a comparison, as incomparable, after so many calls.
const PATH_FUEL: u32 = 20_000;

#[derive(Clone, Copy)]
pub struct Order {
    pub is_path_order: bool,
    /// Atoms are compared by their predicates first, and are above all equations. Only for problems with no atom inside a term.
    pub predicates_first: bool,
}

impl Order {
    pub fn compare(self, bank: &Bank, s: Id, t: Id) -> Option<Ordering> {
        match () {
            _ if s == t => Some(Equal),
            _ if self.greater(bank, s, t) => Some(Greater),
            _ if self.greater(bank, t, s) => Some(Less),
            _ => None,
        }
    }

    pub fn greater(self, bank: &Bank, s: Id, t: Id) -> bool {
        bank.tick(2);
        if s == t || s.is_variable() || bank.variable_mask(t) & !bank.variable_mask(s) != 0 {
            return false;
        }
        if t.is_truth_value() {
            return s != Id::FALSE;
        }
        if bank.size(s).max(bank.size(t)) > MAX_WALKED_SIZE && !bank.is_ground(t) {
            return false;
        }
        if self.predicates_first {
            let level = |term: Id| {
                let info = (!term.is_variable() && !term.is_truth_value()).then(|| &bank.signature[bank.head(term)]);
                info.filter(|info| info.sort == SortId::BOOL).map(|info| info.precedence)
            };
            if level(s) != level(t) {
                return level(s) > level(t);
            }
        }
        if self.is_path_order { path_greater(bank, s, t, &mut { PATH_FUEL }) } else { weight_greater(bank, s, t) }
    }

    /// False only if `term` is not greater than the instance of `pattern`, which this test does not build.
    pub fn may_exceed_instance(self, bank: &Bank, term: Id, pattern: Id, bindings: &[Id]) -> bool {
        self.is_path_order || guess_against_instance(bank, term, pattern, bindings) == Greater
    }

    /// A positive literal counts as the multiset of its sides, and a negative one as that of its sides twice.
    pub fn literal_greater(self, bank: &Bank, a: Lit, b: Lit) -> bool {
        if self.predicates_first && (a.is_atom() || b.is_atom()) {
            let rank = |lit: Lit| lit.is_atom().then(|| bank.signature[bank.head(lit.left)].precedence);
            if rank(a) != rank(b) {
                return rank(a) > rank(b);
            }
        }
        let above = |term: Id, sides: &[Id]| sides.iter().any(|&side| self.greater(bank, side, term));
        let (ours, theirs) = ([a.left, a.right], [b.left, b.right]);
        let mut copies = [[1 + u8::from(!a.positive); 2], [1 + u8::from(!b.positive); 2]];
        for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            if ours[i] == theirs[j] {
                let shared = copies[0][i].min(copies[1][j]);
                copies[0][i] -= shared;
                copies[1][j] -= shared;
            }
        }
        let rest: SmallVec<[Id; 2]> = (0..2).filter(|&i| copies[0][i] > 0).map(|i| ours[i]).collect();
        !rest.is_empty() && (0..2).all(|j| copies[1][j] == 0 || above(theirs[j], &rest))
    }

    /// Whether no other literal is greater than the one at `index`.
    pub fn is_maximal(self, bank: &Bank, lits: &[Lit], index: usize) -> bool {
        lits.iter().enumerate().all(|(other, &lit)| other == index || !self.literal_greater(bank, lit, lits[index]))
    }
}

fn precedes(bank: &Bank, s: Id, t: Id) -> bool {
    bank.signature[bank.head(s)].precedence < bank.signature[bank.head(t)].precedence
}

fn weight_greater(bank: &Bank, s: Id, t: Id) -> bool {
    bank.tick(2);
    if s.is_variable() || t.is_variable() {
        return s != t && bank.contains(s, t);
    }
    let is_above = match bank.weight(s).cmp(&bank.weight(t)) {
        Equal if bank.head(s) == bank.head(t) => {
            let mut pairs = bank.args(s).iter().zip(bank.args(t));
            pairs.find(|(a, b)| a != b).is_some_and(|(&a, &b)| weight_greater(bank, a, b))
        }
        Equal => precedes(bank, t, s),
        unequal => unequal == Greater,
    };
    is_above && covers_variables(bank, s, t)
}

fn instance_weight(bank: &Bank, pattern: Id, bindings: &[Id]) -> u32 {
    let mut weight = bank.weight(pattern);
    bank.for_each_variable(pattern, &mut |x| weight = weight.saturating_add(bank.weight(bindings[x.number()]) - 1));
    weight
}

/// The Knuth-Bendix order, with little regard for variables. `Less` stands for incomparable too.
fn guess_against_instance(bank: &Bank, term: Id, pattern: Id, bindings: &[Id]) -> Ordering {
    if pattern.is_variable() || bank.is_ground(pattern) {
        let instance = if pattern.is_variable() { bindings[pattern.number()] } else { pattern };
        let is_greater = term != instance && weight_greater(bank, term, instance);
        return if term == instance {
            Equal
        } else if is_greater {
            Greater
        } else {
            Less
        };
    }
    if term.is_variable() {
        return Less;
    }
    let precedence = |term| bank.signature[bank.head(term)].precedence;
    let by_weight = bank.weight(term).cmp(&instance_weight(bank, pattern, bindings));
    by_weight.then_with(|| precedence(term).cmp(&precedence(pattern))).then_with(|| {
        let pairs = bank.args(term).iter().zip(bank.args(pattern));
        pairs.map(|(&a, &b)| guess_against_instance(bank, a, b, bindings)).find(|o| o.is_ne()).unwrap_or(Equal)
    })
}

/// Whether each variable occurs in `s` at least as often as in `t`.
fn covers_variables(bank: &Bank, s: Id, t: Id) -> bool {
    if bank.is_ground(t) {
        return true;
    }
    if bank.variable_mask(t) & !bank.variable_mask(s) != 0
        || bank.variable_occurrences(t) > bank.variable_occurrences(s)
    {
        return false;
    }
    let mut balance: SmallVec<[i32; 16]> = SmallVec::from_buf([0; 16]);
    for (term, change) in [(s, 1), (t, -1)] {
        bank.for_each_variable(term, &mut |variable| {
            if variable.number() >= balance.len() {
                balance.resize(variable.number() + 1, 0);
            }
            balance[variable.number()] += change;
        });
    }
    balance.iter().all(|&count| count >= 0)
}

fn path_greater(bank: &Bank, s: Id, t: Id, fuel: &mut u32) -> bool {
    bank.tick(2);
    if s == t || s.is_variable() || *fuel == 0 || bank.variable_mask(t) & !bank.variable_mask(s) != 0 {
        return false;
    }
    if t.is_variable() {
        return bank.contains(s, t);
    }
    *fuel -= 1;
    let (ours, theirs) = (bank.args(s), bank.args(t));
    let dominates = |args: &[Id], fuel: &mut u32| args.iter().all(|&arg| path_greater(bank, s, arg, fuel));
    let reaches = |args: &[Id], fuel: &mut u32| args.iter().any(|&arg| arg == t || path_greater(bank, arg, t, fuel));
    if bank.head(s) != bank.head(t) {
        return if precedes(bank, t, s) { dominates(theirs, fuel) } else { reaches(ours, fuel) };
    }
    let first = ours.iter().zip(theirs).take_while(|(a, b)| a == b).count();
    if path_greater(bank, ours[first], theirs[first], fuel) {
        dominates(&theirs[first + 1..], fuel)
    } else {
        reaches(&ours[first + 1..], fuel)
    }
}
