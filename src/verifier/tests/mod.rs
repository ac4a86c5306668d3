//! Tests of the encoding and the verifier together.

mod meaning;
mod verdicts;

use super::{Options, Report, verify};
use crate::lang::compile_text;
use crate::source::Source;

fn report(text: &str, options: &Options) -> Report {
    verify(&compile_text(text), &Source::new("test.imp", text), options)
}
