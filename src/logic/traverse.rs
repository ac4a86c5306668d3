//! Walks over terms, each in time linear in the number of distinct subterms.

use super::{Op, Origin, Quantifier, Term, Terms};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

/// A map from variables to terms.
pub type Substitution = FxHashMap<Term, Term>;

/// Most walks are over one clause or formula. Room for that many terms spares them the growing of their tables.
const USUAL_SUBTERMS: usize = 24;

impl Terms {
    /// Each distinct subterm of the roots once, arguments before their terms. It does not recurse.
    pub fn subterms(&self, roots: impl IntoIterator<Item = Term>) -> Vec<Term> {
        self.subterms_where(roots, |_| true)
    }

    /// Those with free variables. It does not enter ground terms, which can be large.
    pub fn open_subterms(&self, roots: impl IntoIterator<Item = Term>) -> Vec<Term> {
        self.subterms_where(roots, |term| !self.is_ground(term))
    }

    fn subterms_where(&self, roots: impl IntoIterator<Item = Term>, enters: impl Fn(Term) -> bool) -> Vec<Term> {
        let mut seen = FxHashSet::with_capacity_and_hasher(USUAL_SUBTERMS, FxBuildHasher);
        let mut order = Vec::with_capacity(USUAL_SUBTERMS);
        let mut stack = SmallVec::<[_; USUAL_SUBTERMS]>::new();
        for root in roots {
            stack.push((root, false));
            while let Some((term, expanded)) = stack.pop() {
                if expanded {
                    order.push(term);
                } else if enters(term) && seen.insert(term) {
                    stack.push((term, true));
                    stack.extend(self.args(term).iter().rev().map(|&arg| (arg, false)));
                }
            }
        }
        order
    }

    /// The quantifier, its variables and its body.
    pub fn as_quantified(&self, term: Term) -> Option<(Quantifier, &[Term], Term)> {
        match (self.op(term), self.args(term)) {
            (Op::Quantified(quantifier), [variables @ .., body]) => Some((quantifier, variables, *body)),
            _ => None,
        }
    }

    pub fn is_variable(&self, term: Term) -> bool {
        matches!(self.op(term), Op::Variable(_))
    }

    /// Whether it is a symbol without arguments; numerals and truth values are not.
    pub fn is_constant(&self, term: Term) -> bool {
        matches!(self.op(term), Op::Apply(_)) && self.args(term).is_empty()
    }

    /// Each constant in the roots once.
    pub fn constants(&self, roots: impl IntoIterator<Item = Term>) -> Vec<Term> {
        let mut found = self.subterms(roots);
        found.retain(|&term| self.is_constant(term));
        found
    }

    /// Whether its head is a name that the way to clauses gave to a subterm or a subformula.
    pub fn is_name(&self, term: Term) -> bool {
        matches!(self.op(term), Op::Apply(symbol) if self.symbol(symbol).origin == Origin::Named)
    }

    /// Replaces whole subterms, wherever they stand. No replacement may have a variable that the term binds.
    pub fn replace(&mut self, term: Term, replacements: &FxHashMap<Term, Term>) -> Term {
        let mut done = replacements.clone();
        for subterm in self.subterms([term]).into_iter().filter(|subterm| !replacements.contains_key(subterm)) {
            let args: SmallVec<[Term; 4]> = self.args(subterm).iter().map(|arg| done[arg]).collect();
            done.insert(subterm, self.rebuild(subterm, &args));
        }
        done[&term]
    }

    /// Replaces free variables all at once, renaming each binder that would capture one.
    pub fn substitute(&mut self, term: Term, substitution: &Substitution) -> Term {
        self.substitute_shared(term, substitution, &mut FxHashMap::default())
    }

    fn substitute_shared(&mut self, term: Term, substitution: &Substitution, done: &mut FxHashMap<Term, Term>) -> Term {
        if !self.free_variables(term).iter().any(|variable| substitution.contains_key(variable)) {
            return term;
        }
        if let Some(&result) = substitution.get(&term).or_else(|| done.get(&term)) {
            return result;
        }
        let mut args = self.owned_args(term);
        let last = args.len() - 1;
        match self.op(term) {
            Op::Quantified(_) => {
                let inner = self.under_binder(&args[..last], substitution);
                args.iter_mut().for_each(|arg| *arg = self.substitute(*arg, &inner));
            }
            Op::Let => {
                for binding in args[..last].chunks_mut(2) {
                    let parameters: SmallVec<[Term; 4]> = self.free_variables(binding[0]).into();
                    let inner = self.under_binder(&parameters, substitution);
                    binding.iter_mut().for_each(|side| *side = self.substitute(*side, &inner));
                }
                args[last] = self.substitute_shared(args[last], substitution, done);
            }
            _ => args.iter_mut().for_each(|arg| *arg = self.substitute_shared(*arg, substitution, done)),
        }
        let result = self.rebuild(term, &args);
        done.insert(term, result);
        result
    }

    fn under_binder(&mut self, bound: &[Term], outer: &Substitution) -> Substitution {
        let mut inner = outer.clone();
        inner.retain(|variable, _| !bound.contains(variable));
        for &variable in bound {
            if inner.values().any(|&value| self.free_variables(value).contains(&variable)) {
                inner.insert(variable, self.namesake(variable, self.sort(variable)));
            }
        }
        inner
    }
}
