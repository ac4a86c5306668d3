//! The clauses to be refuted, with the features that strategies and schedules depend on.

use crate::logic::{InputClause, Op, Problem, Role, Sort, Term, Terms};
use crate::prover::Options;

pub struct Task<'a> {
    pub clauses: &'a [InputClause],
    /// By source. Hypotheses stand in for a goal that is missing.
    pub is_goal: Vec<bool>,
    pub has_goal: bool,
    pub has_arithmetic: bool,
    pub has_equality: bool,
    pub is_unit: bool,
    /// A Boolean is an argument, a side of an equation, a variable or a part of an array.
    pub has_boolean_terms: bool,
    /// Each array sort, inner ones too, and whether it is written to.
    pub arrays: Vec<(Sort, bool)>,
    pub fool_paramodulation: bool,
    pub theory_axioms: bool,
}

impl<'a> Task<'a> {
    pub fn new(terms: &Terms, problem: &Problem, clauses: &'a [InputClause], options: &Options) -> Self {
        let has_role =
            |roles: &[Role]| problem.inputs.iter().map(|input| roles.contains(&input.role)).collect::<Vec<_>>();
        let goals = has_role(&[Role::Conjecture, Role::NegatedConjecture]);
        let is_goal = if goals.contains(&true) { goals } else { has_role(&[Role::Hypothesis]) };
        let subterms = terms.subterms(clauses.iter().flat_map(|clause| &clause.literals).map(|literal| literal.atom));
        let mut sorts: Vec<_> =
            subterms.iter().flat_map(|&term| terms.args(term)).map(|&arg| terms.sort(arg)).collect();
        sorts.extend(subterms.iter().filter(|&&term| terms.is_variable(term)).map(|&term| terms.sort(term)));
        sorts.sort_unstable();
        sorts.dedup();
        let mut arrays = Vec::new();
        let mut position = 0;
        while let Some(&sort) = sorts.get(position) {
            position += 1;
            let Some((index, element)) = terms.array_parts(sort) else { continue };
            // An equation with an array variable for a side speaks of written arrays too.
            let is_write = |&term: &Term| match (terms.op(term), terms.args(term)) {
                (Op::Store, _) => terms.sort(term) == sort,
                (Op::Eq, sides) => sides.iter().any(|&side| terms.is_variable(side) && terms.sort(side) == sort),
                _ => false,
            };
            arrays.push((sort, subterms.iter().any(is_write)));
            for part in [index, element] {
                sorts.extend((!sorts.contains(&part)).then_some(part));
            }
        }
        Self {
            clauses,
            has_goal: is_goal.contains(&true),
            is_goal,
            has_arithmetic: sorts.contains(&Sort::INT),
            has_equality: subterms.iter().any(|&term| terms.op(term) == Op::Eq),
            is_unit: clauses.iter().all(|clause| clause.literals.len() == 1),
            has_boolean_terms: sorts.contains(&Sort::BOOL),
            arrays,
            fool_paramodulation: options.fool_paramodulation,
            theory_axioms: options.theory_axioms,
        }
    }
}
