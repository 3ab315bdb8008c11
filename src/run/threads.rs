//! The threads on which algorithms run.

use std::io;
use std::num::NonZeroUsize;
use std::ops::RangeInclusive;

use crate::error::{Place, Result};

/// A thread's stack. The least is enough for the built-in searches, and the most is room for a user's.
/// Only the pages that are touched take memory, but all of them count against `ulimit -v`.
const STACK_BYTES: RangeInclusive<u64> = 4 << 20..=256 << 20;
const MAX_THREADS: usize = 1024;

/// As many as are asked for, or else one for each core.
pub fn thread_count(threads: Option<NonZeroUsize>) -> usize {
    threads.or(std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
}

pub fn pool(threads: Option<NonZeroUsize>) -> Result<rayon::ThreadPool> {
    let builder = rayon::ThreadPoolBuilder::new()
        .num_threads(threads.map_or(0, |threads| threads.get().min(MAX_THREADS)));
    let stack =
        (address_space() / 8 / thread_count(threads) as u64).clamp(*STACK_BYTES.start(), *STACK_BYTES.end());
    builder.stack_size(stack as usize).build().map_err(io::Error::other).at("cannot start the threads")
}

/// The bytes that this process may map.
fn address_space() -> u64 {
    #[cfg(unix)]
    let limits = {
        use rustix::process::{Resource, getrlimit};
        [Resource::As, Resource::Data].map(|resource| getrlimit(resource).current)
    };
    #[cfg(not(unix))]
    let limits = [None];
    limits.into_iter().flatten().fold(u64::MAX, u64::min)
}
