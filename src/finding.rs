//! What the checks find wrong with an algorithm, a family, a claim or a result.

use std::fmt;

/// Something that the checks have found wrong. It is shown as one sentence.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// What kind of thing is wrong.
    pub kind: FindingKind,
    /// The instance that it concerns, as the tables name it.
    pub instance: Option<String>,
    /// The algorithm that it concerns.
    pub algorithm: Option<String>,
    /// What is wrong, in words.
    pub text: String,
}

/// The kinds of [`Finding`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FindingKind {
    /// The checker refuses a schedule.
    InvalidSchedule,
    /// A run has crashed, or has ended without a schedule and without a reason.
    FailedRun,
    /// A checked schedule is better than a lower bound.
    FalseBound,
    /// A ratio is above the guarantee that its run reports.
    ViolatedGuarantee,
    /// The schedule, the optimum or the answer that a family gives for its instance is wrong.
    WrongFamily,
    /// A user's generator has failed, or has printed no valid instance.
    FailedGenerator,
    /// A claim that should hold has a counterexample.
    RefutedClaim,
    /// A claim could not be checked, or lacks the counterexample that it should have.
    UnconfirmedClaim,
    /// A result is worse than in the baseline.
    Regression,
    /// Runs of a sweep are missing.
    Unfinished,
}

impl Finding {
    pub(crate) fn new(kind: FindingKind, text: impl Into<String>) -> Self {
        Self { kind, instance: None, algorithm: None, text: text.into() }
    }

    pub(crate) fn of_algorithm(self, label: &str) -> Self {
        Self { algorithm: Some(label.to_owned()), ..self }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.instance {
            Some(instance) => write!(f, "{instance}: {}", self.text),
            None => f.write_str(&self.text),
        }
    }
}
