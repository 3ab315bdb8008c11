//! The inequalities of a [`Sum`](schedlab_certificate::Sum), over some of the supply dates.
//!
//! A job is late at a date if it starts then or after it. Without releases, the rows of all dates are the
//! MIP of Györgyi's thesis.

use schedlab_certificate::{Grid, Window};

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

/// A row in one case: the free jobs that are late at `date` use up at most the `room`, each by its share.
pub struct Terms {
    pub date: usize,
    pub room: f64,
    /// By job, and 0 for one that is not free at the date.
    pub shares: Vec<f64>,
}

impl Terms {
    /// Whether it holds wherever the jobs start.
    pub fn is_redundant(&self) -> bool {
        self.shares.iter().map(|share| share.max(0.0)).sum::<f64>() <= self.room
    }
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

    /// The size of a mean job in a row, by which the violations of different rows are compared.
    pub fn scale(&self, row: Row) -> f64 {
        match row {
            Row::Stock { resource, .. } => self.mean_demands[resource],
            Row::Load { .. } => self.mean_length,
        }
    }

    /// The first date from `time` on. A job that is late at it starts at `time` or later.
    fn date_from(&self, time: i128) -> usize {
        self.times.partition_point(|&date| i128::from(date) < time)
    }

    pub fn terms(&self, case: &[Window], row: Row) -> Terms {
        let (grid, mut shares) = (self.grid, vec![0.0; case.len()]);
        let (date, mut room) = match row {
            Row::Stock { date, resource } => (date, grid.stock_before(self.times[date], resource)),
            Row::Load { from, to } => (self.date_from(from), (to - from).max(0)),
        };
        for (job, &window) in case.iter().enumerate() {
            match (row, self.is_late(window, date)) {
                (Row::Stock { .. }, Some(true)) => {}
                (Row::Stock { resource, .. }, is_late) => {
                    room -= grid.demand(job, resource);
                    shares[job] =
                        if is_late.is_none() { -(grid.demand(job, resource) as i64 as f64) } else { 0.0 };
                }
                (Row::Load { to, .. }, _) if grid.deadline(case, job) > to => {}
                (Row::Load { from, .. }, _) if window.earliest >= from => room -= grid.length(job),
                (Row::Load { .. }, None) => shares[job] = grid.length(job) as i64 as f64,
                (Row::Load { .. }, Some(_)) => {}
            }
        }
        Terms { date, room: room as f64, shares }
    }

    /// The rows that a fractional solution violates by more than `allowed`, in mean jobs, with the worst first.
    /// Of the rows on the machine that begin at one time, only the worst is among them.
    pub fn violated(&self, case: &[Window], late: &[Vec<f64>], starts: &[i128], allowed: f64) -> Vec<Row> {
        let (grid, mut found) = (self.grid, Vec::new());
        for (date, &time) in self.times.iter().enumerate() {
            for resource in 0..grid.resources() {
                let demand = |job: usize| grid.demand(job, resource) as i64 as f64;
                let used: f64 = (0..case.len()).map(|job| (1.0 - late[date][job]) * demand(job)).sum();
                let excess = (used - grid.stock_before(time, resource) as f64) / self.mean_demands[resource];
                found.push((excess, Row::Stock { date, resource }));
            }
        }
        let mut by_deadline: Vec<_> = (0..case.len()).map(|job| (grid.deadline(case, job), job)).collect();
        by_deadline.sort_unstable();
        for &from in starts {
            let (date, mut load, mut most, mut worst) = (self.date_from(from), 0.0, 0, None);
            for &(to, job) in &by_deadline {
                let is_inside = case[job].earliest >= from;
                if is_inside || self.is_late(case[job], date).is_none() {
                    load += if is_inside { 1.0 } else { late[date][job] } * grid.length(job) as i64 as f64;
                    most += grid.length(job);
                    let excess = (load - (to - from) as i64 as f64) / self.mean_length;
                    if most > to - from && worst.is_none_or(|(other, _)| excess > other) {
                        worst = Some((excess, Row::Load { from, to }));
                    }
                }
            }
            found.extend(worst);
        }
        found.retain(|&(excess, _)| excess > allowed);
        found.sort_by(|left, right| right.0.total_cmp(&left.0));
        found.into_iter().map(|(_, row)| row).collect()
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
