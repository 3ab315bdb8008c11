//! What the checks find wrong with an algorithm, a family, a claim or a result.

use std::fmt;

use serde::Serialize;

/// Something that the checks have found wrong. It is shown as one sentence.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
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
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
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
    /// A result folder's copy of an instance is missing, or is not the one that the runs were made on.
    ChangedInstance,
    /// A line of a journal is unreadable, or its schedule does not give its figures.
    DamagedJournal,
    /// A table, a plot or a report is missing, or is not what the runs give.
    ChangedTable,
    /// Another release wrote a table, a plot or a report, and it is not what this one derives from the runs.
    OutdatedTable,
    /// A manifest, a journal or a program's file is missing, or differs from its recorded hash.
    ChangedFile,
    /// A certificate is missing, or does not prove the optimum of its instance.
    InvalidCertificate,
    /// A user's generator has failed, or has printed no valid instance.
    FailedGenerator,
    /// A claim that should hold has a counterexample.
    RefutedClaim,
    /// A claim could not be checked, or lacks the counterexample that it should have.
    UnconfirmedClaim,
    /// A result is worse than in the baseline.
    Regression,
    /// Runs of a sweep are missing, or a hunt has skipped instances.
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
