//! The problem as the relaxations see it, and the runs of jobs that no optimal schedule needs.

use std::num::Wrapping;

use schedlab_model::Scaled;

use crate::scaled::{largest_sum, last_event, list_horizon, period_at, useful_machines};
use crate::search::{Integer, JobCost};

#[derive(Clone, Copy)]
pub struct Task {
    pub length: usize,
    /// Its release, or the date of the supply that covers its own demand.
    pub earliest: usize,
    pub cost: JobCost,
}

/// Here jobs go by their rank in the priority order.
pub struct Line<'a> {
    pub scaled: &'a Scaled,
    /// The job of each rank.
    pub jobs: &'a [usize],
    pub tasks: Vec<Task>,
    /// With several, only the grid is used: each machine takes its cheapest path.
    pub machines: usize,
    /// Every list schedule ends between these two times.
    pub first_end: usize,
    pub horizon: usize,
    /// The supply period of each time.
    periods: Vec<u32>,
    /// The time of the last release or supply.
    last_event: usize,
    pub largest_cost: f64,
}

/// A job that starts at some time.
#[derive(Clone, Copy)]
pub struct Run {
    pub rank: usize,
    pub start: usize,
}

impl<'a> Line<'a> {
    pub fn new(model: &'a Integer) -> Self {
        let (scaled, jobs) = (model.scaled, model.priority_order());
        let task = |(&job, cost): (&usize, JobCost)| {
            let supplied = scaled.dates[scaled.covering_period(scaled.demand(job), 0)];
            let (length, earliest) = (scaled.processing[job], scaled.release[job].max(supplied));
            Task { length: length as usize, earliest: earliest as usize, cost }
        };
        let tasks: Vec<_> = jobs.iter().zip(JobCost::of(scaled, jobs)).map(task).collect();
        let mut by_earliest = tasks.clone();
        by_earliest.sort_by_key(|task| task.earliest);
        let horizon = list_horizon(scaled);
        Self {
            scaled,
            jobs,
            tasks,
            machines: useful_machines(scaled),
            first_end: by_earliest.iter().fold(0, |time, task| task.earliest.max(time) + task.length),
            horizon: horizon as usize,
            periods: (0..=horizon).map(|time| period_at(&scaled.dates, time) as u32).collect(),
            last_event: last_event(scaled) as usize,
            largest_cost: largest_sum(scaled) as f64,
        }
    }

    /// Whether a machine can be idle before the horizon.
    #[inline]
    pub fn may_idle(&self) -> bool {
        self.last_event > 0 || self.machines > 1
    }

    #[inline]
    pub fn period(&self, time: usize) -> usize {
        self.periods[time] as usize
    }

    #[inline]
    pub fn demand(&self, rank: usize) -> &[i64] {
        self.scaled.demand(self.jobs[rank])
    }

    /// It cannot wrap: the horizon is at most 5·10^7, and a row of five jobs in any order ends by six times that.
    #[inline]
    pub fn end(&self, run: Run) -> usize {
        run.start.wrapping_add(self.tasks[run.rank].length)
    }

    /// For the sums over a row, which take a fifth of a search. By `is_small`, a job costs less than 2^42 at the
    /// horizon, and gains less than 2^55 in each further one. So five costs add up to less than 2^60.
    #[inline]
    fn row_cost(&self, run: Run) -> Wrapping<i64> {
        self.tasks[run.rank].cost.wrapping_at(self.end(run) as i64)
    }

    #[inline]
    pub fn cost(&self, run: Run) -> i64 {
        self.tasks[run.rank].cost.at(self.end(run) as i64)
    }

    /// Whether a list schedule can be idle before a run: only if the job waits for its release or a supply.
    #[inline]
    pub fn may_wait_for(&self, run: Run) -> bool {
        run.start == self.tasks[run.rank].earliest
            || self.scaled.dates[self.period(run.start)] == run.start as i64
    }

    /// Whether a job is no longer than another, is due no later, and loses at least as much by each delay.
    #[inline]
    pub fn outranks(&self, rank: usize, other: usize) -> bool {
        let (own, theirs) = (self.tasks[rank], self.tasks[other]);
        let loses_more = own.cost.slope().zip(theirs.cost.slope()).is_some_and(|(own, theirs)| own >= theirs);
        rank < other
            && own.length <= theirs.length
            && loses_more
            && self.scaled.dates.len() == 1
            && self.machines == 1
    }

    /// Whether a job must come before a run that it outranks, since otherwise the two had better swap. If
    /// it is shorter, the jobs between them move forward, so none may have a release in the way.
    #[inline]
    pub fn precedes(&self, rank: usize, run: Run) -> bool {
        let own = self.tasks[rank];
        let leaves_no_gap =
            own.length == self.tasks[run.rank].length || run.start + own.length >= self.last_event;
        own.earliest <= run.start && leaves_no_gap && self.outranks(rank, run.rank)
    }

    /// The times at which a job can start, given the jobs that must come before and after it.
    pub fn window(&self, rank: usize) -> std::ops::RangeInclusive<usize> {
        let (own, ranks) = (self.tasks[rank], 0..self.tasks.len());
        let first = |other: usize| Run { rank: other, start: self.tasks[other].earliest };
        let length = |other: usize| self.tasks[other].length;
        let before = ranks.clone().filter(|&other| self.precedes(other, first(rank))).map(length).sum();
        let after: usize = ranks.filter(|&other| self.precedes(rank, first(other))).map(length).sum();
        own.earliest.max(before)..=self.horizon - own.length - after
    }

    /// Whether the stock that lets `first` and then `second` start would let them swap. `swapped` is when
    /// they would start then, `second` first.
    #[inline]
    fn has_stock_for_swap(&self, first: Run, second: Run, swapped: [usize; 2]) -> bool {
        let needed = self.period(second.start);
        let needs_less =
            || self.demand(second.rank).iter().zip(self.demand(first.rank)).all(|(own, other)| own <= other);
        self.period(swapped[1]) >= needed && (self.period(swapped[0]) >= needed || needs_less())
    }

    /// Whether two jobs in a row had better swap: they would end no later, and cost less, or the same
    /// with the lower rank first.
    #[inline(always)]
    pub fn should_swap(&self, first: Run, second: Run) -> bool {
        let ahead = Run { start: first.start.max(self.tasks[second.rank].earliest), ..second };
        let behind = Run { start: self.end(ahead), ..first };
        self.end(behind) <= self.end(second)
            && self.row_cost(ahead) + self.row_cost(behind)
                < self.row_cost(first) + self.row_cost(second) + Wrapping(i64::from(second.rank < first.rank))
            && (self.scaled.dates.len() == 1
                || self.has_stock_for_swap(first, second, [ahead.start, behind.start]))
    }

    /// Whether a longer row of jobs repeats its last one, or gets better in the same sense if its first or
    /// last job moves to the other end, or if the two swap. Within one supply period the stock allows that.
    #[inline(always)]
    pub fn can_improve(&self, row: &[Run]) -> bool {
        let [first, middle @ .., last] = row else { return false };
        if first.rank == last.rank {
            return true;
        }
        if self.period(first.start) != self.period(last.start) {
            return false;
        }
        let cost: Wrapping<i64> = row.iter().map(|&run| self.row_cost(run)).sum();
        let is_better = |head: &Run, body: &[Run], tail: &Run| {
            let (mut time, mut sum) = (first.start, Wrapping(0));
            for &Run { rank, .. } in [head].into_iter().chain(body).chain([tail]) {
                let run = Run { rank, start: time.max(self.tasks[rank].earliest) };
                (time, sum) = (self.end(run), sum + self.row_cost(run));
            }
            time <= self.end(*last) && sum < cost + Wrapping(i64::from(head.rank < first.rank))
        };
        let size = row.len();
        is_better(last, middle, first)
            || is_better(&row[1], &row[2..], first)
            || is_better(last, &row[..size - 2], &row[size - 2])
    }
}
