//! Pairing runs by their instance and algorithm, whatever the limits and the build.

use std::collections::{HashMap, HashSet, VecDeque};

use schedlab_model::{Number, Stop};
use schedlab_tables::Row;

use super::gate::{Gate, Remark};
use super::merits::Merit;
use super::side::Side;
use crate::sweep::Origin;

#[derive(Clone, Copy)]
pub struct Stored<'a> {
    pub row: &'a Row,
    pub origin: &'a Origin,
    side: &'a Side<'a>,
}

impl Stored<'_> {
    /// That of its instance in its sweep.
    pub fn position(&self) -> u64 {
        self.origin.case.position.overall
    }

    fn reference(self) -> Self {
        let (row, origin) = &self.side.references[&self.position()];
        Self { row, origin, ..self }
    }
}

/// At least one of the two is there.
#[derive(Clone, Copy)]
pub struct Pair<'a> {
    pub old: Option<Stored<'a>>,
    pub new: Option<Stored<'a>>,
    pub is_reference: bool,
}

fn runs<'a>(side: &'a Side) -> impl Iterator<Item = Stored<'a>> {
    side.results.rows().iter().zip(&side.results.runs.origins).map(move |(row, origin)| Stored {
        row,
        origin,
        side,
    })
}

/// In the order of the baseline, followed by the runs that only the new folder has.
pub fn pair<'a>(baseline: &'a Side, new: &'a Side) -> Vec<Pair<'a>> {
    let key = |run: Stored<'a>, name: &'a str| {
        (&run.origin.case.content, run.row.instance.replicate, name, run.side.results.draw(run.row))
    };
    let mut pairs: Vec<_> =
        runs(baseline).map(|old| Pair { old: Some(old), new: None, is_reference: false }).collect();
    let mut unpaired: Vec<_> = runs(new).collect();
    // By the label first: an algorithm that has gained a parameter or a new default is still the same one.
    let names: [fn(Stored<'a>) -> &'a str; 2] = [|run| &run.row.algorithm, |run| &run.origin.algorithm.spec];
    for name in names {
        let mut waiting: HashMap<_, VecDeque<usize>> = HashMap::new();
        for (position, old) in pairs
            .iter()
            .enumerate()
            .filter_map(|(position, pair)| Some((position, pair.old.filter(|_| pair.new.is_none())?)))
        {
            waiting.entry(key(old, name(old))).or_default().push_back(position);
        }
        unpaired.retain(|&run| {
            let position = waiting.get_mut(&key(run, name(run))).and_then(VecDeque::pop_front);
            position.inspect(|&position| pairs[position].new = Some(run)).is_none()
        });
    }
    pairs.extend(unpaired.into_iter().map(|new| Pair { old: None, new: Some(new), is_reference: false }));
    pairs
}

/// The references of the instances on which runs are paired. Without any bound, one says no more than its runs.
pub fn references<'a>(pairs: &[Pair<'a>]) -> Vec<Pair<'a>> {
    let mut seen = HashSet::new();
    let runs = pairs.iter().filter_map(|pair| pair.old.zip(pair.new));
    runs.filter(|(old, new)| seen.insert((old.position(), new.position())))
        .filter(|(old, new)| old.row.instance.best_bound.is_some() || new.row.instance.best_bound.is_some())
        .map(|(old, new)| Pair { old: Some(old.reference()), new: Some(new.reference()), is_reference: true })
        .collect()
}

impl<'a> Pair<'a> {
    /// The new run, or else the old one.
    pub fn latest(&self) -> Stored<'a> {
        self.new.or(self.old).expect("a pair has a run")
    }

    pub fn rows(&self) -> Option<(&'a Row, &'a Row)> {
        Some((self.old?.row, self.new?.row))
    }

    pub fn values(&self) -> Option<(&'a Number, &'a Number)> {
        self.rows().and_then(|(old, new)| old.objective.as_ref().zip(new.objective.as_ref()))
    }

    /// What its ratios add to an objective value.
    pub fn shift(&self) -> &'a Number {
        &self.latest().row.instance.shift
    }

    /// What both runs are divided by for a class's mean: the best value in either folder, if that is not 0.
    pub fn reference(&self) -> Option<Number> {
        let (old, new) = self.rows()?;
        Some(old.instance.best_known.iter().chain(&new.instance.best_known).min()? + self.shift())
            .filter(Number::is_positive)
    }

    /// A run without a finite ratio has no part in a mean.
    pub fn is_gated_alone(&self, gate: &Gate) -> bool {
        !gate.is_by_class || self.reference().is_none()
    }

    /// Whether the loss of a merit fails. Under a tolerance, the reference counts by its two figures.
    pub fn must_keep(&self, merit: &Merit, gate: &Gate) -> bool {
        let is_covered = self.is_reference && self.latest().row.lower_bound.is_some();
        gate.tolerance.is_zero() || !(merit.is_tolerable || is_covered)
    }

    pub fn is_cut_by(&self, stop: Stop) -> bool {
        self.old.iter().chain(&self.new).any(|run| run.row.stopped_by == Some(stop))
    }

    pub fn is_cut_by_clock(&self) -> bool {
        self.is_cut_by(Stop::Time)
    }

    pub fn replay(&self) -> String {
        let Stored { origin, side, .. } = self.latest();
        side.results.replay(origin)
    }

    pub fn remark(&self, fails: bool, change: &str) -> Remark {
        let (row, flag) =
            (self.latest().row, if self.is_cut_by_clock() { " [cut short by the clock]" } else { "" });
        let seeds = if self.rows().is_some_and(|(old, new)| old.seed != new.seed) {
            " [with another seed]"
        } else {
            ""
        };
        let text = format!("{} on {}: {change}{flag}{seeds}", row.algorithm, row.instance.label);
        let remark = Remark::on_class(row, fails, text, fails.then(|| self.replay()));
        Remark { instance: Some(row.instance.label.clone()), ..remark }
    }
}
