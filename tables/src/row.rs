//! The input of the tables: one row for each judged run.

use std::collections::BTreeMap;
use std::sync::Arc;

use schedlab_model::{Arguments, Factor, Number, Objective, Status, Stop, Verdict};

use crate::inference;

/// A set of instances that is summarised together.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ClassInfo {
    /// Its full name: `thesis:jobs=30,supplies=3`.
    pub label: String,
    /// The family's name, or `file`.
    pub family: String,
    /// The value of every parameter of the family.
    pub parameters: Vec<(String, String)>,
    /// The position of the config's block that it comes from. Each block gets its own table.
    pub block: usize,
    /// What the classes of the block share.
    pub block_title: String,
    /// The parameters in which they differ.
    pub swept: Vec<String>,
}

impl ClassInfo {
    /// A class without parameters, in the first block.
    pub fn new(family: &str) -> Self {
        let name = || family.to_owned();
        Self {
            label: name(),
            family: name(),
            parameters: vec![],
            block: 0,
            block_title: name(),
            swept: vec![],
        }
    }

    /// The value of a parameter.
    pub fn parameter(&self, key: &str) -> Option<&str> {
        self.parameters.iter().find(|(name, _)| name == key).map(|(_, value)| value.as_str())
    }
}

/// An instance, with what is known about its optimum. Its rows share one `Arc` and stand together.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct InstanceInfo {
    /// Its class.
    pub class: Arc<ClassInfo>,
    /// Its name.
    pub label: String,
    /// Its number within the class.
    pub replicate: u64,
    /// What it minimises.
    pub objective: Objective,
    /// Its number of jobs.
    pub jobs: usize,
    /// The same for instances that differ only in names. They count once in a test.
    pub fingerprint: Option<u64>,
    /// What its ratios add to an objective value.
    pub shift: Number,
    /// The value of the best checked schedule.
    pub best_known: Option<Number>,
    /// The best proven lower bound.
    pub best_bound: Option<Number>,
    /// The threshold of its hardness reduction.
    pub threshold: Option<Number>,
    /// Whether the optimum was planted to be within the threshold.
    pub answer: Option<bool>,
    /// If it comes from a knapsack, what the makespan and the knapsack value add up to.
    pub knapsack_offset: Option<Number>,
}

impl InstanceInfo {
    /// An instance about which nothing is known.
    pub fn new(class: &Arc<ClassInfo>, label: &str, objective: Objective) -> Self {
        Self {
            class: Arc::clone(class),
            label: label.to_owned(),
            replicate: 0,
            objective,
            jobs: 0,
            fingerprint: None,
            shift: Number::ZERO,
            best_known: None,
            best_bound: None,
            threshold: None,
            answer: None,
            knapsack_offset: None,
        }
    }

    /// The optimum, if it is proven.
    pub fn optimum(&self) -> Option<&Number> {
        self.best_known.as_ref().filter(|_| self.best_known == self.best_bound)
    }

    /// Whether the optimum is within the threshold, if the best schedule or bound settles that.
    pub fn decision(&self) -> Option<bool> {
        let threshold = self.threshold.as_ref()?;
        if self.best_known.as_ref().is_some_and(|best| best <= threshold) {
            return Some(true);
        }
        self.best_bound.as_ref().is_some_and(|bound| bound > threshold).then_some(false)
    }

    /// The profit of the packing that goes with a makespan, if the instance comes from a knapsack.
    pub fn knapsack_value(&self, makespan: &Number) -> Option<Number> {
        Some((self.knapsack_offset.as_ref()? - makespan).max(Number::ZERO))
    }

    /// The quantity that ratios refer to: the objective, or L' for Lmax.
    pub fn measure(&self) -> &'static str {
        measure(self.objective)
    }
}

pub fn measure(objective: Objective) -> &'static str {
    if objective.is_shifted() { "L'" } else { objective.name() }
}

/// A figure that is only known to lie between two ends, since the optimum may be unknown.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Interval {
    /// The figure against the best schedule known.
    pub low: f64,
    /// The figure against the best bound known, if there is one.
    pub high: Option<f64>,
}

impl Interval {
    /// The interval with these ends.
    pub fn new(low: f64, high: Option<f64>) -> Self {
        Self { low, high }
    }

    /// The mean of each end. It has an upper one if all of them have.
    pub fn mean(all: impl Iterator<Item = Self> + Clone) -> Option<Self> {
        let mut some = all.clone();
        if let (only, None) = (some.next(), some.next()) {
            return only;
        }
        let highs: Option<Vec<_>> = all.clone().map(|interval| interval.high).collect();
        let low = inference::mean(&Vec::from_iter(all.map(|interval| interval.low)))?;
        Some(Self { low, high: highs.and_then(|highs| inference::mean(&highs)) })
    }
}

/// One run, judged against its instance's reference.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// The instance.
    pub instance: Arc<InstanceInfo>,
    /// The algorithm's spec.
    pub algorithm: Arc<str>,
    /// That with all its parameters, the defaults too, if it is known.
    pub spec: Option<Arc<str>>,
    /// Which of a seeded algorithm's repeats this is.
    pub repeat: u64,
    /// The seed that a seeded algorithm got.
    pub seed: Option<u64>,
    /// How it ended.
    pub status: Status,
    /// The checked value of its schedule.
    pub objective: Option<Number>,
    /// The lower bound that it reported.
    pub lower_bound: Option<Number>,
    /// Its value over the optimum; for Lmax, in terms of L'.
    pub ratio: Option<Interval>,
    /// For an objective with due dates, its value minus the optimum.
    pub difference: Option<Interval>,
    /// For Lmax with an optimum known to be positive, the unshifted ratio.
    pub plain_ratio: Option<Interval>,
    /// The factor that a theorem proves for it.
    pub guarantee: Option<Factor>,
    /// Whether it kept that factor.
    pub verdict: Option<Verdict>,
    /// The time that the algorithm alone took.
    pub seconds: f64,
    /// The work units that it counted.
    pub work: u64,
    /// Its named counts, such as search nodes.
    pub counters: BTreeMap<String, u64>,
    /// Its named figures that are no counts.
    pub measurements: BTreeMap<String, f64>,
    /// The limit that ended it.
    pub stopped_by: Option<Stop>,
    /// Why it does not apply, failed or was refused.
    pub message: Option<String>,
}

impl Row {
    /// A row without figures.
    pub fn new(instance: &Arc<InstanceInfo>, algorithm: impl Into<Arc<str>>, status: Status) -> Self {
        Self {
            instance: Arc::clone(instance),
            algorithm: algorithm.into(),
            spec: None,
            repeat: 0,
            seed: None,
            status,
            objective: None,
            lower_bound: None,
            ratio: None,
            difference: None,
            plain_ratio: None,
            guarantee: None,
            verdict: None,
            seconds: 0.0,
            work: 0,
            counters: BTreeMap::new(),
            measurements: BTreeMap::new(),
            stopped_by: None,
            message: None,
        }
    }

    /// Every parameter of its algorithm. A value that was given stands as in the algorithm's label.
    pub fn parameters(&self) -> impl Iterator<Item = (&str, &str)> {
        Arguments::pairs_of(self.spec.as_ref().unwrap_or(&self.algorithm)).map(|(key, value)| {
            Arguments::pairs_of(&self.algorithm).find(|(given, _)| *given == key).unwrap_or((key, value))
        })
    }

    /// Whether it has a checked schedule.
    pub fn is_solved(&self) -> bool {
        matches!(self.status, Status::Optimal | Status::Feasible)
    }
}
