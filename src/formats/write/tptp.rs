//! Whole TPTP texts: declarations, then statements.

use super::Booleans;
use super::layout::render;
use super::names::NameSpace;
use super::statement::{Justification, Statement, translate_statements};
use super::tptp_terms::{Part, Printer};
use super::tptp_vocabulary::{Declaration, legalize, quote};
use crate::logic::Terms;
use crate::logic::translate::name_shared;

/// Which of FOOL's notations a text does without.
#[derive(Clone, Copy, Default)]
pub struct Style {
    pub booleans: Booleans,
    /// Declared sorts and functions stand in for `$array`, `$select` and `$store`.
    pub declared_arrays: bool,
    /// `fof` and `cnf` stand in for `tff`, if the text needs no sorts.
    pub prefers_untyped: bool,
}

impl Style {
    /// For what the prover says about a problem.
    pub fn answer(booleans: Booleans) -> Self {
        Self { booleans, declared_arrays: false, prefers_untyped: true }
    }
}

pub fn write_statements(terms: &mut Terms, statements: &[Statement], style: Style) -> String {
    let statements = translate_statements(terms, statements, name_shared);
    let mut printer = Printer::new(terms, statements.iter().map(|statement| statement.formula), style);
    let mut space = NameSpace::default();
    let names: Vec<_> = statements.iter().map(|statement| label(&space.claim(&legalize(&statement.name)))).collect();
    let mut body = String::new();
    for (statement, name) in statements.iter().zip(&names) {
        let language = match (printer.vocabulary.is_typed, statement.is_clause) {
            (true, _) => "tff",
            (false, true) => "cnf",
            (false, false) => "fof",
        };
        let matrix = terms.as_quantified(statement.formula).filter(|_| language == "cnf");
        let formula = matrix.map_or(Part::Whole(statement.formula), |_| Part::Open(statement.formula));
        let head = format!("{language}({name}, {},", statement.role);
        let source = statement.source.as_ref().map(|source| justification(source, name, &names));
        body += &render(Part::Statement { head, formula: Box::new(formula), source }, |part, out| {
            printer.expand(part, out)
        });
        body.push('\n');
    }
    let mut text = String::new();
    for Declaration { name, role, content } in printer.vocabulary.preamble(printer.free.into_iter()) {
        text += &format!("tff({}, {role}, {content}).\n", label(&space.claim(&name)));
    }
    if text.is_empty() { body } else { text + "\n" + &body }
}

/// A statement's name may also be a number.
fn label(name: &str) -> String {
    if name.parse::<u64>().is_ok_and(|number| number.to_string() == name) { name.to_owned() } else { quote(name) }
}

fn justification(source: &Justification, name: &str, names: &[String]) -> String {
    match source {
        Justification::Input => format!("file(problem, {name})"),
        Justification::Definition => "introduced(definition, [], [])".to_owned(),
        Justification::Inference { rule, premises, .. } if premises.is_empty() => {
            format!("introduced(theory, [{rule}], [])")
        }
        Justification::Inference { rule, status, premises } => {
            let premises: Vec<_> = premises.iter().map(|&premise| names[premise].as_str()).collect();
            format!("inference({rule}, [status({status})], [{}])", premises.join(", "))
        }
    }
}
