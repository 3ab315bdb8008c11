//! The reductions between 1 | rm = r, q = 2 | Cmax and the knapsack problem with r capacities
//! (Györgyi's thesis, chapter 3). In both directions job j is item j.
//!
//! ```
//! use schedlab_algorithms::{knapsack::Knapsack, reductions};
//!
//! let knapsack = Knapsack::new([10], [(2, [1]), (5, [5]), (5, [5])])?;
//! let problem = reductions::to_scheduling(&knapsack)?;
//! let packing = reductions::packing_from_schedule(&knapsack, &problem.list_schedule(&[2, 1, 0]));
//! assert_eq!(packing.items, [1, 2]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use schedlab_model::Feature::Resources;
use schedlab_model::Objective::Cmax;
use schedlab_model::{Instance, InstanceError, Job, Placement, Problem, Schedule, Supply};

use crate::knapsack::{Knapsack, Packing};
use crate::scaled::last_supply;
use crate::setting::{integers, needs_a_resource, needs_no_releases, needs_one_machine, needs_one_resource};
use crate::{NotApplicable, Scope};

/// The problems that are knapsacks.
pub(crate) const KNAPSACK: Scope = Scope::new(&[Cmax], &[Resources]).needing(&[needs_two_supplies]);
/// Those with one capacity.
pub(crate) const ONE_CAPACITY: Scope = KNAPSACK.needing(&[needs_two_supplies, needs_one_resource]);

pub(crate) fn needs_two_supplies(problem: &Problem) -> Result<(), NotApplicable> {
    needs_one_machine(problem).and(needs_no_releases(problem)).and(needs_a_resource(problem))?;
    NotApplicable::unless(problem.shortfall().is_none(), "supplies that cover the demand")?;
    NotApplicable::unless(problem.supply_dates().len() <= 2, "at most two supply dates, 0 included")
}

/// The strict reduction of Theorems 3.2.2 and 3.3.2: lengths become profits, demands weights, and
/// the supply at time 0 the capacity. The numbers are those of [`Problem::scaled`].
pub fn to_knapsack(problem: &Problem) -> Result<Knapsack, NotApplicable> {
    KNAPSACK.admits(problem)?;
    Ok(Knapsack::of_first_supply(integers(problem)))
}

/// The way back from [`to_knapsack`]: the packed jobs run from 0, and the others from the second
/// supply on. A packing with 1 - eps of the best profit gives a makespan within 1 + eps.
pub fn schedule_from_packing(problem: &Problem, items: &[usize]) -> Result<Schedule, NotApplicable> {
    KNAPSACK.admits(problem)?;
    let scaled = integers(problem);
    let (mut is_packed, mut room) = (vec![false; scaled.jobs()], scaled.stock(0).to_vec());
    for &job in items {
        NotApplicable::unless(is_packed.get(job) == Some(&false), "items that are distinct jobs")?;
        is_packed[job] = true;
        room.iter_mut().zip(scaled.demand(job)).for_each(|(room, demand)| *room -= demand);
    }
    NotApplicable::unless(room.iter().all(|&room| room >= 0), "items that fit the first supply")?;

    let mut placements = Vec::with_capacity(scaled.jobs());
    let mut time = 0;
    for (packed, date) in [(true, 0), (false, last_supply(scaled))] {
        time = time.max(date);
        for job in (0..scaled.jobs()).filter(|&job| is_packed[job] == packed) {
            placements.push(Placement::new(job, 0, scaled.time(time)));
            time += scaled.processing[job];
        }
    }
    Ok(placements.into_iter().collect())
}

/// The FPTAS-reduction of Theorems 3.2.7 and 3.3.4: the capacity arrives at 0, and what else the
/// items weigh at [`Knapsack::upper_bound`]. An item that does not fit by itself becomes a job of
/// length 0. It fails if there is no item, or if the profits pass the range of a [`Problem`].
pub fn to_scheduling(knapsack: &Knapsack) -> Result<Problem, InstanceError> {
    let (capacities, items) = (knapsack.capacities(), 0..knapsack.profits().len());
    let jobs = items.clone().map(|item| {
        let length = if knapsack.fits(item, capacities) { knapsack.profits()[item] } else { 0 };
        Job::new(length).with_demand(knapsack.weights(item).iter().copied())
    });
    let excess = capacities.iter().enumerate().map(|(dimension, capacity)| {
        (items.clone().map(|item| knapsack.weights(item)[dimension]).sum::<i64>() - capacity).max(0)
    });
    let supplies = [Supply::new(0, capacities.iter().copied()), Supply::new(knapsack.upper_bound(), excess)];
    Problem::new(Instance::new(Cmax, jobs).with_supplies(supplies))
}

/// The way back from [`to_scheduling`]: packs the jobs in order of start time, for as long as they
/// fit. A makespan within 1 + eps/((1 + eps)(n + 1)) gives at least 1/(1 + eps) of the best profit;
/// with several capacities, 2n - 1 takes the place of n + 1 (Remark 3.3.5).
///
/// Panics if the schedule names a job that is no item.
pub fn packing_from_schedule(knapsack: &Knapsack, schedule: &Schedule) -> Packing {
    let mut placements: Vec<_> = schedule.placements().iter().collect();
    placements.sort_by_key(|placement| &placement.start);
    let mut room = knapsack.capacities().to_vec();
    let fits = |&item: &usize| {
        room.iter_mut().zip(knapsack.weights(item)).for_each(|(room, weight)| *room -= weight);
        room.iter().all(|&room| room >= 0)
    };
    knapsack.packing(placements.into_iter().map(|placement| placement.job).take_while(fits).collect())
}
