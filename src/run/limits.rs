//! The limits of a run: their default, and their form in files.

use std::time::Duration;

use schedlab_algorithms::Limits;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// The time limit of a run for which the user set neither time nor work.
pub const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(10);

/// The limits, with [`DEFAULT_TIME_LIMIT`] if they have neither time nor work.
pub fn with_default_time(mut limits: Limits) -> Limits {
    if limits.work.is_none() {
        limits.time.get_or_insert(DEFAULT_TIME_LIMIT);
    }
    limits
}

/// Limits as the manifest, the journal and a worker take them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct StoredLimits {
    #[serde(skip_serializing_if = "Option::is_none")]
    nanoseconds: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    work: Option<u64>,
    bytes: u64,
}

impl From<Limits> for StoredLimits {
    fn from(limits: Limits) -> Self {
        Self {
            nanoseconds: limits.time.map(|time| time.as_nanos() as u64),
            work: limits.work,
            bytes: limits.memory,
        }
    }
}

impl From<StoredLimits> for Limits {
    fn from(stored: StoredLimits) -> Self {
        let mut limits = Self::default();
        (limits.time, limits.work, limits.memory) =
            (stored.nanoseconds.map(Duration::from_nanos), stored.work, stored.bytes);
        limits
    }
}

impl StoredLimits {
    pub fn write<S: Serializer>(limits: &Limits, serializer: S) -> Result<S::Ok, S::Error> {
        Self::from(*limits).serialize(serializer)
    }

    pub fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Limits, D::Error> {
        Self::deserialize(deserializer).map(Limits::from)
    }
}
