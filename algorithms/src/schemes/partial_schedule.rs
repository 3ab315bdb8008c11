//! Partial schedules: Subroutine Sch of the thesis, and the insertion of a job into an idle time,
//! which pushes later jobs to the right (6.2.2).

use std::collections::VecDeque;

use schedlab_model::{Problem, Scaled, Schedule};

use crate::scaled::useful_machines;
use crate::setting::integers;

/// A time, a machine and a job.
pub type Slot = (i64, usize, usize);

#[derive(Clone, Default)]
struct Machine {
    /// The end of the jobs whose start is settled.
    free: i64,
    /// The other jobs with their earliest starts, in order.
    waiting: VecDeque<(i64, usize)>,
}

/// A schedule that grows from left to right: on each machine, idle times are sought at later and
/// later times.
pub struct PartialSchedule<'a> {
    scaled: &'a Scaled,
    machines: Vec<Machine>,
    settled: Vec<Slot>,
}

impl<'a> PartialSchedule<'a> {
    /// Subroutine Sch: each machine runs its jobs in the order of their times, as early as it may.
    /// Jobs with equal times keep their order.
    pub fn new(scaled: &'a Scaled, mut assigned: Vec<Slot>) -> Self {
        assigned.sort_by_key(|&(time, ..)| time);
        let mut machines = vec![Machine::default(); useful_machines(scaled)];
        assigned
            .into_iter()
            .for_each(|(time, machine, job)| machines[machine].waiting.push_back((time, job)));
        Self { scaled, machines, settled: Vec::with_capacity(scaled.jobs()) }
    }

    /// The first time from `from` on at which a machine is idle.
    fn idle_time(&mut self, machine: usize, from: i64) -> i64 {
        loop {
            let own = &mut self.machines[machine];
            let (free, time) = (own.free, own.free.max(from));
            match own.waiting.pop_front_if(|&mut (earliest, _)| earliest <= time) {
                Some((earliest, job)) => self.settle((earliest.max(free), machine, job)),
                None => return time,
            }
        }
    }

    fn settle(&mut self, slot @ (start, machine, job): Slot) {
        self.machines[machine].free = start + self.scaled.processing[job];
        self.settled.push(slot);
    }

    /// Inserts jobs, as one block, at the first idle time of a machine from `from` on.
    pub fn insert(&mut self, jobs: &[usize], machine: usize, from: i64) {
        let mut start = self.idle_time(machine, from);
        for &job in jobs {
            self.settle((start, machine, job));
            start += self.scaled.processing[job];
        }
    }

    /// Inserts a job on its dedicated machine, or else on the one that is idle first.
    pub fn insert_first_idle(&mut self, job: usize, from: i64) {
        let dedicated = self.scaled.dedicated(job);
        let idle_first = || (0..self.machines.len()).min_by_key(|&machine| self.idle_time(machine, from));
        let machine = dedicated.or_else(idle_first).unwrap_or(0);
        self.insert(&[job], machine, from);
    }

    pub fn finish(mut self) -> Timetable {
        for machine in 0..self.machines.len() {
            self.idle_time(machine, i64::MAX);
        }
        Timetable(self.settled)
    }
}

/// The start of each job.
pub struct Timetable(pub Vec<Slot>);

impl Timetable {
    pub fn makespan(&self, scaled: &Scaled) -> i64 {
        self.0.iter().map(|&(start, _, job)| start + scaled.processing[job]).fold(0, i64::max)
    }

    /// Starts the jobs in the same order on the same machines, as early as the instance's own dates
    /// allow. No job gets later.
    pub fn shifted_left(mut self, problem: &Problem) -> Schedule {
        let lengths = &integers(problem).processing;
        self.0.sort_by_key(|&(start, _, job)| (start, lengths[job] > 0));
        let (order, machines): (Vec<_>, Vec<_>) =
            self.0.iter().map(|&(_, machine, job)| (job, machine)).unzip();
        problem.list_schedule_on(&order, &machines)
    }
}

#[cfg(test)]
mod tests {
    use super::PartialSchedule;
    use crate::schemes::testing::makespan_problem;
    use crate::setting::integers;

    #[test]
    fn an_inserted_job_pushes_later_jobs_only_until_a_gap_absorbs_it() {
        let problem = makespan_problem(1, &[(2, 0), (2, 0), (1, 0), (3, 0)], &[]);
        let mut partial = PartialSchedule::new(integers(&problem), vec![(0, 0, 0), (3, 0, 1), (9, 0, 2)]);
        partial.insert(&[3], 0, 1);
        assert_eq!(partial.finish().0, [(0, 0, 0), (2, 0, 3), (5, 0, 1), (9, 0, 2)]);
    }
}
