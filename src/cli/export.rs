//! `verify export`: writes each check as a problem for other provers.
//!
//! In a folder it replaces or removes only files whose first line says that an export wrote them.

use super::output::{self, ColourChoice};
use super::settings::{InferChoice, RulesChoice, seconds};
use super::{Error, Status, input, threads};
use crate::formats::Dialect;
use crate::lang::CheckKind;
use crate::report::printable;
use crate::source::{Position, Source};
use crate::verifier::{Conditions, Inference, Options};
use clap::ValueEnum;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::fs::{self, File};
use std::hash::BuildHasher;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

const SIGNATURE: &str = "Written by `verify export` from ";
const VERSION: &str = ", version ";
const LONGEST_FIRST_LINE: u64 = 4096;

#[derive(clap::Args)]
pub struct Arguments {
    /// A program, or `-` for standard input
    file: PathBuf,
    /// The language of the problems
    #[arg(long, value_enum, default_value_t, value_name = "DIALECT")]
    to: DialectChoice,
    /// Write one file for each check into this folder, not to standard output
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// What is known after a loop or an assertion
    #[arg(long, value_enum, default_value_t)]
    rules: RulesChoice,
    /// Which loops get their invariants inferred; the problems then assume those
    #[arg(long, value_enum, value_name = "WHEN", default_value = "never", default_missing_value = "auto", num_args = 0..=1)]
    infer: InferChoice,
    /// The time for inference, and for each proof that a recursive function ends, without which its definition is left out
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    timeout: Duration,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
enum DialectChoice {
    /// FOOL in TPTP syntax, for Vampire
    #[default]
    Tfx,
    /// FOOL with tuples: the encoding as it is generated
    TfxTuples,
    /// Plain typed first-order TPTP
    Tff,
    /// SMT-LIB 2.6, for Z3 and cvc5: `unsat` means that the check holds
    Smtlib,
}

/// The problems of one program.
struct Export<'a> {
    conditions: Conditions<'a>,
    /// All but those of inferred invariants.
    checks: Vec<usize>,
    source: &'a Source,
    dialect: Dialect,
    origin: Origin,
}

/// What an exported file says in its first line.
struct Origin {
    /// The program's file name.
    name: String,
    /// A hash of its text and the rules.
    version: String,
}

impl From<DialectChoice> for Dialect {
    fn from(choice: DialectChoice) -> Self {
        match choice {
            DialectChoice::Tfx => Dialect::Tfx,
            DialectChoice::TfxTuples => Dialect::TfxTuples,
            DialectChoice::Tff => Dialect::Tff,
            DialectChoice::Smtlib => Dialect::Smtlib,
        }
    }
}

pub fn export(arguments: &Arguments, colour: ColourChoice) -> Result<Status, Error> {
    let options = Options {
        timeout: arguments.timeout,
        rules: arguments.rules.into(),
        infer: arguments.infer.into(),
        ..Options::default()
    };
    threads::run(Some(1), options.memory, || {
        let (source, program) = input::load_program(&arguments.file, colour)?;
        let name = Path::new(source.name()).file_name().unwrap_or_default().to_string_lossy();
        let version = FxBuildHasher.hash_one((source.text(), arguments.rules as u8));
        let origin = Origin { name: printable(&name), version: format!("{version:016x}") };
        let written = Conditions::new(&program, &options);
        let inference = Inference::new(&written);
        let conditions = inference.program.as_ref().map(|program| written.amended(program)).unwrap_or(written);
        let checks =
            (0..conditions.checks().len()).filter(|&check| !conditions.checks()[check].id.is_inferred()).collect();
        let export = Export { conditions, checks, source: &source, dialect: arguments.to.into(), origin };
        if export.checks.is_empty() {
            output::print_aside(&format!("{} has no checks to export\n", printable(source.name())));
        }
        match &arguments.out {
            Some(folder) => export.write_into(folder)?,
            None => export.print()?,
        }
        Ok(Status::Success)
    })
}

impl Export<'_> {
    fn problem(&self, check: usize) -> String {
        let (id, Origin { name, version }) = (self.conditions.checks()[check].id, &self.origin);
        let Position { line, column } = self.source.position(id.span.start);
        let comment = format!(
            "{SIGNATURE}{name}{VERSION}{version}\nThe {} check at line {line}, column {column}.",
            id.kind.name()
        );
        self.conditions.export(check, self.dialect, &comment)
    }

    /// SMT-LIB problems are separated so that one solver process can read them all.
    fn print(&self) -> io::Result<()> {
        let separator = if self.dialect == Dialect::Smtlib { "(reset)\n\n" } else { "\n" };
        self.checks.iter().enumerate().try_for_each(|(position, &check)| {
            output::print(&format!("{}{}", if position == 0 { "" } else { separator }, self.problem(check)))
        })
    }

    fn extension(&self) -> &'static str {
        if self.dialect == Dialect::Smtlib { "smt2" } else { "p" }
    }

    fn file_names(&self) -> Vec<String> {
        let mut counts = FxHashMap::<(usize, CheckKind), usize>::default();
        let ids = self
            .checks
            .iter()
            .map(|&check| self.conditions.checks()[check].id)
            .map(|id| (self.source.line(id.span.start), id.kind));
        let name = |(line, kind)| {
            let count = *counts.entry((line, kind)).and_modify(|count| *count += 1).or_insert(1);
            let number = if count == 1 { String::new() } else { format!("-{count}") };
            format!("{line}-{}{number}.{}", kind.name(), self.extension())
        };
        ids.map(name).collect()
    }

    fn write_into(&self, folder: &Path) -> Result<(), Error> {
        let cannot = |action: &str, path: &Path, error: io::Error| {
            Error::Usage(format!("cannot {action} {}: {error}", path.display()))
        };
        let paths: Vec<_> = self.file_names().iter().map(|name| folder.join(name)).collect();
        if let Some(foreign) = paths.iter().find(|path| path.symlink_metadata().is_ok() && origin_of(path).is_none()) {
            let foreign = foreign.display();
            return Err(Error::Usage(format!(
                "{foreign} exists, and no export wrote it: move it, or choose another folder"
            )));
        }
        fs::create_dir_all(folder).map_err(|error| cannot("make the folder", folder, error))?;
        for (&check, path) in self.checks.iter().zip(&paths) {
            fs::write(path, self.problem(check)).map_err(|error| cannot("write", path, error))?;
        }
        let current: FxHashSet<_> = paths.into_iter().collect();
        for entry in fs::read_dir(folder).map_err(|error| cannot("read the folder", folder, error))? {
            let path = entry.map_err(|error| cannot("read the folder", folder, error))?.path();
            if !current.contains(&path) && self.is_stale(&path) {
                fs::remove_file(&path).map_err(|error| cannot("remove", &path, error))?;
            }
        }
        Ok(())
    }

    /// Whether it holds a check of another version of this program. A copy under a name of the user's own is not one.
    fn is_stale(&self, path: &Path) -> bool {
        let name = path.file_name().and_then(|name| name.to_str()).unwrap_or_default();
        let is_named_by_export = name.strip_suffix(".p").or(name.strip_suffix(".smt2")).is_some_and(|stem| {
            let kind = stem.trim_matches(|c: char| c.is_ascii_digit() || c == '-');
            stem.starts_with(|c: char| c.is_ascii_digit()) && CheckKind::ALL.iter().any(|known| known.name() == kind)
        });
        is_named_by_export
            && origin_of(path)
                .is_some_and(|other| other.name == self.origin.name && other.version != self.origin.version)
    }
}

/// `None` unless an export wrote this file.
fn origin_of(path: &Path) -> Option<Origin> {
    path.symlink_metadata().ok().filter(fs::Metadata::is_file)?;
    let mut line = String::new();
    BufReader::new(File::open(path).ok()?.take(LONGEST_FIRST_LINE)).read_line(&mut line).ok()?;
    let (name, version) = line.strip_prefix(['%', ';'])?.trim().strip_prefix(SIGNATURE)?.rsplit_once(VERSION)?;
    Some(Origin { name: name.to_owned(), version: version.to_owned() })
}
