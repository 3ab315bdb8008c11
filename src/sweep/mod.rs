//! Running a config: every algorithm on every instance, in parallel.

mod instance;
mod progress;

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;
use schedlab_tables::Row;

use self::progress::Progress;
use crate::config::Config;
use crate::error::{Findings, Place, Result};
use crate::store::{self, Folder};

/// Room for deep searches. Only the pages that are touched take memory.
const STACK_BYTES: usize = 256 << 20;

pub struct Results {
    /// In the order of the config, whatever the order in which the runs ended.
    pub rows: Vec<Row>,
    pub findings: Findings,
    /// How many runs were taken from the journal.
    pub reused: u64,
}

/// What all the runs of a sweep share.
struct Sweep<'a> {
    seed: u64,
    build: &'static str,
    folder: &'a Folder,
    progress: Progress,
    reused: AtomicU64,
}

pub fn pool(threads: Option<NonZeroUsize>) -> Result<rayon::ThreadPool> {
    let builder = rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, NonZeroUsize::get));
    builder.stack_size(STACK_BYTES).build().at("cannot start the threads")
}

pub fn run(config: &Config, folder: &Folder, threads: Option<NonZeroUsize>) -> Result<Results> {
    let runs =
        config.classes.iter().map(|class| class.instances() * class.settings.runs_per_instance()).sum();
    let sweep = Sweep {
        seed: config.seed,
        build: store::build_hash()?,
        folder,
        progress: Progress::new(&config.name, runs),
        reused: AtomicU64::new(0),
    };
    let instances: Vec<_> = config
        .classes
        .iter()
        .flat_map(|class| (0..class.instances()).map(move |index| (class, index)))
        .collect();
    // Run times differ by orders of magnitude, so each instance is handed out by itself.
    let tasks = instances.into_par_iter().with_max_len(1);
    let judged = pool(threads)?.install(|| {
        tasks.map(|(class, index)| instance::run(&sweep, class, index)).collect::<Result<Vec<_>>>()
    })?;

    let mut results =
        Results { rows: vec![], findings: vec![], reused: sweep.reused.load(Ordering::Relaxed) };
    for (rows, findings) in judged {
        results.rows.extend(rows);
        results.findings.extend(findings);
    }
    Ok(results)
}
