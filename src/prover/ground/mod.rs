//! The ground solver.

pub mod sat;
