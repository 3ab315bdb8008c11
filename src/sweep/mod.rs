//! Running a config, or reading its runs back: every algorithm on every instance, in parallel.

mod cost;
mod lookup;
mod results;
mod reuse;
pub mod store;

use std::num::NonZeroUsize;
use std::ops::RangeInclusive;
use std::str::FromStr;

use rayon::prelude::*;

pub use self::cost::Cost;
pub use self::lookup::make;
pub use self::results::{Case, Origin, Results};
use crate::cli::progress::Progress;
use crate::config::{SweepConfig, SweptClass};
use crate::error::{Place, Result};
use crate::sweep::store::Folder;

/// A thread's stack. The least is enough for the built-in searches, and the most is room for a user's.
/// Only the pages that are touched take memory, but all of them count against `ulimit -v`.
const STACK_BYTES: RangeInclusive<u64> = 4 << 20..=256 << 20;
const MAX_THREADS: usize = 1024;

/// Every `count`-th instance of a sweep, from the one at `index` on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    pub index: u64,
    pub count: u64,
}

impl Shard {
    pub const WHOLE: Self = Self { index: 0, count: 1 };
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Self, String> {
        let numbers = text
            .split_once('/')
            .and_then(|(index, count)| Some(Self { index: index.parse().ok()?, count: count.parse().ok()? }));
        numbers
            .filter(|shard| shard.index < shard.count)
            .ok_or(format!("`{text}` is not I/N with I from 0 to N - 1"))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    /// Does the runs that the journal lacks.
    Run,
    /// Only counts them.
    Read,
}

/// What all the runs of a sweep share.
struct Sweep<'a> {
    config: &'a SweepConfig,
    folder: &'a Folder,
    mode: Mode,
    progress: Progress,
}

/// An instance's place in a sweep.
#[derive(Clone, Copy)]
pub struct Position {
    pub class: usize,
    pub index: u64,
    /// Among all instances, which decides the shard.
    pub overall: u64,
}

impl SweepConfig {
    pub fn positions(&self, shard: Shard) -> impl Iterator<Item = Position> {
        let of_class =
            |(class, swept): (usize, &SweptClass)| (0..swept.instances()).map(move |index| (class, index));
        let all = (0..).zip(self.classes.iter().enumerate().flat_map(of_class));
        let all = all.map(|(overall, (class, index))| Position { class, index, overall });
        all.filter(move |position| position.overall % shard.count == shard.index)
    }
}

pub fn pool(threads: Option<NonZeroUsize>) -> Result<rayon::ThreadPool> {
    let builder = rayon::ThreadPoolBuilder::new()
        .num_threads(threads.map_or(0, |threads| threads.get().min(MAX_THREADS)));
    let count = threads.or(std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    let stack = (address_space() / 8 / count as u64).clamp(*STACK_BYTES.start(), *STACK_BYTES.end());
    builder.stack_size(stack as usize).build().at("cannot start the threads")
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

pub fn sweep(
    config: &SweepConfig,
    folder: &Folder,
    mode: Mode,
    shard: Shard,
    threads: Option<NonZeroUsize>,
) -> Result<Results> {
    let positions: Vec<_> = config.positions(shard).collect();
    let runs =
        positions.iter().map(|position| config.classes[position.class].settings.runs_per_instance()).sum();
    let sweep = Sweep { config, folder, mode, progress: Progress::new(&config.header.name, runs, mode) };
    // Run times differ by orders of magnitude, so each instance is handed out by itself.
    let tasks = positions.into_par_iter().with_max_len(1);
    let parts = pool(threads)?
        .install(|| tasks.map(|position| lookup::run(&sweep, position)).collect::<Result<Vec<_>>>())?;
    Ok(Results::join(parts))
}
