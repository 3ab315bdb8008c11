//! A PTAS for P | rm = 1 | Cmax (Györgyi's thesis, Algorithm 6), with the factor
//! (1 + eps)^4 (1 + 5 eps): one 1 + eps each for rounding the dates, rounding the lengths, postponing
//! the huge jobs and scheduling the jobs after u_q. For a fixed eps its cost is polynomial in n and
//! in m. Ties go to the lower job number, and among candidates to the first.
//!
//! For each machine and period it guesses how many big jobs of each size start there, and roughly how
//! much small work. The cheapest jobs are taken first. All others run after u_q.
//!
//! Departures from the print:
//!
//! - A guess g goes up to 1/eps + 2, and the sizes are those that occur. The printed ranges are one
//!   short for eps = 1/2: of g for u_q = 16 and small jobs 4, 3, 4, and of the sizes for u_q = 13.
//! - Rounded lengths only sort the jobs into lists. Schedules use the true ones.
//! - Steps of the grid at which nothing arrives join the period before them.
//! - It counts how many machines have each rounded finishing time, where the print counts how many have
//!   each assignment. So each period takes the machines by finishing time.
//! - `early_jobs` has the order of the enumeration, and `last_step` stands in for Hall and Shmoys.
//!   Where that rounds, candidates are compared by its rounded values.

use schedlab_model::Feature::{Machines, Resources};
use schedlab_model::Objective::Cmax;
use schedlab_model::Problem;

use super::Scheme;
use super::accuracy::Accuracy;
use super::early_jobs::{Lists, MachineCount, PARAMETERS, Tuning, try_all};
use super::search::{Halt, Search};
use super::timeline::Timeline;
use crate::order::{by_efficiency, order_by};
use crate::scaled::last_supply;
use crate::setting::{integers, needs_one_resource};
use crate::{Entry, Scope};

const SCOPE: Scope = Scope::new(&[Cmax], &[Machines, Resources]).needing(&[needs_one_resource]);

pub fn entry() -> Entry {
    let scheme = Scheme {
        name: "many-machines-ptas",
        source: "Györgyi's thesis, Algorithm 6",
        parameters: PARAMETERS,
        read: Tuning::read,
        scope: SCOPE,
        factor: |_, Tuning { eps, .. }| eps.one_plus(1).pow(4) * eps.one_plus(5),
        search,
    };
    scheme
        .entry()
        .summary("guesses how many jobs of each size each machine starts before the last supply")
        .applies_to("cmax with one resource, without releases and dedicated jobs")
        .guarantees("(1 + eps)^4 (1 + 5 eps)")
}

fn search(problem: &Problem, tuning: Tuning, search: &mut Search) -> Result<(), Halt> {
    let lists = lists(problem, tuning.eps, search)?;
    try_all(problem, lists, tuning, search)
}

/// Step 1 of Procedure Assign.
fn lists(problem: &Problem, eps: Accuracy, search: &mut Search) -> Result<Lists, Halt> {
    let scaled = integers(problem);
    let (lengths, horizon) = (&scaled.processing, last_supply(scaled));
    let (unit, huge) = (eps.squared().floor_of(horizon), horizon.saturating_mul(eps.inverse()));
    let small = (0..scaled.jobs()).filter(|&job| (1..=unit).contains(&lengths[job]));

    let by_length = order_by(scaled.jobs(), |job| lengths[job]);
    let (mut big, mut ladder) = (Vec::<Vec<_>>::new(), eps.ladder(unit + 1).peekable());
    for job in by_length.into_iter().filter(|&job| unit < lengths[job] && lengths[job] < huge) {
        let rungs = std::iter::from_fn(|| ladder.next_if(|&rung| rung <= lengths[job])).count();
        search.context.spend(4 * rungs)?;
        match big.last_mut() {
            Some(list) if rungs == 0 => list.push(job),
            _ => big.push(vec![job]),
        }
    }
    big.iter_mut().for_each(|list| list.sort_unstable_by_key(|&job| (scaled.demand(job)[0], job)));
    Ok(Lists {
        machine_count: MachineCount::Any,
        timeline: Timeline::exact(scaled, horizon).rounded(scaled, eps.inverse()),
        unit,
        small: by_efficiency(small, |job| (lengths[job], scaled.demand(job)[0])),
        big,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Context;
    use crate::schemes::testing::makespan_problem;

    #[test]
    fn jobs_are_small_up_to_a_quarter_of_the_last_date_and_huge_from_twice_that_date() {
        let jobs = [(3, 3), (3, 0), (1, 2), (4, 9), (5, 1), (6, 1), (9, 1), (25, 1), (26, 1), (0, 1)];
        let problem = makespan_problem(2, &jobs, &[(0, 1), (5, 1), (13, 18)]);
        let lists = lists(&problem, Accuracy::new(1, 2), &mut Search::new(&problem, &mut Context::default()))
            .unwrap();
        assert_eq!(lists.timeline.points, [0, 6, 13]);
        assert_eq!(lists.small, [1, 0, 2]);
        // The sizes start at 4, 6, 9, 13 and 19.
        assert_eq!(lists.big, [vec![4, 3], vec![5], vec![6], vec![7]]);
    }
}
