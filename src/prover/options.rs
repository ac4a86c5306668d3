//! What a caller may choose.

use super::Limits;

#[derive(Clone, Debug)]
pub struct Options {
    pub limits: Limits,
    pub schedule: Schedule,
    pub engines: Engines,
    /// How many attempts run at once. The answer does not depend on it, short of a timeout.
    pub jobs: usize,
    pub fool_paramodulation: bool,
    pub theory_axioms: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Schedule {
    /// For the checks of programs: `Satisfiable` always comes with a model.
    Verification,
    /// For any problem.
    Proving,
    /// For problems that are thought to have a model.
    Satisfying,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engines {
    All,
    /// Quantifiers are left to saturation alone.
    Superposition,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            limits: Limits::default(),
            schedule: Schedule::Verification,
            engines: Engines::All,
            jobs: 1,
            fool_paramodulation: true,
            theory_axioms: true,
        }
    }
}
