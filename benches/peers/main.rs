//! Measures `verify` beside the peers that are installed, one process at a time, and prints Markdown tables.
//!
//! `cargo bench --bench peers -- --help` lists what can be measured.

mod measure;
mod plot;
mod problems;
mod programs;
mod scale;

use clap::Parser;
use measure::Bench;
use std::path::PathBuf;
use std::time::Duration;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Measures `verify` beside Z3, cvc5, E, Vampire and Why3, where they are installed.
/// With nothing to measure given, it takes --partition and --scale
#[derive(Parser)]
#[command(name = "cargo bench --bench peers --")]
struct Arguments {
    /// Folders of correct programs: against Z3 on their exports, and two jobs against one
    #[arg(long, num_args = 1.., value_name = "DIR")]
    programs: Vec<PathBuf>,
    /// Folders of programs, correct or not, for two jobs against one [default: those of --programs]
    #[arg(long, num_args = 1.., value_name = "DIR")]
    batch: Vec<PathBuf>,
    /// Folders of TPTP or SMT-LIB problems; each gets a table and a plot
    #[arg(long, num_args = 1.., value_name = "DIR")]
    problems: Vec<PathBuf>,
    /// The paper's array partition, against Why3 with Z3
    #[arg(long)]
    partition: bool,
    /// Generated programs, against those a tenth as long
    #[arg(long)]
    scale: bool,
    /// The time for each problem or check
    #[arg(long, default_value_t = 5, value_name = "SECONDS", value_parser = clap::value_parser!(u32).range(1..))]
    timeout: u32,
    /// The solvers to run on problems [default: all that are installed]
    #[arg(long, value_delimiter = ',', value_name = "NAMES", value_parser = problems::solver_names())]
    solvers: Vec<String>,
    /// Take every Nth file of each folder
    #[arg(long, default_value_t = 1, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    every: u32,
    /// The binary to measure
    #[arg(long, default_value = env!("CARGO_BIN_EXE_verify"), hide_default_value = true, value_name = "FILE")]
    verify: PathBuf,
    /// Where the plots go, and each run's figures
    #[arg(long, default_value = "target/peers", value_name = "DIR")]
    out: PathBuf,
    /// Cargo passes it
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> std::process::ExitCode {
    match run(Arguments::parse()) {
        Ok(()) => std::process::ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            std::process::ExitCode::FAILURE
        }
    }
}

fn run(arguments: Arguments) -> Result {
    // `cargo test --all-targets` starts this too, but not to measure.
    if !arguments.bench {
        return Ok(());
    }
    let Arguments { programs, batch, problems, partition, scale, .. } = &arguments;
    let is_default = programs.is_empty() && batch.is_empty() && problems.is_empty() && !partition && !scale;
    let bench = Bench {
        verify: arguments.verify.clone(),
        timeout: Duration::from_secs(arguments.timeout.into()),
        every: arguments.every as usize,
        scratch: tempfile::tempdir()?,
    };
    if !programs.is_empty() {
        programs::against_z3(&bench, programs)?;
    }
    if let Some(folders) = [batch, programs].into_iter().find(|folders| !folders.is_empty()) {
        programs::two_jobs(&bench, folders)?;
    }
    if *partition || is_default {
        programs::against_why3(&bench)?;
    }
    if *scale || is_default {
        scale::compare(&bench)?;
    }
    problems.iter().try_for_each(|folder| problems::compare(&bench, folder, &arguments.solvers, &arguments.out))
}

/// Starts a Markdown table.
fn print_table(title: &str, columns: &[&str]) {
    println!("\n## {title}\n\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}
