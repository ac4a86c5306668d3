//! The `verify` command.

fn main() -> std::process::ExitCode {
    foolproof::cli()
}
