//! One-way matching of terms, and of clauses for subsumption and subsumption resolution.

use super::bank::{Bank, Id};
use super::clause::Lit;
use smallvec::SmallVec;

/// Subsumption is NP-complete; a test that takes longer than this fails.
const MAX_TICKS: u64 = 20_000;
/// Later literals of a longer clause are not matched.
const MAX_TARGETS: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subsumption {
    Subsumes,
    /// It would subsume the clause if the literal at this index had the other sign, so that literal can go.
    Resolves(usize),
}

#[derive(Default)]
pub struct Matcher {
    bindings: Vec<Id>,
    bound: Vec<usize>,
}

/// A literal to be matched, with a bit for each literal that it matches alone: of the same sign, and of the other.
struct Pattern {
    lit: Lit,
    same: u64,
    opposite: u64,
}

impl Matcher {
    #[inline]
    fn undo_to(&mut self, mark: usize) {
        self.bound.drain(mark..).for_each(|number| self.bindings[number] = Id::NONE);
    }

    pub fn reset(&mut self) {
        self.undo_to(0);
    }

    pub fn bindings(&self) -> &[Id] {
        &self.bindings
    }

    /// Extends the bindings, also on failure. The two terms must have one sort unless `pattern` is no variable.
    pub fn matches(&mut self, bank: &Bank, pattern: Id, term: Id) -> bool {
        bank.tick(2);
        if pattern.is_variable() {
            let number = pattern.number();
            if number >= self.bindings.len() {
                self.bindings.resize(number + 8, Id::NONE);
            }
            if self.bindings[number] == Id::NONE {
                self.bindings[number] = term;
                self.bound.push(number);
            }
            return self.bindings[number] == term;
        }
        if term.is_variable() || bank.is_ground(pattern) {
            return pattern == term;
        }
        bank.head(pattern) == bank.head(term)
            && bank.size(pattern) <= bank.size(term)
            && bank.args(pattern).iter().zip(bank.args(term)).all(|(&p, &t)| self.matches(bank, p, t))
    }

    #[inline]
    fn matches_atom(&mut self, bank: &Bank, pattern: Lit, target: Lit, flipped: bool) -> bool {
        let (left, right) = target.sides(flipped);
        (!pattern.left.is_variable() || bank.sort(pattern.left) == bank.sort(left))
            && self.matches(bank, pattern.left, left)
            && self.matches(bank, pattern.right, right)
    }

    /// Maps the literals of `general` to distinct literals of `special`. On success the bindings are those of the match.
    pub fn subsumption(&mut self, bank: &Bank, general: &[Lit], special: &[Lit]) -> Option<Subsumption> {
        self.reset();
        let special = &special[..special.len().min(MAX_TARGETS)];
        let mut patterns: SmallVec<[Pattern; 8]> = SmallVec::new();
        let mut needs_resolution = false;
        for &lit in general {
            let pattern = self.pattern(bank, lit, special);
            if pattern.same == 0 && (pattern.opposite == 0 || std::mem::replace(&mut needs_resolution, true)) {
                return None;
            }
            patterns.push(pattern);
        }
        patterns.sort_by_key(|pattern| pattern.same.count_ones());
        let mut search = Search { matcher: self, bank, special, deadline: bank.ticks() + MAX_TICKS, resolved: None };
        if !needs_resolution && search.extend(&patterns, 0, false) {
            return Some(Subsumption::Subsumes);
        }
        let may_resolve = patterns.iter().any(|pattern| pattern.opposite != 0);
        let is_found = may_resolve && search.extend(&patterns, 0, true);
        search.resolved.filter(|_| is_found).map(Subsumption::Resolves)
    }

    /// Plain subsumption, with no limit on the work.
    pub fn subsumes_at_any_cost(&mut self, bank: &Bank, general: &[Lit], special: &[Lit]) -> bool {
        self.reset();
        let special = &special[..special.len().min(MAX_TARGETS)];
        let mut patterns: Vec<_> = general.iter().map(|&lit| self.pattern(bank, lit, special)).collect();
        patterns.sort_by_key(|pattern| pattern.same.count_ones());
        Search { matcher: self, bank, special, deadline: u64::MAX, resolved: None }.extend(&patterns, 0, false)
    }

    fn pattern(&mut self, bank: &Bank, lit: Lit, special: &[Lit]) -> Pattern {
        let mut pattern = Pattern { lit, same: 0, opposite: 0 };
        bank.tick(2 + special.len());
        for (index, &target) in special.iter().enumerate().filter(|(_, target)| target.is_atom() == lit.is_atom()) {
            let is_match = flips(lit, target).iter().any(|&flipped| {
                let is_match = self.matches_atom(bank, lit, target, flipped);
                self.reset();
                is_match
            });
            let mask = if lit.positive == target.positive { &mut pattern.same } else { &mut pattern.opposite };
            *mask |= u64::from(is_match) << index;
        }
        pattern
    }
}

#[inline]
fn flips(pattern: Lit, target: Lit) -> &'static [bool] {
    if pattern.is_atom() || (pattern.oriented && target.oriented) { &[false] } else { &[false, true] }
}

struct Search<'a> {
    matcher: &'a mut Matcher,
    bank: &'a Bank,
    special: &'a [Lit],
    deadline: u64,
    resolved: Option<usize>,
}

impl Search<'_> {
    fn extend(&mut self, patterns: &[Pattern], used: u64, may_resolve: bool) -> bool {
        let Some((pattern, rest)) = patterns.split_first() else { return true };
        let mut targets = (pattern.same | if may_resolve { pattern.opposite } else { 0 }) & !used;
        let mark = self.matcher.bound.len();
        while targets != 0 && self.bank.ticks() < self.deadline {
            let index = targets.trailing_zeros() as usize;
            targets &= targets - 1;
            let resolves = pattern.opposite >> index & 1 == 1;
            for &flipped in flips(pattern.lit, self.special[index]) {
                if self.matcher.matches_atom(self.bank, pattern.lit, self.special[index], flipped)
                    && self.extend(rest, used | 1 << index, may_resolve && !resolves)
                {
                    self.resolved = self.resolved.or(resolves.then_some(index));
                    return true;
                }
                self.matcher.undo_to(mark);
            }
        }
        false
    }
}

/// The instance of a pattern whose variables are all bound, by number.
pub fn instantiate(bank: &mut Bank, pattern: Id, bindings: &[Id]) -> Id {
    if pattern.is_variable() {
        bindings[pattern.number()]
    } else if bank.is_ground(pattern) {
        pattern
    } else {
        bank.map_args(pattern, |bank, arg| instantiate(bank, arg, bindings))
    }
}

/// Features of a clause that its instances and their supersets keep: a quick test before subsumption.
#[derive(Clone, Copy, Debug, Default)]
pub struct Features {
    /// A bit for each head with the path to it.
    paths: u64,
    /// A bit for each predicate with its sign.
    signs: u32,
    length: u16,
    size: u16,
}

impl Features {
    pub fn of(bank: &Bank, lits: &[Lit]) -> Self {
        let mut features = Self { length: lits.len() as u16, ..Self::default() };
        for lit in lits {
            let predicate = if lit.is_atom() && !lit.left.is_variable() { bank.head(lit.left).0 } else { 0 };
            features.signs |= 1 << ((2 * predicate + u32::from(lit.positive)) % 32);
            features.size = features.size.saturating_add(lit.size(bank).min(0xffff) as u16);
            features.add_paths(bank, lit.left, 0, 3);
            if !lit.is_atom() {
                features.add_paths(bank, lit.right, 0, 3);
            }
        }
        features
    }

    fn add_paths(&mut self, bank: &Bank, term: Id, path: u32, depth: u32) {
        if !term.is_variable() {
            bank.tick(2);
            let path = (path.rotate_left(7) ^ bank.head(term).0).wrapping_mul(0x9e37_79b1);
            self.paths |= 1 << (path >> 26);
            for (index, &arg) in bank.args(term).iter().enumerate().filter(|_| depth > 0) {
                self.add_paths(bank, arg, path.wrapping_add(index as u32), depth - 1);
            }
        }
    }

    /// False only if a clause with these features can neither subsume nor resolve one with the others.
    #[inline]
    pub fn may_subsume(self, other: Self) -> bool {
        let missing = self.signs & !other.signs;
        self.paths & !other.paths == 0
            && self.length <= other.length
            && self.size <= other.size
            && missing & missing.wrapping_sub(1) == 0
    }
}
