//! Keeping two writers, and other people's files, out of one result folder.

use std::ffi::OsStr;
use std::fs::{self, File, TryLockError};
use std::path::Path;

use super::manifest;
use crate::error::{FolderError, Place, Result};
use crate::sweep::shard::Shard;

const LOCK: &str = ".lock";

/// How much of a folder a writer needs.
#[derive(Clone, Copy)]
pub enum Access {
    Whole,
    /// Other shards may write at the same time.
    Shard(Shard),
    /// It only prepares the folder for shards.
    Shared,
}

/// It holds while this lives. The system releases it even after a kill.
pub struct Lock(File);

impl Drop for Lock {
    fn drop(&mut self) {
        // Closing is not enough: a child that another thread is starting shares the file for a moment.
        let _ = self.0.unlock();
    }
}

/// Makes sure that the folder is new or ours, and that no other writer is in the way.
pub fn lock(path: &Path, kind: &str, access: Access) -> Result<Vec<Lock>> {
    let place = path.display();
    fs::create_dir_all(path).at(&place)?;
    // Listed first, because another shard may write the manifest at any moment.
    if fs::read_dir(path).at(&place)?.flatten().any(|entry| !is_scratch(&entry.file_name())) {
        if !path.join(manifest::FILE).exists() {
            return Err(FolderError::Occupied.at(path));
        }
        manifest::verify(&path.join(manifest::FILE), kind)?;
    }
    let lock = |name: &str, is_shared: bool| {
        let file = File::options().read(true).append(true).create(true).open(path.join(name)).at(&place)?;
        // Some network file systems have no locks. Each writer has its own journal file even then.
        match if is_shared { file.try_lock_shared() } else { file.try_lock() } {
            Err(TryLockError::WouldBlock) => Err(FolderError::Busy.at(path)),
            _ => Ok(Lock(file)),
        }
    };
    let mut locks = vec![lock(LOCK, !matches!(access, Access::Whole))?];
    if let Access::Shard(Shard { index, count }) = access {
        locks.push(lock(&format!("{LOCK}-{index}-of-{count}"), false)?);
    }
    Ok(locks)
}

/// Waits until no other shard is between reading the manifest and writing it.
pub fn for_start(path: &Path) -> Result<Lock> {
    let file = File::options()
        .append(true)
        .create(true)
        .open(path.join(format!("{LOCK}-start")))
        .at(path.display())?;
    let _ = file.lock();
    Ok(Lock(file))
}

/// What a start that was killed before it had a manifest may leave behind.
fn is_scratch(name: &OsStr) -> bool {
    let name = name.to_string_lossy();
    name == LOCK || name.starts_with(".lock-") || name.starts_with(".manifest.json.")
}
