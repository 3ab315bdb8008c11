//! List rules and greedy algorithms for problems with resources.

pub mod after_last_supply;
pub mod atc;
pub mod backward;
pub mod edd;
pub mod edd_insertion;
pub mod hashimoto_mizuno;
pub mod heaviest_first;
pub mod input_order;
pub mod johnson;
pub mod knapsack_greedy;
pub mod least_demand_first;
pub mod lpt;
pub mod moore_hodgson;
mod segment_tree;
pub mod spt;
pub mod unit_lateness;
pub mod wspt;
pub mod zero_greedy;

use schedlab_model::Feature::{DedicatedJobs, Deterioration, Machines, Releases, Resources};
use schedlab_model::Objective::{Cmax, Lmax, SumC, SumT, SumU, SumWc, SumWt, SumWu};
use schedlab_model::{Placement, Problem, Schedule};

use crate::arithmetic::linear_work;
use crate::setting::Setting;
use crate::{Algorithm, Context, Guarantee, NotApplicable, Outcome, Scope, Stop};

/// Where the list schedule of any order is feasible.
pub const LIST_SCHEDULING: Scope = Scope::new(
    &[Cmax, Lmax, SumC, SumWc, SumT, SumWt, SumU, SumWu],
    &[Machines, Resources, Releases, Deterioration, DedicatedJobs],
);

/// An algorithm that orders the jobs and then starts each as early as it can.
#[derive(Clone)]
pub struct ListRule {
    pub scope: Scope,
    pub order: fn(&Problem) -> Vec<usize>,
    /// What holds for this order in particular.
    pub guarantee: fn(&Problem) -> Option<Guarantee>,
}

impl Algorithm for ListRule {
    fn applies(&self, problem: &Problem) -> Result<(), NotApplicable> {
        self.scope.admits(problem)
    }

    fn run(&self, problem: &Problem, context: &mut Context) -> Outcome {
        list_outcome(problem, Ok((self.order)(problem)), self.guarantee, context)
    }
}

/// The list schedule of an order of all jobs, within the limits, and with the guarantee that any order has.
/// The problem must lie in [`LIST_SCHEDULING`].
pub fn list_rule_outcome(problem: &Problem, order: Vec<usize>, context: &mut Context) -> Outcome {
    list_outcome(problem, Ok(order), |_| None, context)
}

/// The outcome of a rule with this order. A rule that a limit ends has no schedule.
pub fn list_outcome(
    problem: &Problem,
    order: Result<Vec<usize>, Stop>,
    guarantee: fn(&Problem) -> Option<Guarantee>,
    context: &mut Context,
) -> Outcome {
    match order.and_then(|order| list_schedule(problem, &order, context)) {
        Ok(schedule) => {
            let guarantees = [guarantee(problem), any_order_guarantee(problem)];
            let best = guarantees.into_iter().flatten().min_by(|left, right| left.factor.cmp(&right.factor));
            Outcome::new(schedule).with_guarantee(best)
        }
        Err(stop) => Outcome::default().stopped(stop),
    }
}

/// The list schedule within the limits. Only under deterioration does it take longer than a sort.
pub fn list_schedule(problem: &Problem, order: &[usize], context: &mut Context) -> Result<Schedule, Stop> {
    if !problem.deteriorates() {
        return Ok(problem.list_schedule(order));
    }
    let paced = |placed: Placement| context.pace(linear_work(&placed.start)).map(|()| placed);
    problem.list_placements(order, &[]).map(paced).collect()
}

/// On one machine no list schedule idles after the last supply and the last release, and neither
/// that time nor the total work exceeds the optimal makespan.
fn any_order_guarantee(problem: &Problem) -> Option<Guarantee> {
    let holds = problem.is_makespan() && problem.has_only(&[Resources, Releases]);
    holds.then(|| Guarantee::new(2, "Györgyi's thesis, 4.1: any list order"))
}
