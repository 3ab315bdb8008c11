//! A node of the search: the periods in which each job may still start.

use schedlab_model::Scaled;

use super::knapsack::Item;
use crate::exact::carlier::Windows;
use crate::order::{order_by, sorting_work};
use crate::scaled::{period_at, total_demand};
use crate::{Context, Stop};

#[derive(Clone)]
pub struct Node {
    /// Each job starts in a period from `first` to `last`.
    pub first: Vec<usize>,
    pub last: Vec<usize>,
    /// Each job's due date plus the target, or less where it must make way for a later period.
    pub deadline: Vec<i64>,
    /// For each period, a time by which the jobs of it and of the later periods must begin.
    latest: Vec<i64>,
    /// The jobs by increasing deadline.
    pub by_deadline: Vec<usize>,
    /// The dates whose knapsack may have changed since it was last looked at.
    pub is_stale: Vec<bool>,
    /// The date of the decision that made this node.
    pub branched_at: usize,
}

impl Node {
    pub fn root(scaled: &Scaled, by_due: &[usize], target: i64) -> Self {
        let periods = scaled.dates.len();
        let first = |job: usize| {
            let released = period_at(&scaled.dates, scaled.release[job]);
            scaled.covering_period(scaled.demand(job), released)
        };
        let deadline: Vec<_> = scaled.due.iter().map(|due| due + target).collect();
        Self {
            first: (0..scaled.jobs()).map(first).collect(),
            last: vec![periods - 1; scaled.jobs()],
            latest: vec![deadline.iter().copied().max().unwrap_or(0); periods + 1],
            deadline,
            by_deadline: by_due.to_vec(),
            is_stale: vec![true; periods],
            branched_at: 0,
        }
    }

    /// Whether the job may still start on either side of the date.
    pub fn is_free(&self, job: usize, date: usize) -> bool {
        self.first[job] < date && date <= self.last[job]
    }

    /// Puts a free job at or after the date if `is_late`, and otherwise before it.
    pub fn fix(&mut self, job: usize, date: usize, is_late: bool) {
        if is_late {
            self.is_stale[self.first[job] + 1..=date].fill(true);
            self.first[job] = date;
        } else {
            self.is_stale[date..=self.last[job]].fill(true);
            self.last[job] = date - 1;
        }
    }

    pub fn begin_by(&mut self, date: usize, time: i64) {
        self.latest[date] = self.latest[date].min(time);
    }

    /// When the jobs fixed at or after a date begin if each runs as late as it can.
    fn latest_begin(&self, scaled: &Scaled, date: usize) -> i64 {
        let late = self.by_deadline.iter().rev().filter(|&&job| self.first[job] >= date);
        late.fold(i64::MAX, |begin, &job| begin.min(self.deadline[job]) - scaled.processing[job])
    }

    pub fn fits(&self, scaled: &Scaled, date: usize) -> bool {
        self.latest_begin(scaled, date) >= scaled.dates[date]
    }

    /// For each job, its release or the date of its first period, whichever is later.
    pub fn releases(&self, scaled: &Scaled) -> Vec<i64> {
        self.first
            .iter()
            .zip(&scaled.release)
            .map(|(&first, &release)| release.max(scaled.dates[first]))
            .collect()
    }

    /// Whether the jobs can meet their deadlines from those times on, if they may be interrupted.
    pub fn fits_releases(&self, scaled: &Scaled, context: &mut Context) -> Result<bool, Stop> {
        context.spend(sorting_work(scaled.jobs()))?;
        let windows = Windows { release: self.releases(scaled), due: self.deadline.clone() };
        Ok(windows.preemptive_bound(&scaled.processing) <= 0)
    }

    /// Checks that the jobs fixed after each date fit before their deadlines. Unless jobs may be
    /// interrupted, those fixed before a date must also end by the time that the later ones begin.
    /// Returns a date at which they do not fit, if there is one.
    pub fn tighten(
        &mut self,
        scaled: &Scaled,
        preempts: bool,
        context: &mut Context,
    ) -> Result<Option<usize>, Stop> {
        for date in (0..scaled.dates.len()).rev() {
            context.spend(4 + scaled.jobs() / 2)?;
            let time = self.latest[date].min(self.latest[date + 1]).min(self.latest_begin(scaled, date));
            if time < scaled.dates[date] {
                return Ok(Some(date));
            }
            self.latest[date] = time;
            let mut has_moved = false;
            for job in (0..scaled.jobs()).filter(|&job| !preempts && self.last[job] < date) {
                has_moved |= time < self.deadline[job];
                self.deadline[job] = self.deadline[job].min(time);
            }
            if has_moved {
                self.by_deadline.sort_by_key(|&job| self.deadline[job]);
                self.is_stale[..date].fill(true);
            }
        }
        Ok(None)
    }

    /// The knapsack of a date: its free jobs in order of deadline, and what they must still consume
    /// of each resource. A free job that cannot fit is fixed before the date.
    ///
    /// From the date on the late jobs are best run in order of deadline. So a late job and the late
    /// ones due before it must fit between the date and its deadline, and leave room for the fixed
    /// ones that are due later.
    pub fn knapsack(&mut self, scaled: &Scaled, date: usize) -> (Vec<Item>, Vec<i64>) {
        let arriving = total_demand(scaled).iter().zip(scaled.stock(date - 1));
        let mut needs: Vec<_> = arriving.map(|(total, before)| total - before).collect();
        let mut fixed_end = scaled.dates[date];
        for job in (0..scaled.jobs()).filter(|&job| self.first[job] >= date) {
            fixed_end += scaled.processing[job];
            needs.iter_mut().zip(scaled.demand(job)).for_each(|(need, demand)| *need -= demand);
        }
        let (mut items, mut capacity) = (Vec::new(), i64::MAX);
        for position in (0..scaled.jobs()).rev() {
            let job = self.by_deadline[position];
            let (length, room) = (scaled.processing[job], capacity.min(self.deadline[job] - fixed_end));
            if self.first[job] >= date {
                capacity = room;
                fixed_end -= length;
            } else if self.last[job] >= date && length <= room {
                items.push(Item { job, length, capacity: room });
            } else if self.last[job] >= date {
                self.fix(job, date, false);
            }
        }
        items.reverse();
        (items, needs)
    }

    /// Other capacities for the items of a date, which suit Cmax with releases. After any earlier time
    /// come the jobs that cannot start before it, and the late ones among the others. So the capacities
    /// nest in order of release. An item that cannot fit is fixed before the date. `None` if not even
    /// the fixed jobs fit.
    pub fn nest_by_release(&mut self, scaled: &Scaled, date: usize) -> Option<Vec<Item>> {
        let releases = self.releases(scaled);
        let mut latest_start = self.latest[scaled.dates.len()];
        let (mut items, mut capacity) = (Vec::new(), latest_start - scaled.dates[date]);
        for job in order_by(scaled.jobs(), |job| releases[job]).into_iter().rev() {
            let length = scaled.processing[job];
            if self.is_free(job, date) && length <= capacity {
                items.push(Item { job, length, capacity });
            } else if self.is_free(job, date) {
                self.fix(job, date, false);
            }
            latest_start -= length;
            capacity = capacity.min(latest_start - releases[job].min(scaled.dates[date]));
        }
        items.reverse();
        (capacity >= 0).then_some(items)
    }
}
