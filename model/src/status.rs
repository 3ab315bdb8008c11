//! How a run ended.

use serde::{Deserialize, Serialize};

/// How a run ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// Its own lower bound meets its checked schedule.
    Optimal,
    /// It returned a checked schedule.
    Feasible,
    /// A limit ended it before it had a schedule.
    Timeout,
    /// The algorithm does not run on this instance.
    NotApplicable,
    /// The instance has too little supply.
    Infeasible,
    /// The checker refused its schedule.
    Invalid,
    /// It panicked, or returned nothing without a reason.
    Failed,
}

impl Status {
    /// The name in tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
            Self::Timeout => "timeout",
            Self::NotApplicable => "not-applicable",
            Self::Infeasible => "infeasible",
            Self::Invalid => "invalid",
            Self::Failed => "failed",
        }
    }

    /// Whether the algorithm is at fault.
    pub fn is_fault(self) -> bool {
        matches!(self, Self::Invalid | Self::Failed)
    }
}

/// Why a run ended early.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Stop {
    /// The time limit.
    Time,
    /// The work limit.
    Work,
    /// The memory limit.
    Memory,
    /// The user interrupted it.
    Cancelled,
}

impl Stop {
    /// The name in tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::Time => "time",
            Self::Work => "work",
            Self::Memory => "memory",
            Self::Cancelled => "cancelled",
        }
    }
}
