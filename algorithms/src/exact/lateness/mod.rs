//! 1 | rm, r_j | Lmax and Cmax: a search over the supply period in which each job starts.
//!
//! For a target L every job has the deadline d + L. The jobs that start at or after a supply date
//! must consume all that arrives from then on, and must fit between that date and their deadlines.
//! That is a knapsack with nested capacities, one for each date and resource. Usually one or two
//! of them decide the instance, so a knapsack joins the search only once a greedy schedule has
//! broken it. The knapsacks refute targets, fix jobs on one side of their date, and suggest the
//! sets that the next greedy schedule follows.

mod greedy;
mod knapsack;
mod node;
mod search;
mod surrogate;
mod targets;

use schedlab_model::Feature::{Releases, Resources};
use schedlab_model::Objective::{Cmax, Lmax};
use schedlab_model::{Problem, Scaled};

use self::search::{Depth, Search};
use crate::search::Best;
use crate::{Context, Scope, Stop};

/// The work that each target gets in the first round.
const FIRST_WORK: u64 = 300_000;

const SCOPE: Scope = Scope::new(&[Cmax, Lmax], &[Resources, Releases]);

pub fn applies(problem: &Problem) -> bool {
    SCOPE.admits(problem).is_ok()
}

/// Between rounds, `polish` gets some work to look for a better schedule.
pub fn solve(
    scaled: &Scaled,
    best: &mut Best<i128>,
    context: &mut Context,
    polish: impl Fn(&mut Best<i128>, u64, &mut Context) -> Result<(), Stop>,
) -> Result<(), Stop> {
    let mut search = Search::new(scaled);
    bisect(&mut search, Depth::Root, best, context)?;
    let mut work = FIRST_WORK.max(context.steps());
    while best.is_open() {
        search.allow_states(work);
        targets::round(best, work, context, |target, best, context| {
            search.decide(target, Depth::Full, best, context)
        })?;
        polish(best, work / 2, context)?;
        work = work.saturating_mul(2);
    }
    Ok(())
}

/// Raises the bound of `best` by what still holds if jobs may be interrupted.
pub fn preemptive_bound(scaled: &Scaled, best: &mut Best<i128>, context: &mut Context) -> Result<(), Stop> {
    bisect(&mut Search::new(scaled), Depth::Preemptive, best, context)
}

/// Finds the least target that is not refuted without branching.
fn bisect(
    search: &mut Search,
    depth: Depth,
    best: &mut Best<i128>,
    context: &mut Context,
) -> Result<(), Stop> {
    let mut unrefuted = *best.value();
    while *best.bound() < unrefuted {
        let target = *best.bound() + (unrefuted - *best.bound()) / 2;
        search.decide(target, depth, best, context)?;
        if *best.bound() <= target {
            unrefuted = target;
        }
        if depth != Depth::Preemptive {
            unrefuted = unrefuted.min(*best.value());
        }
    }
    Ok(())
}
