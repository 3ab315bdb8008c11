//! Writing the tables into a result folder.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use polars::prelude::*;

use crate::markup::spreadsheet::guarded;
use crate::{TableError, Tables, summary};

impl Tables<'_> {
    /// Writes `runs.csv`, `runs.parquet`, `summary.csv`, `comparison.csv`, `summary.md` and
    /// `summary.tex`, the last two under this title and introduction.
    pub fn write(&self, folder: &Path, title: &str, introduction: &str) -> Result<(), TableError> {
        let csv = |name: &str, frame: PolarsResult<DataFrame>| {
            replace_file(&folder.join(name), |file| CsvWriter::new(file).finish(&mut guarded(&frame?)?))
        };
        csv("runs.csv", Ok(self.runs.clone()))?;
        replace_file(&folder.join("runs.parquet"), |file| {
            let writer = ParquetWriter::new(file).with_compression(ParquetCompression::Snappy);
            writer.finish(&mut self.runs.clone()).map(drop)
        })?;
        csv("summary.csv", summary::frame(&self.summary, true))?;
        csv("comparison.csv", summary::frame(&self.comparison, false))?;
        let page = self.page(title, introduction);
        replace_file(&folder.join("summary.md"), |mut file| file.write_all(page.markdown().as_bytes()))?;
        replace_file(&folder.join("summary.tex"), |mut file| file.write_all(page.latex().as_bytes()))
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
    let mut number = std::process::id();
    let (partial, file) = loop {
        let partial = path.with_file_name(format!(".{name}.{number}.partial"));
        match File::create_new(&partial) {
            Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => number += 1,
            file => break (partial, file.map_err(|cause| error(&cause))?),
        }
    };
    let written = write(file).map_err(|cause| error(&cause));
    // After a full disk, the half-written file is only in the way.
    written
        .and_then(|()| fs::rename(&partial, path).map_err(|cause| error(&cause)))
        .inspect_err(|_| drop(fs::remove_file(&partial)))
}
