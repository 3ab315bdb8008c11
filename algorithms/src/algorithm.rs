//! What an algorithm is, and what a run returns.

use std::collections::BTreeMap;

use schedlab_model::{Factor, Number, Problem, Schedule};
use serde::{Deserialize, Serialize};

use crate::{Context, Stop};

/// A scheduling algorithm. Neither method is called on a problem with a shortfall.
pub trait Algorithm: Send + Sync {
    /// Whether it can run on this problem, and if not, why. A [`Scope`](crate::Scope) can answer this.
    fn applies(&self, problem: &Problem) -> Result<(), NotApplicable>;

    /// Runs it on a problem to which it applies. Anything slower than a sort should call
    /// [`Context::spend`] as it goes, and return its best schedule when that fails.
    fn run(&self, problem: &Problem, context: &mut Context) -> Outcome;

    /// For an algorithm whose code is not in the binary, what identifies that code now. Its stored
    /// runs then hold until this changes, and not until the binary does.
    fn revision(&self) -> Option<String> {
        None
    }
}

/// Why an algorithm cannot run on a problem.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("needs {0}")]
pub struct NotApplicable(String);

impl NotApplicable {
    /// Fails unless `condition` holds. `need` completes "needs ...".
    pub fn unless(condition: bool, need: &str) -> Result<(), Self> {
        if condition { Ok(()) } else { Err(Self(need.to_owned())) }
    }
}

/// A factor that a theorem proves for one run. For Lmax it refers to L' = Lmax + max d + u_q.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Guarantee {
    /// The objective is at most this times the optimum.
    pub factor: Factor,
    /// The theorem.
    pub source: String,
}

impl Guarantee {
    /// `factor`, by the theorem `source`.
    pub fn new(factor: impl Into<Factor>, source: &str) -> Self {
        Self { factor: factor.into(), source: source.to_owned() }
    }

    /// The least factor among the cases whose condition holds.
    pub(crate) fn best<const N: usize>(cases: [(bool, Factor, &str); N]) -> Option<Self> {
        let applicable = cases.into_iter().filter(|(holds, ..)| *holds);
        applicable
            .min_by(|left, right| left.1.cmp(&right.1))
            .map(|(_, factor, source)| Self::new(factor, source))
    }
}

/// What a run returns. The default is a run that found nothing.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Outcome {
    /// Its best schedule, not yet checked.
    pub schedule: Option<Schedule>,
    /// A lower bound on the optimum. One that equals the schedule's value claims optimality.
    pub lower_bound: Option<Number>,
    /// The limit that ended it, if any.
    pub stopped_by: Option<Stop>,
    /// The guarantee that it earned on this problem.
    pub guarantee: Option<Guarantee>,
    /// Named counts, such as search nodes.
    pub counters: BTreeMap<String, u64>,
    /// Named figures that are no counts, such as a last temperature. Tables show those that are finite.
    pub measurements: BTreeMap<String, f64>,
    /// Why it has no schedule, or what else the user should know.
    pub message: Option<String>,
    /// Whether it found only while running that it does not apply.
    pub is_declined: bool,
    /// Its time by its own clock, where that leaves out the start of a process.
    pub seconds: Option<f64>,
}

impl Outcome {
    /// A run that ended by itself with this schedule.
    pub fn new(schedule: Schedule) -> Self {
        Self { schedule: Some(schedule), ..Self::default() }
    }

    /// A run that went wrong.
    pub fn failed(cause: impl ToString) -> Self {
        Self { message: Some(cause.to_string()), ..Self::default() }
    }

    /// Says that a limit ended the run.
    pub fn stopped(self, stop: Stop) -> Self {
        Self { stopped_by: Some(stop), ..self }
    }

    /// Sets the guarantee.
    pub fn with_guarantee(self, guarantee: Option<Guarantee>) -> Self {
        Self { guarantee, ..self }
    }
}
