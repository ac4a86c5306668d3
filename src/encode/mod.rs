//! From programs to checks in FOOL+: the tuple-`let` next-state relation of "The Vampire and the FOOL".
//!
//! A variable is a constant, its *cell*, that each assignment binds anew. A check is a goal at the end of a path of bindings
//! and facts, and the paths of a procedure form a tree. It knows nothing of the prover or of files.

mod calls;
mod check;
mod control;
mod encoder;
mod expression;
mod formula;
mod goals;
mod loops;
mod path;
mod relation;
mod runs;
mod statement;
mod theory;

pub use check::{Check, Conjunct, Owner, Site, SiteKind};
pub use path::{Binding, Event, Fact, Path, Paths, Step, StepId};
pub use runs::{Cut, Runs, Treatment, encode_runs};
pub use theory::Theory;

use crate::lang::{Program, VariableId};
use crate::logic::{Term, Terms};
use encoder::{Encoder, Mode};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Rules {
    /// A loop forgets only what it assigns.
    #[default]
    Framed,
    /// A loop or an `assert` forgets every variable.
    Textbook,
}

/// All the checks of a program.
pub struct Encoding {
    pub theory: Theory,
    pub paths: Paths,
    /// Those of the functions, then those of each procedure in the order of a run.
    pub checks: Vec<Check>,
    /// In the order of a run.
    pub sites: Vec<Site>,
    pub cells: FxHashMap<Owner, FxHashMap<VariableId, Term>>,
}

pub fn encode(terms: &mut Terms, program: &Program, rules: Rules) -> Encoding {
    let mut encoder = Encoder::new(terms, program, Mode::Proof(rules));
    let mut cells = FxHashMap::default();
    for function in program.function_ids() {
        encoder.function_termination(function);
        cells.insert(encoder.owner, std::mem::take(&mut encoder.frame.cells));
    }
    for procedure in program.procedure_ids() {
        encoder.procedure(procedure);
        cells.insert(encoder.owner, std::mem::take(&mut encoder.frame.cells));
    }
    Encoding { theory: encoder.theory, paths: encoder.paths, checks: encoder.checks, sites: encoder.sites, cells }
}
