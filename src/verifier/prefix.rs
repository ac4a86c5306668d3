//! The tree of paths, lowered to FOOL once for all the checks that share it.
//!
//! Items are numbered in the order of a depth-first walk, so the descendants of an item follow it without a gap.

use crate::encode::{Fact, Path, Paths, Step};
use crate::logic::{Input, Lowering, Op, Role, Scope, Term, Terms};
use rustc_hash::FxHashMap;

/// A lowered path: its last item, if it has any.
pub type Tip = Option<usize>;

/// A definition or a fact.
pub struct Item {
    pub input: Input,
    /// `None` for a definition.
    pub fact: Option<Fact>,
    /// See [`is_arithmetic`].
    pub is_arithmetic: bool,
    pub parent: Tip,
    length: usize,
    /// One past its last descendant.
    end: usize,
}

#[derive(Default)]
pub struct Prefix {
    pub items: Vec<Item>,
}

/// Whether the formula has no quantifier, array element or function in it.
pub fn is_arithmetic(terms: &Terms, formula: Term) -> bool {
    terms.subterms([formula]).into_iter().all(|term| match terms.op(term) {
        Op::Quantified(_) | Op::Select | Op::Store => false,
        Op::Apply(_) => terms.args(term).is_empty(),
        _ => true,
    })
}

impl Prefix {
    /// The items of a path, the last one first.
    pub fn ancestors(&self, tip: Tip) -> impl Iterator<Item = usize> {
        std::iter::successors(tip, |&item| self.items[item].parent)
    }

    pub fn length(&self, tip: Tip) -> usize {
        tip.map_or(0, |item| self.items[item].length)
    }

    pub fn lies_on(&self, item: usize, tip: Tip) -> bool {
        tip.is_some_and(|tip| (item..self.items[item].end).contains(&tip))
    }
}

/// Lowers only the paths that it is led to. Going from one to the next costs the distance between them.
pub struct PrefixBuilder<'a> {
    paths: &'a Paths,
    prefix: Prefix,
    lowering: Lowering,
    tip: Tip,
    /// The current path and its prefixes, each with the state at its end.
    visited: FxHashMap<Path, (Scope, Tip)>,
    current: Path,
}

impl<'a> PrefixBuilder<'a> {
    pub fn new(paths: &'a Paths) -> Self {
        let lowering = Lowering::default();
        let visited = [(Path::EMPTY, (lowering.scope(), None))].into_iter().collect();
        Self { paths, prefix: Prefix::default(), lowering, tip: None, visited, current: Path::EMPTY }
    }

    pub fn go_to(&mut self, terms: &mut Terms, path: Path) -> Tip {
        let (mut fork, mut ahead) = (path, Vec::new());
        while let (false, Some((prefix, step))) = (self.visited.contains_key(&fork), self.paths.split_last(fork)) {
            ahead.push((fork, step));
            fork = prefix;
        }
        self.go_back_to(fork);
        for (node, step) in ahead.into_iter().rev() {
            let step = self.paths.step(step);
            if let Some(binding) = step.binding() {
                self.lowering.bind(terms, binding.left, binding.right);
                self.add_definitions(terms);
            } else if let Step::Assume(formula, fact) = *step {
                let formula = self.lower(terms, formula);
                self.add(terms, Input { name: fact.name().into(), role: Role::Hypothesis, formula }, Some(fact));
            }
            self.visited.insert(node, (self.lowering.scope(), self.tip));
        }
        self.current = path;
        self.tip
    }

    /// Lowers a formula at the end of the current path, which grows by the definitions that it needs.
    pub fn lower(&mut self, terms: &mut Terms, formula: Term) -> Term {
        let lowered = self.lowering.term(terms, formula);
        self.add_definitions(terms);
        lowered
    }

    pub fn tip(&self) -> Tip {
        self.tip
    }

    pub fn finish(mut self) -> Prefix {
        self.go_back_to(Path::EMPTY);
        self.prefix
    }

    fn go_back_to(&mut self, fork: Path) {
        while let (true, Some((prefix, _))) = (self.current != fork, self.paths.split_last(self.current)) {
            self.visited.remove(&self.current);
            self.current = prefix;
        }
        let (scope, tip) = self.visited[&fork];
        self.lowering.restore(scope);
        while let Some(item) = self.tip.filter(|_| self.tip != tip) {
            self.prefix.items[item].end = self.prefix.items.len();
            self.tip = self.prefix.items[item].parent;
        }
    }

    fn add_definitions(&mut self, terms: &mut Terms) {
        for definition in self.lowering.take_definitions() {
            let name = terms.symbol(definition.symbol).name.clone();
            let formula = definition.formula(terms);
            self.add(terms, Input { name, role: Role::Definition, formula }, None);
        }
    }

    fn add(&mut self, terms: &Terms, input: Input, fact: Option<Fact>) {
        let length = self.prefix.length(self.tip) + 1;
        self.prefix.items.push(Item {
            is_arithmetic: is_arithmetic(terms, input.formula),
            input,
            fact,
            parent: self.tip,
            length,
            end: usize::MAX,
        });
        self.tip = Some(self.prefix.items.len() - 1);
    }
}
