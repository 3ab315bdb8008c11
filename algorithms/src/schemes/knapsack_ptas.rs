//! A PTAS for 1 | rm = r, q = 2 | Cmax (Györgyi's thesis, Corollary 3.3.3). O(n^l) runs of
//! Ext-Greedy or of an LP, for l = ceil(r/eps) - r - 1; ties go to the packing that is found first.
//!
//! It reduces to the knapsack problem with r capacities, and runs Procedure H_eps. That loses a
//! share r/(l + r + 1) <= eps of the best profit, and the makespan grows by no more than this share.

use schedlab_model::{Number, Parameter, Problem};

use super::accuracy::Accuracy;
use super::knapsack_fptas::offer_packing;
use super::search::{Halt, Search};
use super::{CERTIFY, PRUNE, Scheme};
use crate::Entry;
use crate::knapsack::{Knapsack, Shortcuts};
use crate::reductions::KNAPSACK;
use crate::scaled::last_supply;
use crate::setting::integers;

const PARAMETERS: &[Parameter] =
    &[Parameter::new("eps", "1/3", "the error; ceil(r/eps) - r - 1 jobs are guessed"), CERTIFY, PRUNE];

pub fn entry() -> Entry {
    let scheme = Scheme {
        name: "knapsack-ptas",
        source: "Györgyi's thesis, Corollary 3.3.3",
        parameters: PARAMETERS,
        read: Accuracy::read,
        scope: KNAPSACK,
        factor,
        search,
    };
    scheme
        .entry()
        .summary("guesses the longest jobs on the first supply, and packs the rest greedily or by an LP")
        .applies_to("cmax on one machine with at most two supplies and no releases")
        .guarantees("1 + r/max(r + 1, ceil(r/eps)), which is at most 1 + eps")
}

fn factor(problem: &Problem, eps: Accuracy) -> Number {
    let resources = problem.resources();
    let guessed = Knapsack::guess_size(resources, &eps.value());
    Number::ONE + Number::from(resources) / (guessed + Number::from(resources + 1))
}

fn search(problem: &Problem, eps: Accuracy, search: &mut Search) -> Result<(), Halt> {
    let scaled = integers(problem);
    let work = i128::from(scaled.processing.iter().sum::<i64>());
    // A target is never below the total work, and allows this much idle time before the supply.
    let enough =
        search.target().map(|target| (i128::from(last_supply(scaled)) - (target - work)).max(0) as i64);
    let shortcuts = Shortcuts { enough, prunes: search.prunes };
    let packing = Knapsack::of_first_supply(scaled).ptas_with(&eps.value(), shortcuts, search.context);
    offer_packing(problem, &packing, search)
}
