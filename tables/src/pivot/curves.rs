//! A statistic against one key, as the lines of a plot.

use schedlab_model::Arguments;

use super::cell::Mark;
use super::value::Statistic;
use super::{Cell, Pivot, TableOptions};
use crate::columns::{number, without_prefix};
use crate::{RunTable, TableError, group_by};

/// With more, the lines share their footnotes.
const MAX_FOOTNOTES: usize = 6;

/// A [`Pivot`] with one key of rows and one value, whose columns are lines. No line joins two objectives.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Curves {
    /// The display names of the key and of the value.
    pub titles: (String, String),
    /// The display name of each value of the key, and its number if it is one.
    pub places: Vec<(String, Option<f64>)>,
    /// Each line's name, and its cells with the position of their place.
    pub lines: Vec<(String, Vec<(usize, Cell)>)>,
    /// What the bands and bars mean, and the footnotes.
    pub notes: Vec<String>,
}

impl Curves {
    /// Computes the lines over the runs of all the sweeps.
    pub fn new(sweeps: &[RunTable], options: &TableOptions) -> Result<Self, TableError> {
        let mut pivot = Pivot::compute(sweeps, options, true)?;
        let ([key], [value]) = (&pivot.rows.keys.clone()[..], &pivot.values.clone()[..]) else {
            return Err(TableError::Request("a plot has one key for x, and one value for y".to_owned()));
        };
        let rows: Vec<_> = (0..pivot.rows().len()).filter(|&row| !pivot.rows()[row][0].is_empty()).collect();
        if let Some(parameter) = key.column.strip_prefix("algo_")
            && let Some(position) = pivot.columns.keys.iter().position(|key| key.column == "algorithm")
        {
            merge_variants(&mut pivot, position, parameter);
        }
        let line = |columns: &Vec<usize>| {
            let cells = |(place, &row): (usize, &usize)| {
                let cells = columns.iter().filter_map(|&column| pivot.cell(0, row, column));
                Vec::from_iter(cells.filter(|cell| cell.value.is_some()).map(|cell| (place, cell.clone())))
            };
            let cells: Vec<_> = rows.iter().enumerate().flat_map(cells).collect();
            (!cells.is_empty()).then(|| (pivot.heading(columns[0]), cells))
        };
        let same = group_by(0..pivot.columns().len(), |column| &pivot.columns()[column]);
        let mut lines: Vec<_> = same.iter().filter_map(line).collect();
        if lines.is_empty() {
            return Err(TableError::Request(format!("no run has both `{}` and `{}`", key.text, value.text)));
        }
        let floor = value.floor();
        for (_, cell) in lines.iter_mut().flat_map(|line| &mut line.1) {
            cell.confidence = cell.confidence.map(|(low, high)| (low.max(floor), high));
        }

        let any = |test: fn(&Cell) -> bool| lines.iter().flat_map(|line| &line.1).any(|point| test(&point.1));
        let is_average = matches!(value.statistic, Statistic::Mean | Statistic::Geomean | Statistic::Median);
        let name = Some(pivot.label(&key.text))
            .filter(|name| *name != key.text)
            .unwrap_or(without_prefix(&key.text));
        let titles = (name.to_owned(), pivot.label(&value.text).to_owned());
        let notes = [
            (
                any(|cell| cell.confidence.is_some()),
                "Bands: 95% confidence intervals over the instances.".to_owned(),
            ),
            (
                is_average && any(|cell| cell.confidence.is_none()),
                "A point with too few instances, or without a bound, has no band.".to_owned(),
            ),
            (
                any(|cell| cell.value.is_some_and(|value| value.high != Some(value.low))),
                "Bars: the optima are not all proven, and the true figure lies on the bar.".to_owned(),
            ),
            (rows.len() < pivot.rows().len(), format!("Runs without {} are left out.", titles.0)),
        ];
        // Where lines meet, a sign could belong to any of them.
        let footnote = |columns: &Vec<usize>| {
            let places = rows.iter().flat_map(|&row| columns.iter().map(move |&column| (row, column)));
            let cells = [Vec::from_iter(places.filter_map(|(row, column)| pivot.cell(0, row, column)))];
            let name = Some(pivot.heading(columns[0])).filter(|name| !name.is_empty());
            let name = name.map(|name| name + ": ").unwrap_or_default();
            Mark::ALL.map(|mark| Some(format!("{} {name}{}", mark.sign(), mark.footnote(&cells)?)))
        };
        let footnotes: Vec<_> = same.iter().flat_map(footnote).flatten().collect();
        let footnotes = if footnotes.len() > MAX_FOOTNOTES { pivot.footnotes() } else { footnotes };
        let notes = notes.into_iter().filter(|note| note.0).map(|note| note.1).chain(footnotes);
        let notes = notes.chain(pivot.warnings.clone()).chain(pivot.remarks.clone()).collect();
        let place =
            |&row: &usize| (pivot.shown(&pivot.rows()[row][0]), number(&key.column, &pivot.rows()[row][0]));
        Ok(Self { titles, places: rows.iter().map(place).collect(), lines, notes })
    }
}

/// Gives one heading to the algorithms that differ only in the parameter on the x axis, so that a line runs through its
/// values. If two of them have the same value, they stay apart. `position` is that of the key `algorithm`.
fn merge_variants(pivot: &mut Pivot, position: usize, parameter: &str) {
    let mut merged = pivot.columns().to_vec();
    merged.iter_mut().for_each(|heading| heading[position] = without(&heading[position], parameter));
    for columns in group_by(0..merged.len(), |column| &merged[column]) {
        let rows = |&column: &usize| {
            let pivot = &*pivot;
            (0..pivot.rows().len()).filter(move |&row| pivot.cell(0, row, column).is_some())
        };
        let place = |row: usize| number(parameter, &pivot.rows()[row][0]).map(f64::to_bits).ok_or(row);
        if group_by(columns.iter().flat_map(rows), place).iter().all(|same| same.len() == 1) {
            columns.iter().for_each(|&column| pivot.columns.headings[column].clone_from(&merged[column]));
        }
    }
}

/// The spec of an algorithm without one of its parameters.
fn without(spec: &str, parameter: &str) -> String {
    let name = spec.split_once(':').map_or(spec, |(name, _)| name);
    Arguments::spec(name, Arguments::pairs_of(spec).filter(|(key, _)| *key != parameter))
}
