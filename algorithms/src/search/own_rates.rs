//! What theorems say about 1 | r_j, p_j + beta_j s | f, at any size.

use schedlab_model::ObjectiveKind::{LateJobs, Makespan, MaxLateness, TotalCompletion, TotalTardiness};
use schedlab_model::{Number, Problem};

use crate::deterioration::{least_p_over_beta, work_of_ending};
use crate::order::order_by;
use crate::rules::edd;
use crate::setting::{Field, Setting};
use crate::{Context, Stop};

/// Up to this many of the last jobs, every release date gives a bound. Beyond, their number doubles
/// from one date to the next, which keeps the steps linear in all.
const EVERY_DATE: usize = 128;

/// An optimal order, if p_j = c beta_j for some c and the problem is one that a sort solves.
///
/// A job then multiplies t + c by 1 + beta_j, so a block of jobs ends at the same time in any order.
/// The usual swap of two neighbours proves each rule.
pub fn proportional_order(problem: &Problem) -> Option<Vec<usize>> {
    let field = |field, job| problem.field(field, job);
    let (jobs, has_one_release) = (problem.job_count(), problem.is_constant(Field::Release));
    let model = (0..jobs).find(|&job| field(Field::Rate, job).is_positive())?;
    let is_proportional = |job| {
        field(Field::Length, job) * field(Field::Rate, model)
            == field(Field::Length, model) * field(Field::Rate, job)
    };
    if !(0..jobs).all(is_proportional) {
        return None;
    }
    match problem.objective().kind() {
        Makespan => Some(order_by(jobs, |job| field(Field::Release, job))),
        MaxLateness if has_one_release => Some(edd::order(problem)),
        TotalCompletion if has_one_release => Some(order_by(jobs, |job| {
            let (rate, weight) = (field(Field::Rate, job), problem.instance().weight(job));
            (weight.is_zero(), (!weight.is_zero()).then(|| rate / ((rate + Number::ONE) * weight)))
        })),
        MaxLateness | TotalCompletion | TotalTardiness | LateJobs => None,
    }
}

/// Raises a bound on the makespan. The jobs released from a date on end no earlier than if they were
/// all released then, and ran by increasing p / beta. With one release date that is the optimum.
pub fn raise_makespan(problem: &Problem, bound: &mut Number, context: &mut Context) -> Result<(), Stop> {
    let release = |job| problem.field(Field::Release, job);
    let (by_quotient, by_release) =
        (least_p_over_beta::order(problem), order_by(problem.job_count(), release));
    let mut last_count = 0;
    for (position, &first) in by_release.iter().enumerate().rev() {
        let count = by_release.len() - position;
        let is_due = count <= EVERY_DATE || count >= 2 * last_count;
        if position > 0 && (!is_due || release(by_release[position - 1]) == release(first)) {
            continue;
        }
        let mut end = release(first).clone();
        for &job in by_quotient.iter().filter(|&&job| release(job) >= release(first)) {
            end = problem.instance().completion(job, &end);
            context.pace(work_of_ending(problem, job, &end))?;
        }
        (*bound, last_count) = (end.max(bound.clone()), count);
    }
    Ok(())
}
