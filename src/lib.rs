//! Foolproof: a program verifier with its own prover.
//!
//! [`verify`] takes the text of a program and gives a [`Report`]. [`cli()`] is the whole `verify` command.

mod analysis;
mod api;
mod certify;
mod cli;
mod diagnostic;
mod encode;
mod formats;
#[cfg(any(fuzzing, test))]
pub mod fuzz;
mod interpret;
mod lang;
mod logic;
mod lsp;
mod number;
mod prover;
mod report;
mod source;
mod verifier;

pub use analysis::Outcome;
pub use api::{Check, Report, verify};
pub use cli::cli;
