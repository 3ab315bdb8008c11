//! The short form in which schedules are stored.

use serde::{Deserialize, Serialize};

use crate::checker::check_jobs;
use crate::{Number, Placement, Problem, Schedule, Violation};

/// A schedule as an order of the jobs, with a start only where it is not the earliest.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Plan {
    order: Vec<usize>,
    /// The machine at each position of the order; empty with one machine.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    machines: Vec<usize>,
    /// The positions whose start differs from that in the list schedule of the order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    starts: Vec<(usize, Number)>,
}

impl Plan {
    /// Shortens a schedule that has passed the checker.
    pub fn new(problem: &Problem, schedule: &Schedule) -> Self {
        let mut placements: Vec<_> = schedule.placements().iter().collect();
        placements.sort_by(|left, right| left.start.cmp(&right.start));
        let order: Vec<_> = placements.iter().map(|placement| placement.job).collect();
        let machines = placements.iter().map(|placement| placement.machine);
        let machines: Vec<_> = if problem.machines() > 1 { machines.collect() } else { Vec::new() };
        let starts = (placements.iter().zip(problem.list_placements(&order, &machines)).enumerate())
            .filter(|(_, (actual, earliest))| actual.start != earliest.start)
            .map(|(position, (actual, _))| (position, actual.start.clone()))
            .collect();
        Self { order, machines, starts }
    }

    /// The schedule again, in order of start time.
    pub fn schedule(&self, problem: &Problem) -> Result<Schedule, Violation> {
        check_jobs(problem, self.order.iter().copied())?;
        let mut assigned = self.order.iter().zip(&self.machines);
        if let Some((&job, &machine)) = assigned.find(|&(_, &machine)| machine >= problem.machines()) {
            return Err(Violation::UnknownMachine { job, machine, machines: problem.machines() });
        }
        let mut placements: Vec<Placement> = problem.list_placements(&self.order, &self.machines).collect();
        for (position, start) in &self.starts {
            if let Some(placement) = placements.get_mut(*position) {
                placement.start = start.clone();
            }
        }
        Ok(placements.into_iter().collect())
    }
}
