//! Decreasing weight. O(n log n); ties go to the lower job number.
//!
//! - 1 | rm = 1, p_j = a_j = a | sum w_j C_j: optimal (Györgyi and Kis, Table 1).
//! - 1 | rm = 1, p_j = 1, w_j = a_j | sum w_j C_j: 2 (cited by Hashimoto and Mizuno, section 1).

use std::cmp::Reverse;

use schedlab_model::Problem;

use super::{LIST_SCHEDULING, ListRule};
use crate::order::order_by;
use crate::setting::{Field, Setting};
use crate::{Entry, Guarantee};

pub fn entry() -> Entry {
    Entry::new("heaviest-first", ListRule { scope: LIST_SCHEDULING, order, guarantee })
        .summary("largest weight first")
        .source("Györgyi and Kis, Table 1; Hashimoto and Mizuno, section 1")
        .applies_to("every instance")
        .guarantees("optimal for constant p and a; 2 for p = 1, w = a")
}

fn order(problem: &Problem) -> Vec<usize> {
    order_by(problem.job_count(), |job| Reverse(problem.field(Field::Weight, job).clone()))
}

fn guarantee(problem: &Problem) -> Option<Guarantee> {
    if !(problem.is_total_completion()
        && problem.has_one_resource()
        && problem.is_positive_constant(Field::Length))
    {
        return None;
    }
    Guarantee::best([
        (problem.is_constant(Field::Demand), 1.into(), "Györgyi and Kis, Table 1, row 1"),
        (problem.are_proportional(Field::Weight, Field::Demand), 2.into(), "Hashimoto and Mizuno, section 1"),
    ])
}
