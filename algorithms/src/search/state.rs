//! What the first jobs of a sequence leave behind, in a problem without deterioration.

use std::num::Wrapping;

use schedlab_model::ObjectiveKind::{LateJobs, Makespan, MaxLateness, TotalCompletion, TotalTardiness};
use schedlab_model::Scaled;

use crate::scaled::horizon;

#[derive(Clone)]
pub struct State {
    /// When each machine can start its next job. Without dedicated jobs the machines are alike, and
    /// the times are kept in increasing order.
    pub free: Vec<i64>,
    pub used: Vec<i64>,
    /// The first period whose stock covers `used`.
    pub period: usize,
    /// When the last job started.
    pub started: i64,
    pub cost: i128,
}

/// The cost of the jobs so far, with one more that ends at `end`.
#[inline]
pub fn cost_of(scaled: &Scaled, so_far: i128, job: usize, end: i64) -> i128 {
    match scaled.objective.kind() {
        TotalCompletion => so_far + i128::from(scaled.weight[job]) * i128::from(end),
        TotalTardiness => {
            so_far + i128::from(scaled.weight[job]) * i128::from((end - scaled.due[job]).max(0))
        }
        LateJobs => so_far + i128::from(if end > scaled.due[job] { scaled.weight[job] } else { 0 }),
        Makespan | MaxLateness => so_far.max((end - scaled.due[job]).into()),
    }
}

/// What a job adds to a sum, for the inner loops of a problem whose values fit in 64 bits.
#[derive(Clone, Copy)]
pub struct JobCost {
    /// The job is free until `from`. After that it costs `jump`, and `slope` for each unit of time.
    from: i64,
    jump: i64,
    slope: i64,
}

impl JobCost {
    /// That of each job in the order. One that is late in no list schedule costs nothing, whatever its weight. So the
    /// slopes and jumps add up to at most [`largest_sum`](crate::scaled::largest_sum), which the callers bound.
    pub fn of(scaled: &Scaled, order: &[usize]) -> impl Iterator<Item = Self> {
        let last_end = horizon(scaled);
        order.iter().map(move |&job| {
            let from = scaled.due[job];
            let weight = if from < last_end { scaled.weight[job] } else { 0 };
            match scaled.objective.kind() {
                Makespan | MaxLateness | TotalCompletion | TotalTardiness => {
                    Self { from, jump: 0, slope: weight }
                }
                LateJobs => Self { from, jump: weight, slope: 0 },
            }
        })
    }

    /// What a delay adds at most.
    pub fn of_delay(&self, delay: i64) -> f64 {
        (i128::from(self.jump) + i128::from(self.slope) * i128::from(delay)) as f64
    }

    /// What a unit of delay adds at most; `None` if the cost jumps.
    #[inline]
    pub fn slope(&self) -> Option<i64> {
        (self.jump == 0).then_some(self.slope)
    }

    #[inline]
    pub fn at(&self, end: i64) -> i64 {
        i64::from(end > self.from) * self.jump + self.slope * (end - self.from).max(0)
    }

    /// The same without a check, for a hot loop that has a bound on it.
    #[inline]
    pub fn wrapping_at(&self, end: i64) -> Wrapping<i64> {
        let cost = Wrapping(self.jump) + Wrapping(self.slope) * (Wrapping(end) - Wrapping(self.from));
        Wrapping(i64::from(end > self.from)) * cost
    }
}
