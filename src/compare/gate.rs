//! What a comparison lets pass, and what it says.

use schedlab_model::Number;
use schedlab_tables::{Grid, Row};
use serde::Serialize;

use crate::finding::Finding;

/// What [`Lab::compare`](crate::Lab::compare) lets pass. By default, no run may be worse than in the baseline.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Gate {
    /// Whether any change fails, for the better too.
    pub is_exact: bool,
    /// Whether values and proofs count by class, and not run by run.
    pub is_by_class: bool,
    /// The share of the baseline's value that a new one may be worse by.
    pub tolerance: Number,
    /// The factor from which a slowdown fails.
    pub max_slowdown: Option<f64>,
}

/// A difference between the two results.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Remark {
    /// Whether it is a regression.
    pub fails: bool,
    /// The difference, in words.
    pub text: String,
    /// A shell command that repeats the run.
    pub replay: Option<String>,
    /// The algorithm that it is about.
    pub algorithm: String,
    /// The class.
    pub class: String,
    /// The instance, unless it is about the whole class.
    pub instance: Option<String>,
}

impl Remark {
    /// A remark on the algorithm and the class of a row.
    pub(super) fn on_class(row: &Row, fails: bool, text: String, replay: Option<String>) -> Self {
        let (algorithm, class) = (row.algorithm.to_string(), row.instance.class.label.clone());
        Self { fails, text, replay, algorithm, class, instance: None }
    }
}

/// The runs of an algorithm, counted by how they stand against the baseline.
#[derive(Serialize)]
pub(super) struct Tally {
    pub algorithm: String,
    pub paired: usize,
    pub better: usize,
    pub same: usize,
    pub worse: usize,
    pub missing: usize,
    pub failed: usize,
    pub added: usize,
    pub cut_by_clock: usize,
    pub cut_by_work: usize,
    pub cut_by_memory: usize,
    pub seconds_before: Option<f64>,
    pub seconds_now: Option<f64>,
}

/// How a new result stands against a baseline.
#[non_exhaustive]
pub struct Comparison {
    /// A line for each algorithm, with how many of its runs are better, the same and worse.
    pub overview: Grid,
    /// The regressions, and the other differences that are worth a look.
    pub remarks: Vec<Remark>,
    /// Why the gate is not passed. Empty if it is.
    pub findings: Vec<Finding>,
    pub(super) tallies: Vec<Tally>,
}
