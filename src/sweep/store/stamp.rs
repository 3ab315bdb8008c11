//! Whether a folder's tables are still those of its runs, so that a finished sweep need not write them again.
//!
//! The stamp is a hash of the content of the manifest, the journal and the tables. So it also sees an edit by hand.

use std::fs::{self, File};
use std::path::Path;

use super::{derived, journal, manifest};
use crate::error::{Place, Result};
use crate::hash::short_hash;
use crate::paths::replace;

fn hash(folder: &Path, summary: &str) -> Result<String> {
    let sources =
        journal::files(&folder.join(journal::FOLDER))?.into_iter().chain([folder.join(manifest::FILE)]);
    let mut paths: Vec<_> = sources.chain(derived::files(folder)).filter(|path| path.exists()).collect();
    paths.sort();
    let mut hasher = blake3::Hasher::new();
    hasher.update(summary.as_bytes());
    for path in paths {
        // With the folder's own name, since the report's commands have it.
        hasher.update(path.as_os_str().as_encoded_bytes());
        File::open(&path).and_then(|file| hasher.update_reader(file).map(drop)).at(path.display())?;
    }
    Ok(short_hash(hasher.finalize()))
}

/// Says that the tables have just been written, with this summary for a terminal.
pub fn write(folder: &Path, summary: &str) -> Result<()> {
    replace(&folder.join(derived::STAMP), &serde_json::json!([hash(folder, summary)?, summary]).to_string())
}

/// That summary, if nothing has changed since.
pub fn current_summary(folder: &Path) -> Option<String> {
    let (stored, summary): (String, String) =
        serde_json::from_slice(&fs::read(folder.join(derived::STAMP)).ok()?).ok()?;
    (hash(folder, &summary).ok()? == stored).then_some(summary)
}
