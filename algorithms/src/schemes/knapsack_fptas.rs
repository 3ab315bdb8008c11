//! An FPTAS for 1 | rm = 1, q = 2 | Cmax (Györgyi's thesis, Corollary 3.2.3), with the factor
//! 1 + eps. O(n log n + n / eps^2); ties go to the lower job number.
//!
//! It reduces to the knapsack problem, packs 1 - eps of the best profit, and maps the packing back.
//! The corollary takes its running time from Kellerer and Pferschy's FPTAS; Ibarra and Kim's, which
//! its proof cites, stands in.

use schedlab_model::{Parameter, Problem};

use super::Scheme;
use super::accuracy::Accuracy;
use super::search::{Halt, Search};
use crate::Entry;
use crate::knapsack::{Knapsack, Packing};
use crate::reductions::{ONE_CAPACITY, schedule_from_packing};
use crate::scaled::last_supply;
use crate::setting::integers;

const PARAMETERS: &[Parameter] = &[Parameter::new("eps", "1/10", "the error")];

pub fn entry() -> Entry {
    let scheme = Scheme {
        name: "knapsack-fptas",
        source: "Györgyi's thesis, Corollary 3.2.3",
        parameters: PARAMETERS,
        read: Accuracy::read,
        scope: ONE_CAPACITY,
        factor: |_, eps| eps.one_plus(1),
        search,
    };
    scheme
        .entry()
        .summary("packs the first supply as a knapsack, with an FPTAS")
        .applies_to("cmax on one machine with one resource, at most two supplies and no releases")
        .guarantees("1 + eps")
}

fn search(problem: &Problem, eps: Accuracy, search: &mut Search) -> Result<(), Halt> {
    let packing = Knapsack::of_first_supply(integers(problem)).fptas(&eps.value(), search.context);
    offer_packing(problem, &packing.expect("there is one capacity, and eps is in range"), search)
}

/// Maps a packing back, and passes on the limit that ended its routine.
pub(super) fn offer_packing(problem: &Problem, packing: &Packing, search: &mut Search) -> Result<(), Halt> {
    let scaled = integers(problem);
    let makespan = scaled.processing.iter().sum::<i64>() + (last_supply(scaled) - packing.profit).max(0);
    search.offer(makespan, || schedule_from_packing(problem, &packing.items).expect("the packing fits"))?;
    packing.stopped_by.map_or(Ok(()), |stop| Err(stop.into()))
}
