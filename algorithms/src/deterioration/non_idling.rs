//! Non-Idling (Gkikas et al., Algorithm 2): whenever the machine is free, start the released job
//! of least fixed processing time. O(n log n); ties go to the lower job number.
//!
//! For the makespan it is within 1 + e if beta <= 1/n (Theorem 13), and optimal if beta = 0 or
//! every p_j = 0 (section 1).

use schedlab_model::{Factor, Number, Problem};

use super::{APPLIES_TO, ClockRule, Pending};
use crate::setting::{Field, Setting};
use crate::{Context, Entry, Guarantee, Stop};

pub fn entry() -> Entry {
    Entry::new("non-idling", ClockRule { order, guarantee })
        .summary("always starts the shortest released job")
        .source("Gkikas et al., Algorithm 2")
        .applies_to(APPLIES_TO)
        .guarantees("for cmax, 1 + e if beta <= 1/n; optimal if beta = 0 or every p = 0")
}

pub fn order(problem: &Problem, context: &mut Context) -> Result<Vec<usize>, Stop> {
    let (mut pending, mut order) = (Pending::new(problem, context)?, Vec::new());
    while let Some(job) = pending.shortest() {
        pending.run_shortest(pending.completion(job, context)?);
        order.push(job);
    }
    Ok(order)
}

fn guarantee(problem: &Problem) -> Option<Guarantee> {
    let beta = problem.common_rate().filter(|_| problem.is_makespan())?;
    Guarantee::best([
        (beta.is_zero() || problem.is_zero(Field::Length), 1.into(), "Gkikas et al., section 1"),
        (
            beta * Number::from(problem.job_count()) <= Number::ONE,
            Factor::plus_e(1),
            "Gkikas et al., Theorem 13",
        ),
    ])
}
