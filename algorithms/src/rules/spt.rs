//! Shortest processing time first. O(n log n); ties go to the lower job number.
//!
//! - 1 | rm = 1, a_j = 1 | sum C_j: 3/2 (Bérczi, Király and Omlor, Theorem 2). Table 1 of the
//!   preprint of Györgyi and Kis lists it as optimal; p = (1, 2, 2) with one unit at 0 and two at 2
//!   gives 11 against 10.
//! - 1 | p_j + beta s | Cmax or sum C_j with equal releases: optimal (Gkikas et al., 2.2).

use schedlab_model::{Number, Problem};

use super::ListRule;
use crate::order::order_by;
use crate::setting::{Field, Setting, needs_nothing};
use crate::{Entry, Guarantee};

pub fn entry() -> Entry {
    Entry::new("spt", ListRule { needs: needs_nothing, order, guarantee })
        .summary("shortest processing time first")
        .source("Bérczi, Király and Omlor, Theorem 2; Gkikas et al., 2.2")
        .applies_to("every instance")
        .guarantees("3/2 for a = w = 1; optimal for cmax and sum-c with one beta and equal releases")
}

fn order(problem: &Problem) -> Vec<usize> {
    order_by(problem.job_count(), |job| problem.field(Field::Length, job).clone())
}

fn guarantee(problem: &Problem) -> Option<Guarantee> {
    let is_sum = problem.is_unweighted_sum();
    let has_unit_demands = is_sum && problem.has_one_resource() && problem.is_constant(Field::Demand);
    let is_uniform = problem.common_rate().is_some() && problem.is_constant(Field::Release);
    Guarantee::best([
        (is_uniform && (is_sum || problem.is_makespan()), 1.into(), "Gkikas et al., 2.2"),
        (has_unit_demands, Number::fraction(3, 2).into(), "Bérczi, Király and Omlor, Theorem 2"),
    ])
}
