//! The heads of terms, each at one sort and arity, with their weight and precedence.

use super::strategy::{Precedence, Strategy, Weights};
use crate::logic::{Op, Origin, Sort, Term, Terms};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Head(pub u32);

impl Head {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SortId(pub u16);

impl SortId {
    pub const BOOL: Self = Self(0);
    pub const INT: Self = Self(1);
}

pub struct HeadInfo {
    pub op: Op,
    /// Some term with this head.
    pub example: Term,
    pub sort: SortId,
    /// At least 1, which is the weight of a variable.
    pub weight: u32,
    /// Distinct for distinct heads; `false` is the least and `true` the next.
    pub precedence: u64,
    pub in_goal: bool,
    pub is_polynomial: bool,
    /// Whether it has a positive literal in the input.
    pub is_concluded: bool,
    arity: u32,
    pub occurrences: u32,
    origin: Origin,
}

pub struct Signature {
    heads: Vec<HeadInfo>,
    /// By operator, arity and the sort of the first argument.
    known: FxHashMap<(Op, usize, Option<Sort>), Head>,
    sorts: Vec<Sort>,
    sort_ids: FxHashMap<Sort, SortId>,
}

impl std::ops::Index<Head> for Signature {
    type Output = HeadInfo;

    #[inline]
    fn index(&self, head: Head) -> &HeadInfo {
        &self.heads[head.0 as usize]
    }
}

impl Signature {
    pub fn new(terms: &Terms) -> Self {
        let mut signature =
            Self { heads: Vec::new(), known: FxHashMap::default(), sorts: Vec::new(), sort_ids: FxHashMap::default() };
        signature.sort_id(Sort::BOOL);
        signature.sort_id(Sort::INT);
        signature.head_of(terms, Term::FALSE);
        signature.head_of(terms, Term::TRUE);
        signature
    }

    pub fn sort_id(&mut self, sort: Sort) -> SortId {
        *self.sort_ids.entry(sort).or_insert_with(|| {
            self.sorts.push(sort);
            SortId((self.sorts.len() - 1) as u16)
        })
    }

    pub fn sorts(&self) -> &[Sort] {
        &self.sorts
    }

    /// A head that is first met after [`Self::rank`] is light, and precedes the ranked ones.
    pub fn head_of(&mut self, terms: &Terms, term: Term) -> Head {
        let (op, args) = (terms.op(term), terms.args(term));
        let key = (op, args.len(), args.first().map(|&arg| terms.sort(arg)));
        if let Some(&head) = self.known.get(&key) {
            return head;
        }
        let head = Head(self.heads.len() as u32);
        let info = HeadInfo {
            op,
            example: term,
            sort: self.sort_id(terms.sort(term)),
            weight: 1,
            precedence: head.0.into(),
            in_goal: false,
            is_polynomial: matches!(op, Op::Numeral(_) | Op::Add | Op::Sub | Op::Neg | Op::Mul),
            is_concluded: false,
            arity: args.len() as u32,
            occurrences: 0,
            origin: if let Op::Apply(symbol) = op { terms.symbol(symbol).origin } else { Origin::Declared },
        };
        self.heads.push(info);
        self.known.insert(key, head);
        head
    }

    /// Notes one occurrence of the term's head in the input.
    pub fn count(&mut self, terms: &Terms, term: Term, in_goal: bool) {
        let head = self.head_of(terms, term);
        let info = &mut self.heads[head.0 as usize];
        info.occurrences += 1;
        info.in_goal |= in_goal;
    }

    /// Notes that the atom is a positive literal of the input.
    pub fn conclude(&mut self, terms: &Terms, atom: Term) {
        let head = self.head_of(terms, atom);
        self.heads[head.0 as usize].is_concluded = true;
    }

    /// Fixes weights and precedence from the counts, before any term is built.
    pub fn rank(&mut self, strategy: &Strategy) {
        let is_ranked = |info: &HeadInfo| matches!(info.op, Op::Apply(_) | Op::Select | Op::Store);
        let mut ranked: Vec<_> = (0..self.heads.len()).filter(|&index| is_ranked(&self.heads[index])).collect();
        ranked.sort_by_key(|&index| (self.heads[index].rank(strategy.precedence), self.heads[index].op));
        let mut frequencies: Vec<_> = ranked.iter().map(|&index| self.heads[index].occurrences).collect();
        frequencies.sort_unstable();
        frequencies.dedup();
        for (position, &index) in ranked.iter().enumerate() {
            let info = &mut self.heads[index];
            let rarer = frequencies.partition_point(|&frequency| frequency < info.occurrences);
            info.precedence = (1 << 32) + position as u64;
            info.weight = match strategy.weights {
                Weights::Uniform => 1,
                Weights::ByArity => 1 + info.arity,
                Weights::ByRarity => (frequencies.len() - rarer) as u32,
                Weights::RareFunctions if info.arity == 0 => 1,
                Weights::RareFunctions => (frequencies.len() - rarer) as u32,
                Weights::ByPrecedence => 1 + position.min(1_000) as u32,
            };
        }
    }
}

impl HeadInfo {
    fn rank(&self, precedence: Precedence) -> (i64, i64) {
        let (arity, rarity) = (i64::from(self.arity), -i64::from(self.occurrences));
        match precedence {
            Precedence::Declaration => (0, 0),
            Precedence::Arity => (arity, rarity),
            Precedence::InverseArity => (-arity, rarity),
            Precedence::UnaryFirst => (if arity == 1 { i64::MAX } else { arity }, rarity),
            Precedence::Rarity => (rarity, arity),
            Precedence::RarityConstantsLast => (arity.min(1), rarity),
            Precedence::RarityGoalFirst => (self.in_goal.into(), rarity),
            Precedence::RarityNamesLast => ((self.origin == Origin::Declared).into(), rarity),
            Precedence::Frequency => (-rarity, arity),
        }
    }
}
