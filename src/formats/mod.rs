//! Reads and writes TPTP and SMT-LIB. It knows nothing of programs, of how anything is proved, or of files.

mod read;
mod write;

pub use read::{ErrorKind, ReadError, read_problem};
pub use write::{Dialect, write_problem};
