//! A mixed-integer program with integer data.

use schedlab_algorithms::NotApplicable;
use schedlab_model::{Feature, Number, Problem, Scaled};

/// The most entries in a program's matrix. Written out, so many take about a gigabyte.
const MAX_ENTRIES: u128 = 50_000_000;

/// One of the thesis's programs for one instance. It minimises its first column.
#[derive(Debug, Clone)]
pub struct Program {
    pub(crate) columns: Vec<Column>,
    pub(crate) rows: Vec<Row>,
    /// What the program is, and what its columns mean.
    pub(crate) legend: Vec<String>,
    /// What 1 stands for in its times.
    pub(crate) time_unit: Number,
    /// What 1 stands for in the rows of each resource, when they are written out.
    pub(crate) stock_units: Vec<Number>,
    pub(crate) magnitude: i64,
}

#[derive(Debug, Clone)]
pub(crate) struct Column {
    pub name: String,
    pub lower: i64,
    pub upper: i64,
    pub is_binary: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sense {
    AtMost,
    AtLeast,
    Equal,
}

/// What the two sides of a row count. The columns that are not binary are all times.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Quantity {
    Time,
    Resource(usize),
    Jobs,
}

#[derive(Debug, Clone)]
pub(crate) struct Row {
    pub name: String,
    pub quantity: Quantity,
    pub terms: Vec<(usize, i64)>,
    pub sense: Sense,
    pub right: i64,
}

impl Program {
    pub(crate) fn empty(scaled: &Scaled, legend: &[&str]) -> Self {
        Self {
            columns: Vec::new(),
            rows: Vec::new(),
            legend: legend.iter().map(|&line| line.to_owned()).collect(),
            time_unit: scaled.time(1),
            stock_units: vec![Number::ONE; scaled.resources],
            magnitude: magnitude(scaled),
        }
    }

    pub(crate) fn continuous(&mut self, name: String, lower: i64, upper: i64) {
        self.columns.push(Column { name, lower, upper, is_binary: false });
    }

    pub(crate) fn binary(&mut self, name: String) {
        self.columns.push(Column { name, lower: 0, upper: 1, is_binary: true });
    }

    /// Adds a row without its zero terms. One with no term left says nothing here, and is dropped.
    pub(crate) fn row(
        &mut self,
        name: String,
        quantity: Quantity,
        terms: impl IntoIterator<Item = (usize, i64)>,
        sense: Sense,
        right: i64,
    ) {
        let terms: Vec<_> = terms.into_iter().filter(|&(_, value)| value != 0).collect();
        if !terms.is_empty() {
            self.rows.push(Row { name, quantity, terms, sense, right });
        }
    }
}

/// What every program needs of the numbers of a problem.
pub(crate) fn needs_integers(problem: &Problem) -> Result<(), NotApplicable> {
    NotApplicable::unless(!problem.deteriorates(), Feature::Deterioration.absence())?;
    NotApplicable::unless(problem.shortfall().is_none(), "supplies that cover the demand")?;
    NotApplicable::unless(magnitude(integers(problem)) < 1 << 52, "numbers that floating point holds exactly")
}

pub(crate) fn integers(problem: &Problem) -> &Scaled {
    problem.scaled().expect("the programs have integer data")
}

pub(crate) fn needs_room(entries: u128) -> Result<(), NotApplicable> {
    NotApplicable::unless(entries <= MAX_ENTRIES, &format!("a program with at most {MAX_ENTRIES} entries"))
}

/// A time by which a schedule without needless idling has ended.
pub(crate) fn horizon(scaled: &Scaled) -> i64 {
    scaled.dates.iter().chain(&scaled.release).fold(0, |last, &time| time.max(last))
        + scaled.processing.iter().sum::<i64>()
}

/// The largest number that a row can hold: the horizon with the due dates, or a total demand.
pub(crate) fn magnitude(scaled: &Scaled) -> i64 {
    let times = horizon(scaled) + scaled.due.iter().map(|due| due.abs()).max().unwrap_or(0);
    scaled.stock(scaled.dates.len() - 1).iter().fold(times, |largest, &total| total.max(largest))
}
