//! List scheduling: from an order of the jobs to start times.

use crate::{MachineQueue, Number, Placement, Problem, Scaled, Schedule};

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
    let mut scheduler = ListScheduler::new(scaled, scaled.machines);
    order.iter().enumerate().map(move |(position, &job)| {
        let (start, machine) = scheduler.place(job, chosen.get(position).copied());
        Placement::new(job, machine, scaled.time(start))
    })
}

/// List scheduling in machine integers, a job at a time. Each job waits for the supply that covers it and
/// all jobs before it, so no stock runs out.
#[derive(Debug, Clone)]
pub struct ListScheduler<'a> {
    scaled: &'a Scaled,
    machines: MachineQueue,
    used: Vec<i64>,
    /// The first period whose stock covers `used`.
    period: usize,
    last_start: i64,
}

impl<'a> ListScheduler<'a> {
    /// An empty schedule on the first so many machines. Placing a job on another one panics.
    pub fn new(scaled: &'a Scaled, machines: usize) -> Self {
        let (machines, used) = (MachineQueue::new(machines, 0), vec![0; scaled.resources]);
        Self { scaled, machines, used, period: 0, last_start: 0 }
    }

    /// Starts a job as [`Problem::list_schedule`] does, or on `machine` if that is given. Returns its start
    /// and its machine.
    #[inline]
    pub fn place(&mut self, job: usize, machine: Option<usize>) -> (i64, usize) {
        self.place_from(self.last_start, job, machine)
    }

    /// As [`Self::place`], but the job may start before an earlier one that waits for its machine or its
    /// release.
    #[inline]
    pub fn dispatch(&mut self, job: usize) -> (i64, usize) {
        self.place_from(0, job, None)
    }

    /// When [`Self::place`] would start a job that waits for no release, no supply and no machine of its own.
    pub fn next_start(&mut self) -> i64 {
        self.machines.first_free_time().max(self.last_start)
    }

    #[inline]
    fn place_from(&mut self, time: i64, job: usize, machine: Option<usize>) -> (i64, usize) {
        let scaled = self.scaled;
        let earliest = scaled.consume(job, &mut self.used, &mut self.period).max(time);
        let (start, machine) =
            self.machines.run(machine.or(scaled.dedicated(job)), earliest, scaled.processing[job]);
        self.last_start = start;
        (start, machine)
    }
}
