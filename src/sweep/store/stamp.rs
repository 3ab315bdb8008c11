//! Whether a folder's tables are still those of its runs, so that a finished sweep need not write them again.
//!
//! The stamp is a hash of the content of the manifest, the journal and the tables. So it also sees an edit by hand.

use std::fs::{self, File};
use std::io::{self, Write};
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
        let mut reader = io::BufReader::with_capacity(1 << 16, File::open(path).at(path.display())?);
        io::copy(&mut reader, &mut WithoutReturns(&mut hasher)).at(path.display())?;
    }
    Ok(short_hash(hasher.finalize()))
}

/// Leaves out carriage returns, which git adds to a text file on Windows.
struct WithoutReturns<'a>(&'a mut Hasher);

impl Write for WithoutReturns<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if bytes.contains(&b'\r') {
            bytes.split(|&byte| byte == b'\r').for_each(|piece| _ = self.0.update(piece));
        } else {
            self.0.update(bytes);
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A hash that differs after each sweep that has changed the folder. There is none before the first.
pub fn of_history(folder: &Path) -> Option<String> {
    let mut hasher = Hasher::new();
    hasher.update(&fs::read(folder.join(manifest::FILE)).ok()?);
    for path in journal::files(&folder.join(journal::FOLDER)).unwrap_or_default() {
        hasher.update(path.file_name().unwrap_or_default().as_encoded_bytes());
    }
    Some(format!("{:.12}", short_hash(hasher.finalize())))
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
