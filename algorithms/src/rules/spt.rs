//! Shortest processing time first. O(n log n); ties go to the lower job number.
//!
//! - 1 | rm = 1, a_j = 1 | sum C_j: 3/2 (Bérczi, Király and Omlor, Theorem 2). Table 1 of the
//!   preprint of Györgyi and Kis lists it as optimal; p = (1, 2, 2) with one unit at 0 and two at 2
//!   gives 11 against 10.
//! - 1 | p_j + beta s | Cmax with equal releases: optimal (Gkikas et al., 2.2).
//! - The same for sum C_j, which that paper does not state. By its Lemma 1 the k-th completion is a
//!   sum of the first k lengths with falling factors, and SPT makes it least for every k at once.
//!
//! docs/bounds.md proves 9/7 for constant w with p = a. That is unrefereed, and no run is held to it.

use schedlab_model::{Number, Problem};

use super::{LIST_SCHEDULING, ListRule};
use crate::order::order_by;
use crate::setting::{Field, Setting};
use crate::{Entry, Guarantee};

pub fn entry() -> Entry {
    Entry::new("spt", ListRule { scope: LIST_SCHEDULING, order, guarantee })
        .summary("shortest processing time first")
        .source("Bérczi, Király and Omlor, Theorem 2; Gkikas et al., 2.2, for cmax")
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
        (is_uniform && problem.is_makespan(), 1.into(), "Gkikas et al., 2.2"),
        (is_uniform && is_sum, 1.into(), "schedlab, from Lemma 1 of Gkikas et al."),
        (has_unit_demands, Number::fraction(3, 2).into(), "Bérczi, Király and Omlor, Theorem 2"),
    ])
}
