//! Which table a mistake is in.

use crate::import::ReadError;

/// A mistake in one of the two tables.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TableError {
    /// In that of the jobs.
    #[error("the jobs: {0}")]
    Jobs(ReadError),
    /// In that of the supplies.
    #[error("the supplies: {0}")]
    Supplies(ReadError),
}
