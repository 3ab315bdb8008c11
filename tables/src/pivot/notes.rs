//! What is said below a table, besides the footnotes of its marks. `groups` has the runs of each cell.

use super::cell::{Cell, has_unequal_runs};
use super::selection::Selection;
use super::value::{Statistic, Value};
use crate::{RunTable, TableError};

/// What may spoil its figures. Every format has these.
pub fn warnings(
    sweeps: &[RunTable],
    disputed: usize,
    groups: &[Vec<usize>],
    selection: &Selection,
) -> Vec<String> {
    let repeated = selection.repeated_runs(groups);
    let own = [
        selection.has_different_instances().then(|| "The folders have different instances.".to_owned()),
        (disputed > 0).then(|| {
            format!("The folders know different best schedules for {disputed} instances, and each run refers to its own folder's.")
        }),
        (repeated > 0).then(|| {
            format!("{repeated} runs repeat those of another folder, and count again. The key folder keeps them apart.")
        }),
    ];
    sweeps.iter().flat_map(|sweep| sweep.warnings.clone()).chain(own.into_iter().flatten()).collect()
}

/// What a reader needs to know about the values, although nothing is wrong with them.
pub fn remarks(
    values: &[Value],
    cells: &[Vec<Vec<Option<Cell>>>],
    groups: &[Vec<usize>],
    selection: &Selection,
) -> Result<Vec<String>, TableError> {
    let rows = |is_meant: fn(Statistic) -> bool| {
        values
            .iter()
            .zip(cells)
            .filter(move |(value, _)| is_meant(value.statistic))
            .flat_map(|(_, rows)| rows)
    };
    let has_repeats = |row: &Vec<Option<Cell>>| row.iter().flatten().any(|cell| cell.runs > cell.instances);
    let is_zero = |cell: &Cell| cell.value.is_some_and(|value| value.low == 0.0);
    let remarks = [
        (
            values.iter().any(|value| value.figure.starts_with("ratio") || value.figure == "gap")
                && selection.measures.values.iter().any(|measure| measure == "L'"),
            "Ratios of Lmax refer to the shifted lateness L'.",
        ),
        (
            values.iter().any(|value| value.has_reference() && value.figure.ends_with("_low"))
                && selection.has_unproven_optima()?,
            "Not all optima are proven, so the true figures may be worse.",
        ),
        (
            rows(Statistic::counts).any(|row| has_unequal_runs(row) && has_repeats(row)),
            "Counts are of runs, and some cells have more runs for each instance than others.",
        ),
        (
            rows(|statistic| statistic == Statistic::Geomean).flatten().flatten().any(is_zero),
            "A geometric mean is 0 as soon as one of its figures is.",
        ),
        (Selection::is_mixed(&selection.algorithms, groups), "Some cells hold runs of several algorithms."),
    ];
    let remarks = remarks.iter().filter(|remark| remark.0).map(|remark| remark.1.to_owned());
    Ok(remarks.chain(selection.doubts.clone()).collect())
}
