//! Ratio and runtime tables, computed with polars and written as CSV, Parquet, Markdown, LaTeX, HTML and text.
//!
//! ```
//! use std::sync::Arc;
//!
//! use schedlab_model::{Objective, Status};
//! use schedlab_tables::{ClassInfo, InstanceInfo, Interval, Row, Tables};
//!
//! let class = Arc::new(ClassInfo::new("demo"));
//! let rows = [1.0, 1.5].map(|ratio| {
//!     let instance = InstanceInfo::new(&class, &format!("demo#{ratio}"), Objective::Cmax);
//!     let mut row = Row::new(&Arc::new(instance), "spt", Status::Feasible);
//!     row.ratio = Some(Interval::new(ratio, Some(ratio)));
//!     row
//! });
//! assert!(Tables::new(&rows)?.text().contains("1.2500"));
//! # Ok::<(), schedlab_tables::TableError>(())
//! ```

mod cells;
mod columns;
mod files;
mod grid;
mod groups;
mod inference;
mod layout;
mod markup;
mod page;
mod pairs;
mod parquet;
mod pivot;
mod row;
mod run_table;
mod runs;
mod statistics;
mod summary;
mod trends;

use std::path::PathBuf;

pub use files::{create_file, remove_partial_files, replace_file};
pub use grid::Grid;
pub use inference::mean_interval;
pub use page::Page;
pub use pairs::Pair;
pub use parquet::parquet_as_csv;
pub use pivot::{Cell, Curves, Pivot, TableFormat, TableOptions};
pub use row::{ClassInfo, InstanceInfo, Interval, Row};
pub use run_table::{RunIdentity, RunTable};
pub use summary::{Summary, Tables, group_by};
pub use trends::{Change, Quality, Trend, trends};

/// Why tables could not be made or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TableError {
    /// Polars refused a computation.
    #[error("cannot compute the tables: {0}")]
    Compute(String),
    /// A table was asked for with an unknown key or statistic, or with a filter that leaves nothing.
    #[error("{0}")]
    Request(String),
    /// A file could not be written.
    #[error("cannot write {}: {cause}", path.display())]
    Write {
        /// The file.
        path: PathBuf,
        /// What went wrong.
        cause: String,
    },
}

impl From<polars::prelude::PolarsError> for TableError {
    fn from(error: polars::prelude::PolarsError) -> Self {
        Self::Compute(error.to_string())
    }
}
