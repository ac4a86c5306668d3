//! Gives closed existential formulas their Skolem constants before anything is named.
//!
//! Otherwise the names below `¬∀x` would be functions of `x`, and a ground goal would get quantified definitions.

use super::{Construct, Definitions, Formula, fresh_application, fresh_name, rewrite_bottom_up};
use crate::logic::{Op, Origin, Quantifier, Sort, Substitution, Term, Terms};
use rustc_hash::FxHashMap;

/// Each round closes the quantifiers one level further in. The clausifier takes those that are left.
const MAX_ROUNDS: usize = 6;

/// A set of polarities.
type Polarities = u8;
const POSITIVE: Polarities = 1;
const NEGATIVE: Polarities = 2;
const BOTH: Polarities = POSITIVE | NEGATIVE;

/// Takes asserted formulas without `let`.
pub fn name_witnesses(terms: &mut Terms, mut formulas: Vec<Formula>) -> Vec<Formula> {
    for _ in 0..MAX_ROUNDS {
        let existentials = closed_existentials(terms, &formulas);
        if existentials.is_empty() {
            break;
        }
        formulas = rewrite_bottom_up(terms, &formulas, |terms, term, args, definitions| {
            let rebuilt = terms.rebuild(term, args);
            match existentials.get(&term) {
                None => rebuilt,
                Some(&BOTH) => name_quantifier(terms, rebuilt, definitions),
                Some(_) => instantiate(terms, rebuilt),
            }
        });
    }
    formulas
}

/// The closed quantified formulas that claim a witness somewhere, with all their polarities.
fn closed_existentials(terms: &Terms, formulas: &[Formula]) -> FxHashMap<Term, Polarities> {
    let subterms = terms.subterms(formulas.iter().map(|formula| formula.term));
    if !subterms.iter().any(|&term| terms.as_quantified(term).is_some()) {
        return FxHashMap::default();
    }
    let mut polarities: FxHashMap<_, _> = formulas.iter().map(|formula| (formula.term, POSITIVE)).collect();
    for &term in subterms.iter().rev() {
        let same = polarities[&term];
        let opposite = if same == BOTH { BOTH } else { BOTH - same };
        for (index, &arg) in terms.args(term).iter().enumerate() {
            *polarities.entry(arg).or_default() |= match (terms.op(term), index) {
                (Op::Not | Op::Implies, 0) => opposite,
                (Op::And | Op::Or | Op::Implies | Op::Quantified(_), _) => same,
                (Op::Ite, 1 | 2) if terms.sort(term) == Sort::BOOL => same,
                _ => BOTH,
            };
        }
    }
    polarities.retain(|&term, &mut polarities| match terms.op(term) {
        Op::Quantified(Quantifier::Exists) => terms.is_ground(term) && polarities != NEGATIVE,
        Op::Quantified(Quantifier::Forall) => terms.is_ground(term) && polarities != POSITIVE,
        _ => false,
    });
    polarities
}

/// The body at fresh constants, past every quantifier of the same kind.
fn instantiate(terms: &mut Terms, mut formula: Term) -> Term {
    let kind = terms.op(formula);
    let mut witnesses = Substitution::default();
    while terms.op(formula) == kind {
        let mut variables = terms.owned_args(formula);
        formula = variables.pop().expect("a quantifier has a body");
        for variable in variables {
            witnesses.insert(variable, skolem_term(terms, variable, &[]));
        }
    }
    terms.substitute(formula, &witnesses)
}

/// A fresh Skolem function for `variable`, applied to `universals`.
pub fn skolem_term(terms: &mut Terms, variable: Term, universals: &[Term]) -> Term {
    let name = terms.variable_name(variable).map_or("sk".into(), |name| format!("sk_{name}"));
    fresh_application(terms, &name, universals, terms.sort(variable), Origin::Skolem)
}

/// A name that is equivalent to the formula, by one implication for each direction.
fn name_quantifier(terms: &mut Terms, original: Term, definitions: &mut Definitions) -> Term {
    let name = fresh_name(terms, "def", original);
    let instance = instantiate(terms, original);
    let is_universal = terms.op(original) == Op::Quantified(Quantifier::Forall);
    let (consequence, cause) = if is_universal { (original, instance) } else { (instance, original) };
    let directions = [terms.implies(name, consequence), terms.implies(cause, name)];
    definitions.push((terms.and(&directions), Construct::Quantifier));
    name
}
