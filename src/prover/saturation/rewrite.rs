//! Demodulation: innermost rewriting with unit equations, unorientable ones on the instances that the order allows.
//!
//! Rules are dated by their number. A term remembers the date at which it was last found irreducible, so that only newer rules
//! are tried on it, and the step that was last taken at its top.

use super::bank::{Bank, Id, MAX_WALKED_SIZE};
use super::cases::renumbering;
use super::clause::{ClauseId, Lit, Lits, Place, Store};
use super::index::DiscriminationTree;
use super::matching::instantiate;
use super::order::Order;

/// Rewriting one clause stops after so many steps, short of a normal form.
const MAX_STEPS: usize = 4_000;

#[derive(Clone, Copy)]
struct Rule {
    place: Place,
    /// Its variables are numbered by their first occurrence in the left side.
    right: Id,
    left_size: u32,
    is_oriented: bool,
}

/// One rewrite step at the top of `redex`.
#[derive(Clone, Copy)]
pub struct Link {
    pub rule: Place,
    pub redex: Id,
    result: Id,
}

pub struct Rewriter {
    order: Order,
    rules: Vec<Rule>,
    tree: DiscriminationTree<Rule>,
    links: Vec<Link>,
    /// The links taken, clause after clause.
    trace: Vec<u32>,
    trace_limit: usize,
}

impl Rewriter {
    pub fn new(order: Order) -> Self {
        let tree = DiscriminationTree::default();
        Self { order, rules: Vec::new(), tree, links: Vec::new(), trace: Vec::new(), trace_limit: 0 }
    }

    pub fn memory(&self) -> usize {
        self.tree.memory() + size_of::<Link>() * self.links.capacity() + 4 * self.trace.capacity()
    }

    /// Adds the equation from the side at `place`, and says whether it can be a rule at all.
    pub fn add(&mut self, bank: &mut Bank, store: &Store, place: Place, is_oriented: bool) -> bool {
        let (left, right) = store.sides(place);
        if left.is_variable() || bank.is_polynomial(left) {
            return false;
        }
        let renaming = renumbering(bank, &[Lit::new(left, Id::TRUE, true)]);
        let mut is_closed = true;
        bank.for_each_variable(right, &mut |x| is_closed &= renaming.get(x.number()).is_some_and(|&y| y != Id::NONE));
        if is_closed {
            let rule =
                Rule { place, right: instantiate(bank, right, &renaming), left_size: bank.size(left), is_oriented };
            self.rules.push(rule);
            self.tree.insert(bank, &[left], self.rules.len() as u32, rule);
        }
        is_closed
    }

    /// Leaves the rules of dead clauses out of the index.
    pub fn rebuild(&mut self, bank: &Bank, store: &Store) {
        self.tree = DiscriminationTree::default();
        for (date, &rule) in (1..).zip(&self.rules).filter(|(_, rule)| store.is_indexed(rule.place.clause)) {
            self.tree.insert(bank, &[store.sides(rule.place).0], date, rule);
        }
    }

    pub fn trace_length(&self) -> u32 {
        self.trace.len() as u32
    }

    pub fn forget_trace_from(&mut self, start: u32) {
        self.trace.truncate(start as usize);
    }

    pub fn steps(&self, start: u32, end: u32) -> impl Iterator<Item = Link> {
        self.trace[start as usize..end as usize].iter().map(|&link| self.links[link as usize])
    }

    pub fn ran_out(&self) -> bool {
        self.trace.len() >= self.trace_limit
    }

    /// The rewritten literals, if any rule applies. The steps are added to the trace.
    ///
    /// With `keeps_completeness`, a side of a positive unit is not rewritten to something above the other side by a rule that
    /// is no more general than it: the unit would not be redundant.
    pub fn rewrite(&mut self, bank: &mut Bank, store: &Store, id: ClauseId, keeps_completeness: bool) -> Option<Lits> {
        let (lits, start) = (store.lits(id), self.trace.len());
        self.trace_limit = start + MAX_STEPS;
        let mut rewritten = Lits::new();
        for &lit in lits {
            let is_guarded = keeps_completeness && lits.len() == 1 && lit.positive && !lit.is_atom();
            let right = self.side(bank, store, lit.right, (is_guarded && !lit.oriented).then_some(lit.left));
            let left = self.side(bank, store, lit.left, is_guarded.then_some(lit.right));
            let is_same = (left, right) == (lit.left, lit.right);
            rewritten.push(if is_same { lit } else { Lit::new(left, right, lit.positive) });
        }
        (self.trace.len() > start).then_some(rewritten)
    }

    /// Whether the two terms have one normal form. It leaves no trace.
    pub fn joins(&mut self, bank: &mut Bank, store: &Store, left: Id, right: Id) -> bool {
        let start = self.trace.len();
        self.trace_limit = start + MAX_STEPS;
        let joins = self.normalise(bank, store, left) == self.normalise(bank, store, right);
        self.trace.truncate(start);
        joins
    }

    fn side(&mut self, bank: &mut Bank, store: &Store, term: Id, other: Option<Id>) -> Id {
        if other.is_none() || bank.irreducible_at(term) >= self.rules.len() as u32 {
            return self.normalise(bank, store, term);
        }
        let inner = bank.map_args(term, |bank, arg| self.normalise(bank, store, arg));
        if inner != term {
            return self.normalise_top(bank, store, inner);
        }
        match self.step(bank, store, term, other) {
            Some(result) => self.normalise(bank, store, result),
            None => term,
        }
    }

    #[inline]
    fn normalise(&mut self, bank: &mut Bank, store: &Store, term: Id) -> Id {
        if bank.irreducible_at(term) >= self.rules.len() as u32 { term } else { self.reduce(bank, store, term) }
    }

    fn reduce(&mut self, bank: &mut Bank, store: &Store, term: Id) -> Id {
        bank.tick(4);
        if self.ran_out() {
            return term;
        }
        let term = bank.map_args(term, |bank, arg| self.normalise(bank, store, arg));
        self.normalise_top(bank, store, term)
    }

    /// For a term whose arguments are irreducible.
    fn normalise_top(&mut self, bank: &mut Bank, store: &Store, term: Id) -> Id {
        if bank.irreducible_at(term) >= self.rules.len() as u32 || self.ran_out() {
            return term;
        }
        match self.step(bank, store, term, None) {
            Some(result) => self.normalise(bank, store, result),
            None => {
                bank.set_irreducible_at(term, self.rules.len() as u32);
                term
            }
        }
    }

    fn step(&mut self, bank: &mut Bank, store: &Store, redex: Id, bound: Option<Id>) -> Option<Id> {
        if bank.size(redex) > MAX_WALKED_SIZE {
            self.trace_limit = 0;
            return None;
        }
        let is_live = |&link: &u32| bound.is_none() && store.is_indexed(self.links[link as usize].rule.clause);
        let link = bank.link(redex).filter(is_live).or_else(|| self.search(bank, store, redex, bound))?;
        self.trace.push(link);
        Some(self.links[link as usize].result)
    }

    fn search(&mut self, bank: &mut Bank, store: &Store, redex: Id, bound: Option<Id>) -> Option<u32> {
        let order = self.order;
        let link = self.tree.find(bank, &[redex], bank.irreducible_at(redex), |bank, rules, bindings| {
            rules.iter().filter(|rule| store.is_indexed(rule.place.clause)).find_map(|rule| {
                if !rule.is_oriented && !order.may_exceed_instance(bank, redex, rule.right, bindings) {
                    return None;
                }
                let result = instantiate(bank, rule.right, bindings);
                let is_allowed =
                    |bound| rule.left_size < bank.size(redex) || result == bound || order.greater(bank, bound, result);
                let applies = (rule.is_oriented || order.greater(bank, redex, result)) && bound.is_none_or(is_allowed);
                applies.then_some(Link { rule: rule.place, redex, result })
            })
        })?;
        self.links.push(link);
        bank.set_link(redex, self.links.len() as u32 - 1);
        bank.link(redex)
    }
}
