//! Smith's rule: increasing p_j / w_j, which is optimal for 1 | | sum w_j C_j. Jobs of weight zero
//! go last. O(n log n); ties go to the lower job number.

use schedlab_model::Problem;

use super::{LIST_SCHEDULING, ListRule};
use crate::order::order_by_quotient;
use crate::setting::{Field, Setting};
use crate::{Entry, Guarantee};

pub fn entry() -> Entry {
    Entry::new("wspt", ListRule { scope: LIST_SCHEDULING, order, guarantee })
        .summary("least processing time per weight first")
        .source("Smith's rule")
        .applies_to("every instance")
        .guarantees("optimal for sum-c and sum-wc on one machine without resources and releases")
}

pub fn order(problem: &Problem) -> Vec<usize> {
    order_by_quotient(problem, Field::Length, Field::Weight)
}

fn guarantee(problem: &Problem) -> Option<Guarantee> {
    (problem.is_total_completion() && problem.is_unconstrained()).then(|| Guarantee::new(1, "Smith's rule"))
}
