//! The annotated formulas of a TPTP text.

use crate::logic::translate::{Construct, Formula};
use crate::logic::{Clause, Input, Role, Term, Terms};

#[derive(Clone)]
pub struct Statement {
    /// A wish, which is numbered if an earlier statement has it.
    pub name: String,
    pub role: &'static str,
    /// Closed.
    pub formula: Term,
    pub is_clause: bool,
    pub source: Option<Justification>,
}

/// Where a statement of a derivation comes from.
#[derive(Clone)]
pub enum Justification {
    Input,
    /// The definition of a fresh symbol.
    Definition,
    /// `premises` are indexes of earlier statements.
    Inference {
        rule: &'static str,
        status: &'static str,
        premises: Vec<usize>,
    },
}

impl Statement {
    pub fn new(name: impl Into<String>, role: &'static str, formula: Term) -> Self {
        Self { name: name.into(), role, formula, is_clause: false, source: None }
    }

    pub fn input(input: &Input) -> Self {
        let role = match input.role {
            Role::Axiom => "axiom",
            Role::Hypothesis => "hypothesis",
            Role::Definition => "definition",
            Role::Conjecture => "conjecture",
            Role::NegatedConjecture => "negated_conjecture",
        };
        Self::new(&*input.name, role, input.formula)
    }

    pub fn clause(terms: &mut Terms, name: impl Into<String>, role: &'static str, clause: &Clause) -> Self {
        let literals: Vec<_> = clause.iter().map(|&literal| terms.literal(literal)).collect();
        let body = terms.or(&literals);
        Self { is_clause: true, ..Self::new(name, role, terms.closure(body)) }
    }

    pub fn justified(self, source: Justification) -> Self {
        Self { source: Some(source), ..self }
    }
}

/// Runs a pass of the translation over statements. The definitions that it adds become axioms.
pub fn translate_statements(
    terms: &mut Terms,
    statements: &[Statement],
    pass: impl FnOnce(&mut Terms, &[Formula]) -> Vec<Formula>,
) -> Vec<Statement> {
    let formula = |(source, statement): (usize, &Statement)| Formula { term: statement.formula, source, defines: None };
    let formulas: Vec<_> = statements.iter().enumerate().map(formula).collect();
    let (mut output, mut places) = (Vec::new(), Vec::new());
    for formula in pass(terms, &formulas) {
        let mut statement = Statement { formula: formula.term, ..statements[formula.source].clone() };
        if let Some(construct) = formula.defines {
            let source = statement.source.map(|_| Justification::Definition);
            statement = Statement { source, ..Statement::new(definition_name(construct), "axiom", formula.term) };
        } else {
            places.push(output.len());
        }
        if let Some(Justification::Inference { premises, .. }) = &mut statement.source {
            premises.iter_mut().for_each(|premise| *premise = places[*premise]);
        }
        output.push(statement);
    }
    output
}

fn definition_name(construct: Construct) -> &'static str {
    match construct {
        Construct::Let => "let_definition",
        Construct::Ite => "ite_definition",
        Construct::FormulaAsArgument => "argument_definition",
        Construct::Quantifier => "quantifier_definition",
        Construct::SharedTerm => "shared_definition",
    }
}
