//! Opening a result folder, for writing or for reading.

use std::fs;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use schedlab_generators::Families;
use schedlab_model::Problem;

use super::index::Location;
use super::journal::{self, Journal};
use super::line::Line;
use super::lock::{Access, Lock, lock};
use super::provenance::Provenance;
use super::rerun::Rerun;
use super::{derived, manifest};
use crate::config::{Header, InstanceFile, Paper, Source, SweepConfig};
use crate::error::{Error, FolderError, Place, Result};
use crate::hash::short_hash;
use crate::input::Reading;
use crate::monitor::Monitor;
use crate::paths::replace;
use crate::run::{BuildId, pool};

pub const INSTANCES: &str = "instances";

pub struct Folder {
    path: PathBuf,
    pub journal: Journal,
    /// Whether a run has been added.
    has_grown: AtomicBool,
}

impl Folder {
    /// Creates the folder or opens it to resume, and puts the manifest and the instances of the config there.
    /// It refuses one that holds anything else. The folder stays locked while the returned locks live.
    pub fn prepare(
        path: &Path,
        config: &SweepConfig,
        label: Option<&str>,
        access: Access,
        build: &BuildId,
        monitor: &Monitor,
    ) -> Result<Vec<Lock>> {
        if label.is_some_and(|label| label.trim().is_empty() || label.contains(char::is_control)) {
            return Err(Error::usage("a label is one line of text, and not empty"));
        }
        let locks = lock(path, manifest::SWEEP, access)?;
        renew_manifest(path, manifest::of_sweep(config, build, label)?, monitor)?;
        let folder = Self::new(path);
        for class in &config.classes {
            if let Source::Files(files) = &class.source {
                files.iter().try_for_each(|file| folder.keep_instance(file))?;
            }
        }
        Ok(locks)
    }

    /// The folder with the runs in its journal, but for those that are to be done again. It need not exist.
    pub fn open(
        path: &Path,
        rerun: &Rerun,
        threads: Option<NonZeroUsize>,
        monitor: &Monitor,
    ) -> Result<Self> {
        let mut folder = Self::new(path);
        pool(threads)?.install(|| folder.journal.read(|head| rerun.covers(head), monitor))?;
        Ok(folder)
    }

    fn new(path: &Path) -> Self {
        let journal = Journal::new(path.join(journal::FOLDER));
        Self { path: path.to_owned(), journal, has_grown: AtomicBool::new(false) }
    }

    /// The sweep that was last started in a folder.
    pub fn config(path: &Path, families: &Families) -> Result<SweepConfig> {
        if !path.join(manifest::FILE).is_file() {
            fs::read_dir(path).at(path.display())?;
            return Err(FolderError::NoManifest.at(path));
        }
        manifest::read(&path.join(manifest::FILE), families)
    }

    /// Where that sweep comes from, and its tables, plots and display names.
    pub fn description(path: &Path) -> Result<(Provenance, Paper)> {
        manifest::description(&path.join(manifest::FILE))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn copy_of(&self, file: &InstanceFile) -> PathBuf {
        self.path.join(INSTANCES).join(format!("{}.json", file.content))
    }

    /// The lines that `--rerun` has taken out of the journal.
    pub fn discarded(&self, monitor: &Monitor) -> Result<Journal> {
        let mut journal = Journal::new(self.path.join(journal::DISCARDED));
        journal.read(|_| true, monitor).map(|()| journal)
    }

    pub fn has_grown(&self) -> bool {
        self.has_grown.load(Ordering::Relaxed)
    }

    /// After the last run, lets the journal find the new runs too.
    pub fn read_new_runs(&mut self) -> Result<()> {
        self.journal.read_own()
    }

    /// Adds a run to the journal.
    pub fn record(&self, line: &Line) -> Result<Location> {
        if !self.has_grown() {
            derived::remove_all(&self.path)?;
            self.has_grown.store(true, Ordering::Relaxed);
        }
        self.journal.append(line)
    }

    /// Removes the tables that a `report` has made while this shard was adding runs.
    pub fn end_shard(&self) -> Result<()> {
        if self.has_grown() { derived::remove_all(&self.path) } else { Ok(()) }
    }

    /// The instance, from the folder's copy if that is sound, and otherwise from its own file.
    pub fn instance(&self, file: &InstanceFile) -> Result<Problem> {
        file.read_from(&self.copy_of(file), &Reading::default())
            .or_else(|error| file.original().unwrap_or(Err(error)))
    }

    fn keep_instance(&self, file: &InstanceFile) -> Result<()> {
        let path = self.copy_of(file);
        if fs::read(&path).is_ok_and(|json| short_hash(blake3::hash(json.trim_ascii_end())) == file.content) {
            return Ok(());
        }
        replace(&path, &self.instance(file)?.instance().to_json())
    }
}

/// Prepares a folder for the verdicts on claims. It stays locked while the returned locks live.
pub fn open_for_claims(
    path: &Path,
    header: &Header,
    build: &BuildId,
    monitor: &Monitor,
) -> Result<Vec<Lock>> {
    let locks = lock(path, manifest::CLAIMS, Access::Whole)?;
    renew_manifest(path, manifest::of_claims(header, build)?, monitor).map(|()| locks)
}

fn renew_manifest(folder: &Path, mut manifest: serde_json::Value, monitor: &Monitor) -> Result<()> {
    let path = folder.join(manifest::FILE);
    derived::begin_writing(folder, monitor);
    let earlier = fs::read(&path).unwrap_or_default();
    manifest::keep_label(&mut manifest, &earlier);
    let text = format!("{manifest:#}");
    if earlier.trim_ascii_end() == text.as_bytes() {
        return Ok(());
    }
    derived::remove_all(folder)?;
    replace(&path, &text)
}
