//! Reads files, folders and standard input.

use super::output::{self, ColourChoice};
use super::{Cli, Error};
use crate::diagnostic::{Diagnostic, Severity, closest};
use crate::lang::{self, Compiled, Program};
use crate::source::{DecodeError, Source, Span};
use clap::CommandFactory;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

const MEBIBYTE: u64 = 1 << 20;
const MAX_PROGRAM_MEBIBYTES: u64 = 16;

/// Why a path gives no text. The messages follow the file's name.
#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    #[error("there is no such file")]
    Missing,
    #[error("this is a folder, not a file")]
    Folder,
    #[error("this folder has no `.imp` files")]
    NoPrograms,
    #[error("this file is empty")]
    Empty,
    #[error("this file is larger than {0} MiB")]
    TooLarge(u64),
    #[error(transparent)]
    Undecodable(#[from] DecodeError),
    #[error("this cannot be read: {0}")]
    Other(io::Error),
}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound => ReadError::Missing,
            io::ErrorKind::IsADirectory => ReadError::Folder,
            _ => ReadError::Other(error),
        }
    }
}

impl ReadError {
    /// The error, with an empty source that lends it the file's name.
    pub fn about(&self, path: &Path) -> (Source, Diagnostic) {
        let help = matches!(self, ReadError::Missing).then(|| meant_by(path)).flatten();
        (
            Source::new(name(path), ""),
            Diagnostic { help, ..Diagnostic::error("input", Span::default(), self.to_string()) },
        )
    }

    pub fn as_compiled(&self, path: &Path) -> (Source, Compiled) {
        let (source, diagnostic) = self.about(path);
        (source, Compiled { program: None, diagnostics: vec![diagnostic] })
    }
}

/// For a path that leads nowhere: a file that lacks only its extension, or a command that was taken for a file.
fn meant_by(path: &Path) -> Option<String> {
    let program = path.with_added_extension("imp");
    if program.is_file() {
        return Some(format!("did you mean `{}`?", program.display()));
    }
    let (word, cli) = (path.to_str().filter(|word| word.chars().all(char::is_alphabetic))?, Cli::command());
    if word == "check" {
        return Some("checking needs no command: write `verify FILE`".to_owned());
    }
    let command = closest(word, cli.get_subcommands().map(clap::Command::get_name))?;
    Some(format!("a command comes first, before any flag: write `verify {command} …`"))
}

pub fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn name(path: &Path) -> String {
    if is_standard_input(path) { Source::STANDARD_INPUT.to_owned() } else { path.display().to_string() }
}

/// Reads and decodes a file, or standard input for `-`.
pub fn read(path: &Path, max_mebibytes: u64) -> Result<Source, ReadError> {
    let stream: Box<dyn Read> =
        if is_standard_input(path) { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let mut bytes = Vec::new();
    if stream.take(max_mebibytes * MEBIBYTE + 1).read_to_end(&mut bytes)? as u64 > max_mebibytes * MEBIBYTE {
        return Err(ReadError::TooLarge(max_mebibytes));
    }
    let source = Source::decode(name(path), &bytes)?;
    if source.text().trim().is_empty() { Err(ReadError::Empty) } else { Ok(source) }
}

/// Reads and compiles a program. A file that cannot be read is one more kind of error in it.
pub fn compile(path: &Path) -> (Source, Compiled) {
    let source = match read(path, MAX_PROGRAM_MEBIBYTES) {
        Ok(source) => source,
        Err(error) => return error.as_compiled(path),
    };
    let mut compiled = lang::compile(&source);
    let mut errors = compiled.diagnostics.iter_mut().filter(|diagnostic| diagnostic.severity == Severity::Error);
    if let Some((note, error)) = errors.find_map(|error| Some((source.encoding_note(error.span.start)?, error))) {
        error.notes.push(note);
    }
    let is_problem =
        path.extension().is_some_and(|extension| ["p", "ax", "tptp", "smt2"].iter().any(|known| extension == *known));
    if is_problem && compiled.program.is_none() {
        let error =
            Diagnostic::error("input", Span::default(), "this looks like a problem for the prover, not a program");
        compiled.diagnostics = vec![error.with_help(format!("use `verify prove {}`", source.name()))];
    }
    (source, compiled)
}

/// The program in a file, with its errors and warnings shown on standard error.
pub fn load_program(path: &Path, colour: ColourChoice) -> Result<(Source, Program), Error> {
    let (source, Compiled { program, diagnostics }) = compile(path);
    diagnostics.iter().for_each(|diagnostic| output::show(&source, diagnostic, colour));
    Ok((source, program.ok_or(Error::Reported)?))
}

/// A file to check, or a folder that gave none.
pub struct Found {
    pub path: PathBuf,
    pub problem: Option<ReadError>,
}

/// The paths, with each folder replaced by the `.imp` files in and below it, sorted by name.
pub fn programs(paths: &[PathBuf]) -> Vec<Found> {
    let mut found = Vec::new();
    for path in paths {
        let before = found.len();
        if is_standard_input(path) || !path.is_dir() {
            found.push(Found { path: path.clone(), problem: None });
        } else {
            search(path, &mut found);
        }
        if found.len() == before {
            found.push(Found { path: path.clone(), problem: Some(ReadError::NoPrograms) });
        }
    }
    found
}

/// Skips hidden entries, such as an editor's, and links to folders, which may form a cycle.
fn search(folder: &Path, found: &mut Vec<Found>) {
    let mut entries = match fs::read_dir(folder).and_then(Iterator::collect::<io::Result<Vec<_>>>) {
        Ok(entries) => entries,
        Err(error) => return found.push(Found { path: folder.to_owned(), problem: Some(error.into()) }),
    };
    entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let path = entry.path();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            search(&path, found);
        } else if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("imp")) {
            found.push(Found { path, problem: None });
        }
    }
}
