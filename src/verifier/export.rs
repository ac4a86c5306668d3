//! Checks as problems for other provers.

use super::Conditions;
use crate::formats::{Dialect, write_problem};

impl Conditions<'_> {
    /// A self-contained problem that is valid exactly when the check holds.
    pub fn export(&self, check: usize, dialect: Dialect, comment: &str) -> String {
        let mut terms = self.terms.clone();
        let posed = match dialect {
            Dialect::Tfx | Dialect::TfxTuples => {
                let check = &self.checks()[check];
                let inputs = check.formulas(&mut terms, &self.encoding.paths);
                self.pose(&terms, check.owner, inputs)
            }
            Dialect::Tff | Dialect::Smtlib => self.problem(&mut terms, check),
        };
        let remark = posed.undefined.map_or(String::new(), |function| {
            format!("\nThe definition of {} is left out: its termination is not proved.", self.program[function].name)
        });
        write_problem(&mut terms, &posed.problem, dialect, &format!("{comment}{remark}"))
    }
}
