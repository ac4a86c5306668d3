//! Reads and writes TPTP and SMT-LIB. It knows nothing of programs, of how anything is proved, or of files.

mod read;
#[cfg(test)]
mod tests;
mod write;

pub use read::{ErrorKind, read_problem};
pub use write::{
    Booleans, Dialect, FirstOrder, write_clause_form, write_first_order_form, write_model, write_problem, write_proof,
    write_saturation, write_translation_steps,
};
