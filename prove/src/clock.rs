//! When a rule that follows the clock takes the jobs in a given order.
//!
//! Each of these rules starts a job as soon as it is released and the job before it has ended. Where a rule would go
//! by the job number, the order wins the tie.

use crate::data::Data;
use crate::linear::Linear;
use crate::question::ClockRule;
use crate::system::{System, at_most, below};

/// One decision of the rule.
struct Step<'a> {
    data: &'a Data,
    /// When the job before has ended.
    free: Linear,
    start: Linear,
    end: Linear,
    /// The job that starts, and then all later ones.
    left: &'a [usize],
}

pub fn require(rule: ClockRule, data: &Data, order: &[usize], system: &mut System) {
    let mut ends = Vec::<Linear>::new();
    for (position, &job) in order.iter().enumerate() {
        let free = ends.last().cloned().unwrap_or_default();
        let start = system.max(&free, &data.jobs[job].release);
        let step = Step { data, end: data.end(job, &start), free, start, left: &order[position..] };
        for &other in &step.left[1..] {
            match rule {
                ClockRule::Ectf => step.ends_first(other, system),
                ClockRule::NonIdling => step.does_not_idle(other, system),
                ClockRule::NonInterfering => step.does_not_interfere(other, system),
            }
        }
        ends.push(step.end);
    }
    data.require_value(order, &ends, 1, system);
}

impl Step<'_> {
    fn length(&self, job: usize) -> &Linear {
        &self.data.jobs[job].length
    }

    fn release(&self, job: usize) -> &Linear {
        &self.data.jobs[job].release
    }

    /// The job would end at the larger of these, if it came next.
    fn ends_of(&self, job: usize) -> [Linear; 2] {
        [&self.free, self.release(job)].map(|start| self.data.end(job, start))
    }

    /// The other job would not end earlier, nor at the same time if it is shorter.
    fn ends_first(&self, other: usize, system: &mut System) {
        let ends = self.ends_of(other);
        system.require_one(ends.iter().map(|end| vec![at_most(&self.end, end)]));
        // A shorter job that could start at once would end earlier, so only its release can put it behind.
        let is_no_longer = at_most(self.length(self.left[0]), self.length(other));
        system.require_one([vec![is_no_longer], vec![below(&self.end, &ends[1])]]);
    }

    /// The other job could not have started earlier, and is no shorter if it is released.
    fn does_not_idle(&self, other: usize, system: &mut System) {
        system.require_one([&self.free, self.release(other)].map(|time| vec![at_most(&self.start, time)]));
        let is_no_longer = at_most(self.length(self.left[0]), self.length(other));
        system.require_one([vec![is_no_longer], vec![below(&self.start, self.release(other))]]);
    }

    /// The other job is no shorter if it is released before the end. If it could have started earlier, a shorter job
    /// is released before it would have ended.
    fn does_not_interfere(&self, other: usize, system: &mut System) {
        let is_no_longer = at_most(self.length(self.left[0]), self.length(other));
        system.require_one([vec![is_no_longer], vec![at_most(&self.end, self.release(other))]]);

        let not_earlier = [&self.free, self.release(other)].map(|time| vec![at_most(&self.start, time)]);
        let ends = self.ends_of(other);
        let blocked = self.left.iter().flat_map(|&shorter| {
            ends.iter().map(move |end| {
                vec![below(self.length(shorter), self.length(other)), below(self.release(shorter), end)]
            })
        });
        system.require_one(not_earlier.into_iter().chain(blocked));
    }
}
