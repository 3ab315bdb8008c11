//! Grouping runs into the lines of the summaries.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;
use std::sync::Arc;

use polars::prelude::{DataFrame, PolarsResult};
use schedlab_model::Factor;

use crate::statistics::{STATISTICS, Sample};
use crate::{Interval, Row, TableError, runs};

/// The tables of one sweep.
pub struct Tables<'a> {
    pub(crate) runs: DataFrame,
    /// A line for each class and algorithm.
    pub(crate) summary: Vec<Line<'a>>,
    /// A line for each block and algorithm, over the instances that all its algorithms solved.
    pub(crate) comparison: Vec<Line<'a>>,
}

/// The statistics of one group of runs.
pub(crate) struct Line<'a> {
    /// The first run, which stands for what the group shares.
    pub first: &'a Row,
    /// The weakest guarantee among the runs.
    pub guarantee: Option<&'a Factor>,
    /// The instances of the group, and those of the class or block that it is taken from.
    pub instances: (usize, usize),
    values: Vec<Option<f64>>,
}

impl Line<'_> {
    pub fn value(&self, name: &str) -> Option<f64> {
        let index = STATISTICS.iter().position(|(known, _)| *known == name);
        self.values[index.expect("the layout names only known statistics")]
    }

    pub fn count(&self, name: &str) -> usize {
        self.value(name).unwrap_or(0.0) as usize
    }

    pub fn interval(&self, name: &str) -> Option<Interval> {
        Some(Interval::new(self.value(&format!("{name}_low"))?, self.value(&format!("{name}_high"))))
    }
}

impl<'a> Tables<'a> {
    /// Computes the tables. They keep the order of the rows.
    pub fn new(rows: &'a [Row]) -> Result<Self, TableError> {
        let (mut summary, mut comparison) = (Vec::new(), Vec::new());
        // Ratios of different objectives are never averaged together.
        for block in group_by(rows, |row| (row.instance.class.block, row.instance.measure())) {
            for class in group_by(block.iter().copied(), |row| &row.instance.class.label) {
                summary.extend(lines(&class, |_| true));
            }
            comparison.extend(lines(&block, |sample| sample.is_common && sample.row.is_solved()));
        }
        let runs = runs::frame(rows).map_err(|error| TableError::Compute(error.to_string()))?;
        Ok(Self { runs, summary, comparison })
    }
}

/// The items with the same key, group by group in order of first appearance.
pub fn group_by<T: Copy, K: Hash + Eq>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(T) -> K,
) -> Vec<Vec<T>> {
    let (mut positions, mut groups) = (HashMap::new(), Vec::<Vec<T>>::new());
    for item in items {
        let position = *positions.entry(key(item)).or_insert(groups.len());
        if position == groups.len() {
            groups.push(Vec::new());
        }
        groups[position].push(item);
    }
    groups
}

fn same_instance(left: &Row, right: &Row) -> bool {
    Arc::ptr_eq(&left.instance, &right.instance)
}

/// A line for each algorithm, over the runs that `keep` accepts.
fn lines<'a>(rows: &[&'a Row], keep: fn(&Sample) -> bool) -> Vec<Line<'a>> {
    // An algorithm that solved nothing here would leave nothing to compare.
    let solvers: HashSet<&str> =
        rows.iter().filter(|row| row.is_solved()).map(|row| &*row.algorithm).collect();
    let (mut samples, mut instances) = (Vec::with_capacity(rows.len()), 0);
    for runs in rows.chunk_by(|left, right| same_instance(left, right)) {
        let compared = runs.chunk_by(|left, right| left.algorithm == right.algorithm);
        let is_common =
            compared.filter(|repeats| repeats.iter().all(|row| row.is_solved())).count() == solvers.len();
        samples.extend(runs.iter().map(|&row| Sample { row, is_common }).filter(keep));
        instances += 1;
    }
    let groups = group_by(samples, |sample| &sample.row.algorithm);
    let columns: Vec<_> = STATISTICS.iter().map(|(_, statistic)| statistic.compute(&groups)).collect();
    let line = |(index, group): (usize, &Vec<Sample<'a>>)| Line {
        first: group[0].row,
        guarantee: group.iter().filter_map(|sample| sample.row.guarantee.as_ref()).max(),
        instances: (group.chunk_by(|left, right| same_instance(left.row, right.row)).count(), instances),
        values: columns.iter().map(|column| column[index]).collect(),
    };
    groups.iter().enumerate().map(line).collect()
}

/// `summary.csv` if `by_class`, and otherwise `comparison.csv`.
pub(crate) fn frame(lines: &[Line], by_class: bool) -> PolarsResult<DataFrame> {
    let classes: Vec<_> = lines.iter().map(|line| &*line.first.instance.class).collect();
    let mut columns = vec![
        runs::names("family", classes.iter().map(|class| Some(&*class.family))),
        match by_class {
            true => runs::names("class", classes.iter().map(|class| Some(&*class.label))),
            false => runs::names("block", classes.iter().map(|class| Some(&*class.block_title))),
        },
        runs::names("algorithm", lines.iter().map(|line| Some(&*line.first.algorithm))),
        runs::names("measure", lines.iter().map(|line| Some(line.first.instance.measure()))),
        runs::counts("instances", lines.iter().map(|line| line.instances.0 as u64)),
        runs::text("guarantee", lines.iter().map(|line| line.guarantee)),
    ];
    for (index, (name, statistic)) in STATISTICS.iter().enumerate() {
        columns.push(statistic.column(name, lines.iter().map(|line| line.values[index])));
    }
    if by_class {
        columns.extend(runs::parameter_columns(&classes));
    }
    DataFrame::new_infer_height(columns)
}
