//! `verify FILE…`: checks programs, one file after another.

use super::input::{self, Found};
use super::output::{self, ColourChoice};
use super::settings::Settings;
use super::{Error, Status, threads, watch};
use crate::analysis::{Analysis, Outcome};
use crate::report::{self, Paint};
use crate::verifier::Options;
use clap::ValueEnum;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::sync::atomic::Ordering;

/// More messages than this about one file help no reader; JSON has them all.
const MOST_RICH_DIAGNOSTICS: usize = 200;

#[derive(clap::Args)]
#[group(id = "check")]
pub struct Arguments {
    /// Programs, folders of `.imp` files, or `-` for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// How to report
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    settings: Settings,
    /// Exit with 1 if there is a warning
    #[arg(long)]
    deny_warnings: bool,
    /// Show the engine, the steps and the time of each check
    #[arg(long)]
    stats: bool,
    /// Check again whenever a file is saved, until Ctrl-C
    #[arg(long, short)]
    watch: bool,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
enum Format {
    /// With the source, counterexamples and hints
    #[default]
    Rich,
    /// One line for each message
    Short,
    /// One object for each file, on one line
    Json,
}

pub fn check(arguments: &Arguments, colour: ColourChoice) -> Result<Status, Error> {
    let (options, paint) = (arguments.settings.options(), colour.for_stream(&io::stdout()));
    threads::run(arguments.settings.jobs(), options.memory, || {
        if !arguments.watch {
            return batch(arguments, &options, paint);
        }
        let clears_screen = arguments.format != Format::Json && io::stdout().is_terminal();
        watch::watch(&arguments.files, clears_screen, |cancel| {
            batch(arguments, &Options { cancel: Some(cancel), ..options.clone() }, paint).map(drop)
        })
    })
}

fn batch(arguments: &Arguments, options: &Options, paint: Paint) -> Result<Status, Error> {
    let files = input::programs(&arguments.files);
    let progress = progress_bar(files.len());
    let (mut status, mut outcomes) = (Status::Success, Vec::new());
    for Found { path, problem } in files {
        progress.set_message(report::printable(&path.display().to_string()));
        let (source, compiled) = problem.map_or_else(|| input::compile(&path), |problem| problem.as_compiled(&path));
        let analysis = Analysis::new(source, compiled, options);
        if options.cancel.as_ref().is_some_and(|cancel| cancel.load(Ordering::Relaxed)) {
            return Ok(Status::Unknown);
        }
        progress.suspend(|| output::print(&render(&analysis, arguments, paint)))?;
        progress.inc(1);
        status = status.max(status_of(&analysis, arguments.deny_warnings));
        outcomes.push(analysis.outcome);
    }
    progress.finish_and_clear();
    if outcomes.len() > 1 && arguments.format != Format::Json {
        output::print(&report::batch_summary(&outcomes, paint))?;
    }
    Ok(status)
}

/// Drawn on standard error, for several files and on a terminal only.
fn progress_bar(files: usize) -> ProgressBar {
    if files < 2 {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {wide_msg}").expect("the template is well formed");
    ProgressBar::new(files as u64).with_style(style).with_finish(indicatif::ProgressFinish::AndClear)
}

fn render(analysis: &Analysis, arguments: &Arguments, paint: Paint) -> String {
    let (source, diagnostics) = (&analysis.source, analysis.diagnostics.iter());
    let mut text: String = match arguments.format {
        Format::Json => return report::json(analysis, arguments.stats),
        Format::Short => diagnostics.map(|diagnostic| report::short(source, diagnostic, paint)).collect(),
        Format::Rich => diagnostics
            .take(MOST_RICH_DIAGNOSTICS)
            .map(|diagnostic| report::rich(source, diagnostic, paint) + "\n")
            .collect(),
    };
    if arguments.format == Format::Rich && analysis.diagnostics.len() > MOST_RICH_DIAGNOSTICS {
        text += &format!("Only the first {MOST_RICH_DIAGNOSTICS} messages are shown; `--format short` lists all.\n");
    }
    if arguments.stats {
        text += &report::stats(analysis);
    }
    text + &report::summary(analysis, paint)
}

fn status_of(analysis: &Analysis, deny_warnings: bool) -> Status {
    match analysis.outcome {
        Outcome::Error => Status::BadInput,
        Outcome::Failed => Status::Failed,
        _ if deny_warnings && analysis.has_warnings() => Status::Failed,
        Outcome::Unknown => Status::Unknown,
        Outcome::Verified => Status::Success,
    }
}
