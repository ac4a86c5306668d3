//! Writes problems and answers. The text is linear in the number of distinct subterms, and no writer recurses over a term.

mod derivation;
mod layout;
mod model;
mod names;
mod plain;
mod signature;
mod smtlib;
mod stages;
mod statement;
mod tptp;
mod tptp_terms;
mod tptp_vocabulary;

pub use derivation::{write_proof, write_saturation};
pub use model::write_model;
pub use stages::{write_clause_form, write_first_order_form, write_translation_steps};

use crate::logic::translate::translate;
use crate::logic::{Problem, Terms, lower_tuples};
use layout::comment_lines;
use statement::{Statement, translate_statements};
use tptp::{Style, write_statements};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// FOOL in TPTP's TX0.
    Tfx,
    /// FOOL+: TX0 with tuples.
    TfxTuples,
    /// Plain TF0, in which arrays and Booleans are sorts with axioms.
    Tff,
    Smtlib,
}

/// A self-contained text, which starts with the lines of `comment`. In SMT-LIB, the conjectures are negated.
pub fn write_problem(terms: &mut Terms, problem: &Problem, dialect: Dialect, comment: &str) -> String {
    let problem = if dialect == Dialect::TfxTuples { problem } else { &without_tuples(terms, problem) };
    let statements: Vec<_> = problem.inputs.iter().map(Statement::input).collect();
    let (marker, text) = match dialect {
        Dialect::Smtlib => (';', smtlib::write(terms, problem)),
        Dialect::Tfx | Dialect::TfxTuples => ('%', write_statements(terms, &statements, Style::default())),
        Dialect::Tff => {
            let statements = translate_statements(terms, &statements, |terms, formulas| {
                let formulas = plain::guard_divisions(terms, formulas);
                translate(terms, &formulas)
            });
            (
                '%',
                write_first_order(terms, &statements, FirstOrder { booleans: Booleans::Declared, theory_axioms: true }),
            )
        }
    };
    comment_lines(marker, comment) + &text
}

/// The same problem in FOOL.
fn without_tuples(terms: &mut Terms, problem: &Problem) -> Problem {
    let mut problem = problem.clone();
    problem.inputs.iter_mut().for_each(|input| input.formula = lower_tuples(terms, input.formula));
    problem
}

/// How TPTP writes the sort of Boolean variables and arguments.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Booleans {
    /// As `$o`.
    #[default]
    BuiltIn,
    /// As a declared sort with two constants, which plain TF0 allows.
    Declared,
}

/// How first-order formulas are written. With declared Booleans and theory axioms, the text is plain TF0 that means the same.
#[derive(Clone, Copy)]
pub struct FirstOrder {
    pub booleans: Booleans,
    /// Whether the array sorts get their axioms.
    pub theory_axioms: bool,
}

fn write_first_order(terms: &mut Terms, statements: &[Statement], options: FirstOrder) -> String {
    let mut all = if options.theory_axioms { plain::array_axioms(terms, statements) } else { Vec::new() };
    all.extend(translate_statements(terms, statements, plain::expand_conditionals));
    write_statements(terms, &all, Style { booleans: options.booleans, declared_arrays: true, prefers_untyped: false })
}
