//! The command line: all reading of files and writing to terminals starts here.

mod check;
mod export;
mod input;
mod lsp;
mod manual;
mod outline;
mod output;
mod prove;
mod run;
mod settings;
pub mod threads;
mod watch;

use clap::{Parser, Subcommand};
use output::ColourChoice;
use std::io;
use std::process::ExitCode;

const EXAMPLES: &str = "\
Examples:
  verify sum.imp                      Check one program
  verify --format short exercises/    Check every .imp file in a folder
  verify --watch sum.imp              Check it again at each save
  verify run sum.imp --set n=5        Run it, with its annotations checked
  verify outline sum.imp              Show its Hoare proof, step by step
  verify export sum.imp --to smtlib   Write its checks for another solver
  verify prove problem.p              Prove a TPTP or SMT-LIB problem

Exit status:
  0 all proved, 1 a check failed, 2 bad input or usage, 3 a check is unknown";

/// Proves programs correct, or shows where they go wrong
#[derive(Parser)]
#[command(name = "verify", version, after_help = EXAMPLES)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true, arg_required_else_help = true)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    check: check::Arguments,
    /// When to colour the output; `auto` obeys NO_COLOR
    #[arg(long = "color", global = true, value_enum, default_value_t, value_name = "WHEN")]
    colour: ColourChoice,
}

#[derive(Subcommand)]
enum Command {
    /// Prove a TPTP or SMT-LIB problem
    Prove(prove::Arguments),
    /// Run a program, with its annotations checked as it goes
    Run(run::Arguments),
    /// Write each check as a problem for other provers
    Export(export::Arguments),
    /// Start a language server on standard input and output
    Lsp(lsp::Arguments),
    /// Show the Hoare proof of a program, step by step
    Outline(outline::Arguments),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page, in roff
    Man,
}

/// How a command ends. Over several files, the greatest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Success,
    Unknown,
    Failed,
    BadInput,
}

/// What ends a command early.
#[derive(Debug, thiserror::Error)]
enum Error {
    /// Bad input or usage that has no place in a source text.
    #[error("{0}")]
    Usage(String),
    /// Bad input, about which the diagnostics have been printed.
    #[error("the input was refused")]
    Reported,
    #[error("cannot start a thread: {0}")]
    Threads(io::Error),
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
}

/// Runs the `verify` command on the arguments of this process.
pub fn cli() -> ExitCode {
    /// What a shell reports for a process that a closed pipe has ended.
    const CLOSED_PIPE: u8 = 141;
    let Cli { command, check, colour } = Cli::parse();
    let ending = match command {
        None => check::check(&check, colour),
        Some(Command::Prove(arguments)) => prove::prove(arguments, colour),
        Some(Command::Run(arguments)) => threads::run(Some(1), 0, || run::run(&arguments, colour)),
        Some(Command::Outline(arguments)) => outline::show(&arguments, colour),
        Some(Command::Export(arguments)) => export::export(&arguments, colour),
        Some(Command::Lsp(arguments)) => lsp::serve(&arguments),
        Some(Command::Completions { shell }) => manual::completions(shell),
        Some(Command::Man) => manual::page(),
    };
    ExitCode::from(match ending {
        Ok(Status::Success) => 0,
        Ok(Status::Failed) => 1,
        Ok(Status::Unknown) => 3,
        Ok(Status::BadInput) | Err(Error::Reported) => 2,
        Err(Error::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => CLOSED_PIPE,
        Err(error) => {
            output::complain(&error.to_string(), colour);
            2
        }
    })
}
