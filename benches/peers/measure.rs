//! Runs one process, and takes its wall time and its peak memory.

use crate::Result;
use rustix::process::{Pid, Signal, kill_process};
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use wait4::Wait4;

/// Short runs are repeated in this many rounds, unless that takes more seconds than [`REPEAT_TIME`].
const ROUNDS: usize = 21;
const REPEAT_TIME: f64 = 20.0;

pub struct Bench {
    pub verify: PathBuf,
    pub timeout: Duration,
    pub every: usize,
    pub scratch: tempfile::TempDir,
}

pub struct Run {
    pub seconds: f64,
    pub megabytes: f64,
    /// `None` if it was killed.
    pub status: Option<i32>,
    pub output: String,
}

impl Bench {
    pub fn verify(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(&self.verify);
        command.args(arguments);
        command
    }

    /// Kills the process once `limit` has passed.
    pub fn run(&self, command: &mut Command, limit: Duration) -> Result<Run> {
        let path = self.scratch.path().join("output");
        command.stdin(Stdio::null()).stdout(File::create(&path)?).stderr(Stdio::null());
        let start = Instant::now();
        let mut child =
            command.spawn().map_err(|error| format!("cannot run {}: {error}", command.get_program().display()))?;
        let (pid, (running, ended)) = (Pid::from_child(&child), mpsc::channel::<()>());
        std::thread::spawn(move || {
            if ended.recv_timeout(limit) == Err(RecvTimeoutError::Timeout) {
                kill_process(pid, Signal::KILL).ok();
            }
        });
        let usage = child.wait4()?;
        let seconds = start.elapsed().as_secs_f64();
        drop(running);
        let output = String::from_utf8_lossy(&fs::read(path)?).into_owned();
        Ok(Run { seconds, megabytes: usage.rusage.maxrss as f64 / 1e6, status: usage.status.code(), output })
    }

    /// For each command, the run with the median time. They take turns, since a machine's speed drifts within seconds.
    pub fn medians<const N: usize>(&self, mut commands: [Command; N], limit: Duration) -> Result<[Run; N]> {
        let (start, mut runs) = (Instant::now(), [const { Vec::new() }; N]);
        for _ in (0..ROUNDS).take_while(|&round| round == 0 || start.elapsed().as_secs_f64() < REPEAT_TIME) {
            for (command, runs) in commands.iter_mut().zip(&mut runs) {
                // The first run only fills the caches that the other commands have emptied.
                self.run(command, limit)?;
                runs.push(self.run(command, limit)?);
            }
        }
        Ok(runs.map(|mut runs: Vec<Run>| {
            runs.sort_by(|left, right| left.seconds.total_cmp(&right.seconds));
            runs.swap_remove(runs.len() / 2)
        }))
    }

    pub fn write(&self, name: &str, text: &str) -> Result<PathBuf> {
        let path = self.scratch.path().join(name);
        fs::write(&path, text)?;
        Ok(path)
    }

    /// The chosen share of the files in a folder that have one of these extensions.
    pub fn files(&self, folder: &Path, extensions: &[&str]) -> Result<Vec<PathBuf>> {
        let files = list(folder, extensions)?;
        if files.is_empty() {
            return Err(format!("{} has no `.{}` file", folder.display(), extensions.join("` or `.")).into());
        }
        Ok(files.into_iter().step_by(self.every).collect())
    }
}

/// Sorted by name.
pub fn list(folder: &Path, extensions: &[&str]) -> Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder).map_err(|error| format!("cannot read {}: {error}", folder.display()))?;
    let mut files = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    files.retain(|file| {
        file.extension().and_then(OsStr::to_str).is_some_and(|extension| extensions.contains(&extension))
    });
    files.sort();
    Ok(files)
}

/// Finds a peer on `PATH`, or says that it is left out. A binary is preferred to a wrapper script, whose start would count
/// against the peer.
pub fn installed(name: &str) -> Option<PathBuf> {
    let folders = std::env::var_os("PATH").unwrap_or_default();
    let found: Vec<_> =
        std::env::split_paths(&folders).map(|folder| folder.join(name)).filter(|path| path.is_file()).collect();
    let is_script = |path: &PathBuf| {
        let mut start = [0; 2];
        File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok() && start == *b"#!"
    };
    let chosen = found.iter().min_by_key(|path| is_script(path));
    match chosen {
        None => eprintln!("note: {name} is not installed, and is left out"),
        Some(path) if is_script(path) => {
            eprintln!("warning: {} is a script, whose start adds to its times", path.display())
        }
        Some(_) => {}
    }
    chosen.cloned()
}

pub fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
