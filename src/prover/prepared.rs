//! A problem on its way to the engines: lowered, simplified and in clauses.

use super::{Budget, Refutation};
use crate::logic::{self, Evaluator, InputClause, Model, Problem, Proof, SortKind, Symbol, Terms};

/// The fuel for confirming a model on the problem as it was given.
const CONFIRMATION_FUEL: u64 = 5_000_000;

pub struct Prepared<'a> {
    original: &'a Problem,
    /// Its inputs stand where those of the original do.
    pub simplified: Problem,
    pub clauses: Vec<InputClause>,
    /// By input: the symbol that it still defines.
    defined: Vec<Option<Symbol>>,
    /// Whether a clause has variables.
    pub is_quantified: bool,
    /// Whether a clause multiplies or divides by something other than a numeral.
    pub is_nonlinear: bool,
    /// Whether the clauses have no arrays, and some abstract sort.
    pub suits_finite_models: bool,
}

impl<'a> Prepared<'a> {
    pub fn new(terms: &mut Terms, original: &'a Problem) -> Self {
        let mut lowered = original.clone();
        lowered.inputs.iter_mut().for_each(|input| input.formula = logic::lower_tuples(terms, input.formula));
        let simplified = logic::simplify_problem(terms, &lowered);
        let clauses = logic::clauses(terms, &simplified);
        let atoms = || clauses.iter().flat_map(|clause| &clause.literals).map(|literal| literal.atom);
        let subterms = terms.subterms(atoms());
        let kinds = || subterms.iter().map(|&term| terms.sort_kind(terms.sort(term)));
        Self {
            suits_finite_models: kinds().any(|kind| matches!(kind, SortKind::Abstract(_)))
                && !kinds().any(|kind| matches!(kind, SortKind::Array { .. })),
            original,
            defined: simplified.inputs.iter().map(|input| Some(input.definition(terms)?.symbol)).collect(),
            is_quantified: atoms().any(|atom| !terms.is_ground(atom)),
            is_nonlinear: subterms.iter().any(|&term| terms.is_nonlinear(term)),
            simplified,
            clauses,
        }
    }

    pub fn refutation(&self, proof: Proof) -> Refutation {
        Refutation { inputs: self.clauses.clone(), proof, lemmas: Vec::new() }
    }

    pub fn has_definitions(&self) -> bool {
        self.defined.iter().any(Option::is_some)
    }

    /// The function of whose definition the clause is a part.
    pub fn defined_by(&self, clause: &InputClause) -> Option<Symbol> {
        self.defined[clause.source]
    }

    pub fn is_defined(&self, symbol: Symbol) -> bool {
        self.defined.contains(&Some(symbol))
    }

    /// Whether every formula evaluates as it should. The simplified problem decides, since its quantifiers are easier; the
    /// original has a veto.
    pub fn is_model(&self, terms: &Terms, model: &Model, fuel: u64, budget: &mut Budget) -> bool {
        let mut evaluator = Evaluator::new(terms, model, &self.simplified).with_fuel(fuel);
        let holds = evaluator.is_model_of(&self.simplified) == Ok(true);
        budget.charge(fuel - evaluator.fuel());
        holds
            && Evaluator::new(terms, model, self.original).with_fuel(CONFIRMATION_FUEL).is_model_of(self.original)
                != Ok(false)
    }
}
