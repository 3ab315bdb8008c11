//! Earliest due date first, for 1 | rm | Lmax (Györgyi's thesis, 4.1). O(n log n); ties go to the
//! lower job number.
//!
//! Without resources it is optimal. With them no job is delayed by more than u_q, which is at most
//! the optimal L' = Lmax + max d + u_q, so the factor for L' is 2.

use schedlab_model::{Objective, Problem};

use super::{LIST_SCHEDULING, ListRule};
use crate::order::order_by;
use crate::setting::{Setting, needs_due_dates};
use crate::{Entry, Guarantee, Scope};

pub const GUARANTEES: &str = "for lmax on one machine without releases, 2 for L'; optimal without resources";

const SCOPE: Scope = LIST_SCHEDULING.needing(&[needs_due_dates]);

pub fn entry() -> Entry {
    Entry::new("edd", ListRule { scope: SCOPE, order, guarantee })
        .summary("earliest due date first")
        .source("Györgyi's thesis, 4.1")
        .applies_to("instances with due dates")
        .guarantees(GUARANTEES)
}

pub fn order(problem: &Problem) -> Vec<usize> {
    order_by(problem.job_count(), |job| problem.jobs()[job].due.clone())
}

pub fn guarantee(problem: &Problem) -> Option<Guarantee> {
    let is_lateness = problem.objective() == Objective::Lmax;
    Guarantee::best([
        (is_lateness && problem.is_unconstrained(), 1.into(), "Jackson's rule"),
        (is_lateness && problem.is_plain(), 2.into(), "Györgyi's thesis, 4.1: EDD for L'"),
    ])
}
