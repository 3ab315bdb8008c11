//! A result folder: its manifest, its journal and its copies of instances.

mod journal;
mod manifest;

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

pub use self::journal::{Journal, Key, Line};
pub use self::manifest::{StoredLimits, build_hash};
use crate::config::Config;
use crate::error::{Error, Place, Result};

const MANIFEST: &str = "manifest.json";
const LOCK: &str = ".lock";

pub struct Folder {
    path: PathBuf,
    pub journal: Journal,
    /// Held until the sweep ends. The system releases it even after a kill.
    _lock: File,
}

impl Folder {
    /// Creates the folder, or opens it to resume. It refuses one that holds anything else.
    pub fn open(path: &Path, config: &Config) -> Result<Self> {
        let place = path.display();
        fs::create_dir_all(path).at(&place)?;
        if path.join(MANIFEST).exists() {
            manifest::verify(&path.join(MANIFEST))?;
        } else if fs::read_dir(path).at(&place)?.flatten().any(|entry| !is_scratch(&entry.file_name())) {
            return Err(Error::new(format!(
                "{place}: not empty, and not a result folder; choose another with --out"
            )));
        }
        let lock = File::create(path.join(LOCK)).at(&place)?;
        // Some network file systems have no locks. Each writer has its own journal file even then.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Err(Error::new(format!("{place}: another schedlab is writing here")));
        }
        replace(&path.join(MANIFEST), &manifest::render(config)?)?;
        Ok(Self { path: path.to_owned(), journal: Journal::open(&path.join("journal"))?, _lock: lock })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Keeps a copy of an instance that came from a file, under its content hash.
    pub fn keep_instance(&self, content: &str, json: &str) -> Result<()> {
        let folder = self.path.join("instances");
        fs::create_dir_all(&folder).at(folder.display())?;
        replace(&folder.join(format!("{content}.json")), json)
    }
}

/// What a start that was killed before it had a manifest may leave behind.
fn is_scratch(name: &std::ffi::OsStr) -> bool {
    name == LOCK || name.to_string_lossy().starts_with(".manifest.json.")
}

/// Writes beside the file and renames, so that it is never seen half written.
fn replace(path: &Path, text: &str) -> Result<()> {
    let (name, thread) = (path.file_name().unwrap_or_default().display(), rayon::current_thread_index());
    let partial = path.with_file_name(format!(".{name}.{}.partial", thread.unwrap_or(0)));
    fs::write(&partial, format!("{text}\n")).and_then(|()| fs::rename(&partial, path)).at(path.display())
}

/// 128 bits of BLAKE3, in hexadecimal.
pub fn short_hash(hash: blake3::Hash) -> String {
    hash.to_hex()[..32].to_owned()
}
