//! A (4 + eps)-approximation for 1 | rm = 1, p_j = 0 | sum w_j C_j (Bérczi, Király and Omlor, Theorem
//! 4). O(log u_q) covers of O(n / eps^2) each; ties go to the lower job number.
//!
//! It rounds the dates up to powers of 2, finds for each a light set of jobs that covers its need, and
//! gives each job the last date whose set holds it.
//!
//! Departures from the print (arXiv v1):
//!
//! - The powers count in units of the first date after 0, which the paper takes to be 1.
//! - The covers are within 1 + eps/4, by a knapsack FPTAS in place of the one by Kis that it cites.
//! - A job starts at the last true supply date that is not after its rounded one.

use schedlab_model::{Number, Parameter, Problem};

use super::Scheme;
use super::accuracy::Accuracy;
use super::search::{Halt, Search};
use super::zero_length::{APPLIES_TO, SCOPE, demands, merge, needs, offer_dates};
use crate::Entry;
use crate::knapsack::cover::Covers;
use crate::setting::integers;

pub(super) const PARAMETERS: &[Parameter] =
    &[Parameter::new("eps", "1/10", "what the factor has above 4; at most 100")];

pub fn entry() -> Entry {
    let scheme = Scheme {
        name: "zero-doubling",
        source: "Bérczi, Király and Omlor, Theorem 4",
        parameters: PARAMETERS,
        read: Accuracy::read_large,
        scope: SCOPE,
        factor: |_, eps| Number::from(4) + eps.value(),
        search,
    };
    scheme
        .entry()
        .summary("rounds the dates to powers of 2, and covers the need of each with a light set of jobs")
        .applies_to(APPLIES_TO)
        .guarantees("4 + eps")
}

fn search(problem: &Problem, eps: Accuracy, search: &mut Search) -> Result<(), Halt> {
    let scaled = integers(problem);
    let (needs, demands) = (needs(scaled), demands(scaled));
    let power = |date: i64| date.unsigned_abs().div_ceil(scaled.dates[1].unsigned_abs()).next_power_of_two();
    let powers: Vec<_> = needs.iter().map(|need| power(need.date)).collect();

    let mut covers = Covers::new(&scaled.weight, &demands, eps.over(4).value(), search.context)?;
    let mut dates = vec![0; scaled.jobs()];
    for (_, need) in merge(&needs, &powers) {
        for job in covers.cover(need.demand, search.context)? {
            dates[job] = need.date.max(dates[job]);
        }
    }
    offer_dates(scaled, &dates, search)
}
