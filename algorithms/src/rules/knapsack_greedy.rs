//! A 3/2-approximation for 1 | rm = 1, q = 2 | Cmax (Györgyi's thesis, Corollary 3.2.5).
//! O(n log n); ties go to the lower job number.
//!
//! The jobs are knapsack items of profit p_j and weight a_j, and the first supply is the capacity.
//! Ext-Greedy packs them. The packed jobs run from 0, and the others after the second supply.
//!
//! Chapter 2 assumes that each item fits by itself, so the jobs that do not are left out of the packing.

use schedlab_model::{Number, Problem};

use crate::knapsack::Knapsack;
use crate::reductions::{ONE_CAPACITY, schedule_from_packing};
use crate::setting::integers;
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
        ONE_CAPACITY.admits(problem)
    }

    fn run(&self, problem: &Problem, _: &mut Context) -> Outcome {
        let packing = Knapsack::of_first_supply(integers(problem)).ext_greedy();
        let packing = packing.expect("one resource is one capacity");
        let schedule = schedule_from_packing(problem, &packing.items).expect("the packing fits");
        let guarantee = Guarantee::new(Number::fraction(3, 2), "Györgyi's thesis, Corollary 3.2.5");
        Outcome::new(schedule).with_guarantee(Some(guarantee))
    }
}
