//! What a partial assignment of jobs to machines and time points amounts to: the work of each
//! machine at each point, then the use of each resource up to each point before the last.

use schedlab_model::Scaled;

use super::certificate::{FractionalKnapsacks, share};
use super::partial_schedule::Slot;
use super::timeline::Timeline;
use crate::order::order_by;
use crate::scaled::useful_machines;
use crate::{Context, Stop};

/// Reads and writes such tables for one problem.
pub struct Loads<'a> {
    pub scaled: &'a Scaled,
    pub timeline: Timeline,
    pub machines: usize,
    /// The total processing time.
    pub work: i64,
    knapsacks: FractionalKnapsacks,
    /// The makespan that the releases force by themselves.
    release_bound: i64,
}

impl<'a> Loads<'a> {
    pub fn new(scaled: &'a Scaled, timeline: Timeline, context: &mut Context) -> Result<Self, Stop> {
        let machines = useful_machines(scaled);
        // A state of the enumeration holds two such tables, and is copied at once.
        context.fit(4 * size_of::<i64>() * timeline.points.len() * (machines + scaled.resources))?;
        let (mut work, mut release_bound) = (0, 0);
        for job in order_by(scaled.jobs(), |job| -scaled.release[job]) {
            work += scaled.processing[job];
            let rest = share(work, machines).max(scaled.processing[job]);
            release_bound = release_bound.max(scaled.release[job] + rest);
        }
        let knapsacks = FractionalKnapsacks::new(scaled, &scaled.processing, context)?;
        Ok(Self { scaled, timeline, machines, work, knapsacks, release_bound })
    }

    /// The number of pairs of a machine and a point.
    pub fn cells(&self) -> usize {
        self.machines * self.timeline.points.len()
    }

    pub fn cell(&self, machine: usize, point: usize) -> usize {
        machine * self.timeline.points.len() + point
    }

    /// The length of a table.
    pub fn width(&self) -> usize {
        self.cells() + self.timeline.last() * self.scaled.resources
    }

    /// The work of one pass over a table.
    pub fn pass_work(&self) -> usize {
        20 + 2 * self.cells() + 12 * self.timeline.last() * self.scaled.resources
    }

    pub fn assign(&self, table: &mut [i64], job: usize, machine: usize, point: usize) {
        table[self.cell(machine, point)] += self.scaled.processing[job];
        let used = &mut table[self.cells() + point * self.scaled.resources..self.width()];
        used.iter_mut()
            .zip(self.scaled.demand(job).iter().cycle())
            .for_each(|(used, demand)| *used += demand);
    }

    /// The earliest start of a job that is assigned to a point.
    pub fn slot(&self, job: usize, machine: usize, point: usize) -> Slot {
        Slot { time: self.timeline.opening(self.scaled, job, point), machine, job }
    }

    /// The residual supply, point by point before the last: what further jobs up to that point may
    /// consume. It is the least that is left at this or any later point.
    pub fn residual(&self, table: &[i64]) -> Vec<i64> {
        let resources = self.scaled.resources;
        let stock = (0..self.timeline.last()).flat_map(|point| self.timeline.stock(self.scaled, point));
        let mut residual: Vec<_> =
            stock.zip(&table[self.cells()..]).map(|(stock, used)| stock - used).collect();
        for index in (resources..residual.len()).rev() {
            residual[index - resources] = residual[index - resources].min(residual[index]);
        }
        residual
    }

    /// The part of a [`Self::residual`] that belongs to one point.
    pub fn at<'r>(&self, residual: &'r [i64], point: usize) -> &'r [i64] {
        &residual[point * self.scaled.resources..][..self.scaled.resources]
    }

    /// The first point at which a job is released and finds its demand.
    pub fn first_fit(&self, residual: &[i64], job: usize) -> usize {
        let fits = |&point: &usize| {
            self.scaled.demand(job).iter().zip(self.at(residual, point)).all(|(a, b)| a <= b)
        };
        let last = self.timeline.last();
        (self.timeline.first_point(self.scaled, job)..last).find(fits).unwrap_or(last)
    }

    /// For each point, when a machine ends the work that is assigned up to it: the thesis's C^B_l(k).
    pub fn ends(&self, table: &[i64], machine: usize) -> impl Iterator<Item = i64> {
        let loads = self.timeline.points.iter().zip(&table[self.cell(machine, 0)..]);
        loads.scan(0, |end, (&time, load)| {
            *end = time.max(*end) + load;
            Some(*end)
        })
    }

    /// For each point before the last, the time that a machine has left until the next.
    pub fn gaps(&self, table: &[i64], machine: usize) -> impl Iterator<Item = i64> {
        self.ends(table, machine).zip(&self.timeline.points[1..]).map(|(end, next)| (next - end).max(0))
    }

    /// A lower bound on the makespan once `open` more work has been assigned anywhere and all else
    /// to the last point. For one machine and no open work it is that makespan, (4.1).
    pub fn makespan_bound(&self, table: &[i64], residual: &[i64], open: i64) -> i64 {
        let ends = (0..self.machines).filter_map(|machine| self.ends(table, machine).last());
        let (mut bound, mut late) = (ends.fold(self.release_bound, i64::max), self.work);
        for (point, next) in self.timeline.points[1..].iter().enumerate() {
            late -= (0..self.machines).map(|machine| table[self.cell(machine, point)]).sum::<i64>();
            let relief = if open > 0 { self.knapsacks.most(self.at(residual, point)).min(open) } else { 0 };
            bound = bound.max(next + share(late - relief, self.machines));
        }
        bound
    }
}
