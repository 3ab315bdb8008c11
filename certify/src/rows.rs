//! The inequalities of a [`Sum`](schedlab_certificate::Sum), over some of the supply dates.
//!
//! A job is late at a date if it starts then or after it. A row here knows of a start only on which side of
//! each date it lies, so the checker's row of the same name is at least as strong.

use schedlab_algorithms::{Context, Stop};
use schedlab_certificate::{Grid, Window};

use crate::sequencing::clamp;

/// The room that each row can have, in its own scale, and the least scale, in mean jobs.
const LEAST_ROOM: f64 = 4.0;
const LEAST_SCALE: f64 = 0.003;

/// A grid with the dates whose stock counts.
pub struct Dates<'a> {
    pub grid: &'a Grid,
    /// In rising order. A date is known by its place here.
    pub times: Vec<i64>,
    mean_length: f64,
    mean_demands: Vec<f64>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Row {
    Stock { date: usize, resource: usize },
    Load { from: i128, to: i128 },
}

/// Whether a job is late at a date.
#[derive(Clone, Copy, PartialEq)]
pub struct Choice {
    pub job: usize,
    pub date: usize,
}

/// A row in one case: the open choices that are made late use up at most the `room`, each by its share.
pub struct Terms {
    /// By date and job. A date without any is empty.
    shares: Vec<Vec<f64>>,
    pub room: f64,
    /// What counts as a violation of 1, so that different rows can be compared.
    pub scale: f64,
}

impl Terms {
    pub fn share(&self, Choice { job, date }: Choice) -> f64 {
        self.shares[date].get(job).copied().unwrap_or(0.0)
    }

    /// How far a fractional solution exceeds the room.
    pub fn violation(&self, late: &[Vec<f64>]) -> f64 {
        let terms = late.iter().zip(&self.shares).flat_map(|(late, shares)| late.iter().zip(shares));
        (terms.map(|(late, share)| late * share).sum::<f64>() - self.room) / self.scale
    }

    /// Whether it holds wherever the jobs start.
    pub fn is_redundant(&self) -> bool {
        self.shares.iter().flatten().map(|share| share.max(0.0)).sum::<f64>() <= self.room
    }
}

/// A number of the grid, which fits 64 bits, or a difference of two times. From 128 it converts slowly.
fn float(number: i128) -> f64 {
    clamp(number) as f64
}

impl<'a> Dates<'a> {
    pub fn new(grid: &'a Grid, times: Vec<i64>) -> Self {
        let jobs = grid.first_case.len();
        let mean =
            |size: &dyn Fn(usize) -> i128| ((0..jobs).map(size).sum::<i128>().max(1)) as f64 / jobs as f64;
        let mean_demands =
            (0..grid.resources()).map(|resource| mean(&|job| grid.demand(job, resource))).collect();
        Self { grid, times, mean_length: mean(&|job| grid.length(job)), mean_demands }
    }

    /// Whether a job is late at a date, if its window says so. No job is late at the date after the last.
    pub fn is_late(&self, window: Window, date: usize) -> Option<bool> {
        let Some(&time) = self.times.get(date) else { return Some(false) };
        let is_late = window.earliest >= time.into();
        (is_late || window.latest < time.into()).then_some(is_late)
    }

    /// The first date from `time` on. A job that is late at it starts at `time` or later.
    fn date_from(&self, time: i128) -> usize {
        self.times.partition_point(|&date| i128::from(date) < time)
    }

    /// The date that stands for the pivot of a load row, given the latest opening of its urgent jobs. A job
    /// that starts between `from` and that date is sure to end in time.
    fn pivot_date(&self, from: i128, opening: i128) -> Option<usize> {
        self.date_from(opening + 1).checked_sub(1).filter(|&date| i128::from(self.times[date]) > from)
    }

    pub fn terms(&self, case: &[Window], row: Row) -> Terms {
        let (grid, mut shares, mut used) = (self.grid, vec![Vec::new(); self.times.len()], 0);
        // Adds an amount if the job is late at the date, or without a date in any case.
        let mut add = |job: usize, date: Option<usize>, amount: i128| match date
            .map(|date| (date, self.is_late(case[job], date)))
        {
            None | Some((_, Some(true))) => used += amount,
            Some((_, Some(false))) => {}
            Some((date, None)) => {
                shares[date].resize(case.len(), 0.0);
                shares[date][job] += float(amount);
            }
        };
        let capacity = match row {
            Row::Stock { date, resource } => {
                for job in 0..case.len() {
                    add(job, None, grid.demand(job, resource));
                    add(job, Some(date), -grid.demand(job, resource));
                }
                grid.stock_before(self.times[date], resource)
            }
            Row::Load { from, to } => {
                let is_urgent = |job: &usize| grid.deadline(case, *job) <= to;
                let opening = (0..case.len()).filter(is_urgent).map(|job| case[job].earliest).max();
                let (date, pivot) =
                    (self.date_from(from), opening.and_then(|time| self.pivot_date(from, time)));
                for job in (0..case.len()).filter(|job| is_urgent(job) || pivot.is_some()) {
                    add(job, (case[job].earliest < from).then_some(date), grid.length(job));
                    if !is_urgent(&job) {
                        add(job, pivot, -grid.length(job));
                    }
                }
                (to - from).max(0)
            }
        };
        let room = (capacity - used) as f64;
        let mean = match row {
            Row::Stock { resource, .. } => self.mean_demands[resource],
            Row::Load { .. } => self.mean_length,
        };
        // The scale is a mean job. But a row that cannot have much room, wherever the jobs start, would then
        // always be the tightest, and hide the rows that decide the case.
        let most_room = room - shares.iter().flatten().map(|share| share.min(0.0)).sum::<f64>();
        let scale = (most_room / LEAST_ROOM).clamp(mean * LEAST_SCALE, mean);
        Terms { shares, room, scale }
    }

    /// The rows that a fractional solution violates by more than `allowed`, in mean jobs, with the worst first.
    /// Of the rows on the machine that begin at one time, only the worst is among them.
    pub fn violated(
        &self,
        case: &[Window],
        late: &[Vec<f64>],
        starts: &[i128],
        allowed: f64,
        context: &mut Context,
    ) -> Result<Vec<Row>, Stop> {
        let (grid, mut found) = (self.grid, Vec::new());
        for (date, &time) in self.times.iter().enumerate() {
            for resource in 0..grid.resources() {
                let demand = |job: usize| float(grid.demand(job, resource));
                let used: f64 = (0..case.len()).map(|job| (1.0 - late[date][job]) * demand(job)).sum();
                let excess = (used - grid.stock_before(time, resource) as f64) / self.mean_demands[resource];
                found.push((excess, Row::Stock { date, resource }));
            }
        }
        let mut by_deadline: Vec<_> = (0..case.len()).map(|job| (grid.deadline(case, job), job)).collect();
        by_deadline.sort_unstable();
        for &from in starts {
            context.spend(4 * case.len())?;
            found.extend(self.worst_load(case, late, from, &by_deadline));
        }
        found.retain(|&(excess, _)| excess > allowed);
        found.sort_by(|left, right| right.0.total_cmp(&left.0));
        Ok(found.into_iter().map(|(_, row)| row).collect())
    }

    /// Among the load rows from one time that could be violated, the one that is most, with its excess.
    fn worst_load(
        &self,
        case: &[Window],
        late: &[Vec<f64>],
        from: i128,
        by_deadline: &[(i128, usize)],
    ) -> Option<(f64, Row)> {
        let date = self.date_from(from);
        // What a job adds, and could add, if it counts from `from` on, or only up to a pivot.
        let part = |job: usize, pivot: Option<usize>| {
            let is_inside = case[job].earliest >= from;
            let is_beyond = pivot.is_some_and(|pivot| self.is_late(case[job], pivot) == Some(true));
            if is_beyond || !is_inside && self.is_late(case[job], date) == Some(false) {
                return (0.0, 0.0);
            }
            let share =
                if is_inside { 1.0 } else { late[date][job] } - pivot.map_or(0.0, |pivot| late[pivot][job]);
            let length = float(self.grid.length(job));
            (share * length, length)
        };
        let plus = |sum: (f64, f64), (load, most): (f64, f64)| (sum.0 + load, sum.1 + most);
        let (mut urgent, mut others, mut opening, mut pivot, mut worst) =
            ((0.0, 0.0), (0.0, 0.0), from, None, None);
        for (place, &(to, job)) in by_deadline.iter().enumerate() {
            urgent = plus(urgent, part(job, None));
            if pivot.is_some() {
                let (load, most) = part(job, pivot);
                others = plus(others, (-load, -most));
            }
            if case[job].earliest > opening {
                opening = case[job].earliest;
                if pivot != self.pivot_date(from, opening) {
                    pivot = self.pivot_date(from, opening);
                    others = by_deadline[place + 1..]
                        .iter()
                        .map(|&(_, job)| part(job, pivot))
                        .fold((0.0, 0.0), plus);
                }
            }
            let ((load, most), capacity) = (plus(urgent, others), float(to - from).max(0.0));
            let excess = (load - capacity) / self.mean_length;
            if most > capacity && worst.is_none_or(|(other, _)| excess > other) {
                worst = Some((excess, Row::Load { from, to }));
            }
        }
        worst
    }

    /// The times at which a row on the machine may usefully begin.
    pub fn starts(&self, case: &[Window]) -> Vec<i128> {
        let dates = self.times.iter().map(|&time| i128::from(time));
        let mut starts: Vec<_> = case.iter().map(|window| window.earliest).chain(dates).collect();
        starts.sort_unstable();
        starts.dedup();
        starts
    }
}
