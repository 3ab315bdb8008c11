//! A 3/2-approximation for 1 | rm = 1, q = 2 | Cmax (Györgyi's thesis, Corollary 3.2.5).
//! O(n log n); ties go to the lower job number.
//!
//! The jobs are knapsack items of profit p_j and weight a_j, and the first supply is the capacity.
//! Ext-Greedy packs them. The packed jobs run from 0, and the others after the second supply.
//!
//! Ext-Greedy assumes that each item fits by itself, which the reduction does not ensure. Its last
//! step therefore looks only at the jobs that do.

use schedlab_model::{Number, Objective, Placement, Problem};

use super::order_by_quotient;
use crate::setting::{
    Field, integers, needs_no_releases, needs_objective, needs_one_machine, needs_one_resource,
};
use crate::{Algorithm, Context, Entry, Guarantee, NotApplicable, Outcome};

pub fn entry() -> Entry {
    Entry::new("knapsack-greedy", KnapsackGreedy)
        .summary("packs the first supply as a knapsack, with Ext-Greedy")
        .source("Györgyi's thesis, Corollary 3.2.5")
        .applies_to("cmax on one machine with one resource, at most two supplies and no releases")
        .guarantees("3/2")
}

#[derive(Clone)]
struct KnapsackGreedy;

impl Algorithm for KnapsackGreedy {
    fn applies(&self, problem: &Problem) -> Result<(), NotApplicable> {
        needs_objective(problem, Objective::Cmax)?;
        needs_one_machine(problem).and(needs_one_resource(problem)).and(needs_no_releases(problem))?;
        NotApplicable::unless(problem.supply_dates().len() <= 2, "at most two supply dates, 0 included")
    }

    fn run(&self, problem: &Problem, _: &mut Context) -> Outcome {
        let scaled = integers(problem);
        let is_packed = ext_greedy(problem);
        let mut placements = Vec::with_capacity(scaled.jobs());
        let mut time = 0;
        for (packed, date) in [(true, 0), (false, scaled.dates[scaled.dates.len() - 1])] {
            time = time.max(date);
            for job in (0..scaled.jobs()).filter(|&job| is_packed[job] == packed) {
                placements.push(Placement::new(job, 0, scaled.time(time)));
                time += scaled.processing[job];
            }
        }
        let guarantee = Guarantee::new(Number::fraction(3, 2), "Györgyi's thesis, Corollary 3.2.5");
        Outcome::new(placements.into_iter().collect()).with_guarantee(Some(guarantee))
    }
}

fn ext_greedy(problem: &Problem) -> Vec<bool> {
    let scaled = integers(problem);
    let (capacity, weight) = (scaled.stock(0)[0], |job| scaled.demand(job)[0]);
    let (mut is_packed, mut room, mut profit) = (vec![false; scaled.jobs()], capacity, 0);
    for job in order_by_quotient(problem, Field::Demand, Field::Length) {
        if weight(job) <= room {
            is_packed[job] = true;
            room -= weight(job);
            profit += scaled.processing[job];
        }
    }
    let fitting = (0..scaled.jobs()).rev().filter(|&job| weight(job) <= capacity);
    if let Some(best) =
        fitting.max_by_key(|&job| scaled.processing[job]).filter(|&j| scaled.processing[j] > profit)
    {
        is_packed.fill(false);
        is_packed[best] = true;
    }
    is_packed
}
