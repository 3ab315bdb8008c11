//! Opening a result folder, for writing or for reading.

use std::fs;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use schedlab_generators::Families;
use schedlab_model::Problem;

use super::index::Location;
use super::journal::{self, Journal};
use super::line::Line;
use super::lock::{Access, Lock, lock};
use super::provenance::{Machine, Provenance};
use super::rerun::Rerun;
use super::{derived, manifest};
use crate::config::{Header, InstanceFile, Paper, Source, SweepConfig};
use crate::error::{FolderError, Place, Result};
use crate::hash::short_hash;
use crate::input::Reading;
use crate::monitor::Monitor;
use crate::paths::replace;
use crate::run::{BuildId, pool};

pub const INSTANCES: &str = "instances";

pub struct Folder {
    path: PathBuf,
    /// How the commands in a report name it.
    pub shown_as: PathBuf,
    pub journal: Journal,
    machine: OnceLock<Arc<str>>,
    /// Whether a run has been added.
    has_grown: AtomicBool,
}

impl Folder {
    /// Puts the manifest and the instances of the config into a folder that is locked.
    pub fn prepare(
        path: &Path,
        config: &SweepConfig,
        label: Option<&str>,
        build: &BuildId,
        monitor: &Monitor,
    ) -> Result<()> {
        renew_manifest(path, manifest::of_sweep(config, build, label)?, monitor)?;
        let folder = Self::new(path);
        for class in &config.classes {
            if let Source::Files(files) = &class.source {
                files.iter().try_for_each(|file| folder.keep_instance(file))?;
            }
        }
        Ok(())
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
        Self {
            path: path.to_owned(),
            shown_as: path.to_owned(),
            journal,
            machine: OnceLock::new(),
            has_grown: AtomicBool::new(false),
        }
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

    /// The one that adds runs now.
    pub fn machine(&self) -> Arc<str> {
        Arc::clone(self.machine.get_or_init(|| Machine::this().describe().into()))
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
    manifest::keep_origin(&mut manifest, &earlier);
    let text = format!("{manifest:#}");
    if earlier.trim_ascii_end() == text.as_bytes() {
        return Ok(());
    }
    derived::remove_all(folder)?;
    replace(&path, &text)
}
