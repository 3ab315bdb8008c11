//! The better of Non-Idling and Non-Interfering (Gkikas et al., 4.3). With at most two distinct
//! releases its makespan is within 2 (Theorem 14). O(n log n); a tie goes to Non-Idling.

use schedlab_model::{Problem, check};

use super::{APPLIES_TO, ClockRule, non_idling, non_interfering};
use crate::rules::list_schedule;
use crate::setting::{Field, Setting};
use crate::{Context, Entry, Guarantee, Stop};

pub fn entry() -> Entry {
    Entry::new("best-of-two", ClockRule { order, guarantee })
        .summary("the better of non-idling and non-interfering")
        .source("Gkikas et al., 4.3")
        .applies_to(APPLIES_TO)
        .guarantees("2 for cmax with one beta and at most two release times")
}

fn order(problem: &Problem, context: &mut Context) -> Result<Vec<usize>, Stop> {
    let (first, second) = (non_idling::order(problem, context)?, non_interfering::order(problem, context)?);
    let mut value = |order| {
        Ok(check(problem, &list_schedule(problem, order, context)?).expect("a list schedule is feasible"))
    };
    Ok(if first == second || value(&first)? <= value(&second)? { first } else { second })
}

fn guarantee(problem: &Problem) -> Option<Guarantee> {
    let first = problem.field(Field::Release, 0);
    let mut others = problem.values(Field::Release).filter(|release| *release != first);
    let has_two_releases = others.next().is_none_or(|second| others.all(|release| release == second));
    let holds = problem.is_makespan() && problem.common_rate().is_some() && has_two_releases;
    holds.then(|| Guarantee::new(2, "Gkikas et al., Theorem 14"))
}
