//! The Hoare proof of a program: its weakest preconditions between its statements, and its side conditions.
//!
//! Nothing is proved here. A side condition lists the ordinary checks that its conclusion is made of, and has their verdicts.

mod assignments;
mod calls;
mod comments;
mod effects;
mod formula;
mod frames;
mod items;
mod line;
mod loops;
mod notation;
mod sheet;
mod statements;
#[cfg(test)]
mod tests;
mod workings;

pub use line::{Assertion, Consequence, Line, LineKind, Rule};
pub use workings::{Workings, workings};

use super::{CheckReport, Rules};
use crate::lang::Program;
use crate::source::Source;
use sheet::Sheet;

const MOST_MEBIBYTES: usize = 64;

pub struct Outline {
    pub rules: Rules,
    pub lines: Vec<Line>,
}

#[derive(Debug, thiserror::Error)]
#[error("its outline would be larger than {MOST_MEBIBYTES} MiB")]
pub struct TooLong;

pub fn outline(program: &Program, source: &Source, rules: Rules, checks: &[CheckReport]) -> Result<Outline, TooLong> {
    let mut sheet = Sheet::new(program, rules, MOST_MEBIBYTES << 20);
    sheet.file(&checks.iter().map(|check| check.id).collect::<Vec<_>>())?;
    Ok(Outline { rules, lines: comments::with_comments(sheet.lines, source) })
}
