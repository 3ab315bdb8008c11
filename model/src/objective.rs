//! What a schedule minimises.
//!
//! No match here has a wildcard, so a new objective does not compile until each has an answer for it.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::UnknownName;
use crate::all::enum_with_all;

enum_with_all! {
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
        /// The sum of the tardinesses, which are the latenesses above 0. Weights are ignored.
        SumT,
        /// The sum of the weighted tardinesses.
        SumWt,
        /// The number of late jobs. A job that ends exactly at its due date is not late.
        SumU,
        /// The total weight of the late jobs.
        SumWu,
    }
}

/// An objective apart from its weights.
///
/// Other crates can match [`Objective`] only with a wildcard, which would give a new variant a meaning
/// silently. Schedlab's own crates match this instead. It grows with the objectives, so it is no part
/// of the stable interface.
#[doc(hidden)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ObjectiveKind {
    /// The largest C_j.
    Makespan,
    /// The largest C_j - d_j.
    MaxLateness,
    /// The sum of w_j C_j, where all weights may be 1.
    TotalCompletion,
    /// The sum of w_j max(0, C_j - d_j), likewise.
    TotalTardiness,
    /// The sum of w_j over the jobs with C_j > d_j, likewise.
    LateJobs,
}

impl Objective {
    /// The name in files and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Cmax => "cmax",
            Self::Lmax => "lmax",
            Self::SumC => "sum-c",
            Self::SumWc => "sum-wc",
            Self::SumT => "sum-t",
            Self::SumWt => "sum-wt",
            Self::SumU => "sum-u",
            Self::SumWu => "sum-wu",
        }
    }

    #[doc(hidden)]
    #[inline]
    pub fn kind(self) -> ObjectiveKind {
        match self {
            Self::Cmax => ObjectiveKind::Makespan,
            Self::Lmax => ObjectiveKind::MaxLateness,
            Self::SumC | Self::SumWc => ObjectiveKind::TotalCompletion,
            Self::SumT | Self::SumWt => ObjectiveKind::TotalTardiness,
            Self::SumU | Self::SumWu => ObjectiveKind::LateJobs,
        }
    }

    /// Whether it adds the jobs' costs up, as opposed to taking the largest. That does not say what a
    /// job costs: [`Instance::cost`](crate::Instance::cost) does.
    #[inline]
    pub fn is_sum(self) -> bool {
        match self {
            Self::SumC | Self::SumWc | Self::SumT | Self::SumWt | Self::SumU | Self::SumWu => true,
            Self::Cmax | Self::Lmax => false,
        }
    }

    /// Whether its value depends on the jobs' weights.
    #[inline]
    pub fn uses_weights(self) -> bool {
        match self {
            Self::SumWc | Self::SumWt | Self::SumWu => true,
            Self::Cmax | Self::Lmax | Self::SumC | Self::SumT | Self::SumU => false,
        }
    }

    /// Whether its value depends on the due dates. Every job must then have one.
    #[inline]
    pub fn uses_due_dates(self) -> bool {
        match self {
            Self::Lmax | Self::SumT | Self::SumWt | Self::SumU | Self::SumWu => true,
            Self::Cmax | Self::SumC | Self::SumWc => false,
        }
    }

    /// Whether its value can be negative, so that ratios refer to L', which is the value plus
    /// [`Problem::ratio_shift`](crate::Problem::ratio_shift).
    pub fn is_shifted(self) -> bool {
        match self {
            Self::Lmax => true,
            Self::Cmax | Self::SumC | Self::SumWc => false,
            Self::SumT | Self::SumWt | Self::SumU | Self::SumWu => false,
        }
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
