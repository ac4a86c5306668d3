//! A clause with variables, made ready for matching.

use super::triggers::{Plan, plans};
use crate::logic::{InputClause, Literal, Symbol, Term, Terms};
use crate::prover::ground::{Obligation, Solver};

pub struct Quantified {
    /// Its position among the input clauses.
    pub tag: usize,
    pub variables: Vec<Term>,
    /// Those with variables; the ground solver watches the others.
    pub literals: Vec<Literal>,
    pub obligation: Obligation,
    pub plans: Vec<Plan>,
    /// Whether it is part of a function's definition.
    pub is_definition: bool,
    /// Whether it multiplies terms with variables.
    pub has_products: bool,
}

impl Quantified {
    pub fn new(
        terms: &mut Terms,
        solver: &mut Solver,
        tag: usize,
        input: &InputClause,
        defined: Option<Symbol>,
    ) -> Self {
        let (ground, literals): (Vec<Literal>, Vec<Literal>) =
            input.literals.iter().partition(|literal| terms.is_ground(literal.atom));
        let open = terms.open_subterms(literals.iter().map(|literal| literal.atom));
        let variables: Vec<_> = open.iter().copied().filter(|&term| terms.is_variable(term)).collect();
        let ground_terms: Vec<_> =
            open.iter().flat_map(|&term| terms.args(term)).copied().filter(|&arg| terms.is_ground(arg)).collect();
        let (plans, is_definition) = plans(terms, &variables, &literals, &open, defined);
        let obligation = solver.add_obligation(terms, &ground, &ground_terms);
        let has_products = open.iter().any(|&term| terms.is_product(term));
        Self { has_products, tag, variables, literals, obligation, plans, is_definition }
    }
}
