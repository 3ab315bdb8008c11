//! A PTAS for Pm | rm = 1, p_j = a_j | L'max (Györgyi's thesis, Algorithm 7), where L' is
//! Lmax + max d + u_q. Its factor is (1 + eps)^2 (1 + 6 eps): one 1 + eps for rounding the dates, and
//! one for scheduling the jobs after u_q. It makes up to n^O(m/eps^2) guesses. Ties go to the lower
//! job number, and among candidates to the first.
//!
//! For each machine and step of the grid it guesses which huge jobs start there, and roughly how much
//! tiny work. The tiny jobs are taken by due date. All others run after u_q.
//!
//! Departures from the print:
//!
//! - A guess g goes up to 1/eps + 2, which the proof needs.
//! - The huge jobs of a machine and period run shortest first, so that all start in time.
//! - Jobs of length zero run at time 0.
//! - `early_jobs` has the order of the enumeration, and `last_step` stands in for Hall and Shmoys.
//!   Where that rounds, candidates are compared by its rounded values.

use schedlab_model::Feature::{Machines, Resources};
use schedlab_model::Objective::Lmax;
use schedlab_model::Problem;

use super::Scheme;
use super::early_jobs::{Lists, MachineCount, PARAMETERS, Tuning, try_all};
use super::search::{Halt, Search};
use super::timeline::Timeline;
use crate::order::order_by;
use crate::scaled::last_supply;
use crate::setting::{integers, needs_proportional_demands};
use crate::{Entry, Scope};

const SCOPE: Scope = Scope::new(&[Lmax], &[Machines, Resources]).needing(&[needs_proportional_demands]);

pub fn entry() -> Entry {
    let scheme = Scheme {
        name: "lateness-ptas",
        source: "Györgyi's thesis, Algorithm 7",
        parameters: PARAMETERS,
        read: Tuning::read,
        scope: SCOPE,
        factor: |_, Tuning { eps, .. }| eps.one_plus(1).pow(2) * eps.one_plus(6),
        search,
    };
    scheme
        .entry()
        .summary("guesses the long jobs before the last supply; the short ones go by due date")
        .applies_to("lmax with one resource and a proportional to p, without releases and dedicated jobs")
        .guarantees("(1 + eps)^2 (1 + 6 eps) for L'")
}

fn search(problem: &Problem, tuning: Tuning, search: &mut Search) -> Result<(), Halt> {
    let (scaled, eps) = (integers(problem), tuning.eps);
    let (lengths, unit) = (&scaled.processing, eps.squared().floor_of(last_supply(scaled)));
    let by_due_date =
        order_by(scaled.jobs(), |job| scaled.due[job]).into_iter().filter(|&job| lengths[job] > 0);
    let (tiny, mut huge): (Vec<_>, Vec<_>) = by_due_date.partition(|&job| lengths[job] <= unit);
    huge.sort_by_key(|&job| lengths[job]);
    let are_equal =
        |left: usize, right: usize| (lengths[left], scaled.due[left]) == (lengths[right], scaled.due[right]);
    let big =
        huge.chunk_by(|&left, &right| search.prunes && are_equal(left, right)).map(<[_]>::to_vec).collect();
    search.context.fit(3 * size_of::<i64>() * eps.inverse() as usize)?;
    let timeline = Timeline::grid(scaled, eps.inverse());
    try_all(
        problem,
        Lists { machine_count: MachineCount::Fixed, timeline, unit, small: tiny, big },
        tuning,
        search,
    )
}
