//! A 3-approximation for 1 | rm = 1, w_j = a_j | sum w_j C_j (Hashimoto and Mizuno, Algorithms 1
//! and 2, Theorem 1). O(n log n); ties go to the lower job number.
//!
//! Algorithm 1 builds the order from the back by least w_j / p_j among the jobs that are light
//! enough, and Algorithm 2 list-schedules it. The paper writes a_j for the weight; where the two
//! differ, the weight is used.

use schedlab_model::Problem;

use super::{LIST_SCHEDULING, ListRule, backward};
use crate::setting::{Field, Setting};
use crate::{Entry, Guarantee};

pub fn entry() -> Entry {
    let order = |problem: &Problem| backward::order(problem, Field::Length);
    Entry::new("hashimoto-mizuno", ListRule { scope: LIST_SCHEDULING, order, guarantee })
        .summary("from the back, least weight per processing time among the jobs that are light enough")
        .source("Hashimoto and Mizuno, Algorithms 1 and 2")
        .applies_to("every instance")
        .guarantees("3 for w proportional to a")
}

fn guarantee(problem: &Problem) -> Option<Guarantee> {
    let holds = problem.is_total_completion()
        && problem.has_one_resource()
        && problem.are_proportional(Field::Weight, Field::Demand);
    holds.then(|| Guarantee::new(3, "Hashimoto and Mizuno, Theorem 1"))
}
