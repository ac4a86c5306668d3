//! The bank of sorts, symbols and hash-consed terms. Ids stay valid in every clone of the bank that issued them.

use super::layer::Layered;
use super::{Op, Origin, Sort, SortKind, Symbol, SymbolInfo, Term, Variable};
use crate::number::Integer;
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;
use std::hash::BuildHasher;
use std::sync::Arc;

#[derive(Clone)]
struct Node {
    op: Op,
    sort: Sort,
    args: SmallVec<[Term; 4]>,
    /// The free variables, sorted; `None` for none.
    free: Option<Arc<[Term]>>,
}

#[derive(Clone)]
pub struct Terms {
    sorts: Layered<SortKind>,
    /// The array and tuple sorts, which are equal when their parts are.
    compound_sorts: Vec<Sort>,
    symbols: Layered<SymbolInfo>,
    variable_names: Layered<Arc<str>>,
    numerals: Layered<Integer>,
    nodes: Layered<Node>,
    frozen_tables: Vec<Arc<HashTable<(u32, Term)>>>,
    table: HashTable<(u32, Term)>,
}

impl Default for Terms {
    fn default() -> Self {
        Self::new()
    }
}

impl Terms {
    pub fn new() -> Self {
        let mut terms = Self {
            sorts: Layered::default(),
            compound_sorts: Vec::new(),
            symbols: Layered::default(),
            variable_names: Layered::default(),
            numerals: Layered::default(),
            nodes: Layered::default(),
            frozen_tables: Vec::new(),
            table: HashTable::new(),
        };
        terms.sorts.push(SortKind::Bool);
        terms.sorts.push(SortKind::Int);
        terms.intern(Op::False, &[], Sort::BOOL);
        terms.intern(Op::True, &[], Sort::BOOL);
        terms
    }

    /// Makes `clone` cheap: clones share all that exists now, and each grows on its own. Look-ups pay a little for each freeze.
    pub fn freeze(&mut self) {
        self.sorts.freeze();
        self.symbols.freeze();
        self.variable_names.freeze();
        self.numerals.freeze();
        self.nodes.freeze();
        if !self.table.is_empty() {
            self.frozen_tables.push(Arc::new(std::mem::take(&mut self.table)));
        }
    }

    /// How many terms there are; every [`Term::index`] is smaller.
    pub fn count(&self) -> usize {
        self.nodes.len() as usize
    }

    pub fn declare_sort(&mut self, name: &str) -> Sort {
        Sort(self.sorts.push(SortKind::Abstract(name.into())))
    }

    pub fn array_sort(&mut self, index: Sort, element: Sort) -> Sort {
        self.compound_sort(SortKind::Array { index, element })
    }

    pub fn tuple_sort(&mut self, components: &[Sort]) -> Sort {
        self.compound_sort(SortKind::Tuple(components.into()))
    }

    fn compound_sort(&mut self, kind: SortKind) -> Sort {
        let known = self.compound_sorts.iter().find(|&&sort| *self.sort_kind(sort) == kind);
        known.copied().unwrap_or_else(|| {
            let sort = Sort(self.sorts.push(kind));
            self.compound_sorts.push(sort);
            sort
        })
    }

    pub fn sort_kind(&self, sort: Sort) -> &SortKind {
        &self.sorts[sort.0]
    }

    /// The index and element sorts, for an array sort.
    pub fn array_parts(&self, sort: Sort) -> Option<(Sort, Sort)> {
        match *self.sort_kind(sort) {
            SortKind::Array { index, element } => Some((index, element)),
            _ => None,
        }
    }

    /// A new symbol, distinct from every other whatever its name.
    pub fn declare(&mut self, name: &str, parameters: &[Sort], result: Sort, origin: Origin) -> Symbol {
        Symbol(self.symbols.push(SymbolInfo { name: name.into(), parameters: parameters.into(), result, origin }))
    }

    pub fn symbol(&self, symbol: Symbol) -> &SymbolInfo {
        &self.symbols[symbol.0]
    }

    /// A variable for a binder, distinct from every other whatever its name.
    pub fn fresh_variable(&mut self, name: &str, sort: Sort) -> Term {
        let number = self.variable_names.push(name.into());
        self.intern(Op::Variable(Variable::Named(number)), &[], sort)
    }

    pub fn numbered_variable(&mut self, number: u32, sort: Sort) -> Term {
        self.intern(Op::Variable(Variable::Numbered(number)), &[], sort)
    }

    /// The name that a binder gave to this variable.
    pub fn variable_name(&self, variable: Term) -> Option<&Arc<str>> {
        match self.op(variable) {
            Op::Variable(Variable::Named(number)) => Some(&self.variable_names[number]),
            _ => None,
        }
    }

    pub fn int(&mut self, value: impl Into<Integer>) -> Term {
        let value = value.into();
        let hash = short_hash(&value);
        self.find(hash, |term| self.numeral(term) == Some(&value)).unwrap_or_else(|| {
            let op = Op::Numeral(self.numerals.push(value));
            self.insert(hash, op, &[], Sort::INT)
        })
    }

    #[inline]
    pub fn numeral(&self, term: Term) -> Option<&Integer> {
        match self.op(term) {
            Op::Numeral(number) => Some(&self.numerals[number]),
            _ => None,
        }
    }

    #[inline]
    pub fn op(&self, term: Term) -> Op {
        self.nodes[term.0].op
    }

    #[inline]
    pub fn args(&self, term: Term) -> &[Term] {
        &self.nodes[term.0].args
    }

    /// The arguments, detached from the bank so that terms can be built while they are in use.
    #[inline]
    pub fn owned_args(&self, term: Term) -> SmallVec<[Term; 4]> {
        SmallVec::from_slice(self.args(term))
    }

    #[inline]
    pub fn sort(&self, term: Term) -> Sort {
        self.nodes[term.0].sort
    }

    /// In ascending order.
    #[inline]
    pub fn free_variables(&self, term: Term) -> &[Term] {
        self.nodes[term.0].free.as_deref().unwrap_or(&[])
    }

    /// Whether no variable is free in the term.
    #[inline]
    pub fn is_ground(&self, term: Term) -> bool {
        self.nodes[term.0].free.is_none()
    }

    pub(super) fn intern(&mut self, op: Op, args: &[Term], sort: Sort) -> Term {
        let hash = short_hash((op, args, sort));
        let same = |term: Term| {
            let node = &self.nodes[term.0];
            node.op == op && node.sort == sort && *node.args == *args
        };
        self.find(hash, same).unwrap_or_else(|| self.insert(hash, op, args, sort))
    }

    fn find(&self, hash: u32, same: impl Fn(Term) -> bool) -> Option<Term> {
        let mut tables = std::iter::once(&self.table).chain(self.frozen_tables.iter().map(Arc::as_ref));
        tables.find_map(|table| table.find(spread(hash), |&(h, term)| h == hash && same(term))).map(|&(_, term)| term)
    }

    fn insert(&mut self, hash: u32, op: Op, args: &[Term], sort: Sort) -> Term {
        let term = Term(self.nodes.len());
        let free = self.collect_free(term, op, args);
        self.nodes.push(Node { op, sort, args: SmallVec::from_slice(args), free });
        self.table.insert_unique(spread(hash), (hash, term), |&(hash, _)| spread(hash));
        term
    }

    fn collect_free(&self, term: Term, op: Op, args: &[Term]) -> Option<Arc<[Term]>> {
        let outside = |scope: Term, bound: &[Term]| -> Vec<Term> {
            self.free_variables(scope).iter().copied().filter(|variable| !bound.contains(variable)).collect()
        };
        let mut free = match (op, args) {
            (Op::Variable(_), _) => vec![term],
            (Op::Quantified(_), [bound @ .., body]) => outside(*body, bound),
            (Op::Let, [bindings @ .., body]) => {
                let values = bindings.chunks(2).flat_map(|pair| outside(pair[1], self.free_variables(pair[0])));
                values.chain(outside(*body, &[])).collect()
            }
            _ => {
                let mut open = args.iter().filter_map(|arg| self.nodes[arg.0].free.as_ref());
                let first = open.next()?;
                if open.all(|other| other == first) {
                    return Some(first.clone());
                }
                args.iter().flat_map(|&arg| self.free_variables(arg)).copied().collect()
            }
        };
        free.sort_unstable();
        free.dedup();
        (!free.is_empty()).then(|| free.into())
    }
}

fn short_hash(key: impl std::hash::Hash) -> u32 {
    let hash = FxBuildHasher.hash_one(key);
    (hash ^ (hash >> 32)) as u32
}

/// The table reads both ends of a hash.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
