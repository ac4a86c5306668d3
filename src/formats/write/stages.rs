//! A problem part of the way to clauses.

use super::layout::comment_lines;
use super::statement::{Justification, Statement, translate_statements};
use super::tptp::{Style, write_statements};
use super::{Booleans, FirstOrder, without_tuples, write_first_order};
use crate::logic::translate::translate;
use crate::logic::{InputClause, Problem, Role, Terms, clauses};

/// The problem in first-order logic. It has the same SZS status.
pub fn write_first_order_form(terms: &mut Terms, problem: &Problem, options: FirstOrder) -> String {
    let statements = first_order_statements(terms, problem, None);
    write_first_order(terms, &statements, options)
}

/// Clauses that have no model exactly when the problem is refuted.
pub fn write_clause_form(terms: &mut Terms, problem: &Problem, options: FirstOrder) -> String {
    let problem = without_tuples(terms, problem);
    let clauses = clauses(terms, &problem);
    let statement = |InputClause { literals, source, is_naming }: &InputClause| {
        let input = &problem.inputs[*source];
        let is_goal = matches!(input.role, Role::Conjecture | Role::NegatedConjecture) && !is_naming;
        Statement::clause(terms, &*input.name, if is_goal { "negated_conjecture" } else { "axiom" }, literals)
    };
    let statements: Vec<_> = clauses.iter().map(statement).collect();
    write_first_order(terms, &statements, options)
}

/// As comments: the inputs, then each definition that the translation to first order adds and each formula that it gives.
pub fn write_translation_steps(terms: &mut Terms, problem: &Problem, booleans: Booleans) -> String {
    let inputs = problem.inputs.iter().map(|input| Statement::input(input).justified(Justification::Input));
    let mut statements: Vec<_> = inputs.collect();
    let translated = first_order_statements(terms, problem, Some(Justification::Input));
    let mut sources = 0..;
    for statement in translated {
        let source = matches!(statement.source, Some(Justification::Input)).then(|| sources.next()).flatten();
        match source {
            None => statements.push(statement),
            Some(source) if statement.formula == problem.inputs[source].formula => {}
            Some(source) => {
                let inference =
                    Justification::Inference { rule: "fool_elimination", status: "esa", premises: vec![source] };
                statements.push(statement.justified(inference));
            }
        }
    }
    comment_lines('%', &write_statements(terms, &statements, Style::answer(booleans)))
}

fn first_order_statements(terms: &mut Terms, problem: &Problem, source: Option<Justification>) -> Vec<Statement> {
    let inputs = without_tuples(terms, problem).inputs;
    let statements: Vec<_> =
        inputs.iter().map(|input| Statement { source: source.clone(), ..Statement::input(input) }).collect();
    translate_statements(terms, &statements, translate)
}
