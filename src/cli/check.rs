//! `verify FILE…`: checks programs side by side, and reports on them in the order given.

use super::input::{self, Found};
use super::output::{self, ColourChoice};
use super::settings::Settings;
use super::{Error, Status, threads, watch};
use crate::analysis::{Analysis, Outcome};
use crate::report::{self, Paint};
use crate::verifier::Options;
use clap::ValueEnum;
use indicatif::{ProgressBar, ProgressStyle};
use std::collections::BTreeMap;
use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::sync::{Mutex, MutexGuard, PoisonError};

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

/// What is kept of a file's analysis.
struct Finished {
    text: String,
    status: Status,
    outcome: Outcome,
}

/// The reports of a batch, each printed once those before it are.
struct Reports {
    waiting: BTreeMap<usize, Finished>,
    outcomes: Vec<Outcome>,
    status: Status,
}

impl Reports {
    fn add(&mut self, position: usize, finished: Finished) -> Result<(), Error> {
        self.waiting.insert(position, finished);
        while let Some(Finished { text, status, outcome }) = self.waiting.remove(&self.outcomes.len()) {
            self.outcomes.push(outcome);
            self.status = self.status.max(status);
            output::print(&text)?;
        }
        Ok(())
    }
}

fn batch(arguments: &Arguments, options: &Options, paint: Paint) -> Result<Status, Error> {
    let files = input::programs(&arguments.files);
    let progress = progress_bar(files.len());
    let queue = Mutex::new(files.into_iter().enumerate());
    let reports = Mutex::new(Reports { waiting: BTreeMap::new(), outcomes: Vec::new(), status: Status::Success });
    let is_cancelled = || options.cancel.as_ref().is_some_and(|cancel| cancel.load(Ordering::Relaxed));
    let next_file = || locked(&queue).next();
    // Each thread takes whole files while there are any, and then helps with the checks of the others.
    let work = |_: rayon::BroadcastContext| {
        while let Some((position, Found { path, problem })) = next_file() {
            progress.set_message(report::printable(&path.display().to_string()));
            let (source, compiled) =
                problem.map_or_else(|| input::compile(&path), |problem| problem.as_compiled(&path));
            let analysis = Analysis::new(source, compiled, options);
            if is_cancelled() {
                break;
            }
            let (text, status) = (render(&analysis, arguments, paint), status_of(&analysis, arguments.deny_warnings));
            let added = progress
                .suspend(|| locked(&reports).add(position, Finished { text, status, outcome: analysis.outcome }));
            // With no one to read the reports, the other threads stop too.
            added.inspect_err(|_| locked(&queue).by_ref().for_each(drop))?;
            progress.inc(1);
        }
        Ok(())
    };
    rayon::broadcast(work).into_iter().collect::<Result<(), Error>>()?;
    progress.finish_and_clear();
    if is_cancelled() {
        return Ok(Status::Unknown);
    }
    let Reports { outcomes, status, .. } = &*locked(&reports);
    if outcomes.len() > 1 && arguments.format != Format::Json {
        output::print(&report::batch_summary(outcomes, paint))?;
    }
    Ok(*status)
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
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
