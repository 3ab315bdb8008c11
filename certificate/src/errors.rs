//! Why a certificate is refused.
#![expect(missing_docs, reason = "each message says what its variant and fields are")]

use schedlab_model::{Feature, Objective};

/// Why a text is not a certificate, whatever the instance.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Malformed {
    #[error("it is too large: the limit is {0} {1}")]
    TooLarge(usize, &'static str),
    #[error("it is cut off: {0}")]
    CutOff(String),
    #[error("{0}")]
    Syntax(String),
    #[error("step {0}: it is too deep: the limit is {limit} open cases", limit = crate::MAX_DEPTH)]
    TooDeep(usize),
    #[error("step {0}: no case is left for it")]
    SpareStep(usize),
}

/// Why no certificate can speak of a problem.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Uncovered {
    #[error("certificates need the objective lmax or cmax, not {0}")]
    Objective(Objective),
    #[error("certificates need {}", .0.absence())]
    Feature(Feature),
    #[error("certificates need the instance and the bound to fit 64-bit integers in a common unit")]
    Range,
}

/// Why a certificate does not prove its bound for a problem. Steps are numbered from 0.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    #[error(transparent)]
    Uncovered(#[from] Uncovered),
    #[error("step {index}: {flaw}")]
    Step { index: usize, flaw: Flaw },
}

/// What is wrong with one step.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Flaw {
    #[error("there is no job {0}")]
    UnknownJob(usize),
    #[error("there is no resource {0}")]
    UnknownResource(usize),
    #[error("it has {weights} weights, but the instance has {resources} resources")]
    WeightCount { weights: usize, resources: usize },
    #[error("it orders job {0} against itself")]
    SameJob(usize),
    #[error("job {job} can still start from {earliest} to {latest}")]
    NotEmpty { job: usize, earliest: i128, latest: i128 },
    #[error("the jobs need at least {need}, which does not exceed the capacity of {capacity}")]
    NotExceeded { need: i128, capacity: i128 },
    #[error("the knapsack has a solution")]
    Solvable,
    /// The check has ended at a limit, and so has found no mistake.
    #[error("it is too large: the limit is {0} {1}")]
    TooLarge(usize, &'static str),
}
