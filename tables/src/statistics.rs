//! What is computed over a group of runs.

use polars::prelude::*;
use schedlab_model::{Status, Stop, Verdict};

use crate::groups::{Aggregate, Groups};
use crate::{Interval, Row, runs};

/// A run, as one of those that are summarised together.
#[derive(Clone, Copy)]
pub struct Sample<'a> {
    pub row: &'a Row,
    /// For the first repeat, all repeats of its algorithm on its instance, and none for the others. So an instance has
    /// one figure in each average and maximum.
    pub repeats: &'a [Row],
    /// The position of the class or block that it is summarised in.
    pub scope: usize,
    /// Whether every algorithm that it is compared with solved its instance.
    pub is_common: bool,
}

/// A column of a summary.
#[derive(Clone, Copy)]
pub enum Statistic {
    Count(fn(&Sample) -> bool),
    Mean(fn(&Sample) -> Option<f64>),
    Median(fn(&Sample) -> Option<f64>),
    Max(fn(&Sample) -> Option<f64>),
}

use Statistic::{Count, Max, Mean, Median};

fn low(interval: Option<Interval>) -> Option<f64> {
    interval.map(|interval| interval.low)
}

/// A run without a bound leaves the upper end of an average open, so it counts as infinite.
fn high(interval: Option<Interval>) -> Option<f64> {
    interval.map(|interval| interval.high.unwrap_or(f64::INFINITY))
}

impl Sample<'_> {
    fn mean(&self, figure: fn(&Row) -> Option<Interval>) -> Option<Interval> {
        Interval::mean(self.repeats.iter().filter_map(figure))
    }

    /// The ratio, unless it is known to be x/0.
    fn finite(&self) -> Option<Interval> {
        self.mean(|row| row.ratio).filter(|ratio| ratio.low.is_finite())
    }

    fn common(&self) -> Option<Interval> {
        self.finite().filter(|_| self.is_common)
    }

    fn seconds(&self) -> Option<f64> {
        low(self.mean(|row| {
            let has_started = !matches!(row.status, Status::NotApplicable | Status::Infeasible);
            has_started.then_some(Interval::new(row.seconds, None))
        }))
    }

    fn reaches(&self, target: Option<&schedlab_model::Number>) -> bool {
        self.row.objective.as_ref().zip(target).is_some_and(|(value, target)| value <= target)
    }
}

/// The columns of `summary.csv` and `comparison.csv`.
pub const STATISTICS: &[(&str, Statistic)] = &[
    ("runs", Count(|_| true)),
    ("solved", Count(|sample| sample.row.is_solved())),
    ("proven", Count(|sample| sample.row.instance.optimum().is_some())),
    ("at_optimum", Count(|sample| sample.reaches(sample.row.instance.optimum()))),
    ("mean_ratio_low", Mean(|sample| low(sample.finite()))),
    ("mean_ratio_high", Mean(|sample| high(sample.finite()))),
    ("median_ratio_low", Median(|sample| low(sample.finite()))),
    ("median_ratio_high", Median(|sample| high(sample.finite()))),
    ("max_ratio_low", Max(|sample| low(sample.mean(|row| row.ratio)))),
    ("max_ratio_high", Max(|sample| high(sample.mean(|row| row.ratio)))),
    ("infinite", Count(|sample| sample.row.ratio.is_some_and(|ratio| ratio.low.is_infinite()))),
    ("common", Count(|sample| sample.is_common && sample.row.is_solved())),
    ("common_mean_ratio_low", Mean(|sample| low(sample.common()))),
    ("common_mean_ratio_high", Mean(|sample| high(sample.common()))),
    ("mean_difference_low", Mean(|sample| low(sample.mean(|row| row.difference)))),
    ("mean_difference_high", Mean(|sample| high(sample.mean(|row| row.difference)))),
    ("plain_runs", Count(|sample| sample.row.plain_ratio.is_some())),
    ("mean_plain_ratio_low", Mean(|sample| low(sample.mean(|row| row.plain_ratio)))),
    ("mean_plain_ratio_high", Mean(|sample| high(sample.mean(|row| row.plain_ratio)))),
    ("guaranteed", Count(|sample| sample.row.guarantee.is_some())),
    ("holds", Count(|sample| sample.row.verdict == Some(Verdict::Holds))),
    ("open", Count(|sample| sample.row.verdict == Some(Verdict::Open))),
    ("violated", Count(|sample| sample.row.verdict == Some(Verdict::Violated))),
    ("decided_yes", Count(|sample| sample.row.instance.decision() == Some(true))),
    ("decided_no", Count(|sample| sample.row.instance.decision() == Some(false))),
    ("within_threshold", Count(|sample| sample.reaches(sample.row.instance.threshold.as_ref()))),
    ("not_applicable", Count(|sample| sample.row.status == Status::NotApplicable)),
    ("infeasible", Count(|sample| sample.row.status == Status::Infeasible)),
    ("timeouts", Count(|sample| sample.row.status == Status::Timeout)),
    ("invalid", Count(|sample| sample.row.status == Status::Invalid)),
    ("failed", Count(|sample| sample.row.status == Status::Failed)),
    ("cut_by_clock", Count(|sample| sample.row.stopped_by == Some(Stop::Time))),
    ("median_seconds", Median(|sample| sample.seconds())),
    ("max_seconds", Max(|sample| sample.seconds())),
    ("cut_by_work", Count(|sample| sample.row.stopped_by == Some(Stop::Work))),
    ("cut_by_memory", Count(|sample| sample.row.stopped_by == Some(Stop::Memory))),
];

impl Statistic {
    /// Its value on each group of the samples; `None` where no run has a figure.
    pub fn compute(self, samples: &[Sample], groups: &Groups) -> PolarsResult<Vec<Option<f64>>> {
        let figures = |figure| runs::floats("figure", samples.iter().map(figure));
        let (column, aggregate) = match self {
            Count(test) => (runs::counts("count", samples.iter().map(|s| test(s).into())), Aggregate::Sum),
            Mean(figure) => (figures(figure), Aggregate::Mean),
            Median(figure) => (figures(figure), Aggregate::Median),
            Max(figure) => (figures(figure), Aggregate::Max),
        };
        groups.aggregate(column, aggregate)
    }

    pub fn column(self, name: &str, values: impl Iterator<Item = Option<f64>>) -> Column {
        match self {
            Count(_) => runs::counts(name, values.map(|count| count.unwrap_or(0.0) as u64)),
            _ => runs::floats(name, values),
        }
    }
}
