//! End-to-end tests: each module drives the `verify` binary as a user would.

mod architecture;
mod certify;
mod check;
mod differential;
mod docs;
mod errors;
mod examples;
mod export;
mod failures;
mod infer;
#[cfg(target_os = "linux")]
mod limits;
mod lsp;
mod manual;
mod outline;
mod prove;
mod run;
mod saturation;

use assert_cmd::Command;

/// How one run of the binary ended.
pub struct Ran {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().expect("the binary starts");
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).expect("the output is UTF-8"));
        Ran { status: output.status.code().unwrap_or_else(|| panic!("ended by a signal: {stderr}")), stdout, stderr }
    }

    /// All that the user sees, for a snapshot.
    pub fn transcript(&self) -> String {
        format!("{}{}[exit status {}]\n", self.stderr, self.stdout, self.status)
    }
}

pub fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_verify"));
    command.args(arguments).env_remove("NO_COLOR");
    command
}

/// Runs the binary with `input` on standard input.
pub fn verify(arguments: &[&str], input: &str) -> Ran {
    Ran::of(command(arguments).write_stdin(input))
}
