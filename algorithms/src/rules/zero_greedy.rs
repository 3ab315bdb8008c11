//! A 6-approximation for 1 | rm = 1, p_j = 0 | sum w_j C_j (Bérczi, Király and Omlor, Algorithm 1,
//! Theorem 3). O(n log n); ties go to the lower job number.
//!
//! The paper picks jobs by least w_j / a_j among those that are light enough, and assigns them to
//! the supply dates from the last one back, moving on when the picks consume all that arrives from
//! that date on. List-scheduling the picks in reverse gives each job that same date. It also puts
//! the jobs without demand, which the printed loop may never assign, at date 0.

use schedlab_model::Problem;

use super::{LIST_SCHEDULING, ListRule, backward};
use crate::setting::{Field, Setting, needs_one_resource};
use crate::{Entry, Guarantee, Scope};

const SCOPE: Scope = LIST_SCHEDULING.needing(&[needs_one_resource]);

pub fn entry() -> Entry {
    let order = |problem: &Problem| backward::order(problem, Field::Demand);
    Entry::new("zero-greedy", ListRule { scope: SCOPE, order, guarantee })
        .summary("from the back, least weight per demand among the jobs that are light enough")
        .source("Bérczi, Király and Omlor, Algorithm 1")
        .applies_to("instances with one resource")
        .guarantees("6 for p = 0")
}

fn guarantee(problem: &Problem) -> Option<Guarantee> {
    let holds = problem.is_total_completion() && problem.has_one_resource() && problem.is_zero(Field::Length);
    holds.then(|| Guarantee::new(6, "Bérczi, Király and Omlor, Theorem 3"))
}
