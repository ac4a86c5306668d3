//! Standard output and standard error. Nothing here panics when a pipe is closed.

use crate::diagnostic::Diagnostic;
use crate::report::{self, Paint, Style};
use crate::source::Source;
use clap::ValueEnum;
use std::env;
use std::io::{self, IsTerminal, Write};

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum ColourChoice {
    #[default]
    Auto,
    Always,
    Never,
}

impl ColourChoice {
    pub fn for_stream(self, stream: &impl IsTerminal) -> Paint {
        let is_refused = || {
            env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
                || env::var_os("TERM").is_some_and(|name| name == "dumb")
        };
        match self {
            ColourChoice::Always => Paint::Coloured,
            ColourChoice::Auto if stream.is_terminal() && !is_refused() => Paint::Coloured,
            _ => Paint::Plain,
        }
    }
}

pub fn print(text: &str) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(text.as_bytes())?;
    stdout.flush()
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub fn print_aside(text: &str) {
    io::stderr().write_all(text.as_bytes()).ok();
}

/// Shows a diagnostic on standard error, for the commands whose output is something else.
pub fn show(source: &Source, diagnostic: &Diagnostic, colour: ColourChoice) {
    print_aside(&report::rich(source, diagnostic, colour.for_stream(&io::stderr())));
}

pub fn complain(message: &str, colour: ColourChoice) {
    let title = colour.for_stream(&io::stderr()).apply(Style::Bad, "error:");
    print_aside(&format!("{title} {}\n", report::printable(message)));
}
