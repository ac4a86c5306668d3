//! Shell completions and the manual page, made from the definition of the command line.

use super::{Cli, Error, Status, output};
use clap::CommandFactory;
use clap_mangen::Man;

pub fn completions(shell: clap_complete::Shell) -> Result<Status, Error> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "verify", &mut script);
    output::print(&String::from_utf8_lossy(&script))?;
    Ok(Status::Success)
}

/// One page for all commands: the options of each follow in a section of their own.
pub fn page() -> Result<Status, Error> {
    let mut roff = Vec::new();
    let command = Cli::command();
    Man::new(command.clone()).render(&mut roff)?;
    let mut page = String::from_utf8_lossy(&roff).into_owned();
    for subcommand in command.get_subcommands().filter(|subcommand| subcommand.get_arguments().next().is_some()) {
        let mut options = Vec::new();
        Man::new(subcommand.clone()).render_options_section(&mut options)?;
        let title = format!(".SH \"OPTIONS OF VERIFY {}\"", subcommand.get_name().to_uppercase());
        page += &String::from_utf8_lossy(&options).replacen(".SH OPTIONS", &title, 1);
    }
    output::print(&page)?;
    Ok(Status::Success)
}
