//! The flags that say how checks are made and decided.

use crate::prover::Engines;
use crate::verifier::{Infer, Options, Rules};
use clap::ValueEnum;
use std::num::NonZero;
use std::time::Duration;

#[derive(clap::Args)]
pub struct Settings {
    /// The time for each check
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    timeout: Duration,
    /// The memory for each check
    #[arg(long, value_name = "MIB", default_value = "256", value_parser = mebibytes)]
    memory: usize,
    /// How many checks to work on at once [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZero<usize>>,
    /// Which loops get their invariants inferred
    #[arg(long, value_enum, default_value_t, value_name = "WHEN")]
    infer: InferChoice,
    /// What deals with quantifiers
    #[arg(long, value_enum, default_value_t)]
    engine: EngineChoice,
    /// What is known after a loop or an assertion
    #[arg(long, value_enum, default_value_t)]
    rules: RulesChoice,
    /// Check each proof again, with code that shares nothing with the prover
    #[arg(long)]
    check_proofs: bool,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum EngineChoice {
    /// Instantiation and saturation together
    #[default]
    Auto,
    /// Saturation alone
    Superposition,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum RulesChoice {
    /// A loop forgets only the variables that it assigns
    #[default]
    Framed,
    /// Hoare's calculus: a loop or an assertion forgets all that it does not state
    Textbook,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum InferChoice {
    /// Those with no written invariant; for the others, a missing line is only suggested
    #[default]
    Auto,
    /// All of them, in addition to what is written
    Always,
    /// None, and nothing is suggested
    Never,
}

impl From<InferChoice> for Infer {
    fn from(choice: InferChoice) -> Self {
        match choice {
            InferChoice::Auto => Infer::Auto,
            InferChoice::Always => Infer::Always,
            InferChoice::Never => Infer::Never,
        }
    }
}

impl From<EngineChoice> for Engines {
    fn from(choice: EngineChoice) -> Self {
        match choice {
            EngineChoice::Auto => Engines::All,
            EngineChoice::Superposition => Engines::Superposition,
        }
    }
}

impl From<RulesChoice> for Rules {
    fn from(choice: RulesChoice) -> Self {
        match choice {
            RulesChoice::Framed => Rules::Framed,
            RulesChoice::Textbook => Rules::Textbook,
        }
    }
}

impl Settings {
    pub fn jobs(&self) -> Option<usize> {
        self.jobs.map(NonZero::get)
    }

    pub fn options(&self) -> Options {
        Options {
            timeout: self.timeout,
            memory: self.memory,
            rules: self.rules.into(),
            infer: self.infer.into(),
            engines: self.engine.into(),
            check_proofs: self.check_proofs,
            ..Options::default()
        }
    }
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("expected a number of seconds, such as 10 or 0.5")
}

/// In bytes.
pub fn mebibytes(text: &str) -> Result<usize, &'static str> {
    let bytes = text.parse::<NonZero<usize>>().ok().and_then(|count| count.get().checked_mul(1 << 20));
    bytes.ok_or("expected a number of mebibytes, such as 512")
}
