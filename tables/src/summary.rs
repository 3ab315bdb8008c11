//! Grouping runs into the lines of the summaries.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;
use std::sync::{Arc, OnceLock};

use polars::prelude::{DataFrame, PolarsResult};
use schedlab_model::Factor;

use crate::groups::Groups;
use crate::pairs::{self, Pair};
use crate::statistics::{STATISTICS, Sample};
use crate::{Interval, Row, TableError, runs};

/// The tables of one sweep.
pub struct Tables<'a> {
    pub(crate) rows: &'a [Row],
    pub(crate) runs: DataFrame,
    /// A line for each class and algorithm.
    pub(crate) summary: Vec<Summary<'a>>,
    /// A line for each block and algorithm, over the instances that all its algorithms solved.
    pub(crate) comparison: Vec<Summary<'a>>,
    blocks: Vec<Scope<'a>>,
    pairs: OnceLock<Vec<Pair<'a>>>,
}

/// The statistics of one algorithm's runs on a class or a block: a line of `summary.csv` or `comparison.csv`.
pub struct Summary<'a> {
    /// The first run, which stands for the algorithm and the class.
    pub first: &'a Row,
    /// The weakest guarantee among the runs.
    pub guarantee: Option<&'a Factor>,
    /// The instances of the group, and those of the class or block that it is taken from.
    pub instances: (usize, usize),
    values: Vec<Option<f64>>,
}

impl Summary<'_> {
    /// The figure in a column such as `max_seconds`, if any run has one. Panics if there is no such column.
    pub fn value(&self, name: &str) -> Option<f64> {
        let index = STATISTICS.iter().position(|(known, _)| *known == name);
        self.values[index.unwrap_or_else(|| panic!("a summary has no column `{name}`"))]
    }

    /// As [`Self::value`], for a count such as `solved`.
    pub fn count(&self, name: &str) -> usize {
        self.value(name).unwrap_or(0.0) as usize
    }

    /// As [`Self::value`], for the two columns `NAME_low` and `NAME_high`, such as those of `mean_ratio`.
    pub fn interval(&self, name: &str) -> Option<Interval> {
        Some(Interval::new(self.value(&format!("{name}_low"))?, self.value(&format!("{name}_high"))))
    }
}

impl<'a> Tables<'a> {
    /// Computes the tables. They keep the order of the rows.
    pub fn new(rows: &'a [Row]) -> Result<Self, TableError> {
        Ok(Self::compute(rows)?)
    }

    /// A summary for each class and algorithm.
    pub fn summaries(&self) -> &[Summary<'a>] {
        &self.summary
    }

    /// A summary for each block and algorithm, over the instances that all its algorithms solved.
    pub fn comparisons(&self) -> &[Summary<'a>] {
        &self.comparison
    }

    /// Each two algorithms of each block: the lines of `pairs.csv`.
    pub fn pairs(&self) -> &[Pair<'a>] {
        self.pairs.get_or_init(|| self.blocks.iter().flat_map(|block| pairs::of_block(block)).collect())
    }

    fn compute(rows: &'a [Row]) -> PolarsResult<Self> {
        let blocks = blocks(&rows.chunk_by(same_instance).collect::<Vec<_>>())?;
        let classes = blocks.iter().map(|block| classes(block)).collect::<PolarsResult<Vec<_>>>()?.concat();
        Ok(Self {
            summary: lines(&classes, |_| true)?,
            comparison: lines(&blocks, |sample| sample.is_common && sample.row.is_solved())?,
            runs: runs::frame(rows)?,
            rows,
            blocks,
            pairs: OnceLock::new(),
        })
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

/// A class or a block: the runs of each of its instances.
type Scope<'a> = Vec<&'a [Row]>;

/// Ratios of different objectives are never averaged together, so a block has one measure.
fn blocks<'a>(instances: &[&'a [Row]]) -> PolarsResult<Vec<Scope<'a>>> {
    let block = runs::counts("block", instances.iter().map(|rows| rows[0].instance.class.block as u64));
    let measure = runs::names("measure", instances.iter().map(|rows| Some(rows[0].instance.measure())));
    Ok(Groups::new(vec![block, measure])?.split(instances))
}

fn classes<'a>(block: &Scope<'a>) -> PolarsResult<Vec<Scope<'a>>> {
    let class = runs::names("class", block.iter().map(|rows| Some(&*rows[0].instance.class.label)));
    Ok(Groups::new(vec![class])?.split(block))
}

/// The runs of the scope with this position.
fn samples<'a>(position: usize, scope: &Scope<'a>) -> impl Iterator<Item = Sample<'a>> {
    // An algorithm that solved nothing here would leave nothing to compare.
    let solved = scope.iter().copied().flatten().filter(|row| row.is_solved());
    let solvers = solved.map(|row| &row.algorithm).collect::<HashSet<_>>().len();
    scope.iter().flat_map(move |rows| {
        let compared = rows.chunk_by(|left, right| left.algorithm == right.algorithm);
        let is_common =
            compared.clone().filter(|repeats| repeats.iter().all(Row::is_solved)).count() == solvers;
        compared.flat_map(move |all| {
            let shares = [all].into_iter().chain(std::iter::repeat(&all[..0]));
            all.iter().zip(shares).map(move |(row, repeats)| Sample {
                row,
                repeats,
                scope: position,
                is_common,
            })
        })
    })
}

/// A line for each scope and algorithm, over the runs that `keep` accepts.
fn lines<'a>(scopes: &[Scope<'a>], keep: fn(&Sample) -> bool) -> PolarsResult<Vec<Summary<'a>>> {
    let samples = scopes.iter().enumerate().flat_map(|(position, scope)| samples(position, scope));
    let samples: Vec<_> = samples.filter(keep).collect();
    let groups = Groups::new(vec![
        runs::counts("scope", samples.iter().map(|sample| sample.scope as u64)),
        runs::names("algorithm", samples.iter().map(|sample| Some(&*sample.row.algorithm))),
    ])?;
    let columns = STATISTICS.iter().map(|(_, statistic)| statistic.compute(&samples, &groups));
    let columns = columns.collect::<PolarsResult<Vec<_>>>()?;
    let line = |(index, group): (usize, &Vec<Sample<'a>>)| Summary {
        first: group[0].row,
        guarantee: group.iter().filter_map(|sample| sample.row.guarantee.as_ref()).max(),
        instances: (
            group.chunk_by(|left, right| same_instance(left.row, right.row)).count(),
            scopes[group[0].scope].len(),
        ),
        values: columns.iter().map(|column| column[index]).collect(),
    };
    Ok(groups.split(&samples).iter().enumerate().map(line).collect())
}

/// `summary.csv` if `by_class`, and otherwise `comparison.csv`.
pub(crate) fn frame(lines: &[Summary], by_class: bool) -> PolarsResult<DataFrame> {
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
