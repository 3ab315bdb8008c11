//! Jobs with delivery times, for machines that are ready at different times.

use schedlab_model::MachineQueue;

use crate::schemes::certificate::share;

/// Some best schedule runs each machine's jobs by falling delivery time, so a machine for each job
/// describes a schedule.
#[derive(Clone, Copy)]
pub struct Backlog<'a> {
    pub lengths: &'a [i64],
    pub delivery: &'a [i64],
    /// By falling delivery time, the longest first among equals.
    pub jobs: &'a [usize],
}

impl Backlog<'_> {
    /// The fluid bound for rising ready times: the first jobs end no earlier than if they could be
    /// poured over the machines.
    pub fn bound(&self, ready: &[i64]) -> i64 {
        // The level is `ready[0] + above / wet`, over the `wet` machines that are ready first.
        let (mut bound, mut above, mut wet) = (0, 0, 1);
        for &job in self.jobs {
            above += i128::from(self.lengths[job]);
            while let Some(next) = ready.get(wet).map(|next| i128::from(next - ready[0]))
                && next * (wet as i128) < above
            {
                (above, wet) = (above + next, wet + 1);
            }
            // Beyond 63 bits a smaller value still gives a bound.
            let level = share(i64::try_from(above).unwrap_or(i64::MAX), wet);
            bound = bound.max(ready[0] + level.max(self.lengths[job]) + self.delivery[job]);
        }
        bound
    }

    /// Gives the first jobs the machines in `first`, and each other the one that is free first.
    pub fn list_schedule(&self, ready: &[i64], first: &[usize]) -> Vec<usize> {
        let mut machines = MachineQueue::ready_at(ready.to_vec());
        let place =
            |(at, &job): (usize, &usize)| machines.run(first.get(at).copied(), 0, self.lengths[job]).1;
        self.jobs.iter().enumerate().map(place).collect()
    }

    /// The largest sum of a completion time and a delivery time.
    pub fn value(&self, ready: &[i64], machines: &[usize]) -> i64 {
        let mut free = ready.to_vec();
        let delivered = |(&job, &machine): (&usize, &usize)| {
            free[machine] += self.lengths[job];
            free[machine] + self.delivery[job]
        };
        self.jobs.iter().zip(machines).map(delivered).fold(0, i64::max)
    }
}
