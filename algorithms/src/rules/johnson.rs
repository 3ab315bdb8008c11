//! Johnson's rule for 1 | rm = 1 | Cmax with b units every u time units (Györgyi's thesis, 4.1).
//! O(n log n); ties go to the lower job number.
//!
//! A job is a two-stage flow-shop job: it takes a_j u / b to accumulate its demand, and p_j to run.
//! For other supplies the mean rate up to the last date stands in for b / u.
//!
//! The thesis gives no stage times, so these are ours. They are exact for the unit supplies of its
//! section 1.1, and not for all equal ones: (p, a) = (1, 2), (2, 6) with 4 units at 0 and at 3 gives 6
//! against 5. The makespan is the largest of P and the terms
//! u (ceil(A_k / b) - 1) + (the work from job k on), with A_k the demand of the first k jobs. The
//! rounding drops out if b divides every a_j, and applies to all terms alike if u divides every p_j.

use std::cmp::Reverse;

use schedlab_model::{Problem, Scaled};

use super::{LIST_SCHEDULING, ListRule};
use crate::order::order_by;
use crate::setting::{Setting, integers, needs_one_resource};
use crate::{Entry, Guarantee, Scope};

const SCOPE: Scope = LIST_SCHEDULING.needing(&[needs_one_resource]);

pub fn entry() -> Entry {
    Entry::new("johnson", ListRule { scope: SCOPE, order, guarantee })
        .summary("Johnson's flow-shop rule, with the wait for the demand as first stage")
        .source("Györgyi's thesis, 4.1")
        .applies_to("instances with one resource")
        .guarantees("optimal for cmax with b units every u time units, if b divides every a or u every p")
}

fn order(problem: &Problem) -> Vec<usize> {
    let scaled = integers(problem);
    let last = scaled.dates.len() - 1;
    let (time, amount) = if last == 0 { (0, 1) } else { (scaled.dates[last], scaled.stock(last - 1)[0]) };
    order_by(scaled.jobs(), |job| {
        let (length, demand) = (scaled.processing[job], scaled.demand(job)[0]);
        let waits_less = i128::from(demand) * i128::from(time) <= i128::from(length) * i128::from(amount);
        if waits_less { Ok(demand) } else { Err(Reverse(length)) }
    })
}

fn guarantee(problem: &Problem) -> Option<Guarantee> {
    let holds = problem.is_makespan() && problem.has_one_resource() && is_exact(integers(problem));
    holds.then(|| Guarantee::new(1, "Györgyi's thesis, 4.1: uniform supplies, with a divisibility condition"))
}

fn is_exact(scaled: &Scaled) -> bool {
    let Some(&step) = scaled.dates.get(1) else {
        return true;
    };
    let (amount, last) = (scaled.stock(0)[0], scaled.dates.len() - 1);
    // The normal form trims the last supply to what is still needed.
    let is_uniform = (1..=last).all(|period| {
        let arrival = scaled.stock(period)[0] - scaled.stock(period - 1)[0];
        scaled.dates[period] - scaled.dates[period - 1] == step
            && (arrival == amount || (period == last && arrival < amount))
    });
    is_uniform
        && ((0..scaled.jobs()).all(|job| scaled.demand(job)[0] % amount == 0)
            || scaled.processing.iter().all(|length| length % step == 0))
}
