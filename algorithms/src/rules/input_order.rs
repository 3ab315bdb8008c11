//! The jobs as they stand in the instance. For 1 | rm, r_j | Cmax every order is within 2 of the
//! optimum (Györgyi's thesis, 4.1). O(n).

use super::{LIST_SCHEDULING, ListRule};
use crate::Entry;
use crate::setting::Setting;

pub fn entry() -> Entry {
    let rule = ListRule {
        scope: LIST_SCHEDULING,
        order: |problem| (0..problem.job_count()).collect(),
        guarantee: |_| None,
    };
    Entry::new("input-order", rule)
        .summary("list scheduling in the order of the input")
        .source("Györgyi's thesis, 4.1")
        .applies_to("every instance")
        .guarantees("2 for cmax on one machine without deterioration, as for every list rule")
}
