//! What a cell shows, such as `mean(ratio)`, and how it is computed.

use polars::prelude::{Column, PolarsResult};
use schedlab_model::{Status, UnknownName};

use super::selection::Selection;
use crate::columns::{Columns, Names};
use crate::groups::{Aggregate, Groups};
use crate::inference::LEVEL;
use crate::run_table::{IS_BEST, IS_PROVEN};
use crate::{Interval, TableError, inference};

/// The figures that are only known to lie between two ends. All but `gap` have the columns `_low` and `_high`.
const ENCLOSED: [&str; 4] = ["ratio", "gap", "difference", "plain_ratio"];
const STATISTICS: [(&str, Statistic); 10] = [
    ("mean", Statistic::Mean),
    ("geomean", Statistic::Geomean),
    ("median", Statistic::Median),
    ("min", Statistic::Min),
    ("max", Statistic::Max),
    ("sd", Statistic::Sd),
    ("count", Statistic::Count),
    ("solved", Statistic::Solved),
    ("optimal", Statistic::Optimal),
    ("proven", Statistic::Proven),
];

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Statistic {
    Mean,
    Geomean,
    Median,
    Min,
    Max,
    Sd,
    Count,
    Solved,
    Optimal,
    Proven,
}

use Statistic::{Count, Geomean, Max, Mean, Median, Min, Optimal, Proven, Sd, Solved};

#[derive(Debug, Clone)]
pub struct Value {
    /// As it was asked for.
    pub text: String,
    pub statistic: Statistic,
    /// A column, or one of `ENCLOSED`. It is empty for a count.
    pub figure: String,
}

/// The two ends of a figure for each run. A run has both or neither.
#[derive(Clone)]
pub struct Ends {
    pub low: Vec<Option<f64>>,
    pub high: Vec<Option<f64>>,
    /// The runs whose figure is left out, since it is infinite.
    pub is_infinite: Vec<bool>,
}

impl Ends {
    /// The first repeat on an instance gets the mean of them all, and the others nothing. If one of them is infinite, so
    /// is the mean.
    pub fn averaged(&self, cells: &[Vec<usize>], selection: &Selection) -> Self {
        let mut means = self.clone();
        let all =
            cells.iter().flat_map(|runs| runs.chunk_by(|&before, &run| selection.is_repeat(before, run)));
        for repeats in all.filter(|repeats| repeats.len() > 1) {
            let figures =
                repeats.iter().filter_map(|&run| Some(Interval::new(self.low[run]?, self.high[run])));
            let mean = Interval::mean(figures).filter(|_| repeats.iter().all(|&run| !self.is_infinite[run]));
            repeats.iter().for_each(|&run| (means.low[run], means.high[run]) = (None, None));
            (means.low[repeats[0]], means.high[repeats[0]]) =
                (mean.map(|mean| mean.low), mean.and_then(|mean| mean.high));
        }
        means
    }
}

impl Value {
    pub fn parse(text: &str, names: &Names) -> Result<Self, TableError> {
        let text = text.trim();
        let (name, figure) =
            text.strip_suffix(')').and_then(|call| call.split_once('(')).unwrap_or((text, ""));
        let found = STATISTICS.iter().find(|(known, _)| known.eq_ignore_ascii_case(name.trim()));
        let Some(&(name, statistic)) = found else {
            let forms =
                STATISTICS.map(|(name, kind)| format!("{name}{}", if kind.counts() { "" } else { "(KEY)" }));
            return Err(TableError::Request(
                UnknownName::new("statistic", name, forms).without_guess().to_string(),
            ));
        };
        let figure = match (statistic.counts(), figure.trim()) {
            (true, "") => String::new(),
            (true, _) => {
                return Err(TableError::Request(format!("`{text}`: write `{name}` alone; it counts runs")));
            }
            (false, "") => {
                return Err(TableError::Request(format!("`{text}` needs a figure, as in `{name}(ratio)`")));
            }
            (false, figure) => match ENCLOSED.iter().find(|known| known.eq_ignore_ascii_case(figure)) {
                Some(known) => (*known).to_owned(),
                None => names.find(figure, &ENCLOSED)?,
            },
        };
        Ok(Self { text: text.to_owned(), statistic, figure })
    }

    /// The start of the names of its two columns, if it has two.
    fn stem(&self) -> Option<&str> {
        ENCLOSED.contains(&&*self.figure).then_some(if self.figure == "gap" { "ratio" } else { &self.figure })
    }

    /// Whether it depends on what is known about the optima.
    pub fn has_reference(&self) -> bool {
        let stem = self.figure.trim_end_matches("_low").trim_end_matches("_high");
        ENCLOSED.contains(&stem) || matches!(self.statistic, Optimal | Proven)
    }

    /// Whether the best cell is the largest. A number of runs has no best.
    pub fn is_more_better(&self) -> Option<bool> {
        let is_bound = ["lower_bound", "best_bound", "knapsack_value"].contains(&&*self.figure);
        (self.statistic != Count).then_some(self.statistic.counts() || is_bound && self.statistic != Sd)
    }

    pub fn is_effort(&self) -> bool {
        ["seconds", "work"].contains(&&*self.figure)
    }

    /// No figure can be below this.
    pub fn floor(&self) -> f64 {
        match &*self.figure {
            "ratio" | "ratio_low" | "ratio_high" | "plain_ratio" => 1.0,
            "gap" | "difference" | "seconds" | "work" => 0.0,
            _ => f64::NEG_INFINITY,
        }
    }

    /// Those that [`Self::ends`] reads.
    pub fn columns(&self) -> Vec<String> {
        match (self.stem(), self.statistic) {
            (Some(stem), _) => vec![format!("{stem}_low"), format!("{stem}_high")],
            (None, Optimal | Proven) => vec![IS_BEST.to_owned(), IS_PROVEN.to_owned()],
            (None, _) => vec![self.figure.clone()],
        }
    }

    pub fn ends(&self, columns: &Columns, statuses: &[Status]) -> Result<Ends, TableError> {
        let counted = |test: &dyn Fn(usize) -> bool| -> Vec<_> {
            (0..statuses.len()).map(|run| Some(f64::from(u8::from(test(run))))).collect()
        };
        let (mut low, high) = match (self.statistic, self.stem()) {
            (Count, _) => (counted(&|_| true), None),
            (Solved, _) => {
                (counted(&|run| matches!(statuses[run], Status::Optimal | Status::Feasible)), None)
            }
            (Optimal | Proven, _) => {
                let (is_best, is_proven) = (columns.integers(IS_BEST)?, columns.integers(IS_PROVEN)?);
                let may_count =
                    |run: usize| if self.statistic == Optimal { is_best[run] } else { is_proven[run] } > 0;
                (counted(&|run| may_count(run) && is_proven[run] > 0), Some(counted(&may_count)))
            }
            (_, Some(stem)) => {
                (columns.numbers(&format!("{stem}_low"))?, Some(columns.numbers(&format!("{stem}_high"))?))
            }
            (_, None) => (columns.numbers(&self.figure)?, None),
        };
        let mut high = high.unwrap_or_else(|| low.clone());
        let mut is_infinite = vec![false; low.len()];
        let (is_effort, is_gap) = (self.is_effort(), self.figure == "gap");
        for (run, (low, high)) in low.iter_mut().zip(&mut high).enumerate() {
            is_infinite[run] = low.is_some_and(f64::is_infinite) && !matches!(self.statistic, Min | Max);
            // A run that never started must not count as the fastest.
            let is_idle = is_effort && matches!(statuses[run], Status::NotApplicable | Status::Infeasible);
            let scaled = |value: f64| if is_gap { (value - 1.0) * 100.0 } else { value };
            *low = low.filter(|_| !is_idle && !is_infinite[run]).map(scaled);
            *high = low.map(|_| high.map_or(f64::INFINITY, scaled));
        }
        if self.statistic == Geomean && low.iter().flatten().any(|&value| value < 0.0) {
            return Err(TableError::Request(format!("`{}`: some values are negative", self.text)));
        }
        Ok(Ends { low, high, is_infinite })
    }
}

impl Statistic {
    pub fn counts(self) -> bool {
        matches!(self, Count | Solved | Optimal | Proven)
    }

    /// For each group, an interval that holds the statistic wherever between their ends the figures lie.
    pub fn compute(
        self,
        Ends { low, high, .. }: &Ends,
        groups: &Groups,
    ) -> PolarsResult<Vec<Option<Interval>>> {
        let ends: Vec<_> = match self {
            _ if low == high => self.of(low, groups)?.into_iter().map(|value| (value, value)).collect(),
            Sd => return sd_enclosures(low, high, groups),
            _ => self.of(low, groups)?.into_iter().zip(self.of(high, groups)?).collect(),
        };
        Ok(ends.into_iter().map(|(low, high)| Some(Interval::new(low?, high))).collect())
    }

    fn of(self, figures: &[Option<f64>], groups: &Groups) -> PolarsResult<Vec<Option<f64>>> {
        let aggregate = match self {
            Geomean => {
                let logarithms: Vec<_> = figures.iter().map(|figure| figure.map(f64::ln)).collect();
                let means = groups.aggregate(Column::new("figure".into(), logarithms), Aggregate::Mean)?;
                return Ok(means.into_iter().map(|mean| mean.map(f64::exp)).collect());
            }
            Mean => Aggregate::Mean,
            Median => Aggregate::Median,
            Min => Aggregate::Min,
            Max => Aggregate::Max,
            Sd => Aggregate::Sd,
            Count | Solved | Optimal | Proven => Aggregate::Sum,
        };
        groups.aggregate(Column::new("figure".into(), figures), aggregate)
    }

    /// The 95% confidence interval, from a figure for each instance. Only the three averages have one.
    pub fn confidence(self, figures: &[f64]) -> Option<(f64, f64)> {
        match self {
            Mean => inference::mean_interval(figures, LEVEL),
            Median => inference::median_interval(figures),
            Geomean => {
                let logarithms: Vec<_> = figures.iter().map(|figure| figure.ln()).collect();
                inference::mean_interval(&logarithms, LEVEL).map(|(low, high)| (low.exp(), high.exp()))
            }
            _ => None,
        }
    }
}

/// The standard deviation is a seminorm. So it differs from that of the midpoints by at most the length of the
/// vector of the radii, over the root of n - 1.
fn sd_enclosures(
    low: &[Option<f64>],
    high: &[Option<f64>],
    groups: &Groups,
) -> PolarsResult<Vec<Option<Interval>>> {
    let each = |figure: fn(f64, f64) -> f64| -> Vec<_> {
        low.iter().zip(high).map(|(low, high)| Some(figure((*low)?, (*high)?))).collect()
    };
    let centres = Sd.of(&each(f64::midpoint), groups)?;
    let squares = Count.of(&each(|low, high| ((high - low) / 2.0).powi(2)), groups)?;
    let counts = Count.of(&each(|_, _| 1.0), groups)?;
    let enclosure = |group: usize| {
        let (centre, radius) = (centres[group]?, (squares[group]? / (counts[group]? - 1.0)).sqrt());
        Some(Interval::new((centre - radius).max(0.0), Some(centre + radius)))
    };
    Ok((0..centres.len()).map(enclosure).collect())
}
