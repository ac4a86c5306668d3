//! Perfectly shared terms in one array, with what the prover asks about a term stored beside its arguments.

use super::signature::{Head, Signature, SortId};
use smallvec::SmallVec;
use std::cell::Cell;

/// The place of a term in the [`Bank`], or a variable with its sort and number. Equal terms have equal ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(u32);

pub type Args = SmallVec<[Id; 8]>;

const VARIABLE: u32 = 1 << 31;
pub const MAX_VARIABLES: usize = 1 << 16;
/// No work may be in proportion to the written-out size of a larger term, which sharing can make exponential.
pub const MAX_WALKED_SIZE: u32 = 50_000;
/// A larger bank could soon run out of ids.
pub const MAX_BANK_BYTES: usize = 1 << 31;
pub const MAX_SORTS: usize = (1 << 15) - 1;

// The cells before a term's arguments.
const HEAD: usize = 0;
const ARITY: usize = 1;
const WEIGHT: usize = 2;
const SIZE: usize = 3;
const VARIABLE_MASK: usize = 4;
const COUNTS: usize = 5;
const IRREDUCIBLE_AT: usize = 6;
const LINK: usize = 7;
const HEADER: usize = 8;

impl Id {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(HEADER as u32);
    /// Fills an empty slot; it is no term.
    pub const NONE: Self = Self(u32::MAX);

    #[inline]
    pub fn variable(number: usize, sort: SortId) -> Self {
        Self(VARIABLE | u32::from(sort.0) << 16 | number as u32)
    }

    #[inline]
    pub fn is_variable(self) -> bool {
        self.0 & VARIABLE != 0
    }

    /// The number of a variable. No clause has one number at two sorts.
    #[inline]
    pub fn number(self) -> usize {
        (self.0 & 0xffff) as usize
    }

    /// The variable of the same sort with another number.
    #[inline]
    pub fn renumbered(self, number: usize) -> Self {
        Self(self.0 & !0xffff | number as u32)
    }

    pub fn is_truth_value(self) -> bool {
        self == Self::TRUE || self == Self::FALSE
    }
}

pub struct Bank {
    pub signature: Signature,
    cells: Vec<Id>,
    /// Open addressing, at most half full: a hash and its term.
    table: Vec<(u32, Id)>,
    count: usize,
    work: Cell<u64>,
}

impl Bank {
    pub fn new(signature: Signature) -> Self {
        let table = vec![(0, Id::NONE); 256];
        let mut bank = Self { signature, cells: Vec::new(), table, count: 0, work: Cell::new(0) };
        bank.make(Head::FALSE, &[]);
        bank.make(Head::TRUE, &[]);
        bank
    }

    /// Counts work, in units of a few nanoseconds.
    #[inline]
    pub fn tick(&self, ticks: usize) {
        self.work.set(self.work.get() + ticks as u64);
    }

    pub fn ticks(&self) -> u64 {
        self.work.get()
    }

    pub fn memory(&self) -> usize {
        4 * self.cells.capacity() + 12 * self.table.len()
    }

    #[inline]
    fn cell(&self, term: Id, offset: usize) -> u32 {
        self.cells[term.0 as usize + offset].0
    }

    #[inline]
    fn measure(&self, term: Id, offset: usize, of_variable: u32) -> u32 {
        if term.is_variable() { of_variable } else { self.cell(term, offset) }
    }

    /// Not for variables, like [`Self::args`].
    #[inline]
    pub fn head(&self, term: Id) -> Head {
        Head(self.cell(term, HEAD))
    }

    #[inline]
    pub fn arity(&self, term: Id) -> usize {
        self.cell(term, ARITY) as usize
    }

    #[inline]
    pub fn args(&self, term: Id) -> &[Id] {
        let start = term.0 as usize + HEADER;
        &self.cells[start..start + self.arity(term)]
    }

    #[inline]
    pub fn arg(&self, term: Id, index: usize) -> Id {
        self.cells[term.0 as usize + HEADER + index]
    }

    /// The weight in the Knuth-Bendix order. It saturates, like the other measures.
    #[inline]
    pub fn weight(&self, term: Id) -> u32 {
        self.measure(term, WEIGHT, 1)
    }

    /// The number of symbols and variables when written out.
    #[inline]
    pub fn size(&self, term: Id) -> u32 {
        self.measure(term, SIZE, 1)
    }

    /// One bit for each variable that occurs, by its number modulo 32.
    #[inline]
    pub fn variable_mask(&self, term: Id) -> u32 {
        self.measure(term, VARIABLE_MASK, 1 << (term.0 & 31))
    }

    #[inline]
    pub fn is_ground(&self, term: Id) -> bool {
        self.variable_mask(term) == 0
    }

    #[inline]
    pub fn variable_occurrences(&self, term: Id) -> u32 {
        self.measure(term, COUNTS, 1) & 0xffff
    }

    /// How many of its symbols also occur in the goal.
    #[inline]
    pub fn goal_occurrences(&self, term: Id) -> u32 {
        self.measure(term, COUNTS, 1) >> 16
    }

    #[inline]
    pub fn sort(&self, term: Id) -> SortId {
        if term.is_variable() { SortId((term.0 >> 16 & 0x7fff) as u16) } else { self.signature[self.head(term)].sort }
    }

    /// Whether the term is a numeral, a sum or a product.
    #[inline]
    pub fn is_polynomial(&self, term: Id) -> bool {
        !term.is_variable() && self.signature[self.head(term)].is_polynomial
    }

    /// The number of the oldest rewrite rules that are known not to apply anywhere in the term.
    #[inline]
    pub fn irreducible_at(&self, term: Id) -> u32 {
        self.measure(term, IRREDUCIBLE_AT, u32::MAX)
    }

    pub fn set_irreducible_at(&mut self, term: Id, date: u32) {
        self.cells[term.0 as usize + IRREDUCIBLE_AT].0 = date;
    }

    /// The rewrite step that was last taken at the top of the term.
    #[inline]
    pub fn link(&self, term: Id) -> Option<u32> {
        self.cell(term, LINK).checked_sub(1)
    }

    pub fn set_link(&mut self, term: Id, link: u32) {
        self.cells[term.0 as usize + LINK].0 = link + 1;
    }

    pub fn make(&mut self, head: Head, args: &[Id]) -> Id {
        self.tick(6);
        let mix = |hash: u64, word: u32| (hash.rotate_left(23) ^ u64::from(word)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let hash = (args.iter().fold(mix(1, head.0), |hash, arg| mix(hash, arg.0)) >> 32) as u32;
        let mask = self.table.len() - 1;
        let mut slot = hash as usize & mask;
        loop {
            let (known, term) = self.table[slot];
            if term == Id::NONE {
                break;
            }
            if known == hash && self.head(term) == head && self.args(term).iter().zip(args).all(|(a, b)| a == b) {
                return term;
            }
            slot = (slot + 1) & mask;
        }
        let term = self.push(head, args);
        self.table[slot] = (hash, term);
        if 2 * self.count > mask {
            self.grow();
        }
        term
    }

    fn push(&mut self, head: Head, args: &[Id]) -> Id {
        self.tick(14);
        let info = &self.signature[head];
        let (mut weight, mut size, mut mask, mut variables, mut goals) = (info.weight, 1u32, 0, 0, info.in_goal.into());
        for &arg in args {
            weight = weight.saturating_add(self.weight(arg));
            size = size.saturating_add(self.size(arg));
            mask |= self.variable_mask(arg);
            variables = 0xffff.min(variables + self.variable_occurrences(arg));
            goals = 0xffff.min(goals + self.goal_occurrences(arg));
        }
        let term = Id(self.cells.len() as u32);
        self.cells.extend([head.0, args.len() as u32, weight, size, mask, goals << 16 | variables, 0, 0].map(Id));
        self.cells.extend_from_slice(args);
        self.count += 1;
        term
    }

    fn grow(&mut self) {
        let mask = 2 * self.table.len() - 1;
        let old = std::mem::replace(&mut self.table, vec![(0, Id::NONE); mask + 1]);
        for (hash, term) in old.into_iter().filter(|&(_, term)| term != Id::NONE) {
            let mut slot = hash as usize & mask;
            while self.table[slot].1 != Id::NONE {
                slot = (slot + 1) & mask;
            }
            self.table[slot] = (hash, term);
        }
    }

    /// The head of `term` over what `change` makes of each argument.
    #[inline]
    pub fn map_args(&mut self, term: Id, mut change: impl FnMut(&mut Self, Id) -> Id) -> Id {
        let (mut args, mut changed) = (Args::new(), false);
        for index in 0..self.arity(term) {
            let old = self.arg(term, index);
            let new = change(self, old);
            changed |= new != old;
            args.push(new);
        }
        if changed { self.make(self.head(term), &args) } else { term }
    }

    /// Whether `part` may occur in `term`, judging by their measures.
    #[inline]
    pub fn may_contain(&self, term: Id, part: Id) -> bool {
        self.size(term) > self.size(part) && self.variable_mask(part) & !self.variable_mask(term) == 0
    }

    pub fn contains(&self, term: Id, part: Id) -> bool {
        self.tick(1);
        term == part || (self.may_contain(term, part) && self.args(term).iter().any(|&arg| self.contains(arg, part)))
    }

    /// `term` with `new` for every occurrence of `old`.
    pub fn replace(&mut self, term: Id, old: Id, new: Id) -> Id {
        match term {
            _ if term == old => new,
            _ if self.may_contain(term, old) => self.map_args(term, |bank, arg| bank.replace(arg, old, new)),
            _ => term,
        }
    }

    /// Visits each occurrence of a variable, from left to right.
    pub fn for_each_variable(&self, term: Id, visit: &mut impl FnMut(Id)) {
        self.tick(1);
        if term.is_variable() {
            visit(term);
        } else if !self.is_ground(term) {
            self.args(term).iter().for_each(|&arg| self.for_each_variable(arg, visit));
        }
    }

    /// Visits each occurrence of a subterm that is no variable, and goes below those for which `visit` says so.
    pub fn walk(&self, term: Id, visit: &mut impl FnMut(Id) -> bool) {
        self.tick(2);
        if !term.is_variable() && visit(term) {
            self.args(term).iter().for_each(|&arg| self.walk(arg, visit));
        }
    }
}
