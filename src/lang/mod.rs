//! The `.imp` language: from text to the typed [`Program`], and back to text.

mod check;
mod expr;
mod program;
mod statement;

pub use check::{CheckId, CheckKind};
pub use expr::*;
pub use program::*;
pub use statement::*;
