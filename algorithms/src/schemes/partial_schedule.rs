//! Partial schedules: Subroutine Sch of the thesis, and the insertion of a job into an idle time,
//! which pushes later jobs to the right (6.2.2).

use std::collections::VecDeque;

use schedlab_model::{Problem, Scaled, Schedule};

use crate::scaled::useful_machines;
use crate::setting::integers;

/// A job on a machine, at a time or from that time on.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Slot {
    pub time: i64,
    pub machine: usize,
    pub job: usize,
}

#[derive(Clone, Default)]
struct Machine {
    /// The end of the jobs whose start is settled.
    free: i64,
    /// The other jobs with their earliest starts, in order.
    waiting: VecDeque<Slot>,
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
        assigned.sort_by_key(|slot| slot.time);
        let mut machines = vec![Machine::default(); useful_machines(scaled)];
        assigned.into_iter().for_each(|slot| machines[slot.machine].waiting.push_back(slot));
        Self { scaled, machines, settled: Vec::with_capacity(scaled.jobs()) }
    }

    /// The first time from `from` on at which a machine is idle.
    fn idle_time(&mut self, machine: usize, from: i64) -> i64 {
        loop {
            let own = &mut self.machines[machine];
            let (free, time) = (own.free, own.free.max(from));
            match own.waiting.pop_front_if(|slot| slot.time <= time) {
                Some(slot) => self.settle(Slot { time: slot.time.max(free), ..slot }),
                None => return time,
            }
        }
    }

    fn settle(&mut self, slot: Slot) {
        self.machines[slot.machine].free = slot.time + self.scaled.processing[slot.job];
        self.settled.push(slot);
    }

    /// Inserts jobs, as one block, at the first idle time of a machine from `from` on.
    pub fn insert(&mut self, jobs: &[usize], machine: usize, from: i64) {
        let mut time = self.idle_time(machine, from);
        for &job in jobs {
            self.settle(Slot { time, machine, job });
            time += self.scaled.processing[job];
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
        self.0.iter().map(|slot| slot.time + scaled.processing[slot.job]).fold(0, i64::max)
    }

    /// Starts the jobs in the same order on the same machines, as early as the instance's own dates
    /// allow. No job gets later.
    pub fn shifted_left(mut self, problem: &Problem) -> Schedule {
        let lengths = &integers(problem).processing;
        self.0.sort_by_key(|slot| (slot.time, lengths[slot.job] > 0));
        let (order, machines): (Vec<_>, Vec<_>) = self.0.iter().map(|slot| (slot.job, slot.machine)).unzip();
        problem.list_schedule_on(&order, &machines)
    }
}

#[cfg(test)]
mod tests {
    use super::{PartialSchedule, Slot};
    use crate::schemes::testing::makespan_problem;
    use crate::setting::integers;

    #[test]
    fn an_inserted_job_pushes_later_jobs_only_until_a_gap_absorbs_it() {
        let problem = makespan_problem(1, &[(2, 0), (2, 0), (1, 0), (3, 0)], &[]);
        let slot = |(time, job)| Slot { time, machine: 0, job };
        let mut partial =
            PartialSchedule::new(integers(&problem), [(0, 0), (3, 1), (9, 2)].map(slot).to_vec());
        partial.insert(&[3], 0, 1);
        assert_eq!(partial.finish().0, [(0, 0), (2, 3), (5, 1), (9, 2)].map(slot));
    }
}
