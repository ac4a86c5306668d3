//! The options of `verify prove`. Those of the paper also answer to its spelling.

use crate::cli::settings::{EngineChoice, mebibytes, seconds};
use crate::formats::{Booleans, FirstOrder};
use crate::prover::{Limits, Options, Schedule};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgAction, Args, ValueEnum};
use std::num::NonZero;
use std::path::PathBuf;
use std::time::{Duration, Instant};

#[derive(Args)]
#[command(after_help = "Exit status:\n  0 settled, 2 bad input or usage, 3 not settled")]
pub struct Arguments {
    /// The problem, or `-` for standard input
    pub file: PathBuf,
    /// When to stop
    #[arg(short = 't', long, aliases = ["time_limit", "time-limit"], default_value = "60", value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Duration,
    /// How many strategies run at once [default: all cores]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZero<usize>>,
    /// The memory that each strategy may use
    #[arg(long, default_value = "512", value_name = "MIB", value_parser = mebibytes)]
    pub memory: usize,
    /// What to do with the problem
    #[arg(long, value_enum, default_value = "casc")]
    pub mode: Mode,
    /// What deals with quantifiers
    #[arg(long, value_enum, default_value = "auto")]
    engine: EngineChoice,
    /// Print the proof, the model or the saturated set
    #[arg(long, default_value = "on", action = ArgAction::Set, value_parser = switch(), value_name = "SWITCH")]
    pub proof: bool,
    /// Reason about Boolean terms by a rule; if off, by the axiom that there are two Booleans
    #[arg(long, alias = "fool_paramodulation", default_value = "on", action = ArgAction::Set, value_parser = switch(), value_name = "SWITCH")]
    fool_paramodulation: bool,
    /// Use the axioms of arrays and integers
    #[arg(long, alias = "theory_axioms", default_value = "on", action = ArgAction::Set, value_parser = switch(), value_name = "SWITCH")]
    theory_axioms: bool,
    /// Write Boolean terms with a declared sort, as plain TF0 needs [default: on in `preprocess` and `clausify`, else off]
    #[arg(long, alias = "show_fool", value_parser = switch(), value_name = "SWITCH")]
    show_fool: Option<bool>,
    /// Print the steps from FOOL to first-order logic, as comments
    #[arg(long, alias = "show_preprocessing", default_value = "off", action = ArgAction::Set, value_parser = switch(), value_name = "SWITCH")]
    pub show_preprocessing: bool,
    /// Replay the proof in the independent checker before announcing it
    #[arg(long)]
    pub check_proofs: bool,
    /// Print which engine answered, and its work
    #[arg(long)]
    pub stats: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Mode {
    /// Settle it, with most of the effort on a proof
    Casc,
    /// Settle it, with most of the effort on a model
    #[value(name = "casc_sat", alias = "casc-sat")]
    CascSat,
    /// Print it in first-order logic
    Preprocess,
    /// Print its clauses
    Clausify,
}

impl Arguments {
    pub fn booleans(&self) -> Booleans {
        let shows_fool = self.show_fool.unwrap_or(matches!(self.mode, Mode::Preprocess | Mode::Clausify));
        if shows_fool { Booleans::Declared } else { Booleans::BuiltIn }
    }

    pub fn first_order(&self) -> FirstOrder {
        FirstOrder { booleans: self.booleans(), theory_axioms: self.theory_axioms }
    }

    pub fn options(&self, deadline: Option<Instant>, jobs: usize) -> Options {
        Options {
            limits: Limits { deadline, memory: self.memory, ..Limits::default() },
            schedule: if self.mode == Mode::CascSat { Schedule::Satisfying } else { Schedule::Proving },
            engines: self.engine.into(),
            jobs,
            fool_paramodulation: self.fool_paramodulation,
            theory_axioms: self.theory_axioms,
        }
    }
}

fn switch() -> impl TypedValueParser<Value = bool> {
    PossibleValuesParser::new(["on", "off"]).map(|word| word == "on")
}
