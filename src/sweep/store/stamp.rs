//! Whether a folder's tables are still those of its runs, so that a finished sweep need not write them again.
//!
//! The stamp is a hash of the content of the manifest, the journal and the tables. So it also sees an edit by hand.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use blake3::Hasher;

use super::{derived, journal, manifest};
use crate::error::{Place, Result};
use crate::hash::short_hash;
use crate::paths::replace;

/// The journal's files and the manifest.
pub(super) fn sources(folder: &Path) -> Result<Vec<PathBuf>> {
    Ok([journal::files(&folder.join(journal::FOLDER))?, vec![folder.join(manifest::FILE)]].concat())
}

/// Goes on with the content of those files that exist, and with their names within the folder.
pub(super) fn hash_files(mut hasher: Hasher, folder: &Path, mut paths: Vec<PathBuf>) -> Result<String> {
    paths.sort();
    for path in paths.iter().filter(|path| path.exists()) {
        hasher.update(path.strip_prefix(folder).unwrap_or(path).as_os_str().as_encoded_bytes());
        File::open(path).and_then(|file| hasher.update_reader(file).map(drop)).at(path.display())?;
    }
    Ok(short_hash(hasher.finalize()))
}

fn hash(folder: &Path, summary: &str) -> Result<String> {
    let mut hasher = Hasher::new();
    // With the folder's own name, since the report's commands have it.
    hasher.update(summary.as_bytes()).update(folder.as_os_str().as_encoded_bytes());
    hash_files(hasher, folder, [sources(folder)?, derived::files(folder).collect()].concat())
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
