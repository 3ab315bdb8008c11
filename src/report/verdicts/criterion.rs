//! How a statement is put to the runs of an experiment. Ratios are compared exactly.

use schedlab_model::{Factor, Number, Ratio};
use schedlab_tables::{Interval, Row, group_by};

use super::{Agreement, Check};

pub struct Run<'a> {
    pub row: &'a Row,
    /// Against the best schedule known, so that it is never above the true ratio.
    ratio: Option<Ratio>,
}

impl<'a> Run<'a> {
    /// `shift` turns Lmax into L'.
    pub fn new(row: &'a Row, shift: &Number) -> Self {
        let values = row.objective.as_ref().zip(row.instance.best_known.as_ref());
        Self { row, ratio: values.map(|(value, best)| Ratio::new(&(value + shift), &(best + shift))) }
    }

    fn algorithm(&self) -> &str {
        self.row.algorithm.split(':').next().unwrap_or_default()
    }

    fn has(&self, (key, value): (&str, &str)) -> bool {
        let class = &self.row.instance.class;
        if key == "family" { class.family == value } else { class.parameter(key) == Some(value) }
    }

    /// Its ratio, if it ended by itself. No theorem speaks of a run that was cut.
    fn final_ratio(&self) -> Option<&Ratio> {
        self.ratio.as_ref().filter(|_| self.row.stopped_by.is_none())
    }

    fn exceeds(&self, factor: &Factor) -> bool {
        self.final_ratio().is_some_and(|ratio| !ratio.is_within(factor))
    }

    fn exceeds_its_guarantee(&self) -> bool {
        self.row.guarantee.as_ref().is_some_and(|factor| self.exceeds(factor))
    }
}

/// Why a run cannot confirm anything.
pub fn doubt(row: &Row) -> Option<Agreement> {
    if row.stopped_by.is_some() && !row.status.is_fault() {
        Some(Agreement::Cut)
    } else if !row.is_solved() {
        Some(Agreement::Failed)
    } else {
        row.instance.optimum().is_none().then_some(Agreement::Unproven)
    }
}

/// What a statement asks of its runs.
pub enum Criterion {
    /// No ratio is above this number, which may be as `3+e`.
    Within(&'static str),
    /// No ratio is above the factor that its run reports. This is for factors that depend on the instance.
    WithinReported,
    /// The same for a scheme. The experiment's other algorithms are greedy rules to compare it with.
    Scheme,
    /// From run to run the ratio rises, never passes `limit`, and ends within `percent` of it.
    Approaches { limit: &'static str, percent: i64 },
    /// The ratio is at least 2^size / 4, which for beta = 1 is of the order (1 + beta)^n.
    Exponential,
    /// The optimum is within the threshold on each planted yes, and on no planted no.
    Separates,
}

pub struct Statement {
    pub text: &'static str,
    pub algorithm: &'static str,
    /// The `family` and the parameters of the classes that it speaks of.
    pub classes: &'static [(&'static str, &'static str)],
    pub criterion: Criterion,
    pub is_erratum: bool,
}

impl Statement {
    pub(super) fn check(&self, all: &[Run]) -> Check {
        let in_classes = all.iter().filter(|run| self.classes.iter().all(|&pair| run.has(pair)));
        let (runs, others): (Vec<_>, Vec<_>) = in_classes.partition(|run| run.algorithm() == self.algorithm);
        let doubt = runs.iter().filter_map(|run| doubt(run.row)).max();
        let (figure, holds) = self.criterion.measure(&runs, &others).unzip();
        let agreement = match (holds, doubt) {
            (Some(false), _) if doubt.is_none() || self.criterion.is_upper_bound() => Agreement::Disagrees,
            (_, Some(doubt)) => doubt,
            (Some(true), None) => Agreement::Agrees,
            (_, None) => Agreement::Unchecked,
        };
        let figure = figure.unwrap_or_else(|| "none".to_owned());
        Check { statement: self.text.to_owned(), figure, agreement, is_erratum: self.is_erratum }
    }
}

impl Criterion {
    /// Whether one run refutes it, whatever has become of the others.
    fn is_upper_bound(&self) -> bool {
        matches!(self, Self::Within(_) | Self::WithinReported | Self::Scheme)
    }

    /// The figure, and whether the runs meet the criterion. `None` if they cannot tell.
    fn measure(&self, runs: &[&Run], others: &[&Run]) -> Option<(String, bool)> {
        match self {
            Self::Within(factor) => {
                let (factor, worst) = (factor.parse().expect("it is a factor"), worst(runs)?);
                Some((format!("worst {}", decimal(worst.to_f64())), worst.is_within(&factor)))
            }
            Self::WithinReported => against_factor(runs, runs),
            Self::Scheme => {
                let finest =
                    runs.iter().min_by_key(|run| (run.row.guarantee.is_none(), &run.row.guarantee))?;
                let is_finest = |run: &&Run| run.row.algorithm == finest.row.algorithm;
                let shown: Vec<_> = runs.iter().copied().filter(is_finest).collect();
                let (figure, holds) = against_factor(runs, &shown)?;
                let rules = group_by(others.iter().copied(), |run| &run.row.algorithm);
                let best = rules.iter().filter_map(|runs| worst(runs)).min();
                let greedy = best.map(|ratio| format!(", greedy {}", decimal(ratio.to_f64())));
                Some((figure + &greedy.unwrap_or_default(), holds))
            }
            Self::Approaches { limit, percent } => {
                let limit: Number = limit.parse().expect("it is a number");
                let near = Ratio::Finite(&limit * Number::fraction(100 - percent, 100));
                let ratios: Vec<_> = runs.iter().filter_map(|run| run.final_ratio()).collect();
                let [first, .., last] = ratios[..] else { return None };
                let holds =
                    ratios.is_sorted() && first < last && (near..=Ratio::Finite(limit)).contains(last);
                Some((format!("from {} to {}", decimal(first.to_f64()), decimal(last.to_f64())), holds))
            }
            Self::Exponential => {
                let sized = |run: &&Run<'_>| {
                    let size: usize = run.row.instance.class.parameter("size")?.parse().ok()?;
                    Some((size, run.final_ratio()?.clone()))
                };
                let ratios: Vec<_> = runs.iter().filter_map(sized).collect();
                let least = |size| Ratio::Finite(Number::from(2).pow(size) / Number::from(4));
                let (size, last) = ratios.iter().max()?;
                let holds = ratios.iter().all(|(size, ratio)| *ratio >= least(*size));
                Some((format!("{:.0} at size {size}", last.to_f64()), holds))
            }
            Self::Separates => {
                let [yes, no] = [true, false].map(|answer| {
                    let planted =
                        runs.iter().map(|run| &run.row.instance).filter(|i| i.answer == Some(answer));
                    (planted.clone().filter(|i| i.decision() == Some(answer)).count(), planted.count())
                });
                let figure = format!("{} of {} yes, {} of {} no", yes.0, yes.1, no.0, no.1);
                (yes.1 > 0 && no.1 > 0).then_some((figure, yes.0 == yes.1 && no.0 == no.1))
            }
        }
    }
}

/// Holds all `runs` to their factors. The figure is the worst run of `shown`, unless some run is above its factor.
fn against_factor(runs: &[&Run], shown: &[&Run]) -> Option<(String, bool)> {
    let above = runs.iter().filter(|run| run.exceeds_its_guarantee()).max_by_key(|run| run.final_ratio());
    let is_unclaimed = |run: &&Run| run.final_ratio().is_some() && run.row.guarantee.is_none();
    if above.is_none() && runs.iter().any(is_unclaimed) {
        return None;
    }
    let run = above.or_else(|| shown.iter().max_by_key(|run| run.final_ratio()))?;
    let [ratio, factor] = [run.final_ratio()?.to_f64(), run.row.guarantee.as_ref()?.to_f64()].map(decimal);
    Some((format!("{ratio} {} {factor}", if above.is_some() { ">" } else { "<=" }), above.is_none()))
}

fn worst<'a>(runs: &[&'a Run]) -> Option<&'a Ratio> {
    runs.iter().filter_map(|run| run.final_ratio()).max()
}

/// As in the tables.
fn decimal(value: f64) -> String {
    Interval::new(value, Some(value)).to_string()
}
