//! Longest processing time first. O(n log n); ties go to the lower job number.
//!
//! - 1 | rm = 1, p_j = a_j = w_j | sum w_j C_j: 2 (Györgyi and Kis, Theorem 4).
//! - 1 | rm = 1, a_j = a, p_j = w_j | sum w_j C_j: optimal (Theorem 1 there).
//! - 1 | rm = 1, a_j = 1 | Cmax: optimal (Györgyi's thesis, 4.1).

use std::cmp::Reverse;

use schedlab_model::Problem;

use super::{LIST_SCHEDULING, ListRule};
use crate::order::order_by;
use crate::setting::{Field, Setting};
use crate::{Entry, Guarantee};

pub fn entry() -> Entry {
    Entry::new("lpt", ListRule { scope: LIST_SCHEDULING, order, guarantee })
        .summary("longest processing time first")
        .source("Györgyi and Kis, Theorems 1 and 4; Györgyi's thesis, 4.1")
        .applies_to("every instance")
        .guarantees("2 for p = a = w; optimal for constant a with p = w, and for cmax with constant a")
}

pub fn order(problem: &Problem) -> Vec<usize> {
    order_by(problem.job_count(), |job| Reverse(problem.field(Field::Length, job).clone()))
}

fn guarantee(problem: &Problem) -> Option<Guarantee> {
    if !problem.has_one_resource() {
        return None;
    }
    let has_equal_demands = problem.is_constant(Field::Demand);
    let weighs_by_length =
        problem.is_total_completion() && problem.are_proportional(Field::Length, Field::Weight);
    let all_equal = weighs_by_length && problem.are_proportional(Field::Length, Field::Demand);
    Guarantee::best([
        (has_equal_demands && problem.is_makespan(), 1.into(), "Györgyi's thesis, 4.1: LPT for unit demands"),
        (has_equal_demands && weighs_by_length, 1.into(), "Györgyi and Kis, Theorem 1"),
        (all_equal, 2.into(), "Györgyi and Kis, Theorem 4"),
    ])
}
