//! The backward greedy order of `zero-greedy` and `hashimoto-mizuno`, and a start for the searches.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use schedlab_model::{Number, Problem};

use crate::order::order_by_quotient;
use crate::setting::{Field, Setting};

/// Picks the jobs from last to first. Among those that weigh no more than all picked so far it
/// takes the least weight per unit of `per`, and if there is none, the lightest job. Ties go to the
/// lower job number, and x/0 is infinite.
pub fn order(problem: &Problem, per: Field) -> Vec<usize> {
    let by_quotient = order_by_quotient(problem, Field::Weight, per);
    let mut rank = vec![0; by_quotient.len()];
    by_quotient.iter().enumerate().for_each(|(position, &job)| rank[job] = position);
    let mut by_weight: Vec<_> = problem.values(Field::Weight).cloned().zip(0..).collect();
    by_weight.sort_unstable();

    let mut too_heavy = by_weight.into_iter().peekable();
    let (mut eligible, mut picked_weight) = (BinaryHeap::new(), Number::ZERO);
    let mut order = Vec::with_capacity(rank.len());
    while too_heavy.peek().is_some() {
        while let Some((_, job)) = too_heavy.next_if(|(weight, _)| *weight <= picked_weight) {
            eligible.push(Reverse(rank[job]));
        }
        let least_quotient = eligible.pop().map(|Reverse(rank)| by_quotient[rank]);
        if let Some(job) = least_quotient.or_else(|| too_heavy.next().map(|(_, job)| job)) {
            picked_weight += problem.field(Field::Weight, job);
            order.push(job);
        }
    }
    // Every job is eligible now, so the rest is a sort.
    let mut rest = eligible.into_vec();
    rest.sort_unstable_by_key(|&Reverse(rank)| rank);
    order.extend(rest.into_iter().map(|Reverse(rank)| by_quotient[rank]));
    order.reverse();
    order
}
