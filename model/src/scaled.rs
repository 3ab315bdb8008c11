//! A problem without deterioration, in machine integers.

use crate::ObjectiveKind::{LateJobs, Makespan, MaxLateness, TotalCompletion, TotalTardiness};
use crate::problem::Timeline;
use crate::{Instance, InstanceError, Number, Objective};

/// The largest horizon, due dates included. Solvers may add up to eight times without a check.
const MAX_TIME: i64 = 1 << 59;
/// The largest total of the weights, and of the demands for one resource.
const MAX_TOTAL: i64 = (1 << 62) - 1;
/// So many periods are tried in turn before the rest is bisected.
const NEAR_PERIODS: usize = 32;

/// A feasible problem after exact scaling: times, weights and each resource are counted in the
/// largest unit that makes them all integers.
///
/// No sum over the jobs overflows `i64`, and no objective value overflows `i128`. Some optimal
/// schedule has integer start times, so a lower bound may be rounded up.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Scaled {
    /// What to minimise.
    pub objective: Objective,
    /// The number of machines.
    pub machines: usize,
    /// The number of resources.
    pub resources: usize,
    /// Each job's processing time.
    pub processing: Vec<i64>,
    /// Each job's release date.
    pub release: Vec<i64>,
    /// Each job's due date if the objective uses it, and 0 otherwise, which makes Cmax a case of Lmax.
    pub due: Vec<i64>,
    /// Each job's weight if the objective uses it, and 1 otherwise.
    pub weight: Vec<i64>,
    /// The supply dates in normal form; period `l` runs from `dates[l]` to the next date.
    pub dates: Vec<i64>,
    /// Empty if there is one machine or no job is dedicated.
    dedicated: Vec<Option<usize>>,
    demand: Vec<i64>,
    stock: Vec<i64>,
    time_unit: Number,
    weight_unit: Number,
}

impl Scaled {
    pub(crate) fn new(
        instance: &Instance,
        resources: usize,
        timeline: &Timeline,
    ) -> Result<Self, InstanceError> {
        let jobs = || instance.jobs.iter();
        let processing = || jobs().map(|job| &job.processing_time);
        let release = || jobs().map(|job| &job.release);
        let has_due_dates = instance.objective.uses_due_dates();
        let due = || jobs().map(|job| job.due.as_ref().filter(|_| has_due_dates).unwrap_or(&Number::ZERO));
        let has_weights = instance.objective.uses_weights();
        let weight = || jobs().map(|job| if has_weights { &job.weight } else { &Number::ONE });

        let time = Unit::of("times", processing().chain(release()).chain(due()).chain(&timeline.dates))?;
        let weights = Unit::of("weights", weight())?;
        let is_dedicated = instance.machines > 1 && jobs().any(|job| job.machine.is_some());
        let mut scaled = Self {
            objective: instance.objective,
            machines: instance.machines,
            resources,
            processing: time.count(processing())?,
            release: time.count(release())?,
            due: time.count(due())?,
            weight: weights.count(weight())?,
            dates: time.count(timeline.dates.iter())?,
            dedicated: if is_dedicated { jobs().map(|job| job.machine).collect() } else { Vec::new() },
            demand: vec![0; instance.jobs.len() * resources],
            stock: vec![0; timeline.stock.len()],
            time_unit: time.size.clone(),
            weight_unit: weights.size.clone(),
        };
        let largest = |values: &[i64]| values.iter().map(|&value| i128::from(value).abs()).max().unwrap_or(0);
        let latest = largest(&scaled.dates).max(largest(&scaled.release));
        time.limit(latest + total(&scaled.processing) + largest(&scaled.due), MAX_TIME)?;
        weights.limit(total(&scaled.weight), MAX_TOTAL)?;

        for resource in 0..resources {
            let demand = || jobs().map(|job| job.demand_for(resource));
            let stock = || timeline.stock.iter().skip(resource).step_by(resources);
            let unit = Unit::of("demands and supplies", demand().chain(stock()))?;
            let columns = [unit.count(demand())?, unit.count(stock())?];
            unit.limit(total(&columns[0]), MAX_TOTAL)?;
            for (table, column) in [&mut scaled.demand, &mut scaled.stock].into_iter().zip(columns) {
                table
                    .iter_mut()
                    .skip(resource)
                    .step_by(resources)
                    .zip(column)
                    .for_each(|(cell, x)| *cell = x);
            }
        }
        Ok(scaled)
    }

    /// The number of jobs.
    #[inline]
    pub fn jobs(&self) -> usize {
        self.processing.len()
    }

    /// What a job consumes of each resource.
    #[inline]
    pub fn demand(&self, job: usize) -> &[i64] {
        &self.demand[job * self.resources..][..self.resources]
    }

    /// What has arrived of each resource by the start of a period. In the last period it equals
    /// the total demand.
    #[inline]
    pub fn stock(&self, period: usize) -> &[i64] {
        &self.stock[period * self.resources..][..self.resources]
    }

    /// The first period, from `from` on, whose stock covers `used`.
    #[inline]
    pub fn covering_period(&self, used: &[i64], from: usize) -> usize {
        let mut period = from;
        while self.is_short(used, period) {
            period += 1;
            if period == from + NEAR_PERIODS {
                return self.far_covering_period(used, period);
            }
        }
        period
    }

    /// Adds a job's demand to `used`, and moves `period` on to the first whose stock covers that. Returns
    /// when the job can start as far as its release and the supplies go.
    #[inline]
    pub fn consume(&self, job: usize, used: &mut [i64], period: &mut usize) -> i64 {
        used.iter_mut().zip(self.demand(job)).for_each(|(used, demand)| *used += demand);
        *period = self.covering_period(used, *period);
        self.dates[*period].max(self.release[job])
    }

    #[cold]
    fn far_covering_period(&self, used: &[i64], from: usize) -> usize {
        let (mut low, mut high) = (from, self.dates.len());
        while low < high {
            let middle = low.midpoint(high);
            (low, high) = if self.is_short(used, middle) { (middle + 1, high) } else { (low, middle) };
        }
        assert!(low < self.dates.len(), "no stock covers more than all jobs need");
        low
    }

    #[inline]
    fn is_short(&self, used: &[i64], period: usize) -> bool {
        used.iter().zip(self.stock(period)).any(|(used, stock)| used > stock)
    }

    /// The machine that a job must run on, if it has no choice among several.
    #[inline]
    pub fn dedicated(&self, job: usize) -> Option<usize> {
        self.dedicated.get(job).copied().flatten()
    }

    /// Whether [`Self::dedicated`] names a machine for some job.
    pub fn has_dedicated_jobs(&self) -> bool {
        !self.dedicated.is_empty()
    }

    /// Whether some job is released after 0.
    pub fn has_releases(&self) -> bool {
        self.release.iter().any(|&release| release > 0)
    }

    /// A time in the user's units.
    #[inline]
    pub fn time(&self, time: i64) -> Number {
        Number::from(time) * &self.time_unit
    }

    /// An objective value, or a bound on it, in the user's units.
    pub fn value(&self, value: i128) -> Number {
        let weighted = Number::from(value) * &self.weight_unit;
        match self.objective.kind() {
            Makespan | MaxLateness | TotalCompletion | TotalTardiness => weighted * &self.time_unit,
            LateJobs => weighted,
        }
    }
}

fn total(values: &[i64]) -> i128 {
    values.iter().map(|&value| i128::from(value)).sum()
}

/// The largest number of which all values of one kind are multiples.
struct Unit {
    kind: &'static str,
    size: Number,
}

impl Unit {
    fn of<'a>(kind: &'static str, values: impl Iterator<Item = &'a Number>) -> Result<Self, InstanceError> {
        let mut unit = Self { kind, size: Number::ZERO };
        for value in values {
            if value.in_units_of(&unit.size).is_some() {
                continue;
            }
            let finer = unit.size.gcd(value);
            if finer != unit.size {
                // Each refinement at least halves the unit. Refusing as soon as this value is out
                // of range keeps a long list of odd denominators from growing a huge one.
                unit.size = finer;
                unit.count([value].into_iter())?;
            }
        }
        if unit.size.is_zero() {
            unit.size = Number::ONE;
        }
        Ok(unit)
    }

    fn count<'a>(&self, values: impl Iterator<Item = &'a Number>) -> Result<Vec<i64>, InstanceError> {
        let mut counts = Vec::with_capacity(values.size_hint().0);
        for value in values {
            counts.push(value.in_units_of(&self.size).ok_or_else(|| self.overflow())?);
        }
        Ok(counts)
    }

    fn limit(&self, total: i128, limit: i64) -> Result<(), InstanceError> {
        if total <= i128::from(limit) { Ok(()) } else { Err(self.overflow()) }
    }

    fn overflow(&self) -> InstanceError {
        let cause = "counted in their common unit, they add up to more than 17 digits, which exact \
                     64-bit arithmetic cannot hold; round them to fewer digits";
        InstanceError::new(self.kind, cause)
    }
}
