//! The threads that all work runs on. Their stacks hold the deepest input that is accepted.

use super::Error;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::io;
use std::num::NonZero;

const STACK_BYTES: usize = 128 << 20;
/// For the input and all else that the threads share.
const SHARED_BYTES: usize = 256 << 20;
const MOST_THREADS: usize = 64;

/// Runs `work` in a new pool; see [`pool`].
pub(super) fn run<T: Send>(
    jobs: Option<usize>,
    bytes_per_job: usize,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> Result<T, Error> {
    pool(jobs, bytes_per_job).map_err(Error::Threads)?.install(work)
}

/// A pool of `jobs` threads, or one per core. It has fewer if the process has a memory limit
/// that cannot hold so many stacks, each with `bytes_per_job` of data.
pub fn pool(jobs: Option<usize>, bytes_per_job: usize) -> io::Result<ThreadPool> {
    let wanted = jobs.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, NonZero::get));
    let limits =
        if wanted > 1 { std::fs::read_to_string("/proc/self/limits").unwrap_or_default() } else { String::new() };
    let builder = ThreadPoolBuilder::new().num_threads(thread_count(wanted, bytes_per_job, &limits));
    builder.stack_size(STACK_BYTES).build().map_err(io::Error::other)
}

/// `limits` is the table in which Linux lists the limits of a process.
fn thread_count(wanted: usize, bytes_per_job: usize, limits: &str) -> usize {
    let rows =
        limits.lines().filter_map(|row| row.strip_prefix("Max data size").or(row.strip_prefix("Max address space")));
    let limit = rows.filter_map(|row| row.split_whitespace().next()?.parse::<usize>().ok()).min();
    let affordable = limit
        .map_or(usize::MAX, |bytes| bytes.saturating_sub(SHARED_BYTES) / STACK_BYTES.saturating_add(bytes_per_job));
    wanted.min(affordable).clamp(1, MOST_THREADS)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_data_limit_caps_the_threads() {
        let table =
            |data| format!("Max data size  {data}  unlimited  bytes\nMax address space  unlimited  unlimited  bytes\n");
        assert_eq!(thread_count(48, 256 << 20, &table("unlimited")), 48);
        assert_eq!(thread_count(48, 256 << 20, &table("2147483648")), 4);
        assert_eq!(thread_count(48, 4 << 30, &table("2147483648")), 1);
    }
}
