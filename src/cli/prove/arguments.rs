//! The options of `verify prove`. Those of the paper also answer to its spelling.

use crate::formats::FirstOrder;
use crate::prover::{Engines, Limits, Options, Schedule};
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
    #[arg(long, default_value_t = 512, value_name = "MIB", value_parser = clap::value_parser!(u32).range(1..))]
    memory: u32,
    /// What to do with the problem
    #[arg(long, value_enum, default_value = "casc")]
    pub mode: Mode,
    /// Who handles quantifiers
    #[arg(long, value_enum, default_value = "auto")]
    engine: Engine,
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

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Engine {
    /// Saturation and instantiation
    Auto,
    /// Saturation alone
    Superposition,
}

impl Arguments {
    pub fn show_fool(&self) -> bool {
        self.show_fool.unwrap_or(matches!(self.mode, Mode::Preprocess | Mode::Clausify))
    }

    pub fn first_order(&self) -> FirstOrder {
        FirstOrder { show_fool: self.show_fool(), theory_axioms: self.theory_axioms }
    }

    pub fn memory_bytes(&self) -> usize {
        (self.memory as usize).saturating_mul(1 << 20)
    }

    pub fn options(&self, deadline: Instant, jobs: usize) -> Options {
        Options {
            limits: Limits { deadline: Some(deadline), memory: self.memory_bytes(), ..Limits::default() },
            schedule: if self.mode == Mode::CascSat { Schedule::Satisfying } else { Schedule::Proving },
            engines: if self.engine == Engine::Superposition { Engines::Superposition } else { Engines::All },
            jobs,
            fool_paramodulation: self.fool_paramodulation,
            theory_axioms: self.theory_axioms,
        }
    }
}

fn switch() -> impl TypedValueParser<Value = bool> {
    PossibleValuesParser::new(["on", "off"]).map(|word| word == "on")
}

fn seconds(text: &str) -> Result<Duration, String> {
    const A_YEAR: f64 = 365.0 * 24.0 * 3600.0;
    match text.strip_suffix('s').unwrap_or(text).parse::<f64>() {
        Ok(seconds) if seconds > 0.0 => Ok(Duration::from_secs_f64(seconds.min(A_YEAR))),
        _ => Err("expected a number of seconds above 0".to_owned()),
    }
}
