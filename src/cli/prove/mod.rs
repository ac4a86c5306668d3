//! `verify prove`: the prover alone, on a TPTP or SMT-LIB problem.
//!
//! One thread works and reports; the main thread prints and watches the clock, so that the timeout holds in every phase.

mod arguments;
mod szs;

pub use arguments::Arguments;

use super::input::{self, ReadError};
use super::output::{self, ColourChoice};
use super::{Error, Status, threads};
use crate::certify;
use crate::formats::{self, Booleans};
use crate::logic::{Problem, Terms};
use crate::prover::{self, Answer, Options, Witness};
use crate::report::printable;
use crate::source::Source;
use arguments::Mode;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};
use szs::Szs;

/// The parser needs some fifty times the size of its text.
const MAX_PROBLEM_MEBIBYTES: u64 = 16;
/// How long after the deadline the prover may still answer by itself.
const GRACE: Duration = Duration::from_millis(250);

enum Event {
    Text(String),
    Verdict(Szs),
    /// The last event, unless the work has crashed.
    End(Status),
}

pub fn prove(arguments: Arguments, colour: ColourChoice) -> Result<Status, Error> {
    let deadline = Instant::now().checked_add(arguments.timeout);
    let stem = arguments.file.file_stem().filter(|_| !input::is_standard_input(&arguments.file));
    let name = stem.map_or("stdin".to_owned(), |stem| printable(&stem.to_string_lossy()));
    let pool = threads::pool(arguments.jobs.map(usize::from), arguments.memory).map_err(Error::Threads)?;
    let (sender, events) = mpsc::channel();
    let options = arguments.options(deadline, pool.current_num_threads());
    let job = Job { arguments, options, colour, name: name.clone(), sender };
    pool.spawn(move || drop(catch_unwind(AssertUnwindSafe(|| job.run()))));
    let announce = |szs: Szs| output::print(&format!("% SZS status {szs:?} for {name}\n")).map(|()| szs.status());
    let mut announced = None;
    loop {
        // A verdict is worth waiting for its proof, which takes time linear in its size.
        let limit = deadline.filter(|_| announced.is_none());
        let patience =
            limit.map_or(Duration::MAX, |limit| limit.saturating_duration_since(Instant::now()).saturating_add(GRACE));
        match (events.recv_timeout(patience), announced) {
            (Ok(Event::Text(text)), _) => output::print(&text)?,
            (Ok(Event::Verdict(szs)), _) => announced = Some(announce(szs)?),
            (Ok(Event::End(status)), _) => return Ok(status),
            (Err(RecvTimeoutError::Timeout), _) => return Ok(announce(Szs::Timeout)?),
            (Err(RecvTimeoutError::Disconnected), _) => {
                output::complain("the prover has crashed; please report this as a bug, with the problem", colour);
                return Ok(announced.map_or_else(|| announce(Szs::GaveUp), Ok)?);
            }
        }
    }
}

struct Job {
    arguments: Arguments,
    options: Options,
    colour: ColourChoice,
    name: String,
    sender: Sender<Event>,
}

impl Job {
    fn run(&self) {
        let mut terms = Terms::new();
        let status = match self.read(&mut terms) {
            Ok(problem) => self.process(&mut terms, &problem),
            Err(szs) => self.announce(szs),
        };
        self.send(Event::End(status));
    }

    /// After a timeout nobody listens, and nothing is left to do about it.
    fn send(&self, event: Event) {
        self.sender.send(event).ok();
    }

    fn announce(&self, szs: Szs) -> Status {
        self.send(Event::Verdict(szs));
        szs.status()
    }

    fn read(&self, terms: &mut Terms) -> Result<Problem, Szs> {
        let path = &self.arguments.file;
        let source = input::read(path, MAX_PROBLEM_MEBIBYTES).map_err(|error| {
            let (source, diagnostic) = error.about(path);
            output::show(&source, &diagnostic, self.colour);
            Szs::InputError
        })?;
        formats::read_problem(terms, &source, &mut |from, included| load(path, from, included)).map_err(|mut error| {
            if path.extension().is_some_and(|extension| extension == "imp") {
                error.diagnostic.help = Some(format!("to check a program, use `verify {}`", source.name()));
            }
            output::show(&error.text, &error.diagnostic, self.colour);
            error.kind.into()
        })
    }

    fn process(&self, terms: &mut Terms, problem: &Problem) -> Status {
        let arguments = &self.arguments;
        if arguments.show_preprocessing {
            self.send(Event::Text(formats::write_translation_steps(&mut terms.clone(), problem, arguments.booleans())));
        }
        self.send(Event::Text(match arguments.mode {
            Mode::Preprocess => formats::write_first_order_form(terms, problem, arguments.first_order()),
            Mode::Clausify => formats::write_clause_form(terms, problem, arguments.first_order()),
            Mode::Casc | Mode::CascSat => return self.settle(terms, problem),
        }));
        Status::Success
    }

    fn settle(&self, terms: &mut Terms, problem: &Problem) -> Status {
        let outcome = prover::solve(terms, problem, &self.options);
        let verdict = match &outcome.answer {
            Answer::Refuted(found) if self.arguments.check_proofs => Some(found.certify(terms, &self.options.limits)),
            _ => None,
        };
        if let Some(certify::Verdict::Wrong(flaw)) = verdict {
            output::complain(&flaw.to_string(), self.colour);
            return self.announce(Szs::GaveUp);
        }
        let status = self.announce(Szs::of(&outcome.answer, problem));
        if let Some(verdict) = verdict {
            self.send(Event::Text(format!("% Certified: {}\n", verdict == certify::Verdict::Certified)));
        }
        if self.arguments.proof
            && let Some((form, text)) = evidence(terms, problem, &outcome.answer, self.arguments.booleans())
        {
            let name = &self.name;
            self.send(Event::Text(format!(
                "% SZS output start {form} for {name}\n{text}% SZS output end {form} for {name}\n"
            )));
        }
        if self.arguments.stats {
            self.send(Event::Text(format!("% Engine: {:?}\n% Steps: {}\n", outcome.engine, outcome.steps)));
        }
        status
    }
}

/// What backs the answer, and the SZS word for its form.
fn evidence(
    terms: &mut Terms,
    problem: &Problem,
    answer: &Answer,
    booleans: Booleans,
) -> Option<(&'static str, String)> {
    Some(match answer {
        Answer::Refuted(found) => {
            ("Refutation", formats::write_proof(terms, problem, &found.inputs, &found.proof, booleans))
        }
        Answer::Satisfiable(Witness::Model(model)) => ("Model", formats::write_model(terms, problem, model, booleans)),
        Answer::Satisfiable(Witness::Saturated(clauses)) => {
            ("Saturation", formats::write_saturation(terms, clauses, booleans))
        }
        Answer::Unknown(_) => return None,
    })
}

/// Looks for an included file beside the file that includes it, then beside the problem, then under `$TPTP`.
fn load(problem: &Path, from: &Source, included: &str) -> Result<Source, String> {
    let beside = |file: &Path| file.parent().map(Path::to_owned);
    let folders = [beside(Path::new(from.name())), beside(problem), std::env::var_os("TPTP").map(PathBuf::from)];
    let found = folders.into_iter().flatten().find_map(|folder| folder.join(included).canonicalize().ok());
    let path = found.ok_or("there is no such file beside this one, or under the folder that $TPTP names")?;
    match input::read(&path, MAX_PROBLEM_MEBIBYTES) {
        Err(ReadError::Empty) => Ok(Source::new(path.display().to_string(), "")),
        read => read.map_err(|error| error.to_string()),
    }
}
