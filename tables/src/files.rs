//! Writing the tables into a result folder.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use polars::prelude::*;

use crate::markup::spreadsheet::guarded;
use crate::{TableError, Tables, parquet, summary};

impl Tables<'_> {
    /// The files that [`Self::write`] writes.
    pub const FILES: [&'static str; 6] =
        ["runs.csv", "runs.parquet", "summary.csv", "comparison.csv", "summary.md", "summary.tex"];

    /// Writes [`Self::FILES`], the last two under this title and introduction.
    pub fn write(&self, folder: &Path, title: &str, introduction: &str) -> Result<(), TableError> {
        let [runs, runs_parquet, summary, comparison, markdown, latex] = Self::FILES;
        let csv = |name: &str, frame: PolarsResult<DataFrame>| {
            replace_file(&folder.join(name), |file| CsvWriter::new(file).finish(&mut guarded(&frame?)?))
        };
        csv(runs, Ok(self.runs.clone()))?;
        replace_file(&folder.join(runs_parquet), |file| parquet::write(&self.runs, file))?;
        csv(summary, summary::frame(&self.summary, true))?;
        csv(comparison, summary::frame(&self.comparison, false))?;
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
    let error = |cause: &dyn Display| TableError::Write { path: path.to_owned(), cause: cause.to_string() };
    let name = path.file_name().unwrap_or_default().display();
    let (partial, lock) = (0..)
        .map(|attempt| path.with_file_name(format!(".{name}.{attempt}.{}", own_ending())))
        .find_map(|partial| Some((partial.clone(), create_locked(&partial).transpose()?)))
        .expect("some name is free");
    let lock = lock.map_err(|cause| error(&cause))?;
    let file = lock.try_clone().map_err(|cause| error(&cause))?;
    let written = write(file).map_err(|cause| error(&cause));
    // After a full disk, the half-written file is only in the way.
    written
        .and_then(|()| fs::rename(&partial, path).map_err(|cause| error(&cause)))
        .inspect_err(|_| drop(fs::remove_file(&partial)))
}

fn own_ending() -> String {
    format!("{}.partial", std::process::id())
}

/// `None` if the name is taken, or if the file was swept away before it was locked.
fn create_locked(path: &Path) -> io::Result<Option<File>> {
    match File::create_new(path) {
        Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => Ok(None),
        // Where there are no locks, nothing is swept away either.
        file => file.map(|file| (file.lock().is_err() || path.exists()).then_some(file)),
    }
}

/// Removes what [`replace_file`] left in a folder when its process was killed: a living writer holds a lock.
/// A process that `is_exiting` in the middle of a write also removes its own.
pub fn remove_partial_files(folder: &Path, is_exiting: bool) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
        if name.starts_with('.')
            && name.ends_with(".partial")
            && let Ok(file) = File::options().write(true).open(&path)
            && (file.try_lock().is_ok() || is_exiting && name.ends_with(&format!(".{}", own_ending())))
        {
            let _ = fs::remove_file(path);
        }
    }
}
