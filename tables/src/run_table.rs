//! The runs of one sweep, column by column.

use std::collections::BTreeMap;
use std::io::Cursor;
use std::ops::Range;

use polars::prelude::*;
use schedlab_model::Number;

use crate::{Row, TableError, Tables, runs};

/// The columns beyond those of `runs.csv` that are no keys: the three of a [`RunIdentity`], whether the optimum is
/// proven, and whether the run has the best value known.
pub const IDENTITY: &str = ".identity";
pub const SEED: &str = ".seed";
pub const SHIFT: &str = ".shift";
pub const IS_PROVEN: &str = ".is_proven";
pub const IS_BEST: &str = ".is_best";

/// What it takes to compare a run with those of other sweeps, and its [`Row`] does not have.
pub struct RunIdentity<'a> {
    /// The same for the same instance, in every sweep.
    pub instance: u64,
    /// That of a seeded algorithm, or else 0.
    pub seed: u64,
    /// What ratios on the instance add to an objective value.
    pub shift: &'a Number,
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
    /// Only the columns that are asked for are decoded.
    Parquet(Vec<u8>),
}

impl RunTable {
    /// `identities` has an entry for each row of the tables.
    pub fn new(tables: &Tables, identities: &[RunIdentity]) -> Result<Self, TableError> {
        let numbers = |name, number: fn(&Row) -> u64| runs::counts(name, tables.rows.iter().map(number));
        let frame = tables.runs.hstack(&[
            numbers("block", |row| row.instance.class.block as u64 + 1),
            runs::counts(IDENTITY, identities.iter().map(|identity| identity.instance)),
            runs::counts(SEED, identities.iter().map(|identity| identity.seed)),
            runs::text(SHIFT, identities.iter().map(|identity| Some(identity.shift))),
            numbers(IS_PROVEN, |row| row.instance.optimum().is_some().into()),
            numbers(IS_BEST, |row| (row.is_solved() && row.objective == row.instance.best_known).into()),
        ])?;
        let names = frame.get_column_names().into_iter().map(ToString::to_string).collect();
        Ok(Self::of(names, frame.height(), Store::Frame(frame)))
    }

    /// Its runs, for [`Self::from_bytes`] of the same release.
    pub fn to_bytes(&self) -> Result<Vec<u8>, TableError> {
        let mut bytes = Vec::new();
        match &self.store {
            Store::Parquet(stored) => bytes.clone_from(stored),
            Store::Frame(frame) => {
                let writer = ParquetWriter::new(&mut bytes).with_compression(ParquetCompression::Snappy);
                writer.with_statistics(StatisticsOptions::empty()).finish(&mut frame.clone())?;
            }
        }
        Ok(bytes)
    }

    /// The runs that [`Self::to_bytes`] has stored.
    pub fn from_bytes(bytes: Vec<u8>) -> Result<Self, TableError> {
        let mut reader = ParquetReader::new(Cursor::new(&bytes));
        let names = reader.schema()?.iter_names().map(ToString::to_string).collect();
        Ok(Self::of(names, reader.num_rows()?, Store::Parquet(bytes)))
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
        match &self.store {
            Store::Frame(frame) => frame.select(present),
            Store::Parquet(bytes) => {
                ParquetReader::new(Cursor::new(bytes)).with_columns(Some(present)).finish()
            }
        }
    }
}
