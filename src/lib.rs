//! Foolproof: a program verifier with its own prover.
