//! A table of statistics, with a row and a column for each value of some keys.

mod cell;
mod curves;
mod filter;
mod formats;
mod labels;
mod latex;
mod notes;
mod request;
mod selection;
mod value;

use std::collections::HashMap;

use polars::prelude::{Column, PolarsResult};
use rustc_hash::{FxHashMap, FxHashSet};

pub use self::cell::Cell;
pub use self::curves::Curves;
pub use self::formats::TableFormat;
use self::labels::Labels;
pub use self::request::TableOptions;
use self::request::{Named, Request};
use self::selection::Selection;
use self::value::Value;
use crate::columns::{Key, Names, describes_instance};
use crate::groups::Groups;
use crate::{RunTable, TableError};

const MAX_CELLS: usize = 1_000_000;

/// Statistics of runs, grouped by the keys of its rows and its columns.
///
/// If a cell would hold several objectives, `measure` becomes the first key of the rows.
#[derive(Debug, Clone)]
pub struct Pivot {
    rows: Side,
    columns: Side,
    values: Vec<Value>,
    /// By value, then by row, then by column.
    cells: Vec<Vec<Vec<Option<Cell>>>>,
    warnings: Vec<String>,
    remarks: Vec<String>,
    labels: Labels,
    decimals: Option<usize>,
}

/// The rows or the columns.
#[derive(Debug, Clone)]
struct Side {
    keys: Vec<Named>,
    /// For each of them, the values of the keys.
    headings: Vec<Vec<String>>,
}

impl Side {
    /// The side, and the position on it of each group.
    fn new(keys: &[(Named, Key)], groups: &[Vec<usize>]) -> (Self, Vec<usize>) {
        let codes = |run: usize| Vec::from_iter(keys.iter().map(|(_, key)| key.codes[run]));
        let mut firsts: Vec<_> = groups.iter().map(|runs| (codes(runs[0]), runs[0])).collect();
        firsts.sort();
        firsts.dedup_by(|left, right| left.0 == right.0);
        let position = |runs: &Vec<usize>| firsts.partition_point(|first| first.0 < codes(runs[0]));
        let heading =
            |&(_, run): &(_, usize)| keys.iter().map(|(_, key)| key.value(run).to_owned()).collect();
        let headings = firsts.iter().map(heading).collect();
        let names = keys.iter().map(|(name, _)| name.clone()).collect();
        (Self { keys: names, headings }, groups.iter().map(position).collect())
    }
}

/// The groups of the runs that agree in all keys, and the runs of each in the order of their instances.
fn group(keys: &[(Named, Key)], selection: &Selection) -> PolarsResult<(Groups, Vec<Vec<usize>>)> {
    let runs: Vec<_> = (0..selection.instances.len()).collect();
    // One column numbers the combinations of the keys, so that polars has a key also where the table has none.
    let mut combined = vec![0; runs.len()];
    for (_, key) in keys {
        let mut numbers = FxHashMap::default();
        for (number, code) in combined.iter_mut().zip(&key.codes) {
            let next = numbers.len() as u32;
            *number = *numbers.entry((*number, *code)).or_insert(next);
        }
    }
    let groups = Groups::new(vec![Column::new("cell".into(), combined)])?;
    let mut members = groups.split(&runs);
    members.iter_mut().for_each(|runs| {
        runs.sort_by_cached_key(|&run| (selection.fingerprints[run], selection.instances[run]))
    });
    Ok((groups, members))
}

/// For each group, how many instances it has together with those that agree with it in the keys of instances.
fn shared_instances(keys: &[(Named, Key)], groups: &[Vec<usize>], selection: &Selection) -> Vec<usize> {
    let of_instances = || keys.iter().filter(|(name, _)| describes_instance(&name.column));
    let codes = |runs: &Vec<usize>| Vec::from_iter(of_instances().map(|(_, key)| key.codes[runs[0]]));
    let mut pools = HashMap::<_, FxHashSet<_>>::new();
    for runs in groups {
        pools.entry(codes(runs)).or_default().extend(runs.iter().map(|&run| selection.instances[run]));
    }
    groups.iter().map(|runs| pools[&codes(runs)].len()).collect()
}

impl Pivot {
    /// Computes the table over the runs of all the sweeps.
    pub fn new(sweeps: &[RunTable], options: &TableOptions) -> Result<Self, TableError> {
        Self::compute(sweeps, options, false)
    }

    /// If its columns `are_lines`, each of them has one objective.
    fn compute(sweeps: &[RunTable], options: &TableOptions, are_lines: bool) -> Result<Self, TableError> {
        if sweeps.iter().all(|sweep| sweep.height == 0) {
            return Err(TableError::Request("there is no finished run".to_owned()));
        }
        let names = Names::new(sweeps.iter().flat_map(|sweep| &sweep.names).map(String::as_str));
        let request = options.request(&names)?;
        let selection = Selection::new(sweeps, &request)?;
        let Request { rows, mut columns, values, .. } = request;
        let has_measure = rows.iter().chain(&columns).any(|key| key.column == "measure");
        if are_lines && selection.measures.values.len() > 1 && !has_measure {
            columns.push(Named::of("measure"));
        }
        let key = |name: &Named| Ok((name.clone(), selection.columns.key(&name.column)?));
        let mut keys = rows.iter().chain(&columns).map(key).collect::<Result<Vec<_>, TableError>>()?;
        let (mut groups, mut members) = group(&keys, &selection)?;
        if Selection::is_mixed(&selection.measures, &members) {
            keys.insert(0, key(&Named::of("measure"))?);
            (groups, members) = group(&keys, &selection)?;
        }
        let (row_keys, column_keys) = keys.split_at(keys.len() - columns.len());
        let ((rows, row_of), (columns, column_of)) =
            (Side::new(row_keys, &members), Side::new(column_keys, &members));
        let (height, width) = (rows.headings.len(), columns.headings.len());
        if height * width * values.len() > MAX_CELLS {
            return Err(TableError::Request(format!(
                "{height} rows and {} columns are more than {MAX_CELLS} cells",
                width * values.len()
            )));
        }

        let disputed =
            if values.iter().any(Value::has_reference) { selection.disputed_references()? } else { 0 };
        let (shared, mut cells) = (shared_instances(&keys, &members, &selection), Vec::new());
        for value in &values {
            let ends = value.ends(&selection.columns, &selection.statuses)?;
            let means = (!value.statistic.counts()).then(|| ends.averaged(&members, &selection));
            let (means, mut table) = (means.as_ref().unwrap_or(&ends), vec![vec![None; width]; height]);
            for (group, figure) in value.statistic.compute(means, &groups)?.into_iter().enumerate() {
                let mut cell = Cell::new(&members[group], &selection, [&ends, means], value.statistic);
                (cell.value, cell.shared) = (figure, shared[group]);
                table[row_of[group]][column_of[group]] = Some(cell);
            }
            for row in &mut table {
                let largest = row.iter().flatten().map(|cell| cell.instances).max().unwrap_or(0);
                row.iter_mut().flatten().for_each(|cell| cell.largest = largest);
                if disputed == 0 || !value.has_reference() {
                    cell::mark_best(row, value);
                }
            }
            cells.push(table);
        }

        let warnings = notes::warnings(sweeps, disputed, &members, &selection);
        let remarks = notes::remarks(&values, &cells, &members, &selection)?;
        let labels = Labels::new(sweeps.iter().flat_map(|sweep| &sweep.labels).chain(&options.labels));
        Ok(Self { rows, columns, values, cells, warnings, remarks, labels, decimals: options.decimals })
    }

    /// For each row, the values of its keys. A missing value is empty.
    pub fn rows(&self) -> &[Vec<String>] {
        &self.rows.headings
    }

    /// For each column, the values of its keys.
    pub fn columns(&self) -> &[Vec<String>] {
        &self.columns.headings
    }

    /// The cell of the value, the row and the column with these positions, if it has any run.
    pub fn cell(&self, value: usize, row: usize, column: usize) -> Option<&Cell> {
        self.cells.get(value)?.get(row)?.get(column)?.as_ref()
    }

    /// The display name of a key, of one of its values, or of a statistic.
    pub fn label<'a>(&'a self, name: &'a str) -> &'a str {
        self.labels.of(name)
    }
}
