//! Non-Interfering (Gkikas et al., Algorithm 1): start the shortest released job, unless a shorter
//! one is released before it would end. O(n log n); ties go to the lower job number.
//!
//! The paper does not say which of several shorter jobs to wait for. This waits for the earliest,
//! and then decides again.
//!
//! Theorem 12's factor 3 + e for beta >= n + 1 is not claimed: with beta = 10 the jobs
//! (p, r) = (2, 0), (1, 1) give 134 against 23.

use schedlab_model::Problem;

use super::{APPLIES_TO, ClockRule, Pending};
use crate::{Context, Entry, Stop};

pub fn entry() -> Entry {
    Entry::new("non-interfering", ClockRule { order, guarantee: |_| None })
        .summary("starts the shortest released job, unless a shorter one would arrive while it runs")
        .source("Gkikas et al., Algorithm 1")
        .applies_to(APPLIES_TO)
        .guarantees("none under deterioration: Theorem 12's factor 3 + e fails on two jobs")
}

pub fn order(problem: &Problem, context: &mut Context) -> Result<Vec<usize>, Stop> {
    let (mut pending, mut order) = (Pending::new(problem, context)?, Vec::new());
    while let Some(job) = pending.shortest() {
        let completion = pending.completion(job, context)?;
        // The clock passes every job that this looks at, so all the looks together take O(n).
        let upcoming = pending.unreleased.iter().rev().map(|&other| &problem.jobs()[other]);
        let mut arrivals = upcoming.take_while(|other| other.release < completion);
        match arrivals.find(|other| other.processing_time < problem.jobs()[job].processing_time) {
            Some(shorter) => pending.time = shorter.release.clone(),
            None => {
                pending.run_shortest(completion);
                order.push(job);
            }
        }
    }
    Ok(order)
}
