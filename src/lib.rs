//! Foolproof: a program verifier with its own prover.

mod diagnostic;
mod encode;
mod interpret;
mod lang;
mod logic;
mod number;
mod prover;
mod source;
mod verifier;
