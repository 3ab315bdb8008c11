//! A result folder: its manifest, its journal and its copies of instances.

pub mod derived;
mod journal;
mod line;
mod manifest;
mod rerun;

use std::ffi::OsStr;
use std::fs::{self, File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use schedlab_model::{Instance, Problem};

pub use self::journal::{Journal, Location};
pub use self::line::{Key, Line};
pub use self::manifest::{StoredLimits, build_hash};
pub use self::rerun::Rerun;
use crate::claims::ClaimsConfig;
use crate::config::{FileOrigin, InstanceFile, Source, SweepConfig};
use crate::error::{Error, Place, Result};
use crate::input::Reading;
use crate::sweep::Shard;

const MANIFEST: &str = "manifest.json";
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

pub struct Folder {
    path: PathBuf,
    pub journal: Journal,
    /// Whether this process has added a run.
    has_grown: AtomicBool,
    /// Held until the sweep ends. The system releases them even after a kill.
    _locks: Vec<File>,
}

impl Folder {
    /// Creates the folder, or opens it to resume. It refuses one that holds anything else.
    pub fn open(path: &Path, config: &SweepConfig, access: Access, rerun: &Rerun) -> Result<Self> {
        let folder = Self::claimed(path, config, access)?;
        // A shard leaves the files of the others alone. Its new lines come after the old ones.
        if matches!(access, Access::Whole) && !rerun.is_empty() {
            rerun.discard(path)?;
        }
        folder.indexed(rerun)
    }

    /// Makes the folder ready for shards, without reading its journal.
    pub fn prepare(path: &Path, config: &SweepConfig) -> Result<()> {
        Self::claimed(path, config, Access::Shared).map(drop)
    }

    /// The folder for reading only. It need not exist.
    pub fn view(path: &Path, rerun: &Rerun) -> Result<Self> {
        Self::new(path, Vec::new()).indexed(rerun)
    }

    fn new(path: &Path, locks: Vec<File>) -> Self {
        let journal = Journal::new(path.join(journal::FOLDER));
        Self { path: path.to_owned(), journal, has_grown: AtomicBool::new(false), _locks: locks }
    }

    /// Locked, and with the manifest and the instances of the config.
    fn claimed(path: &Path, config: &SweepConfig, access: Access) -> Result<Self> {
        let folder = Self::new(path, claim(path, manifest::SWEEP, access)?);
        renew_manifest(path, &manifest::of_sweep(config)?)?;
        for class in &config.classes {
            if let Source::Files(files) = &class.source {
                files.iter().try_for_each(|file| folder.keep_instance(file))?;
            }
        }
        Ok(folder)
    }

    fn indexed(mut self, rerun: &Rerun) -> Result<Self> {
        self.journal.read(rerun).map(|()| self)
    }

    /// An existing folder for reading, with the sweep that was last started in it.
    pub fn read(path: &Path) -> Result<(Self, SweepConfig)> {
        if !path.join(MANIFEST).is_file() {
            fs::read_dir(path).at(path.display())?;
            return Err(Error::new(format!(
                "{}: not a result folder, since it has no {MANIFEST}",
                path.display()
            )));
        }
        let config = manifest::read(&path.join(MANIFEST))?;
        Ok((Self::view(path, &Rerun::default())?, config))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn copy_of(&self, file: &InstanceFile) -> PathBuf {
        self.path.join("instances").join(format!("{}.json", file.content))
    }

    /// Adds a run to the journal.
    pub fn record(&self, line: &Line) -> Result<Location> {
        if !self.has_grown.load(Ordering::Relaxed) {
            derived::remove_all(&self.path)?;
            self.has_grown.store(true, Ordering::Relaxed);
        }
        self.journal.append(line)
    }

    /// Removes the tables that a `report` has made while this shard was adding runs.
    pub fn end_shard(&self) -> Result<()> {
        if self.has_grown.load(Ordering::Relaxed) { derived::remove_all(&self.path) } else { Ok(()) }
    }

    /// The instance, from the folder's copy if that is sound, and otherwise from its own file.
    pub fn instance(&self, file: &InstanceFile) -> Result<Problem> {
        let verified = |path: &Path, reading: &Reading| {
            let problem = reading.read(path)?.into_iter().next().map(|loaded| loaded.problem);
            let same = problem.filter(|problem| content_hash(problem) == file.content);
            same.ok_or_else(|| {
                Error::new(format!("{}: it has changed since the sweep began", path.display()))
            })
        };
        verified(&self.copy_of(file), &Reading::default()).or_else(|error| match &file.origin {
            Some(FileOrigin::Whole(path, reading)) => verified(path, reading),
            Some(FileOrigin::Part(json)) => {
                Problem::new(Instance::from_json(json).at(&file.name)?).at(&file.name)
            }
            None => Err(error),
        })
    }

    fn keep_instance(&self, file: &InstanceFile) -> Result<()> {
        let path = self.copy_of(file);
        if fs::read(&path).is_ok_and(|json| short_hash(blake3::hash(json.trim_ascii_end())) == file.content) {
            return Ok(());
        }
        replace(&path, &self.instance(file)?.instance().to_json())
    }
}

/// Prepares a folder for the verdicts on claims. It stays locked while the result lives.
pub fn open_for_claims(path: &Path, claims: &ClaimsConfig) -> Result<Vec<File>> {
    let locks = claim(path, manifest::CLAIMS, Access::Whole)?;
    renew_manifest(path, &manifest::of_claims(&claims.header)?).map(|()| locks)
}

fn renew_manifest(folder: &Path, text: &str) -> Result<()> {
    let path = folder.join(MANIFEST);
    derived::begin_writing(folder);
    if fs::read(&path).is_ok_and(|old| old.trim_ascii_end() == text.as_bytes()) {
        return Ok(());
    }
    derived::remove_all(folder)?;
    replace(&path, text)
}

/// Makes sure that the folder is new or ours, and that no other writer is in the way.
fn claim(path: &Path, kind: &str, access: Access) -> Result<Vec<File>> {
    let place = path.display();
    fs::create_dir_all(path).at(&place)?;
    // Listed first, because another shard may write the manifest at any moment.
    if fs::read_dir(path).at(&place)?.flatten().any(|entry| !is_scratch(&entry.file_name())) {
        if !path.join(MANIFEST).exists() {
            return Err(Error::new(format!(
                "{place}: not empty, and not a result folder; choose another with --out"
            )));
        }
        manifest::verify(&path.join(MANIFEST), kind)?;
    }
    let lock = |name: &str, is_shared: bool| {
        let file = File::options().read(true).append(true).create(true).open(path.join(name)).at(&place)?;
        // Some network file systems have no locks. Each writer has its own journal file even then.
        match if is_shared { file.try_lock_shared() } else { file.try_lock() } {
            Err(TryLockError::WouldBlock) => {
                Err(Error::new(format!("{place}: another schedlab is writing here")))
            }
            _ => Ok(file),
        }
    };
    let mut locks = vec![lock(LOCK, !matches!(access, Access::Whole))?];
    if let Access::Shard(Shard { index, count }) = access {
        locks.push(lock(&format!("{LOCK}-{index}-of-{count}"), false)?);
    }
    Ok(locks)
}

/// What a start that was killed before it had a manifest may leave behind.
fn is_scratch(name: &OsStr) -> bool {
    let name = name.to_string_lossy();
    name == LOCK || name.starts_with(".lock-") || name.starts_with(".manifest.json.")
}

/// Writes a text file of a result folder, so that it is never seen half written.
pub fn replace(path: &Path, text: &str) -> Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all).at(path.display())?;
    schedlab_tables::replace_file(path, |mut file| writeln!(file, "{}", text.trim_end_matches('\n')))
        .map_err(Error::new)
}

pub fn content_hash(problem: &Problem) -> String {
    short_hash(blake3::hash(problem.instance().to_json().as_bytes()))
}

/// 128 bits of BLAKE3, in hexadecimal.
pub fn short_hash(hash: blake3::Hash) -> String {
    hash.to_hex()[..32].to_owned()
}
