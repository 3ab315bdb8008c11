//! A line of the journal, and whether it can be believed.

use std::sync::Arc;

use schedlab_model::{Plan, Problem, Status, Stop, check};
use serde::{Deserialize, Serialize};

use crate::hash::Hashes;
use crate::run::{Run, StoredLimits};

/// Everything that decides a run's outcome.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Key {
    /// A hash of the instance.
    pub content: String,
    pub replicate: u64,
    /// The algorithm with all its parameters.
    pub spec: String,
    /// Only for a seeded algorithm.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seed: Option<u64>,
    pub limits: StoredLimits,
    /// A hash of the binary, or an external program's revision and edition.
    pub build: String,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Line {
    pub instance: String,
    pub family: String,
    pub algorithm: String,
    #[serde(flatten)]
    pub run: Run,
    pub key: Key,
    /// Format 1 has it only in the manifest.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub machine: Option<Arc<str>>,
    /// Only in format 1: the other files that an external program's command names.
    #[serde(skip_serializing)]
    pub files: Option<Hashes>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub plan: Option<Plan>,
}

impl Line {
    /// Passes the schedule through the checker again, and refuses figures that no run can end with.
    pub fn verify(&self, problem: &Problem) -> Result<(), String> {
        let run = &self.run;
        let value = self.plan.as_ref().map(|plan| check(problem, &plan.schedule(problem)?)).transpose();
        if value.map_err(|violation| format!("its schedule is invalid: {violation}"))? != run.objective {
            return Err("its objective is not that of its schedule".to_owned());
        }
        let (is_solved, is_proven) = (run.objective.is_some(), run.lower_bound == run.objective);
        let status_fits = match run.status {
            Status::Optimal => is_solved && is_proven,
            Status::Feasible => is_solved && !is_proven,
            Status::Timeout => !is_solved && run.stopped_by.is_some(),
            Status::NotApplicable => !is_solved,
            _ => !is_solved && run.lower_bound.is_none(),
        };
        let flaws = [
            (!status_fits, "its status does not fit its figures"),
            (
                (run.status == Status::Infeasible) != problem.shortfall().is_some(),
                "its status does not fit the instance",
            ),
            (run.guarantee.is_some() && !is_solved, "it has a guarantee and no schedule"),
            (run.stopped_by == Some(Stop::Cancelled), "it was interrupted"),
            (run.seconds < 0.0, "its time is negative"),
        ];
        flaws.iter().find(|(is_there, _)| *is_there).map_or(Ok(()), |(_, flaw)| Err((*flaw).to_owned()))
    }
}
