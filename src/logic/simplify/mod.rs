//! Inlines `let`s and definitions without recursion, and folds what is constant. Terms are shared, so inlining copies nothing.
//!
//! A result has the same value as its source in every model of the definitions.

mod rewrite;
mod writes;

use super::{Definition, Op, Problem, Role, Substitution, Symbol, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

/// A function with a larger body keeps its definition, since calls of calls can grow exponentially.
const MAX_INLINED_BODY: usize = 2_000;
/// How many terms the calls of functions may add to one formula.
const MAX_GROWTH: usize = 2_000_000;

#[derive(Clone)]
struct Binding {
    parameters: Vec<Term>,
    /// Already simplified, so its symbols have their outermost meaning.
    value: Term,
}

#[derive(Default)]
struct Scope {
    bindings: FxHashMap<Symbol, Binding>,
    /// The variables that are free in those bindings, which an inner binder must not capture.
    exposed: Vec<Term>,
}

#[derive(Default)]
pub struct Simplifier {
    definitions: FxHashMap<Symbol, Binding>,
    scope: Scope,
    /// The results outside every `let`.
    done: FxHashMap<Term, Term>,
    done_in_scope: FxHashMap<Term, Term>,
    writes: writes::Writes,
    growth_limit: usize,
}

/// Inlining would take too much room.
struct TooLarge;

impl Simplifier {
    /// Takes a definition in, before any term that uses it. Gives it back, simplified, if it cannot be inlined.
    pub fn define(&mut self, terms: &mut Terms, definition: &Definition) -> Option<Definition> {
        let body = self.simplify(terms, definition.body);
        let mentions_itself = |term: &Term| terms.op(*term) == Op::Apply(definition.symbol);
        let is_kept = if definition.parameters.is_empty() {
            terms.subterms([definition.body]).iter().any(mentions_itself)
        } else {
            let subterms = terms.subterms([body]);
            subterms.len() > MAX_INLINED_BODY || subterms.iter().any(mentions_itself)
        };
        if is_kept {
            return Some(Definition { body, ..definition.clone() });
        }
        self.definitions.insert(definition.symbol, Binding { parameters: definition.parameters.clone(), value: body });
        None
    }

    /// The term must have no tuples. If it would grow too large, its `let`s stay, and so does what it calls:
    /// see [`simplify_problem`].
    pub fn simplify(&mut self, terms: &mut Terms, term: Term) -> Term {
        self.growth_limit = terms.count() + MAX_GROWTH;
        self.visit(terms, term).unwrap_or_else(|TooLarge| {
            self.scope = Scope::default();
            term
        })
    }

    fn memo(&mut self) -> &mut FxHashMap<Term, Term> {
        if self.scope.bindings.is_empty() { &mut self.done } else { &mut self.done_in_scope }
    }

    fn visit(&mut self, terms: &mut Terms, term: Term) -> Result<Term, TooLarge> {
        let op = terms.op(term);
        if matches!(op, Op::True | Op::False | Op::Numeral(_) | Op::Variable(_)) {
            return Ok(term);
        }
        if let Some(&result) = self.memo().get(&term) {
            return Ok(result);
        }
        let mut args = terms.owned_args(term);
        let result = match (op, &mut args[..]) {
            (Op::Let, [bindings @ .., body]) => self.visit_let(terms, bindings, *body)?,
            (Op::Quantified(quantifier), [variables @ .., body]) => {
                let body = self.rename_exposed(terms, variables, *body);
                let body = self.visit(terms, body)?;
                rewrite::quantify(terms, quantifier, variables, body)
            }
            (_, args) => {
                for arg in args.iter_mut() {
                    *arg = self.visit(terms, *arg)?;
                }
                match op {
                    Op::Apply(symbol) => self.call(terms, symbol, args)?,
                    Op::Select => self.writes.read(terms, args[0], args[1]),
                    _ => rewrite::make(terms, op, args),
                }
            }
        };
        self.memo().insert(term, result);
        Ok(result)
    }

    fn call(&mut self, terms: &mut Terms, symbol: Symbol, args: &[Term]) -> Result<Term, TooLarge> {
        let Some(binding) = self.scope.bindings.get(&symbol).or_else(|| self.definitions.get(&symbol)) else {
            return Ok(terms.apply(symbol, args));
        };
        if args.is_empty() {
            return Ok(binding.value);
        }
        if terms.count() > self.growth_limit {
            return Err(TooLarge);
        }
        let substitution: Substitution = binding.parameters.iter().copied().zip(args.iter().copied()).collect();
        let instance = terms.substitute(binding.value, &substitution);
        let scope = std::mem::take(&mut self.scope);
        let result = self.visit(terms, instance);
        self.scope = scope;
        result
    }

    fn visit_let(&mut self, terms: &mut Terms, bindings: &[Term], body: Term) -> Result<Term, TooLarge> {
        let mut bound = Vec::new();
        for pair in bindings.chunks(2) {
            let Op::Apply(symbol) = terms.op(pair[0]) else { unreachable!("tuples have been lowered") };
            let mut parameters = terms.args(pair[0]).to_vec();
            let value = self.rename_exposed(terms, &mut parameters, pair[1]);
            bound.push((symbol, Binding { parameters, value: self.visit(terms, value)? }));
        }
        let exposed = self.scope.exposed.len();
        let mut hidden = Vec::new();
        for (symbol, binding) in bound {
            self.scope
                .exposed
                .extend(terms.free_variables(binding.value).iter().filter(|v| !binding.parameters.contains(v)));
            hidden.push((symbol, self.scope.bindings.insert(symbol, binding)));
        }
        let outer_results = std::mem::take(&mut self.done_in_scope);
        let result = self.visit(terms, body)?;
        self.done_in_scope = outer_results;
        self.scope.exposed.truncate(exposed);
        for (symbol, outer) in hidden.into_iter().rev() {
            match outer {
                Some(binding) => self.scope.bindings.insert(symbol, binding),
                None => self.scope.bindings.remove(&symbol),
            };
        }
        Ok(result)
    }

    fn rename_exposed(&self, terms: &mut Terms, variables: &mut [Term], body: Term) -> Term {
        let mut renaming = Substitution::default();
        for variable in variables.iter_mut().filter(|variable| self.scope.exposed.contains(variable)) {
            let fresh = terms.fresh_variable("x", terms.sort(*variable));
            renaming.insert(std::mem::replace(variable, fresh), fresh);
        }
        terms.substitute(body, &renaming)
    }
}

/// The problem, which has no tuples, with each input simplified in its place. A definition that nothing uses any more becomes `true`.
pub fn simplify_problem(terms: &mut Terms, problem: &Problem) -> Problem {
    let mut simplifier = Simplifier::default();
    let mut definitions = Vec::new();
    for (index, input) in problem.inputs.iter().enumerate() {
        if let Some(definition) = input.definition(terms) {
            definitions.push((index, simplifier.define(terms, &definition).unwrap_or(definition)));
        }
    }
    let mut simplified = problem.clone();
    for input in &mut simplified.inputs {
        input.formula =
            if input.role == Role::Definition { Term::TRUE } else { simplifier.simplify(terms, input.formula) };
    }
    let heads =
        |terms: &Terms, roots: Vec<Term>| terms.subterms(roots).into_iter().map(|t| terms.op(t)).collect::<Vec<_>>();
    let mut used = FxHashSet::from_iter(heads(terms, simplified.inputs.iter().map(|input| input.formula).collect()));
    for (index, definition) in definitions.into_iter().rev() {
        if used.contains(&Op::Apply(definition.symbol)) {
            used.extend(heads(terms, vec![definition.body]));
            simplified.inputs[index].formula = definition.formula(terms);
        }
    }
    simplified
}
