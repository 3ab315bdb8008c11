//! The quality of each algorithm on each class, over a series of sweeps.

use std::cmp::Ordering;

use rustc_hash::{FxHashMap, FxHashSet};
use schedlab_model::{Number, Ratio, Stop};

use crate::columns::{Columns, Key};
use crate::run_table::{IDENTITY, SEED, SHIFT};
use crate::{Interval, RunTable, TableError, group_by, inference};

/// One algorithm on one class, on the runs that are in every sweep that has any of them.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Trend {
    /// The class, as the latest sweep with its instances names it.
    pub class: String,
    /// What its ratios refer to.
    pub measure: String,
    /// The algorithm.
    pub algorithm: String,
    /// How many instances the sweeps share. Those on which the algorithm never has a schedule do not count.
    pub instances: usize,
    /// How many other instances are left out, since some sweep lacks a run on them.
    pub unshared: usize,
    /// One for each sweep, unless it lacks the algorithm or the class.
    pub points: Vec<Option<Quality>>,
}

/// How good the runs of one sweep are.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Quality {
    /// Against the best value and the best bound in any of the sweeps. There is none if a run lacks its schedule.
    pub mean_ratio: Option<Interval>,
    /// The runs without a schedule.
    pub unsolved: usize,
    /// The runs that a limit has cut.
    pub cut: usize,
    /// How it differs from the quality before it, if any run has another value.
    pub change: Option<Change>,
}

/// A step at which runs have changed their value.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Change {
    /// The position of the sweep that it is compared with.
    pub since: usize,
    /// `Greater` if more schedules are lost than gained, or else if the mean ratio has risen.
    pub direction: Ordering,
    /// The runs that are worse.
    pub worse: usize,
    /// The runs that are better.
    pub better: usize,
    /// The instance with the largest gain if the step is for the better, and else with the largest loss.
    pub instance: String,
    /// The value on it before and after.
    pub values: [Option<Number>; 2],
    /// Whether a time limit has cut one of the changed runs, so that the change may be chance.
    pub is_cut_by_clock: bool,
}

/// A column of exact numbers.
struct Numbers(Vec<u32>, Vec<Option<Number>>);

impl Numbers {
    fn new(Key { codes, values }: Key) -> Self {
        Self(codes, values.iter().map(|value| value.parse().ok()).collect())
    }

    fn at(&self, run: usize) -> Option<&Number> {
        self.1[self.0[run] as usize].as_ref()
    }
}

struct Runs {
    sweeps: Vec<u32>,
    identities: Vec<u64>,
    seeds: Vec<u64>,
    names: Key,
    limits: Key,
    values: Numbers,
    shifts: Numbers,
    /// By instance, the best value and the best bound that this does not refute.
    references: FxHashMap<u64, (Number, Option<Number>)>,
}

/// A trend for each class and algorithm, in the order of their first runs.
pub fn trends(sweeps: &[RunTable]) -> Result<Vec<Trend>, TableError> {
    let names =
        ["class", "measure", "algorithm", "instance", "stopped_by", "objective", "best_known", "best_bound"];
    let names: Vec<_> = names.into_iter().chain([IDENTITY, SEED, SHIFT]).map(str::to_owned).collect();
    let columns = Columns::read(sweeps, &names)?;
    let numbers = |name| columns.key(name).map(Numbers::new);
    let identities = columns.integers(IDENTITY)?;
    let runs = Runs {
        references: references(&identities, &numbers("best_known")?, &numbers("best_bound")?),
        sweeps: columns.sweeps(),
        identities,
        seeds: columns.integers(SEED)?,
        names: columns.key("instance")?,
        limits: columns.key("stopped_by")?,
        values: numbers("objective")?,
        shifts: numbers(SHIFT)?,
    };
    let [classes, measures, algorithms] =
        [columns.key("class")?, columns.key("measure")?, columns.key("algorithm")?];
    let class_of = runs.latest_classes(&classes);
    let groups =
        group_by(0..class_of.len(), |run| (class_of[run], measures.codes[run], algorithms.codes[run]));
    let trend = |group: &Vec<usize>| {
        let (shared, unshared) = runs.shared(group, sweeps.len());
        let some = shared.iter().flatten().map(|&run| runs.identities[run]);
        Trend {
            class: classes.values[class_of[group[0]] as usize].clone(),
            measure: measures.value(group[0]).to_owned(),
            algorithm: algorithms.value(group[0]).to_owned(),
            instances: FxHashSet::from_iter(some).len(),
            unshared,
            points: (0..sweeps.len()).map(|sweep| runs.quality(&shared, sweep)).collect(),
        }
    };
    Ok(groups.iter().map(trend).collect())
}

fn references(
    identities: &[u64],
    values: &Numbers,
    bounds: &Numbers,
) -> FxHashMap<u64, (Number, Option<Number>)> {
    let reference = |runs: Vec<usize>| {
        let best = runs.iter().filter_map(|&run| values.at(run)).min()?;
        let bound = runs.iter().filter_map(|&run| bounds.at(run)).filter(|&bound| bound <= best).max();
        Some((identities[runs[0]], (best.clone(), bound.cloned())))
    };
    group_by(0..identities.len(), |run| identities[run]).into_iter().filter_map(reference).collect()
}

impl Runs {
    /// The class of each run. One that has been renamed goes by its latest name.
    fn latest_classes(&self, classes: &Key) -> Vec<u32> {
        let mut latest = FxHashMap::<u64, (u32, Vec<u32>)>::default();
        for run in (0..self.sweeps.len()).rev() {
            let (sweep, names) = latest.entry(self.identities[run]).or_insert((self.sweeps[run], Vec::new()));
            if *sweep == self.sweeps[run] && !names.contains(&classes.codes[run]) {
                names.push(classes.codes[run]);
            }
        }
        let class = |(own, identity): (&u32, &u64)| {
            let names = &latest[identity].1;
            if names.contains(own) { *own } else { names[0] }
        };
        classes.codes.iter().zip(&self.identities).map(class).collect()
    }

    /// For each sweep its shared runs, all in one order, and the number of instances that are not shared.
    fn shared(&self, group: &[usize], sweeps: usize) -> (Vec<Vec<usize>>, usize) {
        let present = group.chunk_by(|&left, &right| self.sweeps[left] == self.sweeps[right]).count();
        let (mut shared, mut unshared) = (vec![Vec::new(); sweeps], FxHashSet::default());
        for mut same in group_by(group.iter().copied(), |run| (self.identities[run], self.seeds[run])) {
            same.dedup_by_key(|run| self.sweeps[*run]);
            if same.len() < present {
                unshared.insert(self.identities[same[0]]);
            } else if same.iter().any(|&run| self.values.at(run).is_some()) {
                same.into_iter().for_each(|run| shared[self.sweeps[run] as usize].push(run));
            }
        }
        (shared, unshared.len())
    }

    fn ratio(&self, run: usize) -> Option<Interval> {
        let (value, shift) = (self.values.at(run)?, self.shifts.at(run)?);
        let (best, bound) = self.references.get(&self.identities[run])?;
        let against = |reference: &Number| Ratio::new(&(value + shift), &(reference + shift)).to_f64();
        Some(Interval::new(against(best), bound.as_ref().map(against)))
    }

    fn quality(&self, shared: &[Vec<usize>], sweep: usize) -> Option<Quality> {
        let runs = Some(&shared[sweep]).filter(|runs| !runs.is_empty())?;
        let ratios: Option<Vec<_>> = runs.iter().map(|&run| self.ratio(run)).collect();
        let mean = |end: fn(&Interval) -> Option<f64>| {
            inference::mean(&ratios.as_ref()?.iter().map(end).collect::<Option<Vec<_>>>()?)
        };
        let since = shared[..sweep].iter().rposition(|runs| !runs.is_empty());
        Some(Quality {
            mean_ratio: mean(|ratio| Some(ratio.low)).map(|low| Interval::new(low, mean(|ratio| ratio.high))),
            unsolved: runs.iter().filter(|&&run| self.values.at(run).is_none()).count(),
            cut: runs.iter().filter(|&&run| !self.limits.value(run).is_empty()).count(),
            change: since.and_then(|since| self.change(since, &shared[since], runs)),
        })
    }

    /// If the value differs, the rank of the change and by how much it is for the worse. No number of changes of a
    /// lower rank makes up for one: 2 is a schedule lost or gained, 1 a change beside an infinite ratio, and 0 a
    /// rise of the ratio.
    fn loss(&self, old: usize, new: usize) -> Option<(u8, f64)> {
        let (Some(before), Some(after)) = (self.values.at(old), self.values.at(new)) else {
            return self.values.at(old).map(|_| (2, 1.0)).or(self.values.at(new).map(|_| (2, -1.0)));
        };
        (before != after).then_some(())?;
        let reference = &self.references.get(&self.identities[new])?.0 + self.shifts.at(new)?;
        let size = Ratio::new(&(after - before).abs(), &reference).to_f64().max(f64::MIN_POSITIVE);
        let sign = if after > before { 1.0 } else { -1.0 };
        Some(if size.is_finite() { (0, sign * size) } else { (1, sign) })
    }

    fn change(&self, since: usize, old: &[usize], new: &[usize]) -> Option<Change> {
        let changed = old.iter().zip(new).filter_map(|(&old, &new)| Some((self.loss(old, new)?, [old, new])));
        let changed: Vec<_> = changed.collect();
        let losses = || changed.iter().map(|change| change.0);
        let balance = |rank: u8| {
            let sizes = || losses().filter(|loss| loss.0 == rank).map(|loss| loss.1);
            let (sum, rounding) = (sizes().sum::<f64>(), sizes().map(|size| 1e-12 * size.abs()).sum::<f64>());
            (sum > rounding).cmp(&(sum < -rounding))
        };
        let direction = balance(2).then(balance(1)).then(balance(0));
        let alike = changed.iter().filter(|((_, size), _)| (*size < 0.0) == direction.is_lt());
        let weight = |(rank, size): (u8, f64)| (rank, size.abs().to_bits());
        let (_, runs) = alike.rev().max_by_key(|change| weight(change.0))?;
        let is_cut = |&run: &usize| self.limits.value(run) == Stop::Time.name();
        Some(Change {
            since,
            direction,
            worse: losses().filter(|loss| loss.1 > 0.0).count(),
            better: losses().filter(|loss| loss.1 < 0.0).count(),
            instance: self.names.value(runs[1]).to_owned(),
            values: runs.map(|run| self.values.at(run).cloned()),
            is_cut_by_clock: changed.iter().flat_map(|change| &change.1).any(is_cut),
        })
    }
}
