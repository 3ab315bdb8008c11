//! A preemptive relaxation of one machine with releases and a common deterioration rate.
//!
//! With g = 1 + beta, a job that starts at s ends at g s + p. So the machine does no fixed work in
//! [C, g C] after a completion at C, and a job's fixed work p cannot begin before g r. Allow that
//! work to be interrupted. Then always running the job with the least work left makes the k-th
//! completion as early as in any schedule, for every k at once:
//!
//! Suppose that it is so for the first k - 1, and that another schedule ends k jobs by T. The rule's
//! first k - 1 pauses are no later and no longer than that schedule's, so from any time until T it
//! has at least as much working time. The other schedule's work therefore fits, pushed right, into
//! the rule's working time. And for given working time the rule completes the most jobs.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use schedlab_model::Number;

use crate::arithmetic::{linear_work, quadratic_work};
use crate::{Context, Stop};

/// Times, exact or rounded down. The completions only fall when a time or some work left falls,
/// so rounding down at every step still gives lower bounds.
pub trait Time: Ord + Clone {
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, factor: &Self) -> Self;
    /// The work left after running from `from` until `until`.
    fn less(&self, from: &Self, until: &Self) -> Self;
    /// The work of a step from this time.
    fn step_work(&self) -> usize;
}

impl Time for Number {
    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn times(&self, factor: &Self) -> Self {
        self * factor
    }

    fn less(&self, from: &Self, until: &Self) -> Self {
        self + from - until
    }

    fn step_work(&self) -> usize {
        quadratic_work(self)
    }
}

/// A non-negative float that is never above the number that it stands for.
#[derive(Clone, Copy, PartialEq)]
pub struct Below(pub f64);

impl Below {
    /// With a few units in the last place to spare, so that nothing rests on how the conversion rounds.
    pub fn of(number: &Number) -> Self {
        Self(f64::from_bits(number.to_f64().to_bits().saturating_sub(4)))
    }

    /// From the float nearest to a number. Beyond the range of floats it is the largest one.
    fn new(nearest: f64) -> Self {
        Self(if nearest > 0.0 { f64::from_bits(nearest.to_bits() - 1) } else { 0.0 })
    }
}

impl Eq for Below {}

impl Ord for Below {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.to_bits().cmp(&other.0.to_bits())
    }
}

impl PartialOrd for Below {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Time for Below {
    fn plus(&self, other: &Self) -> Self {
        Self::new(self.0 + other.0)
    }

    fn times(&self, factor: &Self) -> Self {
        Self::new(self.0 * factor.0)
    }

    fn less(&self, from: &Self, until: &Self) -> Self {
        Self::new(self.0 - (until.0 - from.0).next_up())
    }

    fn step_work(&self) -> usize {
        1
    }
}

pub struct Relaxation<T> {
    growth: T,
    /// The job, g r and p, by increasing release.
    arrivals: Vec<(usize, T, T)>,
}

impl Relaxation<Number> {
    /// `jobs` gives each job's release and fixed processing time.
    pub fn new<'a>(
        rate: &Number,
        jobs: impl Iterator<Item = (&'a Number, &'a Number)>,
        context: &mut Context,
    ) -> Result<Self, Stop> {
        let (growth, mut arrivals) = (rate + Number::ONE, Vec::new());
        for (job, (release, length)) in jobs.enumerate() {
            context.pace(linear_work(release))?;
            arrivals.push((job, release * &growth, length.clone()));
        }
        arrivals.sort_by(|left, right| left.1.cmp(&right.1));
        Ok(Self { growth, arrivals })
    }

    pub fn rounded(&self) -> Relaxation<Below> {
        let below = Below::of;
        let arrivals = self.arrivals.iter().map(|(job, arrival, work)| (*job, below(arrival), below(work)));
        Relaxation { growth: below(&self.growth), arrivals: arrivals.collect() }
    }
}

impl<T: Time> Relaxation<T> {
    /// A lower bound on each completion time, in increasing order, of the jobs left on a machine that
    /// is free from `free`.
    pub fn completions(
        &self,
        free: &T,
        is_left: &[bool],
        context: &mut Context,
    ) -> impl Iterator<Item = Result<T, Stop>> {
        let mut arrivals = self.arrivals.iter().filter(|(job, ..)| is_left[*job]).peekable();
        let mut pending = BinaryHeap::with_capacity(self.arrivals.len());
        let mut time = free.times(&self.growth);
        std::iter::from_fn(move || {
            loop {
                while let Some((.., work)) = arrivals.next_if(|(_, arrival, _)| *arrival <= time) {
                    pending.push(Reverse(work.clone()));
                }
                let next = arrivals.peek().map(|(_, arrival, _)| arrival);
                let Some(Reverse(work)) = pending.pop() else {
                    time = next?.clone();
                    continue;
                };
                let end = time.plus(&work);
                if let Err(stop) = context.pace(end.step_work()) {
                    return Some(Err(stop));
                }
                let Some(arrival) = next.filter(|&arrival| *arrival < end) else {
                    time = end.times(&self.growth);
                    return Some(Ok(end));
                };
                pending.push(Reverse(work.less(&time, arrival)));
                time = arrival.clone();
            }
        })
    }
}
