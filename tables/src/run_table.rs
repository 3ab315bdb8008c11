//! The runs of one sweep, column by column.

use std::collections::BTreeMap;
use std::io::Cursor;
use std::ops::Range;

use polars::prelude::*;

use crate::{Row, TableError, Tables, runs};

/// The columns beyond those of `runs.csv` that are no keys: the two of a [`RunIdentity`], the instance's shift and
/// fingerprint, whether the optimum is proven, and whether the run has the best value known.
pub const IDENTITY: &str = ".identity";
pub const SEED: &str = ".seed";
pub const SHIFT: &str = ".shift";
pub const FINGERPRINT: &str = ".fingerprint";
pub const IS_PROVEN: &str = ".is_proven";
pub const IS_BEST: &str = ".is_best";

/// What it takes to compare a run with those of other sweeps, and its [`Row`] does not have.
pub struct RunIdentity {
    /// The same for the same instance, in every sweep.
    pub instance: u64,
    /// The same for the same repeat under the same seed of the config. It is 0 for an algorithm without a seed.
    pub draw: u64,
}

/// The runs of one sweep, from which a [`Pivot`](crate::Pivot) or a [`Trend`](crate::Trend) is made.
#[non_exhaustive]
pub struct RunTable {
    /// The value of the key `folder`.
    pub folder: String,
    /// The value of the key `label`.
    pub label: String,
    /// Display names for keys, their values and statistics.
    pub labels: BTreeMap<String, String>,
    /// What every table of these runs has to say, such as that the sweep is unfinished.
    pub warnings: Vec<String>,
    pub(crate) names: Vec<String>,
    pub(crate) height: usize,
    store: Store,
}

enum Store {
    Frame(DataFrame),
    /// `runs.parquet` and its supplement. Only the columns that are asked for are decoded.
    Parquet([Vec<u8>; 2]),
}

impl RunTable {
    /// `identities` has an entry for each row of the tables.
    pub fn new(tables: &Tables, identities: &[RunIdentity]) -> Result<Self, TableError> {
        let numbers = |name, number: fn(&Row) -> u64| runs::counts(name, tables.rows.iter().map(number));
        let frame = tables.runs.hstack(&[
            numbers("block", |row| row.instance.class.block as u64 + 1),
            runs::counts(IDENTITY, identities.iter().map(|identity| identity.instance)),
            runs::counts(SEED, identities.iter().map(|identity| identity.draw)),
            runs::text(SHIFT, tables.rows.iter().map(|row| Some(&row.instance.shift))),
            runs::counts(
                FINGERPRINT,
                tables
                    .rows
                    .iter()
                    .zip(identities)
                    .map(|(row, identity)| row.instance.fingerprint.unwrap_or(identity.instance)),
            ),
            numbers(IS_PROVEN, |row| row.instance.optimum().is_some().into()),
            numbers(IS_BEST, |row| (row.is_solved() && row.objective == row.instance.best_known).into()),
        ])?;
        let names = frame.get_column_names().into_iter().map(ToString::to_string).collect();
        Ok(Self::of(names, frame.height(), Store::Frame(frame)))
    }

    /// What `runs.parquet` lacks of its runs, as Parquet.
    pub fn supplement(&self) -> Result<Vec<u8>, TableError> {
        let names: Vec<_> = self.names.iter().filter(|name| is_in_supplement(name)).cloned().collect();
        let mut bytes = Vec::new();
        let writer = ParquetWriter::new(&mut bytes).with_compression(ParquetCompression::Snappy);
        writer.with_statistics(StatisticsOptions::empty()).finish(&mut self.select(&names)?)?;
        Ok(bytes)
    }

    /// The runs in the content of `runs.parquet` and in its [`Self::supplement`], both from this release.
    pub fn from_parquet(runs: Vec<u8>, supplement: Vec<u8>) -> Result<Self, TableError> {
        let (files, mut names, mut height) = ([runs, supplement], Vec::new(), 0);
        for (file, is_supplement) in files.iter().zip([false, true]) {
            let mut reader = ParquetReader::new(Cursor::new(file));
            let schema = reader.schema()?;
            let own = schema.iter_names().filter(|name| is_in_supplement(name) == is_supplement);
            names.extend(own.map(ToString::to_string));
            height = reader.num_rows()?;
        }
        Ok(Self::of(names, height, Store::Parquet(files)))
    }

    /// The runs with these positions, with the same display names and no warnings.
    pub fn slice(&self, runs: Range<usize>) -> Result<Self, TableError> {
        let frame = self.select(&self.names)?.slice(runs.start as i64, runs.len());
        Ok(Self {
            labels: self.labels.clone(),
            ..Self::of(self.names.clone(), frame.height(), Store::Frame(frame))
        })
    }

    fn of(names: Vec<String>, height: usize, store: Store) -> Self {
        let (folder, label, labels, warnings) = Default::default();
        Self { folder, label, labels, warnings, names, height, store }
    }

    /// Those of the named columns that it has.
    pub(crate) fn select(&self, names: &[String]) -> PolarsResult<DataFrame> {
        let present: Vec<_> = self.names.iter().filter(|name| names.contains(name)).cloned().collect();
        let files = match &self.store {
            Store::Frame(frame) => return frame.select(present),
            Store::Parquet(files) => files,
        };
        let mut columns = Vec::new();
        for (file, is_supplement) in files.iter().zip([false, true]) {
            let own: Vec<_> =
                present.iter().filter(|name| is_in_supplement(name) == is_supplement).cloned().collect();
            if !own.is_empty() {
                columns.extend(
                    ParquetReader::new(Cursor::new(file)).with_columns(Some(own)).finish()?.into_columns(),
                );
            }
        }
        DataFrame::new_infer_height(columns)
    }
}

/// `runs.parquet` has parameters too, but not as they were written.
fn is_in_supplement(name: &str) -> bool {
    name.starts_with('.') || name.starts_with("param_") || name == "block"
}
