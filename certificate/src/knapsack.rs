//! The knapsack of one time, by dynamic programming.
//!
//! A job is early if it starts before the time, and late otherwise. The early jobs fit the stock of each
//! resource, and so any weighted sum of the stocks. A late job, and the late jobs whose deadlines are no
//! later than its own, all run between the time and its deadline.

use crate::{Budget, Flaw, Grid, MAX_STATES, Verdict, Window};

/// A state takes about as long as this many terms of a sum.
const STATE_WORK: usize = 8;

/// One way to part the jobs so far: when the late ones end, and the weighted demand of the early ones.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct State {
    end: i128,
    used: i128,
}

/// Succeeds if there is no way to part all the jobs.
pub fn refute(grid: &Grid, case: &[Window], time: i64, weights: &[u32], budget: &mut Budget) -> Verdict {
    if weights.len() != grid.resources() {
        return Err(Flaw::WeightCount { weights: weights.len(), resources: grid.resources() });
    }
    budget.spend(case.len(), weights.len())?;
    let weighted = |amount: &dyn Fn(usize) -> i128| -> i128 {
        weights.iter().enumerate().map(|(resource, &weight)| i128::from(weight) * amount(resource)).sum()
    };
    let stock = weighted(&|resource| grid.stock_before(time, resource));
    let mut jobs: Vec<_> = (0..case.len()).collect();
    jobs.sort_by_key(|&job| grid.deadline(case, job));

    let mut states = vec![State { end: time.into(), used: 0 }];
    for job in jobs {
        budget.spend(states.len(), STATE_WORK)?;
        let demand = weighted(&|resource| grid.demand(job, resource));
        let mut next = Vec::with_capacity(2 * states.len());
        if case[job].earliest < time.into() {
            let early = states.iter().map(|&state| State { used: state.used + demand, ..state });
            next.extend(early.filter(|state| state.used <= stock));
        }
        let late = states.iter().map(|&state| State { end: state.end + grid.length(job), ..state });
        next.extend(late.filter(|state| state.end <= grid.deadline(case, job)));
        // A state can be dropped if another ends no later and has used no more.
        next.sort();
        next.dedup_by(|state, kept| state.used >= kept.used);
        if next.len() > MAX_STATES {
            return Err(Flaw::TooLarge(MAX_STATES, "states in a knapsack"));
        }
        states = next;
    }
    if states.is_empty() { Ok(()) } else { Err(Flaw::Solvable) }
}
