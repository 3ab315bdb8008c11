//! Earliest Completion Time First (Gkikas et al., Algorithm 3): next comes the job, released or
//! not, that would end first. O(n log n), plus O(n) for each distinct rate.
//!
//! The factor is 3 + 1/beta for the makespan (Theorem 15), and 1 + 1/beta times that for the sum of
//! completion times (Theorem 17, Corollary 18). The paper has no tie rule. Ties go to the smaller
//! p_j, which its lower-bound family needs, and then to the lower job number.
//!
//! docs/bounds.md proves 1 + 1/beta for both objectives. That is unrefereed, and no run is held to it.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use schedlab_model::{Number, Problem};

use super::{APPLIES_TO, ByLength, ClockRule, completion, unreleased};
use crate::order::sorting_work;
use crate::setting::{Field, Setting};
use crate::{Context, Entry, Guarantee, Stop};

pub fn entry() -> Entry {
    Entry::new("ectf", ClockRule { order, guarantee })
        .summary("always starts the job that would end first")
        .source("Gkikas et al., Algorithm 3")
        .applies_to(APPLIES_TO)
        .guarantees("with one beta, 3 + 1/beta for cmax and (3 + 1/beta)(1 + 1/beta) for sum-c")
}

/// The jobs that have been released and have not started, by rate.
type Released<'a> = BTreeMap<&'a Number, ByLength<'a>>;

pub fn order(problem: &Problem, context: &mut Context) -> Result<Vec<usize>, Stop> {
    let release = |job| problem.field(Field::Release, job);
    let rank_at = |job, start: &Number, context: &mut Context| {
        Ok((completion(problem, job, start, context)?, problem.field(Field::Length, job).clone(), job))
    };
    // An unreleased job's end does not depend on the clock.
    let ranks = (0..problem.job_count()).map(|job| rank_at(job, release(job), context));
    let mut by_end = ranks.collect::<Result<Vec<_>, Stop>>()?;
    context.pace(sorting_work(by_end.len()))?;
    by_end.sort_unstable_by(|left, right| right.cmp(left));
    let (mut released, mut unreleased) = (Released::new(), unreleased(problem, context)?);
    let mut is_unreleased = vec![true; problem.job_count()];
    let (mut time, mut order) = (Number::ZERO, Vec::new());
    loop {
        while let Some(job) = unreleased.pop_if(|job| *release(*job) <= time) {
            if std::mem::take(&mut is_unreleased[job]) {
                let queue = released.entry(problem.field(Field::Rate, job)).or_default();
                queue.push(Reverse((problem.field(Field::Length, job), job)));
            }
        }
        while by_end.pop_if(|(.., job)| !is_unreleased[*job]).is_some() {}
        let now = first_to_end(&released, &time, context)?.map(|job| rank_at(job, &time, context));
        let Some((end, _, job)) = now.transpose()?.into_iter().chain(by_end.last().cloned()).min() else {
            return Ok(order);
        };
        if !std::mem::take(&mut is_unreleased[job]) {
            let rate = problem.field(Field::Rate, job);
            if released.get_mut(rate).is_some_and(|queue| queue.pop().is_some() && queue.is_empty()) {
                released.remove(rate);
            }
        }
        order.push(job);
        time = end;
    }
}

/// The released job that would end first. Of each rate that is the shortest. A job of a higher rate
/// wins only if it is shorter by at least the difference of the rates times the time, which takes no
/// arithmetic on the long time itself.
fn first_to_end(released: &Released, time: &Number, context: &mut Context) -> Result<Option<usize>, Stop> {
    context.pace(3 * released.len())?;
    let mut shortest = released.iter().filter_map(|(&rate, queue)| Some((rate, queue.peek()?.0)));
    let Some((mut best_rate, mut best)) = shortest.next() else { return Ok(None) };
    for (rate, own) in shortest {
        if own < best {
            context.pace(100)?;
            if *time <= (best.0 - own.0) / (rate - best_rate) {
                (best_rate, best) = (rate, own);
            }
        }
    }
    Ok(Some(best.1))
}

fn guarantee(problem: &Problem) -> Option<Guarantee> {
    let inverse = Number::ONE / problem.common_rate().filter(|beta| beta.is_positive())?;
    let makespan = &inverse + Number::from(3);
    let sum = &makespan * (inverse + Number::ONE);
    Guarantee::best([
        (problem.is_makespan(), makespan.into(), "Gkikas et al., Theorem 15"),
        (problem.is_unweighted_sum(), sum.into(), "Gkikas et al., Corollary 18"),
    ])
}
