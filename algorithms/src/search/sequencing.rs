//! A schedule seen as a sequence of jobs, with its cost and lower bounds.

use schedlab_model::Feature::{DedicatedJobs, Deterioration, Machines, Releases, Resources};
use schedlab_model::Objective::{Cmax, Lmax, SumC, SumT, SumU, SumWc, SumWt, SumWu};
use schedlab_model::{Number, Problem};

use crate::{Context, Scope, Stop};

/// The problems that some [`Sequencing`] describes.
pub const SEQUENCES: Scope = Scope::new(
    &[Cmax, Lmax, SumC, SumWc, SumT, SumWt, SumU, SumWu],
    &[Machines, Resources, Releases, Deterioration, DedicatedJobs],
);

/// A greedy rule, which gives an order of the jobs.
pub type Rule<M> = fn(&M, &mut Context) -> Result<Vec<usize>, Stop>;

/// A problem whose schedules are built by appending one job at a time, each as early as it can
/// start and no earlier than the one before. Some optimal schedule arises in this way.
pub trait Sequencing: Sized {
    type Cost: Ord + Clone;
    /// All that the jobs placed so far mean for those to come, apart from which jobs they are.
    type State: Clone;

    fn problem(&self) -> &Problem;

    fn start(&self) -> Self::State;

    /// The machines worth trying for a job; `None` stands for the one that is free first.
    fn machines_for(&self, job: usize) -> Vec<Option<usize>>;

    fn place(&self, state: &mut Self::State, job: usize, machine: Option<usize>);

    fn cost(&self, state: &Self::State) -> Self::Cost;

    /// Whether every continuation costs no more after `state` than after `other`, which has placed
    /// the same jobs.
    fn dominates(&self, state: &Self::State, other: &Self::State) -> bool;

    /// A lower bound on every completion by the jobs that `is_left` marks.
    fn bound(&self, state: &Self::State, is_left: &[bool], context: &mut Context)
    -> Result<Self::Cost, Stop>;

    /// Raises `bound` to the [`Self::bound`] on all schedules, or as far as the limits allow.
    fn bound_all(&self, bound: &mut Self::Cost, context: &mut Context) -> Result<(), Stop> {
        *bound = self.bound(&self.start(), &vec![true; self.jobs()], context)?;
        Ok(())
    }

    /// The work units of one [`Self::place`]. A bound takes about as much for each job.
    fn step_work(&self) -> usize;

    /// The heap memory of a state with its cost.
    fn state_bytes(&self) -> usize;

    /// The greedy rules that suit the problem. There is at least one.
    fn starting_rules(&self) -> Vec<Rule<Self>>;

    fn in_user_units(&self, cost: &Self::Cost) -> Number;

    fn jobs(&self) -> usize {
        self.problem().jobs().len()
    }

    /// The cost of the list schedule of an order.
    fn cost_of_order(&self, order: &[usize], context: &mut Context) -> Result<Self::Cost, Stop>;
}
