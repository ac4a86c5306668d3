//! Replaces each `let` binding by a fresh symbol, which also takes the variables that are free in the binding.

use super::{Construct, Definitions, Formula, fresh_application, place};
use crate::logic::{Op, Origin, Substitution, Symbol, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

/// Removes every `let` from formulas without tuples. Each new formula has the shape of a
/// [`Definition`](crate::logic::Definition), and comes before its first use.
pub fn name_lets(terms: &mut Terms, formulas: &[Formula]) -> Vec<Formula> {
    let Some(unaffected) = unaffected_terms(terms, formulas) else { return formulas.to_vec() };
    let mut pass = LetNaming {
        terms,
        unaffected,
        scope: FxHashMap::default(),
        passed: FxHashSet::default(),
        done: FxHashMap::default(),
        names: FxHashMap::default(),
        definitions: Vec::new(),
    };
    let mut output = Vec::new();
    for formula in formulas {
        let term = pass.rewrite(formula.term);
        place(pass.terms, &mut pass.definitions, formula.source, &mut output);
        output.push(Formula { term, ..*formula });
    }
    output
}

/// The subterms that hold no symbol that any `let` binds; `None` if there is no `let`.
pub(super) fn unaffected_terms(terms: &Terms, formulas: &[Formula]) -> Option<FxHashSet<Term>> {
    let subterms = terms.subterms(formulas.iter().map(|formula| formula.term));
    let lets = subterms.iter().filter(|&&term| terms.op(term) == Op::Let);
    let bound: FxHashSet<Op> =
        lets.flat_map(|&term| terms.args(term).chunks_exact(2)).map(|binding| terms.op(binding[0])).collect();
    if bound.is_empty() {
        return None;
    }
    let mut unaffected = FxHashSet::default();
    for term in subterms {
        if !bound.contains(&terms.op(term)) && terms.args(term).iter().all(|arg| unaffected.contains(arg)) {
            unaffected.insert(term);
        }
    }
    Some(unaffected)
}

struct LetNaming<'a> {
    terms: &'a mut Terms,
    unaffected: FxHashSet<Term>,
    /// For each bound symbol, its name applied to the binding's parameters and then to the binding's free variables.
    scope: FxHashMap<Symbol, Term>,
    /// The variables that some name takes along. An inner binder of one would capture it.
    passed: FxHashSet<Term>,
    /// Holds for the present scope only.
    done: FxHashMap<Term, Term>,
    names: FxHashMap<(Term, Term), Term>,
    definitions: Definitions,
}

impl LetNaming<'_> {
    fn rewrite(&mut self, term: Term) -> Term {
        if self.unaffected.contains(&term) {
            return term;
        }
        if let Some(&result) = self.done.get(&term) {
            return result;
        }
        let result =
            if self.terms.op(term) == Op::Let { self.rewrite_lets(term) } else { self.rewrite_arguments(term) };
        self.done.insert(term, result);
        result
    }

    fn rewrite_arguments(&mut self, term: Term) -> Term {
        let mut args = self.terms.owned_args(term);
        if let Op::Quantified(_) = self.terms.op(term) {
            let variables = args[..args.len() - 1].to_vec();
            self.avoid_capture(&variables, &mut args);
        }
        args.iter_mut().for_each(|arg| *arg = self.rewrite(*arg));
        match self.terms.op(term) {
            Op::Apply(symbol) if self.scope.contains_key(&symbol) => {
                let name = self.scope[&symbol];
                args.extend_from_slice(&self.terms.args(name)[args.len()..]);
                self.terms.rebuild(name, &args)
            }
            _ => self.terms.rebuild(term, &args),
        }
    }

    /// A run of nested `let`s is a long sequence, so it is walked in a loop.
    fn rewrite_lets(&mut self, mut term: Term) -> Term {
        let mut hidden = Vec::new();
        let mut outer_done = None;
        while self.terms.op(term) == Op::Let {
            let args = self.terms.owned_args(term);
            let names: Vec<_> = args.chunks_exact(2).map(|binding| self.name(binding[0], binding[1])).collect();
            for (binding, name) in args.chunks_exact(2).zip(names) {
                let symbol = self.bound_symbol(binding[0]);
                hidden.push((symbol, self.scope.insert(symbol, name)));
            }
            outer_done.get_or_insert(std::mem::take(&mut self.done));
            term = args[args.len() - 1];
        }
        let body = self.rewrite(term);
        for (symbol, outer) in hidden.into_iter().rev() {
            match outer {
                Some(name) => self.scope.insert(symbol, name),
                None => self.scope.remove(&symbol),
            };
        }
        self.done = outer_done.unwrap_or_default();
        body
    }

    fn name(&mut self, left: Term, right: Term) -> Term {
        let mut sides = [left, right];
        self.avoid_capture(&self.terms.owned_args(left), &mut sides);
        let (left, value) = (sides[0], self.rewrite(sides[1]));
        if let Some(&name) = self.names.get(&(left, value)) {
            return name;
        }
        let parameters = self.terms.args(left);
        let free: Vec<_> =
            self.terms.free_variables(value).iter().filter(|x| !parameters.contains(x)).copied().collect();
        let variables = [parameters, &free].concat();
        self.passed.extend(free);
        let (text, sort) = (self.terms.symbol(self.bound_symbol(left)).name.clone(), self.terms.sort(left));
        let name = fresh_application(self.terms, &text, &variables, sort, Origin::Named);
        self.definitions.push((self.terms.equal(name, value), Construct::Let));
        self.names.insert((left, value), name);
        name
    }

    fn bound_symbol(&self, left: Term) -> Symbol {
        let Op::Apply(symbol) = self.terms.op(left) else { unreachable!("tuples are lowered first") };
        symbol
    }

    /// Renames those of a binder's `variables` that a name takes along, in all `parts` of the binder.
    fn avoid_capture(&mut self, variables: &[Term], parts: &mut [Term]) {
        let mut renaming = Substitution::default();
        for &variable in variables.iter().filter(|variable| self.passed.contains(variable)) {
            renaming.insert(variable, self.terms.namesake(variable, self.terms.sort(variable)));
        }
        parts.iter_mut().for_each(|part| *part = self.terms.substitute(*part, &renaming));
    }
}
