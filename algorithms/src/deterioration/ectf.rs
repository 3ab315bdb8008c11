//! Earliest Completion Time First (Gkikas et al., Algorithm 3): next comes the job, released or
//! not, that would end first. O(n log n), plus O(n) for each distinct rate.
//!
//! The factor is 3 + 1/beta for the makespan (Theorem 15), and 1 + 1/beta times that for the sum of
//! completion times (Theorem 17, Corollary 18). The paper has no tie rule. Ties go to the smaller
//! p_j, which its lower-bound family needs, and then to the lower job number.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use schedlab_model::{Number, Problem};

use super::{APPLIES_TO, ByLength, needs, unreleased};
use crate::order::order_by;
use crate::rules::ListRule;
use crate::setting::{Field, Setting};
use crate::{Entry, Guarantee};

pub fn entry() -> Entry {
    Entry::new("ectf", ListRule { needs, order, guarantee })
        .summary("always starts the job that would end first")
        .source("Gkikas et al., Algorithm 3")
        .applies_to(APPLIES_TO)
        .guarantees("with one beta, 3 + 1/beta for cmax and (3 + 1/beta)(1 + 1/beta) for sum-c")
}

pub fn order(problem: &Problem) -> Vec<usize> {
    let release = |job| problem.field(Field::Release, job);
    let rank_at = |job, start: &Number| {
        (problem.instance().completion(job, start), problem.field(Field::Length, job), job)
    };
    // An unreleased job's end does not depend on the clock. Among released jobs of one rate, the
    // shortest ends first.
    let mut by_end = order_by(problem.job_count(), |job| Reverse(rank_at(job, release(job))));
    let mut released: BTreeMap<&Number, ByLength> = BTreeMap::new();
    let mut unreleased = unreleased(problem);
    let mut is_unreleased = vec![true; problem.job_count()];
    let (mut time, mut order) = (Number::ZERO, Vec::new());
    loop {
        while let Some(job) = unreleased.pop_if(|job| *release(*job) <= time) {
            if std::mem::take(&mut is_unreleased[job]) {
                let queue = released.entry(problem.field(Field::Rate, job)).or_default();
                queue.push(Reverse((problem.field(Field::Length, job), job)));
            }
        }
        while by_end.pop_if(|job| !is_unreleased[*job]).is_some() {}
        let now = released.values().filter_map(ByLength::peek).map(|&Reverse((_, job))| rank_at(job, &time));
        let later = by_end.last().map(|&job| rank_at(job, release(job)));
        let Some((end, _, job)) = now.chain(later).min() else {
            return order;
        };
        if !std::mem::take(&mut is_unreleased[job]) {
            released.get_mut(problem.field(Field::Rate, job)).and_then(ByLength::pop);
        }
        order.push(job);
        time = end;
    }
}

fn guarantee(problem: &Problem) -> Option<Guarantee> {
    let inverse = Number::ONE / problem.common_rate().filter(|beta| beta.is_positive())?;
    let makespan = &inverse + Number::from(3);
    let sum = &makespan * (inverse + Number::ONE);
    Guarantee::best([
        (problem.is_makespan(), makespan.into(), "Gkikas et al., Theorem 15"),
        (problem.is_unweighted_sum(), sum.into(), "Gkikas et al., Corollary 18"),
    ])
}
