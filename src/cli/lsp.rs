//! `verify lsp`: starts the language server.

use super::settings::Settings;
use super::{Error, Status, threads};
use crate::lsp::{self, Parting};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    settings: Settings,
    /// Accepted because some editors pass it; there is no other transport
    #[arg(long)]
    stdio: bool,
}

pub fn serve(arguments: &Arguments) -> Result<Status, Error> {
    let options = arguments.settings.options();
    let pool = threads::pool(arguments.settings.jobs(), options.memory).map_err(Error::Threads)?;
    // The server has a thread of its own, so that it answers while the pool is busy.
    threads::run(Some(1), 0, || {
        Ok(match lsp::serve(&pool, &options).map_err(|error| Error::Usage(error.to_string()))? {
            Parting::Orderly => Status::Success,
            Parting::Abrupt => Status::Failed,
        })
    })
}
