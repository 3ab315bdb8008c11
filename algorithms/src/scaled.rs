//! What several algorithms read off the integer form of a problem.

use schedlab_model::ObjectiveKind::{LateJobs, Makespan, MaxLateness, TotalCompletion, TotalTardiness};
use schedlab_model::Scaled;

use crate::order::{by_efficiency, order_by};
use crate::search::cost_of;

/// The machines that matter: without dedicated jobs, more than one for each job do not help.
pub fn useful_machines(scaled: &Scaled) -> usize {
    if scaled.has_dedicated_jobs() { scaled.machines } else { scaled.machines.min(scaled.jobs()) }
}

/// The date u_q of the last supply.
pub fn last_supply(scaled: &Scaled) -> i64 {
    scaled.dates[scaled.dates.len() - 1]
}

/// The time of the last supply or release.
pub fn last_event(scaled: &Scaled) -> i64 {
    scaled.dates.iter().chain(&scaled.release).copied().fold(0, i64::max)
}

/// The supply dates and the releases, in increasing order and each once.
pub fn events(scaled: &Scaled) -> Vec<i64> {
    let mut events: Vec<_> = scaled.dates.iter().chain(&scaled.release).copied().collect();
    events.sort_unstable();
    events.dedup();
    events
}

/// The period that `time` lies in, where periods begin at the increasing `dates` from 0 on.
#[inline]
pub fn period_at(dates: &[i64], time: i64) -> usize {
    dates.partition_point(|&date| date <= time) - 1
}

/// What all jobs together need of each resource, which is the stock of the last period.
#[inline]
pub fn total_demand(scaled: &Scaled) -> &[i64] {
    scaled.stock(scaled.dates.len() - 1)
}

/// The length that a unit of each resource is worth: the total work over its total demand.
pub fn pace(scaled: &Scaled) -> Vec<f64> {
    let work = scaled.processing.iter().sum::<i64>().max(1) as f64;
    total_demand(scaled).iter().map(|&total| work / total.max(1) as f64).collect()
}

/// The jobs by falling weight per length. Those of weight zero come last, and ties go to the lower
/// number.
pub fn smith_order(scaled: &Scaled) -> Vec<usize> {
    by_efficiency(0..scaled.jobs(), |job| (scaled.weight[job], scaled.processing[job]))
}

/// The order that is optimal on one machine without resources and releases: by Smith's rule for the
/// sums of completion times, and by due date for Cmax and Lmax. For tardiness and late jobs it is by due
/// date too, which is optimal only if no job is late then.
pub fn priority_order(scaled: &Scaled) -> Vec<usize> {
    match scaled.objective.kind() {
        TotalCompletion => smith_order(scaled),
        Makespan | MaxLateness | TotalTardiness | LateJobs => order_by(scaled.jobs(), |job| scaled.due[job]),
    }
}

/// A time by which every list schedule has ended.
pub fn horizon(scaled: &Scaled) -> i64 {
    last_event(scaled) + scaled.processing.iter().sum::<i64>()
}

/// At least the value of any list schedule under an objective that is a sum.
pub fn largest_sum(scaled: &Scaled) -> i128 {
    let end = horizon(scaled);
    (0..scaled.jobs()).fold(0, |sum, job| cost_of(scaled, sum, job, end))
}

/// As [`horizon`], but it shares the work among the machines. No job may be dedicated.
pub fn list_horizon(scaled: &Scaled) -> i64 {
    let (work, longest) =
        (scaled.processing.iter().sum::<i64>(), scaled.processing.iter().copied().fold(0, i64::max));
    last_event(scaled) + (work - longest) / useful_machines(scaled) as i64 + longest
}
