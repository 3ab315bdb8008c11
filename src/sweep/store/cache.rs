//! The way to a finished sweep's runs that need not check all schedules again: `runs.parquet`, and a file beside it.
//!
//! That file is a line of JSON, and then the columns that `runs.parquet` lacks. The line has a hash of those, of
//! `runs.parquet`, the manifest and the journal. So the runs are not used after any of them has changed. The line
//! also has the names that the folder had when its tables were written.

use std::fs;
use std::path::Path;

use schedlab_tables::{RunTable, Tables};
use serde::Deserialize;

use super::naming::Naming;
use super::{derived, stamp};
use crate::error::{Place, Result};
use crate::paths::replace_bytes;

const RUNS: &str = Tables::FILES[1];

fn hash(folder: &Path, findings: usize, runs: &[u8], supplement: &[u8]) -> Result<String> {
    let mut hasher = blake3::Hasher::new();
    hasher
        .update(format!("{} {findings}", env!("CARGO_PKG_VERSION")).as_bytes())
        .update(runs)
        .update(supplement);
    stamp::hash_files(hasher, folder, stamp::sources(folder)?)
}

/// `runs.parquet` has just been written from the same rows.
pub fn write(folder: &Path, naming: &Naming, supplement: &[u8], findings: usize) -> Result<()> {
    let runs = fs::read(folder.join(RUNS)).at(folder.join(RUNS).display())?;
    let line = serde_json::json!([hash(folder, findings, &runs, supplement)?, findings, naming]);
    replace_bytes(&folder.join(derived::CACHE), &[format!("{line}\n").as_bytes(), supplement].concat())
}

/// The runs and the number of their findings, if they are still those of the journal.
pub fn read(folder: &Path) -> Option<(RunTable, usize)> {
    let cache = Cache::open(folder)?;
    let runs = cache.current_runs(folder)?;
    Some((RunTable::from_parquet(runs, cache.supplement).ok()?, cache.findings))
}

/// The file as it is, current or not.
#[derive(Deserialize)]
pub struct Cache {
    hash: String,
    pub findings: usize,
    #[serde(default)]
    pub naming: Option<Naming>,
    #[serde(skip)]
    pub supplement: Vec<u8>,
}

impl Cache {
    pub fn open(folder: &Path) -> Option<Self> {
        let mut line = fs::read(folder.join(derived::CACHE)).ok()?;
        let supplement = line.split_off(line.iter().position(|&byte| byte == b'\n')? + 1);
        Some(Self { supplement, ..serde_json::from_slice(&line).ok()? })
    }

    /// The content of `runs.parquet`, if nothing has changed since the cache was written.
    pub fn current_runs(&self, folder: &Path) -> Option<Vec<u8>> {
        let runs = fs::read(folder.join(RUNS)).ok()?;
        (hash(folder, self.findings, &runs, &self.supplement).ok()? == self.hash).then_some(runs)
    }
}
