//! Moore and Hodgson's rule, which is optimal for 1 | | sum U_j (Moore 1968). O(n log n).
//!
//! The jobs are taken in EDD order. Whenever the one just taken would be late, the longest so far is set
//! aside. The jobs that are kept run first, and then the others, both in EDD order. Ties in that order
//! go to the lower job number, and of equally long jobs the later one is set aside.
//!
//! The rule reads only lengths and due dates. With weights, releases, supplies or several machines its
//! order stays the same, and has no guarantee.

use std::collections::BinaryHeap;

use schedlab_model::Feature::{DedicatedJobs, Machines, Releases, Resources};
use schedlab_model::Objective::{SumU, SumWu};
use schedlab_model::{ObjectiveKind, Problem, Scaled};

use super::ListRule;
use crate::order::order_by;
use crate::setting::{Field, Setting, integers};
use crate::{Entry, Guarantee, Scope};

const SCOPE: Scope = Scope::new(&[SumU, SumWu], &[Machines, Resources, Releases, DedicatedJobs]);

pub fn entry() -> Entry {
    let rule = ListRule { scope: SCOPE, order: |problem| order(integers(problem)), guarantee };
    Entry::new("moore-hodgson", rule)
        .summary("in EDD order; whenever a job would be late, the longest so far goes to the end")
        .source("Moore 1968")
        .applies_to("sum-u and sum-wu, without deterioration")
        .guarantees("optimal for sum-u on one machine without resources and releases")
        .replaceable()
}

pub fn order(scaled: &Scaled) -> Vec<usize> {
    let mut order = order_by(scaled.jobs(), |job| scaled.due[job]);
    let (mut kept, mut end) = (BinaryHeap::new(), 0);
    let mut is_set_aside = vec![false; scaled.jobs()];
    for (position, &job) in order.iter().enumerate() {
        kept.push((scaled.processing[job], position));
        end += scaled.processing[job];
        if end > scaled.due[job] {
            let (length, longest) = kept.pop().expect("a job has just been kept");
            end -= length;
            is_set_aside[order[longest]] = true;
        }
    }
    order.sort_by_key(|&job| is_set_aside[job]);
    order
}

fn guarantee(problem: &Problem) -> Option<Guarantee> {
    let counts_late_jobs =
        problem.objective().kind() == ObjectiveKind::LateJobs && problem.is_constant(Field::Weight);
    (counts_late_jobs && problem.is_unconstrained()).then(|| Guarantee::new(1, "Moore 1968"))
}
