//! List scheduling: from an order of the jobs to start times.

use std::collections::BTreeSet;

use crate::{Number, Placement, Problem, Scaled, Schedule};

impl Problem {
    /// Starts each job of `order` as early as it can, no earlier than the one before, on its
    /// dedicated machine or else on the one that is free first (ties to the lower number).
    ///
    /// Panics if the problem has a shortfall or `order` is no permutation of some of the jobs;
    /// [`Solution`](crate::Solution) takes orders from outside.
    pub fn list_schedule(&self, order: &[usize]) -> Schedule {
        self.list_schedule_on(order, &[])
    }

    /// As [`Self::list_schedule`], but the job `order[k]` runs on `machines[k]` where that is given.
    pub fn list_schedule_on(&self, order: &[usize], machines: &[usize]) -> Schedule {
        self.list_placements(order, machines).collect()
    }

    /// The placements of [`Self::list_schedule_on`] one by one, for a caller that may stop early or
    /// need not keep them.
    pub fn list_placements<'a>(
        &'a self,
        order: &'a [usize],
        machines: &'a [usize],
    ) -> Box<dyn Iterator<Item = Placement> + 'a> {
        assert!(self.shortfall().is_none(), "a problem with a shortfall has no schedule");
        match self.scaled() {
            Some(scaled) => Box::new(with_resources(scaled, order, machines)),
            None => Box::new(with_deterioration(self, order)),
        }
    }
}

fn with_deterioration(problem: &Problem, order: &[usize]) -> impl Iterator<Item = Placement> {
    let mut free = Number::ZERO;
    order.iter().map(move |&job| {
        let start = (&free).max(&problem.jobs()[job].release).clone();
        free = problem.instance().completion(job, &start);
        Placement::new(job, 0, start)
    })
}

fn with_resources(scaled: &Scaled, order: &[usize], chosen: &[usize]) -> impl Iterator<Item = Placement> {
    let mut free = vec![0; scaled.machines];
    // One machine needs no queue.
    let queued = if scaled.machines > 1 { scaled.machines } else { 0 };
    let mut queue: BTreeSet<(i64, usize)> = (0..queued).map(|machine| (0, machine)).collect();
    let mut used = vec![0; scaled.resources];
    let (mut period, mut start) = (0, 0);
    let place = move |(position, &job): (usize, &usize)| {
        used.iter_mut().zip(scaled.demand(job)).for_each(|(used, demand)| *used += demand);
        period = scaled.covering_period(&used, period);
        let given = chosen.get(position).copied().or(scaled.dedicated(job));
        let machine = given.unwrap_or_else(|| queue.first().map_or(0, |&(_, machine)| machine));
        start = start.max(free[machine]).max(scaled.release[job]).max(scaled.dates[period]);
        let end = start + scaled.processing[job];
        if queue.remove(&(free[machine], machine)) {
            queue.insert((end, machine));
        }
        free[machine] = end;
        Placement::new(job, machine, scaled.time(start))
    };
    order.iter().enumerate().map(place)
}
