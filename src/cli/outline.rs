//! `verify outline`: shows the Hoare proof of a program.

use super::output::{self, ColourChoice};
use super::settings::Settings;
use super::{Error, Status, input, threads};
use crate::analysis::Analysis;
use crate::lang::Compiled;
use crate::report::outline::Document;
use crate::verifier::outline::{outline, workings};
use clap::ValueEnum;
use std::io;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// A program, or `-` for standard input
    file: PathBuf,
    /// The form of the outline
    #[arg(long, value_enum, default_value_t, value_name = "FORM")]
    to: Form,
    #[command(flatten)]
    settings: Settings,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Form {
    /// For a terminal
    #[default]
    Text,
    /// One page, where each step opens to show its condition, its encoding, and its proof or counterexample
    Html,
    /// A document for pdflatex
    Latex,
}

pub fn show(arguments: &Arguments, colour: ColourChoice) -> Result<Status, Error> {
    let options = arguments.settings.options();
    threads::run(arguments.settings.jobs(), options.memory, || {
        let (source, program) = input::load_program(&arguments.file, colour)?;
        let analysis = Analysis::new(source, Compiled { program: Some(program), diagnostics: Vec::new() }, &options);
        let Analysis { source, program, amended, checks, .. } = &analysis;
        let program = amended.as_ref().or(program.as_ref()).ok_or(Error::Reported)?;
        let outline = outline(program, source, options.rules, checks)
            .map_err(|error| Error::Usage(format!("{}: {error}", source.name())))?;
        let document = Document::new(&analysis, &outline);
        output::print(&match arguments.to {
            Form::Text => document.text(colour.for_stream(&io::stdout())),
            Form::Html => document.html(&workings(program, &options, checks)),
            Form::Latex => document.latex(),
        })?;
        Ok(Status::Success)
    })
}
