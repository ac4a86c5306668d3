//! Foolproof: a program verifier with its own prover.

mod logic;
mod number;
mod prover;
