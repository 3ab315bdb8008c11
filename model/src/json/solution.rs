//! Reading somebody else's schedule.

use serde::Deserialize;

use super::keys::{List, Object};
use super::numbers::{Exact, Whole};
use super::{JsonError, parse};
use crate::checker::check_jobs;
use crate::import::without_mark;
use crate::{MAX_JOBS, Placement, Problem, Schedule, Violation};

type Lenient<T> = Object<T, false>;
type Placements = List<Lenient<PlacementFields>, MAX_JOBS>;

/// A schedule as a file or a program gives it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solution {
    /// A machine and a start for each job.
    Schedule(Schedule),
    /// An order to be list-scheduled.
    Order(Vec<usize>),
}

/// Other keys are ignored, so that a line of `solve --json` can be read back.
#[derive(Deserialize)]
struct SolutionFields {
    schedule: Option<Placements>,
    order: Option<List<Whole, MAX_JOBS>>,
}

#[derive(Deserialize)]
struct PlacementFields {
    job: Whole,
    machine: Option<Whole>,
    start: Exact,
}

fn placements(list: Placements) -> Solution {
    let placement = |Object(fields): Lenient<PlacementFields>| {
        Placement::new(fields.job.0, fields.machine.map_or(0, |machine| machine.0), fields.start.0)
    };
    Solution::Schedule(list.0.into_iter().map(placement).collect())
}

impl Solution {
    /// Reads `{"schedule": [...]}`, `{"order": [...]}` or a bare list of placements. With both
    /// keys the schedule counts.
    pub fn from_json(text: &str) -> Result<Self, JsonError> {
        if without_mark(text).trim_start().starts_with('[') {
            return parse(text).map(placements);
        }
        let Object(fields): Lenient<SolutionFields> = parse(text)?;
        match (fields.schedule, fields.order) {
            (Some(schedule), _) => Ok(placements(schedule)),
            (None, Some(order)) => Ok(Self::Order(order.0.into_iter().map(|job| job.0).collect())),
            (None, None) => Err(JsonError("there is neither a `schedule` nor an `order`".into())),
        }
    }

    /// The schedule that this stands for, still to be checked.
    pub fn into_schedule(self, problem: &Problem) -> Result<Schedule, Violation> {
        match self {
            Self::Schedule(schedule) => Ok(schedule),
            Self::Order(order) => {
                check_jobs(problem, order.iter().copied())?;
                Ok(problem.list_schedule(&order))
            }
        }
    }
}
