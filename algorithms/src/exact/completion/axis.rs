//! The time axis of the path relaxation, coarsened so that its size does not depend on the numbers.
//!
//! A time t lies in cell floor(t / unit), and a job advances floor(p / unit) cells. A path on the
//! cells is therefore never later than the schedule that it stands for.

use schedlab_model::Scaled;

use crate::scaled::{events, period_at, useful_machines};
use crate::search::Integer;
use crate::{Context, Stop};

/// The most cells for each job, unless the periods need more, and the most over all jobs.
const CELLS_PER_JOB: usize = 8_000;
const CELLS: usize = 4_000_000;
/// Beyond this many pairs of a job and a period, one sweep takes too long to be repeated.
const MAX_PAIRS: usize = 2_000_000;

pub struct Period {
    pub date: i64,
    /// The last supply period that has begun.
    pub supply: usize,
    /// The cells in which a job can start: `width` of them from `first` on.
    pub first: i64,
    pub width: usize,
}

/// A point on the way through the periods: the jobs up to this rank have had their turn in this one.
#[derive(Clone, Copy)]
pub struct Stage {
    pub period: usize,
    pub rank: usize,
}

/// Here jobs go by their rank in Smith's order.
pub struct Axis<'a> {
    pub scaled: &'a Scaled,
    /// The job of each rank.
    pub jobs: &'a [usize],
    pub machines: usize,
    pub unit: i64,
    /// The cells that each rank advances, and the most of those.
    pub steps: Vec<usize>,
    pub longest: usize,
    pub periods: Vec<Period>,
    /// At least the cost of any list schedule.
    pub largest_cost: f64,
}

impl<'a> Axis<'a> {
    /// `None` if the instance is too large for the relaxation.
    pub fn new(model: &'a Integer, context: &mut Context) -> Result<Option<Self>, Stop> {
        let (scaled, jobs) = (model.scaled, model.priority_order());
        let dates = events(scaled);
        if jobs.len() * dates.len() > MAX_PAIRS {
            return Ok(None);
        }
        context.spend(jobs.len() * dates.len() * (1 + scaled.resources))?;
        // No job of a list schedule starts more than the total work after the last date before it.
        let work: i64 = scaled.processing.iter().sum();
        let last_start =
            |index: usize| dates.get(index + 1).map_or(i64::MAX, |next| next - 1).min(dates[index] + work);
        let longest = scaled.processing.iter().copied().max().unwrap_or(0);
        let span: i128 = (0..dates.len())
            .map(|index| i128::from(last_start(index) - dates[index] + longest / jobs.len() as i64))
            .sum();
        let unit = 1 + (span / CELLS_PER_JOB.min(CELLS / jobs.len()).max(1) as i128) as i64;

        let period = |(index, &date): (usize, &i64)| {
            let supply = period_at(&scaled.dates, date);
            let (first, last) = (date / unit, last_start(index) / unit);
            Period { date, supply, first, width: (last - first + 1) as usize }
        };
        let steps = jobs.iter().map(|&job| (scaled.processing[job] / unit) as usize).collect();
        let periods = dates.iter().enumerate().map(period).collect();
        let largest_cost =
            (dates[dates.len() - 1] + work + longest) as f64 * scaled.weight.iter().sum::<i64>() as f64;
        let axis = Self {
            machines: useful_machines(scaled),
            largest_cost,
            scaled,
            jobs,
            unit,
            steps,
            longest: (longest / unit) as usize,
            periods,
        };
        context.fit(axis.bytes())?;
        Ok(Some(axis))
    }

    /// The memory of the tables over this axis.
    pub fn bytes(&self) -> usize {
        let rows = 12 + 8 * self.jobs.len();
        let of_period =
            |period: &Period| (period.width + 24) * (10 * self.jobs.len() + 20) + rows * self.longest;
        self.periods.iter().map(of_period).sum()
    }

    /// The period that a time lies in.
    pub fn period_at(&self, time: i64) -> usize {
        self.periods.partition_point(|period| period.date <= time) - 1
    }

    /// The cell of a period that a time lies in.
    #[inline]
    pub fn cell(&self, period: usize, time: i64) -> usize {
        let cell = if self.unit == 1 { time } else { time / self.unit };
        (cell - self.periods[period].first) as usize
    }

    /// Fills the costs of a period's cells with those of going on to the next period, whose own
    /// are `next`: from its first cell, or from the same time if that is later.
    pub fn carry_over<T: Copy>(&self, index: usize, next: &[T], costs: &mut [T]) {
        let offset =
            (self.periods[index + 1].first - self.periods[index].first).min(costs.len() as i64) as usize;
        let (before, after) = costs.split_at_mut(offset);
        before.fill(next[0]);
        after.copy_from_slice(&next[..after.len()]);
    }
}
