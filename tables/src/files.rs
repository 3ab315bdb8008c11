//! Writing the tables into a result folder.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use polars::prelude::*;

use crate::{TableError, Tables, summary};

impl Tables<'_> {
    /// Writes `runs.csv`, `runs.parquet`, `summary.csv`, `comparison.csv` and `summary.md`, the
    /// last under this title and introduction.
    pub fn write(&self, folder: &Path, title: &str, introduction: &str) -> Result<(), TableError> {
        let csv = |file: File, mut frame: DataFrame| CsvWriter::new(file).finish(&mut frame);
        replace(folder, "runs.csv", |file| csv(file, self.runs.clone()))?;
        replace(folder, "runs.parquet", |file| {
            let writer = ParquetWriter::new(file).with_compression(ParquetCompression::Snappy);
            writer.finish(&mut self.runs.clone()).map(drop)
        })?;
        replace(folder, "summary.csv", |file| csv(file, summary::frame(&self.summary, true)?))?;
        replace(folder, "comparison.csv", |file| csv(file, summary::frame(&self.comparison, false)?))?;
        replace(folder, "summary.md", |mut file| {
            Ok(file.write_all(self.markdown(title, introduction).as_bytes())?)
        })
    }
}

/// Writes beside the file and renames, so that no reader ever sees half a table.
fn replace(
    folder: &Path,
    name: &str,
    write: impl FnOnce(File) -> PolarsResult<()>,
) -> Result<(), TableError> {
    let (path, partial) = (folder.join(name), folder.join(format!(".{name}.partial")));
    let attempt = || {
        write(File::create(&partial)?)?;
        Ok(fs::rename(&partial, &path)?)
    };
    attempt().map_err(|cause: PolarsError| TableError::Write { path: path.clone(), cause: cause.to_string() })
}
