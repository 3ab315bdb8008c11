//! Increasing p_j / beta_j, which is optimal for 1 | p_j(s) = p_j + beta_j s | Cmax with equal
//! releases (Gkikas et al., Table 1, row 1). Jobs that do not deteriorate go last. O(n log n); ties
//! go to the lower job number.

use schedlab_model::Problem;

use super::{APPLIES_TO, SCOPE};
use crate::order::order_by_quotient;
use crate::rules::ListRule;
use crate::setting::{Field, Setting};
use crate::{Entry, Guarantee};

pub fn entry() -> Entry {
    Entry::new("least-p-over-beta", ListRule { scope: SCOPE, order, guarantee })
        .summary("least fixed processing time per deterioration rate first")
        .source("Gkikas et al., Table 1, row 1")
        .applies_to(APPLIES_TO)
        .guarantees("optimal for cmax with equal releases")
}

pub fn order(problem: &Problem) -> Vec<usize> {
    order_by_quotient(problem, Field::Length, Field::Rate)
}

fn guarantee(problem: &Problem) -> Option<Guarantee> {
    let holds = problem.is_makespan() && problem.is_constant(Field::Release);
    holds.then(|| Guarantee::new(1, "Gkikas et al., Table 1, row 1"))
}
