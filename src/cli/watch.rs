//! `--watch`: does its work again at each change. It polls, which works on every file system.

use super::{Error, Status, input, output};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, SystemTime};

const PAUSE: Duration = Duration::from_millis(100);
const CLEAR_SCREEN: &str = "\x1b[2J\x1b[H";

/// Ends only with an error. `work` gets a flag that is set once its files have changed.
pub fn watch(
    paths: &[PathBuf],
    clears_screen: bool,
    mut work: impl FnMut(Arc<AtomicBool>) -> Result<(), Error>,
) -> Result<Status, Error> {
    if paths.iter().any(|path| input::is_standard_input(path)) {
        return Err(Error::Usage("`--watch` needs files; it cannot watch standard input".to_owned()));
    }
    loop {
        let seen = settled_stamps(paths);
        let is_stale = Arc::new(AtomicBool::new(false));
        if clears_screen {
            output::print(CLEAR_SCREEN)?;
        }
        thread::scope(|scope| {
            scope.spawn(|| {
                while !is_stale.load(Ordering::Relaxed) && stamps(paths) == seen {
                    thread::sleep(PAUSE);
                }
                is_stale.store(true, Ordering::Relaxed);
            });
            let done = work(is_stale.clone());
            match done {
                Ok(()) => output::print_aside("Waiting for a change; Ctrl-C ends it.\n"),
                Err(_) => is_stale.store(true, Ordering::Relaxed),
            }
            done
        })?;
    }
}

/// Each file with its time of change and its length, if it is there.
type Stamps = Vec<(PathBuf, Option<(SystemTime, u64)>)>;

fn stamps(paths: &[PathBuf]) -> Stamps {
    let stamp = |path: &PathBuf| path.metadata().ok().and_then(|file| Some((file.modified().ok()?, file.len())));
    input::programs(paths).into_iter().map(|found| (found.path.clone(), stamp(&found.path))).collect()
}

/// Waits out a save in several steps, during which a file may be missing or cut short.
fn settled_stamps(paths: &[PathBuf]) -> Stamps {
    loop {
        let before = stamps(paths);
        thread::sleep(PAUSE / 4);
        if stamps(paths) == before {
            return before;
        }
    }
}
