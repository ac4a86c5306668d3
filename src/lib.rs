//! Foolproof: a program verifier with its own prover.

mod cli;
mod diagnostic;
mod encode;
mod formats;
mod interpret;
mod lang;
mod logic;
mod number;
mod prover;
mod report;
mod source;
mod verifier;

pub use cli::cli;
