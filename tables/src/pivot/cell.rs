//! A cell of a table, its marks and their footnotes.

use super::selection::Selection;
use super::value::{Ends, Statistic, Value};
use crate::{Interval, inference};

/// Figures that differ by less than this share are equal, since sums of floats depend on their order.
const ROUNDING: f64 = 1e-14;

/// A statistic over some runs.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Cell {
    /// There is none if no run has the figure.
    pub value: Option<Interval>,
    /// For an average, its 95% confidence interval over the instances, from the lowest end to the highest. It needs
    /// enough instances, and a bound on each.
    pub confidence: Option<(f64, f64)>,
    /// Whether no comparable cell of its row is better, by the ends that refer to the best schedules known.
    pub is_best: bool,
    /// How many runs it has.
    pub runs: usize,
    /// How many instances its figure covers.
    pub instances: usize,
    /// How many the cells that differ from it only in keys of runs, such as the algorithm, have between them.
    pub(super) shared: usize,
    /// The most that a cell of its row covers.
    pub(super) largest: usize,
    cut: usize,
    faulty: usize,
    infinite: usize,
    /// The runs without the figure, on an instance where another run has it.
    lacking: usize,
}

/// Why a cell is to be read with care.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    Cut,
    Fewer,
    Incomplete,
}

impl Mark {
    pub const ALL: [Self; 3] = [Self::Cut, Self::Fewer, Self::Incomplete];

    pub fn sign(self) -> char {
        match self {
            Self::Cut => '*',
            Self::Fewer => '†',
            Self::Incomplete => '‡',
        }
    }

    pub fn is_on(self, cell: &Cell) -> bool {
        match self {
            Self::Cut => cell.cut > 0,
            Self::Fewer => cell.value.is_some() && cell.instances < cell.shared.max(cell.largest),
            Self::Incomplete => cell.faulty + cell.infinite + cell.lacking > 0,
        }
    }

    /// `cells` has the same runs once for each value, so a count is the largest among those of the values.
    pub fn footnote(self, cells: &[Vec<&Cell>]) -> Option<String> {
        let marked: Vec<Vec<_>> = cells
            .iter()
            .map(|cells| cells.iter().copied().filter(|cell| self.is_on(cell)).collect())
            .collect();
        let total = |count: fn(&Cell) -> usize| {
            marked.iter().map(|cells| cells.iter().copied().map(count).sum::<usize>()).max().unwrap_or(0)
        };
        let share = |cell: &Cell| (cell.instances, cell.shared.max(cell.largest));
        let shares = || marked.iter().flatten().copied().map(share);
        let (few, all) = shares().min_by(|left, right| (left.0 * right.1).cmp(&(right.0 * left.1)))?;
        Some(match self {
            Self::Cut => {
                format!("A limit cut {} of these {} runs.", total(|cell| cell.cut), total(|cell| cell.runs))
            }
            Self::Fewer => {
                let prefix = if shares().all(|other| other == (few, all)) { "" } else { "as few as " };
                let is_fewer = marked.iter().flatten().all(|cell| cell.instances < cell.largest);
                let kind = if is_fewer { "fewer instances" } else { "other or fewer instances" };
                format!("Over {kind} than its neighbours: {prefix}{few} of {all}.")
            }
            Self::Incomplete => {
                let counts = [
                    (total(|cell| cell.faulty), "failed or invalid"),
                    (total(|cell| cell.infinite), "left out for an infinite ratio"),
                    (total(|cell| cell.lacking), "without the figure"),
                ];
                let counts =
                    counts.iter().filter(|count| count.0 > 0).map(|(count, why)| format!("{count} {why}"));
                format!("Among these runs: {}.", counts.collect::<Vec<_>>().join(", "))
            }
        })
    }
}

impl Cell {
    /// All but its value, and what depends on other cells. `runs` are sorted by their fingerprint and instance, and
    /// `means` are the `ends` with their repeats averaged.
    pub(super) fn new(
        runs: &[usize],
        selection: &Selection,
        [ends, means]: [&Ends; 2],
        statistic: Statistic,
    ) -> Self {
        let count =
            |runs: &[usize], test: &dyn Fn(usize) -> bool| runs.iter().filter(|&&run| test(run)).count();
        let is_faulty = |run: usize| selection.statuses[run].is_fault();
        let (mut instances, mut lacking) = (0, 0);
        for same in runs.chunk_by(|&left, &right| selection.instances[left] == selection.instances[right]) {
            if same.iter().any(|&run| means.low[run].is_some()) {
                instances += 1;
                lacking +=
                    count(same, &|run| ends.low[run].is_none() && !ends.is_infinite[run] && !is_faulty(run));
            }
        }
        // Equal instances are one observation.
        let (mut lows, mut highs, mut figures) = (Vec::new(), Vec::new(), Vec::new());
        for equal in
            runs.chunk_by(|&left, &right| selection.fingerprints[left] == selection.fingerprints[right])
        {
            for (end, observations) in [(&means.low, &mut lows), (&means.high, &mut highs)] {
                figures.clear();
                figures.extend(equal.iter().filter_map(|&run| end[run]));
                observations.extend(statistic.of_instance(&mut figures));
            }
        }
        let lower = statistic.confidence(&lows);
        let upper = if lows == highs { lower } else { statistic.confidence(&highs) };
        Self {
            confidence: lower.zip(upper).map(|(lower, upper)| (lower.0.min(upper.0), upper.1.max(lower.1))),
            runs: runs.len(),
            instances,
            cut: count(runs, &|run| selection.is_cut[run]),
            faulty: count(runs, &is_faulty),
            infinite: count(runs, &|run| ends.is_infinite[run]),
            lacking,
            ..Self::default()
        }
    }

    /// The signs that lead to its footnotes.
    pub fn marks(&self) -> String {
        Mark::ALL.into_iter().filter(|mark| mark.is_on(self)).map(Mark::sign).collect()
    }
}

impl Statistic {
    /// The figure of an instance, from those of its algorithms, folders and copies.
    fn of_instance(self, figures: &mut [f64]) -> Option<f64> {
        match self {
            _ if figures.len() < 2 => figures.first().copied(),
            Self::Geomean => {
                figures.iter_mut().for_each(|figure| *figure = figure.ln());
                inference::mean(figures).map(f64::exp)
            }
            Self::Median => {
                figures.sort_by(f64::total_cmp);
                inference::mean(&figures[(figures.len() - 1) / 2..=figures.len() / 2])
            }
            _ => inference::mean(figures),
        }
    }
}

/// Counts cannot be compared between such cells.
pub(super) fn has_unequal_runs(row: &[Option<Cell>]) -> bool {
    let runs = || row.iter().flatten().map(|cell| cell.runs);
    runs().min() != runs().max()
}

/// Finds the best of a row's cells. One that leaves out instances or runs, or has failed ones, cannot be it. Nor can
/// the time of runs that a limit has cut.
pub(super) fn mark_best(row: &mut [Option<Cell>], value: &Value) {
    let Some(is_more_better) = value.is_more_better().filter(|_| row.len() > 1) else { return };
    if value.statistic.counts() && has_unequal_runs(row) {
        return;
    }
    let cost = |cell: &Cell| {
        let is_cut_short = value.is_effort() && cell.cut > 0;
        let is_complete = cell.instances >= cell.shared && !Mark::Incomplete.is_on(cell) && !is_cut_short;
        let low = cell.value.filter(|_| is_complete || value.statistic.counts())?.low;
        Some(if is_more_better { -low } else { low })
    };
    let Some(least) = row.iter().flatten().filter_map(cost).reduce(f64::min) else { return };
    let is_nothing = value.statistic.counts() && least == 0.0;
    for cell in row.iter_mut().flatten().filter(|_| least.is_finite() && !is_nothing) {
        cell.is_best = cost(cell).is_some_and(|cost| cost - least <= ROUNDING * least.abs());
    }
}
