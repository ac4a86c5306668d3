//! A problem: closed FOOL+ formulas, each with its role.

use super::{Op, Quantifier, Symbol, Term, Terms};
use std::sync::Arc;

/// It is *refuted* when its formulas, with the conjunction of the conjectures negated, have no model.
#[derive(Clone, Debug, Default)]
pub struct Problem {
    pub inputs: Vec<Input>,
}

#[derive(Clone, Debug)]
pub struct Input {
    pub name: Arc<str>,
    pub role: Role,
    pub formula: Term,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Axiom,
    Hypothesis,
    /// `∀x⃗. f(x⃗) = body`, or `c = body`. Its maker guarantees that `f` has no other definition, that the body uses only earlier
    /// definitions and `f`, and that any recursion ends. So it may be unfolded, and dropped where `f` is not used.
    Definition,
    Conjecture,
    NegatedConjecture,
}

/// The parts of a [`Role::Definition`].
#[derive(Clone, Debug)]
pub struct Definition {
    pub symbol: Symbol,
    pub parameters: Vec<Term>,
    pub body: Term,
}

impl Definition {
    pub fn formula(&self, terms: &mut Terms) -> Term {
        let head = terms.apply(self.symbol, &self.parameters);
        let equation = terms.equal(head, self.body);
        terms.quantify(Quantifier::Forall, &self.parameters, equation)
    }
}

impl Input {
    pub fn definition(&self, terms: &Terms) -> Option<Definition> {
        let equation = terms.as_quantified(self.formula).map_or(self.formula, |(_, _, body)| body);
        let (Role::Definition, Op::Eq, &[head, body]) = (self.role, terms.op(equation), terms.args(equation)) else {
            return None;
        };
        let Op::Apply(symbol) = terms.op(head) else { return None };
        Some(Definition { symbol, parameters: terms.args(head).to_vec(), body })
    }
}
