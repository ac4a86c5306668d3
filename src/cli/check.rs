//! `verify FILE…`: checks programs.

use super::output::{self, ColourChoice};
use super::{Error, Status, input, threads};
use crate::report;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// Programs, folders of `.imp` files, or `-` for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
}

pub fn check(arguments: &Arguments, colour: ColourChoice) -> Result<Status, Error> {
    threads::run(None, 0, || {
        let mut status = Status::Unknown;
        for (path, _) in input::programs(&arguments.files) {
            let (source, compiled) = input::compile(&path);
            for diagnostic in &compiled.diagnostics {
                output::print(&report::rich(&source, diagnostic, colour.for_stream(&std::io::stdout())))?;
                status = Status::BadInput;
            }
        }
        Ok(status)
    })
}
