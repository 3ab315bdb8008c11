//! A statistic against a key, as a figure for a paper.

use std::path::Path;

use schedlab_tables::{Cell, Curves, RunTable};

use super::axis::{Scale, label};
use super::chart::{Chart, MAX_SERIES, Point, Series, named_ticks, numbered_ticks};
use super::{PictureFile, pdf};
use crate::config::PlotOptions;
use crate::error::{Error, Result};

/// Up to so many values of x each get a tick.
const MAX_TICKS: usize = 12;
/// The most values of an x that is no number.
const MAX_NAMES: usize = 30;

/// A plot with its legend and its notes, as wide as the text of an article.
#[derive(Debug, Clone)]
pub struct Figure {
    svg: String,
}

impl Figure {
    pub(crate) fn new(sweeps: &[RunTable], options: &PlotOptions) -> Result<Self> {
        let curves = Curves::new(sweeps, &options.table())?;
        let (lines, names) = (curves.lines.len(), curves.places.len());
        if lines > MAX_SERIES {
            return Err(Error::usage(format!(
                "{lines} lines cannot be told apart; filter them down to {MAX_SERIES}"
            )));
        }
        if names > MAX_NAMES && numbers(&curves).is_none() {
            let x = &options.x;
            return Err(Error::usage(format!(
                "`{x}` has {names} values that are not all numbers; {MAX_NAMES} fit an axis"
            )));
        }
        if options.log_x && !numbers(&curves).is_some_and(|numbers| numbers[0] > 0.0) {
            return Err(Error::usage(format!(
                "a logarithmic axis needs positive numbers, and `{}` has other values",
                options.x
            )));
        }
        let nothing =
            || Error::usage("no point can be drawn: all are infinite, or not positive on a logarithmic axis");
        svg(&curves, options.log_x, options.log_y).map(|svg| Self { svg }).ok_or_else(nothing)
    }

    /// The figure as SVG.
    pub fn svg(&self) -> &str {
        &self.svg
    }

    /// The figure as PDF, with its font embedded. It is an error if the font lacks one of its letters.
    pub fn pdf(&self) -> Result<Vec<u8>> {
        pdf::from_svg(&self.svg)
    }

    /// Writes a file whose name ends in `.pdf` or `.svg`. It replaces only a chart of schedlab.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        PictureFile::new(path.as_ref())?.write(&self.svg)
    }
}

/// The values of x, rising, if all are numbers.
pub fn numbers(curves: &Curves) -> Option<Vec<f64>> {
    let numbers: Option<Vec<_>> =
        curves.places.iter().map(|place| place.1.filter(|x| x.is_finite())).collect();
    numbers.filter(|numbers| numbers.is_sorted())
}

/// There is none if no point has a place on the axes.
pub fn svg(curves: &Curves, log_x: bool, log_y: bool) -> Option<String> {
    let (numbers, mut notes) = (numbers(curves), Vec::new());
    let names: Vec<_> = curves.places.iter().map(|place| place.0.as_str()).collect();
    let ticks = match &numbers {
        Some(numbers) if numbers.len() > MAX_TICKS => Vec::new(),
        Some(numbers) => {
            let is_short = |name: &str| name.len() <= 7 && name.parse::<schedlab_model::Number>().is_ok();
            let tick =
                |(&x, name): (&f64, &&str)| (x, if is_short(name) { (*name).to_owned() } else { label(x) });
            numbers.iter().zip(&names).map(tick).collect()
        }
        None => named_ticks(&names).unwrap_or_else(|| {
            notes.extend((1..).zip(&names).map(|(number, name)| format!("{number}: {name}")));
            numbered_ticks(names.len())
        }),
    };
    let point = |(place, cell): &(usize, Cell)| {
        let value = cell.value.filter(|value| value.low > 0.0 || !log_y)?;
        let x = numbers.as_ref().map_or(*place as f64 + 1.0, |numbers| numbers[*place]);
        Some(Point { band: cell.confidence, ..Point::of(x, value, cell.marks())? })
    };
    let line = |(name, cells): &(String, Vec<_>)| {
        let name = if name.is_empty() { &curves.titles.1 } else { name };
        Series { name: name.clone(), points: cells.iter().filter_map(point).collect() }
    };
    let series: Vec<_> = curves.lines.iter().map(line).collect();
    let drawn =
        Some(series.iter().map(|series| series.points.len()).sum::<usize>()).filter(|&drawn| drawn > 0)?;
    let lost = curves.lines.iter().map(|line| line.1.len()).sum::<usize>() - drawn;
    let why = if log_y { "infinite or not positive" } else { "infinite" };
    notes.extend(curves.notes.iter().cloned());
    notes.extend((lost > 0).then(|| format!("Points that are {why} are not drawn: {lost}.")));
    let [x, y] = [log_x, log_y].map(|is_log| if is_log { Scale::Logarithmic } else { Scale::Linear });
    Some(Chart { ticks, notes, ..Chart::new((x, &curves.titles.0), (y, &curves.titles.1), series) }.svg())
}
