//! Increasing demand; with several resources, increasing sum of the demands. O(n log n); ties go to
//! the lower job number.
//!
//! - 1 | rm = 1, p_j = w_j = 1 | sum C_j: optimal (Györgyi and Kis, Table 1).
//! - 1 | rm = 1, p_j = p | Cmax: optimal (Györgyi's thesis, 4.1).

use schedlab_model::{Number, Problem};

use super::{LIST_SCHEDULING, ListRule};
use crate::order::order_by;
use crate::setting::{Field, Setting, needs_a_resource};
use crate::{Entry, Guarantee, Scope};

const SCOPE: Scope = LIST_SCHEDULING.needing(&[needs_a_resource]);

pub fn entry() -> Entry {
    Entry::new("least-demand-first", ListRule { scope: SCOPE, order, guarantee })
        .summary("smallest total demand first")
        .source("Györgyi and Kis, Table 1; Györgyi's thesis, 4.1")
        .applies_to("instances with resources")
        .guarantees("optimal for sum-c and for cmax with constant p")
}

fn order(problem: &Problem) -> Vec<usize> {
    order_by(problem.job_count(), |job| problem.jobs()[job].demand.iter().sum::<Number>())
}

fn guarantee(problem: &Problem) -> Option<Guarantee> {
    if !(problem.has_one_resource() && problem.is_constant(Field::Length)) {
        return None;
    }
    Guarantee::best([
        (problem.is_unweighted_sum(), 1.into(), "Györgyi and Kis, Table 1, row 2"),
        (problem.is_makespan(), 1.into(), "Györgyi's thesis, 4.1: equal processing times"),
    ])
}
