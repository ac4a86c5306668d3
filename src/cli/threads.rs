//! The threads that all work runs on. Their stacks hold the deepest input that is accepted.

use super::Error;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::io;
use std::num::NonZero;

const STACK_BYTES: usize = 128 << 20;
/// For the input and all else that the threads share.
const SHARED_BYTES: usize = 256 << 20;
const MOST_THREADS: usize = 64;

/// Runs `work` in a new pool like that of [`pool`]. The calling thread becomes its first, on a new stack, since starting and
/// waking another takes as long as a small check. So a thread may call this only once.
pub(super) fn run<T: Send>(
    jobs: Option<usize>,
    bytes_per_job: usize,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> Result<T, Error> {
    let limit = memory_limit();
    let builder = builder(jobs, bytes_per_job, limit);
    let run_in =
        |builder: ThreadPoolBuilder| builder.build().map_err(io::Error::other).map_err(Error::Threads)?.install(work);
    // A thread that cannot get its stack is an error, whereas `grow` would panic.
    if limit < STACK_BYTES + SHARED_BYTES {
        return run_in(builder);
    }
    stacker::grow(STACK_BYTES, || run_in(builder.use_current_thread()))
}

/// A pool of `jobs` threads, or one per core. It has fewer if the process has a memory limit
/// that cannot hold so many stacks, each with `bytes_per_job` of data.
pub fn pool(jobs: Option<usize>, bytes_per_job: usize) -> io::Result<ThreadPool> {
    builder(jobs, bytes_per_job, memory_limit()).build().map_err(io::Error::other)
}

fn builder(jobs: Option<usize>, bytes_per_job: usize, limit: usize) -> ThreadPoolBuilder {
    let wanted = jobs.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, NonZero::get));
    ThreadPoolBuilder::new().num_threads(thread_count(wanted, bytes_per_job, limit)).stack_size(STACK_BYTES)
}

fn memory_limit() -> usize {
    limit_in(&std::fs::read_to_string("/proc/self/limits").unwrap_or_default())
}

/// In bytes, from the table in which Linux lists the limits of a process.
fn limit_in(table: &str) -> usize {
    let rows =
        table.lines().filter_map(|row| row.strip_prefix("Max data size").or(row.strip_prefix("Max address space")));
    rows.filter_map(|row| row.split_whitespace().next()?.parse().ok()).min().unwrap_or(usize::MAX)
}

fn thread_count(wanted: usize, bytes_per_job: usize, limit: usize) -> usize {
    let affordable = limit.saturating_sub(SHARED_BYTES) / STACK_BYTES.saturating_add(bytes_per_job);
    wanted.min(affordable).clamp(1, MOST_THREADS)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_data_limit_caps_the_threads() {
        let limit = |data| {
            limit_in(&format!(
                "Max data size  {data}  unlimited  bytes\nMax address space  unlimited  unlimited  bytes\n"
            ))
        };
        assert_eq!(thread_count(48, 256 << 20, limit("unlimited")), 48);
        assert_eq!(thread_count(48, 256 << 20, limit("2147483648")), 4);
        assert_eq!(thread_count(48, 4 << 30, limit("2147483648")), 1);
    }
}
