//! FOOL to first-order logic: what first-order logic cannot say is replaced by fresh symbols with definitions.
//!
//! Each pass takes closed formulas to closed formulas, in time linear in the number of distinct subterms. Every model of the
//! result is a model of the input, and every model of the input extends to one of the result.

mod arguments;
mod lets;
mod sharing;
mod witnesses;

pub use arguments::flatten_arguments;
pub use lets::name_lets;
pub use sharing::name_shared;
pub(super) use witnesses::{name_witnesses, skolem_term};

use super::{Origin, Problem, Role, Sort, Term, Terms};
use rustc_hash::FxHashMap;

/// A closed formula on its way to clauses.
#[derive(Clone, Copy, Debug)]
pub struct Formula {
    pub term: Term,
    /// The index of the input that it comes from.
    pub source: usize,
    /// What the fresh symbol that it defines stands for; `None` for the input itself.
    pub defines: Option<Construct>,
}

/// What a fresh symbol stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Construct {
    Let,
    Ite,
    FormulaAsArgument,
    Quantifier,
    SharedTerm,
}

impl Formula {
    /// The inputs of a problem as they stand, conjectures included.
    pub fn inputs(problem: &Problem) -> Vec<Self> {
        let inputs = problem.inputs.iter().enumerate();
        inputs.map(|(source, input)| Self { term: input.formula, source, defines: None }).collect()
    }

    /// The formulas that have no model exactly when the problem is refuted. The negated conjectures count as the first of them.
    pub fn assertions(terms: &mut Terms, problem: &Problem) -> Vec<Self> {
        let is_conjecture = |formula: &Self| problem.inputs[formula.source].role == Role::Conjecture;
        let (conjectures, mut assertions): (Vec<_>, Vec<_>) =
            Self::inputs(problem).into_iter().partition(is_conjecture);
        if let Some(&first) = conjectures.first() {
            let goal = terms.and(&conjectures.iter().map(|conjecture| conjecture.term).collect::<Vec<_>>());
            assertions.push(Self { term: terms.not(goal), ..first });
        }
        assertions
    }
}

/// Translates formulas without tuples. What remains has the atoms of [`Clause`](super::Clause) under connectives and
/// quantifiers, where `Eq` and `Ite` at sort Bool count as connectives. Definitions come before their first use.
pub fn translate(terms: &mut Terms, formulas: &[Formula]) -> Vec<Formula> {
    let formulas = name_lets(terms, formulas);
    flatten_arguments(terms, &formulas)
}

/// A fresh symbol applied to `variables`.
pub fn fresh_application(terms: &mut Terms, name: &str, variables: &[Term], result: Sort, origin: Origin) -> Term {
    let parameters: Vec<_> = variables.iter().map(|&variable| terms.sort(variable)).collect();
    let symbol = terms.declare(name, &parameters, result, origin);
    terms.apply(symbol, variables)
}

/// A fresh symbol applied to the free variables of `term`, to stand for it.
pub fn fresh_name(terms: &mut Terms, name: &str, term: Term) -> Term {
    let variables = terms.free_variables(term).to_vec();
    fresh_application(terms, name, &variables, terms.sort(term), Origin::Named)
}

/// The definitions that a pass has made and not yet placed, each as an open formula.
pub type Definitions = Vec<(Term, Construct)>;

fn place(terms: &mut Terms, definitions: &mut Definitions, source: usize, output: &mut Vec<Formula>) {
    for (body, construct) in definitions.drain(..) {
        output.push(Formula { term: terms.closure(body), source, defines: Some(construct) });
    }
}

/// Rewrites each distinct subterm once, without recursion. `step` gets the term and its rewritten arguments.
pub fn rewrite_bottom_up(
    terms: &mut Terms,
    formulas: &[Formula],
    mut step: impl FnMut(&mut Terms, Term, &mut [Term], &mut Definitions) -> Term,
) -> Vec<Formula> {
    let order = terms.subterms(formulas.iter().map(|formula| formula.term));
    let mut done = FxHashMap::with_capacity_and_hasher(order.len(), Default::default());
    let mut order = order.into_iter();
    let (mut output, mut definitions) = (Vec::with_capacity(formulas.len()), Vec::new());
    for formula in formulas {
        while !done.contains_key(&formula.term) {
            let term = order.next().expect("each formula is among the subterms");
            let mut args = terms.owned_args(term);
            args.iter_mut().for_each(|arg| *arg = done[arg]);
            done.insert(term, step(terms, term, &mut args, &mut definitions));
        }
        place(terms, &mut definitions, formula.source, &mut output);
        output.push(Formula { term: done[&formula.term], ..*formula });
    }
    output
}
