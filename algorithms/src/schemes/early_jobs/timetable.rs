//! From a guess to the start of each job.

use super::{Choice, EarlyJobs, is_instant, state};
use crate::schemes::enumeration::Guesses;
use crate::schemes::partial_schedule::{Slot, Timetable};

impl EarlyJobs<'_> {
    /// Subroutine Sch for the choices of `path`, and then the jobs that were left.
    pub(super) fn timetable(
        &self,
        path: &[Choice],
        late_jobs: &[usize],
        late_machines: &[usize],
    ) -> Timetable {
        let instant = (0..self.scaled.jobs()).filter(|&job| is_instant(self.scaled, job));
        let mut slots: Vec<_> = instant.map(|job| Slot { time: 0, machine: 0, job }).collect();
        let mut run = |(free, machine): &mut (i64, usize), job: usize| {
            slots.push(Slot { time: *free, machine: *machine, job });
            *free += self.scaled.processing[job];
        };
        // The finishing times as in a state, but with the numbers of their machines.
        let mut machines: Vec<_> = (0..self.machines).map(|machine| (0, machine)).collect();
        let mut row = state::empty(self.big.len(), self.machines);
        for &choice in path {
            let state = self.state(&row[..]);
            let (period, machine) = (state.period, state.machine as usize);
            self.jobs_of(&state, choice).iter().for_each(|&job| run(&mut machines[machine], job));
            self.apply(&mut row, choice);
            if self.state(&row[..]).period > period {
                machines.iter_mut().for_each(|(free, _)| *free = self.resumption(period, *free));
                if self.renumbers() {
                    machines.sort_unstable();
                }
            }
        }
        machines.sort_unstable();
        late_jobs.iter().zip(late_machines).for_each(|(&job, &at)| run(&mut machines[at], job));
        Timetable(slots)
    }
}
