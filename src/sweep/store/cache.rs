//! The checked runs of a finished sweep, kept so that a table need not check all schedules again.
//!
//! The file is a line of JSON and then Parquet. The line has a hash of the manifest, the journal and the Parquet,
//! so the file is not used after any of them has changed.

use std::fs;
use std::io::Write;
use std::path::Path;

use schedlab_tables::{RunTable, replace_file};

use super::{derived, stamp};
use crate::error::Result;

fn hash(folder: &Path, findings: usize, runs: &[u8]) -> Result<String> {
    let mut hasher = blake3::Hasher::new();
    hasher.update(format!("{} {findings}", env!("CARGO_PKG_VERSION")).as_bytes()).update(runs);
    stamp::hash_files(hasher, folder, stamp::sources(folder)?)
}

pub fn write(folder: &Path, runs: &RunTable, findings: usize) -> Result<()> {
    let bytes = runs.to_bytes()?;
    let line = serde_json::json!([hash(folder, findings, &bytes)?, findings]);
    let write = |mut file: fs::File| writeln!(file, "{line}").and_then(|()| file.write_all(&bytes));
    Ok(replace_file(&folder.join(derived::CACHE), write)?)
}

/// The runs and the number of their findings, if they are still those of the journal.
pub fn read(folder: &Path) -> Option<(RunTable, usize)> {
    let mut line = fs::read(folder.join(derived::CACHE)).ok()?;
    let bytes = line.split_off(line.iter().position(|&byte| byte == b'\n')? + 1);
    let (stored, findings): (String, usize) = serde_json::from_slice(&line).ok()?;
    (hash(folder, findings, &bytes).ok()? == stored).then_some(())?;
    Some((RunTable::from_bytes(bytes).ok()?, findings))
}
