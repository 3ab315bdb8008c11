//! Schedules.

use serde::Serialize;

use crate::Number;

/// Where and when one job runs.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Placement {
    /// The job, counted from 0 in input order.
    pub job: usize,
    /// The machine, counted from 0.
    pub machine: usize,
    /// The start time.
    pub start: Number,
}

impl Placement {
    /// `job` starts on `machine` at `start`.
    pub fn new(job: usize, machine: usize, start: impl Into<Number>) -> Self {
        Self { job, machine, start: start.into() }
    }
}

/// A claimed schedule, in any order. Only [`check`](crate::check) says whether it is feasible.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
#[serde(transparent)]
pub struct Schedule {
    placements: Vec<Placement>,
}

impl Schedule {
    /// The placements, in the order given.
    pub fn placements(&self) -> &[Placement] {
        &self.placements
    }

    /// The jobs, in the order given.
    pub fn order(&self) -> Vec<usize> {
        self.placements.iter().map(|placement| placement.job).collect()
    }
}

impl FromIterator<Placement> for Schedule {
    fn from_iter<I: IntoIterator<Item = Placement>>(placements: I) -> Self {
        Self { placements: placements.into_iter().collect() }
    }
}
