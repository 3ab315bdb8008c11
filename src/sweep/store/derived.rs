//! The files of a result folder that are derived from its manifest and its journal.
//!
//! They are removed before either of those changes, so that a stopped command leaves no old table
//! beside a new run.

use std::path::{Path, PathBuf};
use std::{fs, io};

use schedlab_tables::{Tables, remove_partial_files};

use super::{INSTANCES, journal, manifest};
use crate::config::Layout;
use crate::error::{Place, Result};
use crate::monitor::{Event, Monitor};

pub const REPORT: &str = "report.html";
pub const STAMP: &str = ".stamp";
pub const CACHE: &str = ".runs";
pub const PLOTS: &str = "plots";
pub const CERTIFICATES: &str = "certificates";
pub const COUNTEREXAMPLES: &str = "counterexamples";
/// The subfolders for a config's `[[table]]` and `[[plot]]` blocks, and the endings of each block's files.
pub const TABLES: (&str, [&str; 3]) = ("tables", ["tex", "md", "csv"]);
pub const FIGURES: (&str, [&str; 2]) = ("figures", ["pdf", "svg"]);
/// The chapters of the report whose plots are saved, as `NAME-NUMBER.svg`.
const CHAPTERS: [&str; 6] = ["parameters", "ratios", "tight", "runtime", "profiles", "worst"];
const SUBFOLDERS: [&str; 8] =
    ["", INSTANCES, journal::FOLDER, CERTIFICATES, PLOTS, TABLES.0, FIGURES.0, COUNTEREXAMPLES];

/// Those that the folder may hold, but for their stamp.
pub fn files(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let pages = Layout::ALL
        .into_iter()
        .flat_map(|layout| ["md", "tex"].map(|end| format!("{}.{end}", layout.name())));
    let names =
        Tables::FILES.into_iter().chain([Tables::PAIRS, REPORT, CACHE]).map(str::to_owned).chain(pages);
    let counterexamples = files_in(folder.join(COUNTEREXAMPLES), |name| name.ends_with(".json"));
    names.map(|name| folder.join(name)).chain(counterexamples).chain(plots(folder)).chain(of_blocks(folder))
}

/// Those that the manifest names, so that a user's own files beside them stay.
fn of_blocks(folder: &Path) -> Vec<PathBuf> {
    let paper = manifest::description(&folder.join(manifest::FILE)).map(|found| found.1).unwrap_or_default();
    let tables = paper.tables.iter().flat_map(|(name, _)| block_files(folder, TABLES, &name.0));
    tables.chain(paper.plots.iter().flat_map(|(name, _)| block_files(folder, FIGURES, &name.0))).collect()
}

/// Those of one of the [`TABLES`] or [`FIGURES`].
pub fn block_files<const N: usize>(folder: &Path, kind: (&str, [&str; N]), name: &str) -> [PathBuf; N] {
    kind.1.map(|ending| folder.join(kind.0).join(format!("{name}.{ending}")))
}

fn plots(folder: &Path) -> impl Iterator<Item = PathBuf> {
    files_in(folder.join(PLOTS), |name| {
        let parts = name.strip_suffix(".svg").and_then(|stem| stem.split_once('-'));
        parts.is_some_and(|(chapter, number)| CHAPTERS.contains(&chapter) && number.parse::<u32>().is_ok())
    })
}

fn files_in(folder: PathBuf, is_ours: fn(&str) -> bool) -> impl Iterator<Item = PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries
        .filter(move |entry| {
            entry.file_name().to_str().is_some_and(|name| !name.starts_with('.') && is_ours(name))
        })
        .map(|entry| entry.path())
}

pub fn remove_all(folder: &Path) -> Result<()> {
    remove(files(folder).chain([folder.join(STAMP)]))
}

pub fn remove_plots(folder: &Path) -> Result<()> {
    remove(plots(folder))
}

pub(super) fn remove(mut paths: impl Iterator<Item = PathBuf>) -> Result<()> {
    paths.try_for_each(|path| match fs::remove_file(&path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        removed => removed.at(format!("cannot remove the outdated {}", path.display())),
    })
}

/// Clears away the half-written files of killed processes, before this one writes to the folder.
pub fn begin_writing(folder: &Path, monitor: &Monitor) {
    SUBFOLDERS.iter().for_each(|inner| remove_partial_files(&folder.join(inner), false));
    monitor.send(Event::Writing(folder));
}

/// Clears away this process's own, when it has to exit in the middle of a write.
pub fn abandon_writing(folder: &Path) {
    SUBFOLDERS.iter().for_each(|inner| remove_partial_files(&folder.join(inner), true));
}
