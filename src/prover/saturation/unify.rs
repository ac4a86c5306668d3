//! Unification of the terms of two clauses, whose variables are kept apart by a scope.

use super::bank::{Bank, Id};
use super::signature::SortId;

/// Which of the two clauses a term's variables belong to: 0 or 1.
pub type Scope = u8;
pub type Scoped = (Id, Scope);

/// Shared terms can make unification exponential; past so many ticks the unifier would be too large to keep anyway.
const MAX_TICKS: u64 = 200_000;

#[derive(Clone, Copy)]
struct Slot {
    binding: Scoped,
    /// The variable's instance in the conclusion.
    image: Id,
}

const EMPTY: Slot = Slot { binding: (Id::NONE, 0), image: Id::NONE };

#[derive(Default)]
pub struct Unifier {
    slots: Vec<Slot>,
    /// The slots with a binding, of which there are `bound`, and then those with an image.
    touched: Vec<usize>,
    bound: usize,
    next_variable: usize,
    deadline: u64,
    /// Integer arguments that clash become constraints.
    abstracts: bool,
    /// Pairs that must be equal for the last unification to hold.
    pub constraints: Vec<(Scoped, Scoped)>,
    /// Some unification was abandoned.
    pub has_given_up: bool,
}

impl Unifier {
    pub fn new(abstracts: bool) -> Self {
        Self { abstracts, ..Self::default() }
    }

    pub fn reset(&mut self) {
        self.touched.drain(..).for_each(|index| self.slots[index] = EMPTY);
        self.constraints.clear();
        self.bound = 0;
        self.next_variable = 0;
    }

    /// Keeps the unifier, for another conclusion.
    pub fn forget_instances(&mut self) {
        let slots = &mut self.slots;
        self.touched.iter().for_each(|&index| slots[index].image = Id::NONE);
        self.touched.truncate(self.bound);
        self.next_variable = 0;
    }

    #[inline]
    fn slot(&self, (variable, scope): Scoped) -> Slot {
        self.slots.get(2 * variable.number() + usize::from(scope)).copied().unwrap_or(EMPTY)
    }

    #[inline]
    fn slot_mut(&mut self, (variable, scope): Scoped) -> &mut Slot {
        let index = 2 * variable.number() + usize::from(scope);
        if index >= self.slots.len() {
            self.slots.resize(index + 16, EMPTY);
        }
        self.touched.push(index);
        &mut self.slots[index]
    }

    #[inline]
    fn resolve(&self, mut term: Scoped) -> Scoped {
        while term.0.is_variable() {
            match self.slot(term).binding {
                (Id::NONE, _) => break,
                bound => term = bound,
            }
        }
        term
    }

    /// Extends the unifier, which is unusable after a failure until it is reset.
    pub fn unify(&mut self, bank: &Bank, a: Scoped, b: Scoped) -> bool {
        self.deadline = bank.ticks() + MAX_TICKS;
        if a.0.is_variable() || b.0.is_variable() {
            return bank.sort(a.0) == bank.sort(b.0) && self.solve(bank, a, b);
        }
        bank.head(a.0) == bank.head(b.0) && self.solve_args(bank, a, b)
    }

    fn solve(&mut self, bank: &Bank, a: Scoped, b: Scoped) -> bool {
        bank.tick(3);
        let (a, b) = (self.resolve(a), self.resolve(b));
        if a.0 == b.0 && (a.1 == b.1 || bank.is_ground(a.0)) {
            return true;
        }
        if a.0.is_variable() || b.0.is_variable() {
            let (variable, value) = if a.0.is_variable() { (a, b) } else { (b, a) };
            let is_cyclic = !value.0.is_variable() && self.occurs(bank, variable, value);
            if !is_cyclic {
                self.slot_mut(variable).binding = value;
                self.bound += 1;
            }
            return !is_cyclic;
        }
        let same_head = bank.head(a.0) == bank.head(b.0);
        if self.abstracts && bank.sort(a.0) == SortId::INT {
            let are_ground = bank.is_ground(a.0) && bank.is_ground(b.0);
            if !same_head || are_ground || bank.is_polynomial(a.0) {
                self.constraints.push((a, b));
                return [a.0, b.0].iter().any(|&term| !bank.is_polynomial(term) || bank.arity(term) > 0);
            }
        }
        same_head && self.solve_args(bank, a, b)
    }

    #[inline]
    fn solve_args(&mut self, bank: &Bank, a: Scoped, b: Scoped) -> bool {
        let mut pairs = bank.args(a.0).iter().zip(bank.args(b.0));
        !self.is_late(bank) && pairs.all(|(&s, &t)| self.solve(bank, (s, a.1), (t, b.1)))
    }

    #[inline]
    fn is_late(&mut self, bank: &Bank) -> bool {
        let is_late = bank.ticks() > self.deadline;
        self.has_given_up |= is_late;
        is_late
    }

    fn occurs(&mut self, bank: &Bank, variable: Scoped, term: Scoped) -> bool {
        bank.tick(1);
        let term = self.resolve(term);
        if term.0.is_variable() {
            return term == variable;
        }
        !bank.is_ground(term.0)
            && (self.is_late(bank) || bank.args(term.0).iter().any(|&arg| self.occurs(bank, variable, (arg, term.1))))
    }

    /// The instance of a term. Unbound variables are numbered in the order in which they are first asked for.
    #[inline]
    pub fn apply(&mut self, bank: &mut Bank, (term, scope): Scoped) -> Id {
        if term.is_variable() {
            let slot = self.slot((term, scope));
            if slot.image == Id::NONE { self.make_image(bank, (term, scope), slot.binding) } else { slot.image }
        } else if bank.is_ground(term) {
            term
        } else {
            self.apply_below(bank, term, scope)
        }
    }

    fn apply_below(&mut self, bank: &mut Bank, term: Id, scope: Scope) -> Id {
        bank.tick(3);
        bank.map_args(term, |bank, arg| self.apply(bank, (arg, scope)))
    }

    fn make_image(&mut self, bank: &mut Bank, variable: Scoped, binding: Scoped) -> Id {
        let image = if binding.0 == Id::NONE {
            self.next_variable += 1;
            variable.0.renumbered(self.next_variable - 1)
        } else {
            self.apply(bank, binding)
        };
        self.slot_mut(variable).image = image;
        image
    }

    /// The instance of a term, with that of `new` wherever it has `old`.
    pub fn apply_replacing(&mut self, bank: &mut Bank, (term, scope): Scoped, old: Id, new: Scoped) -> Id {
        if term == old {
            self.apply(bank, new)
        } else if bank.may_contain(term, old) {
            bank.map_args(term, |bank, arg| self.apply_replacing(bank, (arg, scope), old, new))
        } else {
            self.apply(bank, (term, scope))
        }
    }
}
