//! From what an algorithm returns to a checked run.

use std::collections::BTreeMap;

use schedlab_algorithms::{Guarantee, Outcome, Stop};
use schedlab_model::{Number, Problem, Schedule, Status, Violation, check};
use serde::{Deserialize, Serialize};

/// The raw outcome of a run, which does not depend on any other run.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Run {
    pub status: Status,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub objective: Option<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lower_bound: Option<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub guarantee: Option<Guarantee>,
    pub seconds: f64,
    pub work: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stopped_by: Option<Stop>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub counters: BTreeMap<String, u64>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub measurements: BTreeMap<String, f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
}

impl Run {
    pub fn empty(status: Status, message: impl ToString) -> Self {
        Self {
            status,
            objective: None,
            lower_bound: None,
            guarantee: None,
            seconds: 0.0,
            work: 0,
            stopped_by: None,
            counters: BTreeMap::new(),
            measurements: BTreeMap::new(),
            message: Some(message.to_string()),
        }
    }

    /// The run of an outcome, with its schedule if the checker accepts that.
    pub fn checked(
        problem: &Problem,
        mut outcome: Outcome,
        seconds: f64,
        work: u64,
    ) -> (Self, Option<Schedule>) {
        // The journal has no way to write the others.
        outcome.measurements.retain(|_, value| value.is_finite());
        let (status, objective, message) =
            match (outcome.schedule.as_ref().map(|s| check(problem, s)), outcome.stopped_by) {
                (Some(Ok(value)), _) if outcome.lower_bound.as_ref() == Some(&value) => {
                    (Status::Optimal, Some(value), None)
                }
                (Some(Ok(value)), _) => (Status::Feasible, Some(value), None),
                (Some(Err(violation)), _) => (Status::Invalid, None, Some(explain(problem, &violation))),
                (None, _) if outcome.is_declined => {
                    (Status::NotApplicable, None, Some("it declined".to_owned()))
                }
                (None, Some(stop)) => {
                    (Status::Timeout, None, Some(format!("no schedule within the {} limit", stop.name())))
                }
                (None, None) => (Status::Failed, None, Some("it returned no schedule".to_owned())),
            };
        let schedule = outcome.schedule.filter(|_| objective.is_some());
        let run = Self {
            status,
            lower_bound: outcome.lower_bound.filter(|_| !status.is_fault()),
            guarantee: outcome.guarantee.filter(|_| objective.is_some()),
            objective,
            seconds,
            work,
            stopped_by: outcome.stopped_by,
            counters: outcome.counters,
            measurements: outcome.measurements,
            message: if status == Status::Invalid { message } else { outcome.message.or(message) },
        };
        (run, schedule)
    }
}

/// A violation in words, with a hint if a start is too early by no more than a solver's tolerance.
pub fn explain(problem: &Problem, violation: &Violation) -> String {
    let times = match violation {
        Violation::BeforeRelease { start, release: due, .. }
        | Violation::Overlap { start, until: due, .. } => Some((start, due)),
        Violation::OutOfStock { start, .. } => {
            let later =
                problem.instance().supplies.iter().map(|supply| &supply.time).filter(|time| *time > start);
            later.min().map(|due| (start, due))
        }
        _ => None,
    };
    let is_near = |(start, due): (&Number, &Number)| {
        let gap = due - start;
        gap.to_f64() < 1e-4 || gap < Number::ONE && (&gap / due).to_f64() < 1e-6
    };
    let hint =
        "; that looks like rounding, and the checker is exact: round the starts, or answer with an `order`";
    format!("{violation}{}", if times.is_some_and(is_near) { hint } else { "" })
}
