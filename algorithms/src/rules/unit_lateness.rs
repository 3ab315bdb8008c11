//! An optimal algorithm for 1 | rm = 1, p_j = 1 | Lmax with integer due dates. O(n log n); ties go
//! to the lower job number.
//!
//! The thesis (4.1) cites EDD for this problem, which can fail if due dates are equal: (d, a) = (0, 2),
//! (1, 1), (1, 1) with one unit at 0 and three at 1 gives 3 in every EDD order, against 2. Instead, for a target L, fill the unit
//! slots backwards, and give the slot that ends at t to the job of largest demand with d + L >= t.
//! That consumes as late as L allows. A change of L only shifts all slots, so one pass gives the
//! order for every L, and its list schedule has the least one.
//!
//! The due dates must lie on one grid of slots. Otherwise a heavy job that is due just before t
//! may be worth waiting for, and no guarantee is given.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use schedlab_model::Feature::{DedicatedJobs, Machines, Releases, Resources};
use schedlab_model::Objective::Lmax;
use schedlab_model::Problem;

use super::ListRule;
use crate::order::order_by;
use crate::setting::{Field, Setting, integers, needs_one_resource};
use crate::{Entry, Guarantee, NotApplicable, Scope};

const SCOPE: Scope = Scope::new(&[Lmax], &[Machines, Resources, Releases, DedicatedJobs])
    .needing(&[needs_one_resource, needs_equal_lengths]);

pub fn entry() -> Entry {
    Entry::new("unit-lateness", ListRule { scope: SCOPE, order, guarantee })
        .summary("fills equal slots backwards, each with the largest demand that is not yet due")
        .source("a repair of Györgyi's thesis, 4.1")
        .applies_to("lmax with one resource and equal positive processing times")
        .guarantees("optimal on one machine without releases, if the due dates differ by multiples of p")
}

fn needs_equal_lengths(problem: &Problem) -> Result<(), NotApplicable> {
    NotApplicable::unless(problem.is_positive_constant(Field::Length), "equal, positive processing times")
}

fn order(problem: &Problem) -> Vec<usize> {
    let scaled = integers(problem);
    let mut waiting = order_by(scaled.jobs(), |job| scaled.due[job]);
    let (mut eligible, mut order) = (BinaryHeap::new(), Vec::with_capacity(scaled.jobs()));
    let mut slot_end = i64::MAX;
    while order.len() < scaled.jobs() {
        if let Some(&latest) = waiting.last().filter(|_| eligible.is_empty()) {
            slot_end = slot_end.min(scaled.due[latest]);
        }
        while let Some(job) = waiting.pop_if(|job| scaled.due[*job] >= slot_end) {
            eligible.push((scaled.demand(job)[0], Reverse(job)));
        }
        order.extend(eligible.pop().map(|(_, Reverse(job))| job));
        slot_end -= scaled.processing[0];
    }
    order.reverse();
    order
}

fn guarantee(problem: &Problem) -> Option<Guarantee> {
    let scaled = integers(problem);
    let is_on_grid = scaled.due.iter().all(|due| (due - scaled.due[0]) % scaled.processing[0] == 0);
    (problem.is_plain() && is_on_grid)
        .then(|| Guarantee::new(1, "a repair of Györgyi's thesis, 4.1: unit jobs"))
}
