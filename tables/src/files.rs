//! Writing the tables into a result folder.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use polars::prelude::*;
use tempfile::{Builder, NamedTempFile};

use crate::markup::spreadsheet::guarded;
use crate::{TableError, Tables, pairs, parquet, summary};

impl Tables<'_> {
    /// The files that [`Self::write`] writes, besides [`Self::PAIRS`].
    pub const FILES: [&'static str; 6] =
        ["runs.csv", "runs.parquet", "summary.csv", "comparison.csv", "summary.md", "summary.tex"];

    /// The file of [`Self::pairs`].
    pub const PAIRS: &'static str = "pairs.csv";

    /// The table of `summary.csv` as Parquet, in which a column has the same type in every sweep.
    pub fn summary_parquet(&self) -> Result<Vec<u8>, TableError> {
        let mut bytes = Vec::new();
        parquet::write(&summary::frame(&self.summary, true)?, &mut bytes)?;
        Ok(bytes)
    }

    /// Writes its files, `summary.md` and `summary.tex` under this title and introduction.
    pub fn write(&self, folder: &Path, title: &str, introduction: &str) -> Result<(), TableError> {
        let [runs, runs_parquet, summary, comparison, markdown, latex] = Self::FILES;
        let csv = |name: &str, frame: PolarsResult<DataFrame>| {
            replace_file(&folder.join(name), |file| CsvWriter::new(file).finish(&mut guarded(&frame?)?))
        };
        csv(runs, Ok(self.runs.clone()))?;
        replace_file(&folder.join(runs_parquet), |file| parquet::write(&self.runs, file))?;
        csv(summary, summary::frame(&self.summary, true))?;
        csv(comparison, summary::frame(&self.comparison, false))?;
        csv(Self::PAIRS, pairs::frame(self.pairs()))?;
        let page = self.page(title, introduction);
        replace_file(&folder.join(markdown), |mut file| file.write_all(page.markdown().as_bytes()))?;
        replace_file(&folder.join(latex), |mut file| file.write_all(page.latex().as_bytes()))
    }
}

/// Writes beside a file and renames, so that no reader ever sees half of it. Several processes may
/// do so at once.
pub fn replace_file<E: Display>(
    path: &Path,
    write: impl FnOnce(File) -> Result<(), E>,
) -> Result<(), TableError> {
    partial_file(path, write)?.persist(path).map(drop).map_err(|cause| write_error(path, &cause.error))
}

/// As [`replace_file`], but a file that is there already stays.
pub fn create_file<E: Display>(
    path: &Path,
    write: impl FnOnce(File) -> Result<(), E>,
) -> Result<(), TableError> {
    match partial_file(path, write)?.persist_noclobber(path) {
        Err(cause) if cause.error.kind() != io::ErrorKind::AlreadyExists => {
            Err(write_error(path, &cause.error))
        }
        _ => Ok(()),
    }
}

fn write_error(path: &Path, cause: &dyn Display) -> TableError {
    TableError::Write { path: path.to_owned(), cause: cause.to_string() }
}

fn partial_file<E: Display>(
    path: &Path,
    write: impl FnOnce(File) -> Result<(), E>,
) -> Result<NamedTempFile, TableError> {
    let error = |cause: &dyn Display| write_error(path, cause);
    let prefix = format!(".{}.", path.file_name().unwrap_or_default().display());
    let partial = Builder::new()
        .prefix(&prefix)
        .suffix(&own_suffix())
        .make_in(path.parent().unwrap_or(path), create_locked)
        .map_err(|cause| error(&cause))?;
    let file = partial.as_file().try_clone().map_err(|cause| error(&cause))?;
    write(file).map_err(|cause| error(&cause))?;
    Ok(partial)
}

fn own_suffix() -> String {
    format!(".{}.partial", std::process::id())
}

/// A file with the usual permissions, whose lock keeps it from [`remove_partial_files`].
fn create_locked(path: &Path) -> io::Result<File> {
    let file = File::create_new(path)?;
    let was_removed_first = file.lock().is_ok() && !path.exists();
    // On this error, `tempfile` tries another name.
    if was_removed_first { Err(io::ErrorKind::AlreadyExists.into()) } else { Ok(file) }
}

/// Removes what [`replace_file`] left in a folder when its process was killed: a living writer holds a lock.
/// A process that `is_exiting` in the middle of a write also removes its own.
pub fn remove_partial_files(folder: &Path, is_exiting: bool) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
        if name.starts_with('.')
            && name.ends_with(".partial")
            && let Ok(file) = File::options().write(true).open(&path)
            && (file.try_lock().is_ok() || is_exiting && name.ends_with(&own_suffix()))
        {
            let _ = fs::remove_file(path);
        }
    }
}
