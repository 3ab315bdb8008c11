//! What a schedule minimises.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::UnknownName;

/// What a schedule minimises.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Objective {
    /// The latest completion time.
    Cmax,
    /// The largest completion time minus due date.
    Lmax,
    /// The sum of completion times. Weights are ignored.
    SumC,
    /// The sum of weighted completion times.
    SumWc,
}

impl Objective {
    /// Every objective.
    pub const ALL: &[Self] = &[Self::Cmax, Self::Lmax, Self::SumC, Self::SumWc];

    /// The name in files and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Cmax => "cmax",
            Self::Lmax => "lmax",
            Self::SumC => "sum-c",
            Self::SumWc => "sum-wc",
        }
    }

    /// Whether it adds the jobs' costs up, as opposed to taking the largest.
    pub fn is_sum(self) -> bool {
        matches!(self, Self::SumC | Self::SumWc)
    }
}

impl fmt::Display for Objective {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Objective {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        let found = Self::ALL.iter().find(|objective| objective.name().eq_ignore_ascii_case(text));
        let names = Self::ALL.iter().map(|objective| objective.name());
        found.copied().ok_or_else(|| UnknownName::new("objective", text, names).without_guess())
    }
}
