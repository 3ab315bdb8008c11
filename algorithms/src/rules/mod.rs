//! List rules and greedy algorithms for problems with resources.

pub mod after_last_supply;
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
mod segment_tree;
pub mod spt;
pub mod unit_lateness;
pub mod wspt;
pub mod zero_greedy;

use schedlab_model::Problem;

use crate::setting::Setting;
use crate::{Algorithm, Context, Guarantee, NotApplicable, Outcome};

/// An algorithm that orders the jobs and then starts each as early as it can.
#[derive(Clone)]
pub struct ListRule {
    pub needs: fn(&Problem) -> Result<(), NotApplicable>,
    pub order: fn(&Problem) -> Vec<usize>,
    /// What holds for this order in particular.
    pub guarantee: fn(&Problem) -> Option<Guarantee>,
}

impl Algorithm for ListRule {
    fn applies(&self, problem: &Problem) -> Result<(), NotApplicable> {
        (self.needs)(problem)
    }

    fn run(&self, problem: &Problem, _: &mut Context) -> Outcome {
        let guarantees = [(self.guarantee)(problem), any_order_guarantee(problem)];
        let best = guarantees.into_iter().flatten().min_by(|left, right| left.factor.cmp(&right.factor));
        Outcome::new(problem.list_schedule(&(self.order)(problem))).with_guarantee(best)
    }
}

/// On one machine no list schedule idles after the last supply and the last release, and neither
/// that time nor the total work exceeds the optimal makespan.
fn any_order_guarantee(problem: &Problem) -> Option<Guarantee> {
    let holds = problem.is_makespan() && problem.machines() == 1 && !problem.deteriorates();
    holds.then(|| Guarantee::new(2, "Györgyi's thesis, 4.1: any list order"))
}
