//! The best schedule and the best bound of a search in progress.

use schedlab_model::Problem;

use super::sequencing::Sequencing;
use crate::fallback::rescue;
use crate::order::sorting_work;
use crate::{Context, Outcome, Stop};

pub struct Best<C> {
    order: Vec<usize>,
    /// The machine at each position; empty where list scheduling chooses.
    machines: Vec<usize>,
    value: C,
    bound: C,
    is_aided: bool,
}

/// Runs `solve` on a first schedule, and returns the best schedule and bound at its end or at a limit.
///
/// A search that is not aided starts from the input order and has no help from heuristics. A false
/// bound goes unnoticed while the best schedule is already optimal, so tests search this way too.
pub fn search<M: Sequencing>(
    problem: &Problem,
    model: Result<M, Stop>,
    is_aided: bool,
    context: &mut Context,
    solve: impl FnOnce(&M, &mut Best<M::Cost>, &mut Context) -> Result<(), Stop>,
) -> Outcome {
    let begun = model.and_then(|model| Ok((Best::first(&model, is_aided, context)?, model)));
    let (mut best, model) = match begun {
        Ok(begun) => begun,
        Err(stop) => return rescue(problem, Outcome::default().stopped(stop)),
    };
    let ending = solve(&model, &mut best, context);
    let outcome = Outcome {
        lower_bound: Some(model.in_user_units(&best.bound)),
        stopped_by: ending.err().filter(|_| best.is_open()),
        counters: context.take_counters(),
        ..Outcome::new(problem.list_schedule_on(&best.order, &best.machines))
    };
    // In a list schedule, a job that waits holds up all machines. A search needs time to mend that.
    let may_idle = is_aided && problem.machines() > 1 && outcome.stopped_by.is_some();
    let outcome = if may_idle { rescue(problem, outcome) } else { outcome };
    if !best.is_open() || (may_idle && outcome.stopped_by.is_none()) {
        context.forget_refusals();
    }
    outcome
}

impl<C: Ord + Clone> Best<C> {
    /// The first greedy rule or the input order, and no bound beyond the cost of placing nothing.
    fn first(model: &impl Sequencing<Cost = C>, is_aided: bool, context: &mut Context) -> Result<Self, Stop> {
        let order =
            if is_aided { model.starting_rules()[0](model, context)? } else { (0..model.jobs()).collect() };
        let (value, bound) = (model.cost_of_order(&order, context)?, model.cost(&model.start()));
        Ok(Self { is_aided, ..Self::from_parts(order, value, bound) })
    }

    /// Offers the orders of the other greedy rules, if heuristics are allowed.
    pub fn try_rules(
        &mut self,
        model: &impl Sequencing<Cost = C>,
        context: &mut Context,
    ) -> Result<(), Stop> {
        let rules = if self.is_aided { model.starting_rules() } else { Vec::new() };
        for rule in rules.into_iter().skip(1) {
            context.pace(sorting_work(model.jobs()))?;
            let order = rule(model, context)?;
            self.offer(&order, model.cost_of_order(&order, context)?);
        }
        Ok(())
    }

    /// Takes the simple bound as it is, so that a false one would show above the schedule.
    pub fn find_bound(
        &mut self,
        model: &impl Sequencing<Cost = C>,
        context: &mut Context,
    ) -> Result<(), Stop> {
        model.bound_all(&mut self.bound, context)
    }

    /// Whether heuristics may look for schedules.
    pub fn is_aided(&self) -> bool {
        self.is_aided
    }

    pub fn from_parts(order: Vec<usize>, value: C, bound: C) -> Self {
        Self { order, machines: Vec::new(), value, bound, is_aided: true }
    }

    pub fn order(&self) -> &[usize] {
        &self.order
    }

    pub fn value(&self) -> &C {
        &self.value
    }

    pub fn bound(&self) -> &C {
        &self.bound
    }

    pub fn is_open(&self) -> bool {
        self.bound < self.value
    }

    /// Keeps the list schedule of `order`, whose cost is `value`, if it is better.
    pub fn offer(&mut self, order: &[usize], value: C) {
        self.offer_on(order, &[], value);
    }

    /// As [`Self::offer`], with the machine at each position.
    pub fn offer_on(&mut self, order: &[usize], machines: &[usize], value: C) {
        if value < self.value {
            (self.order, self.machines, self.value) = (order.to_vec(), machines.to_vec(), value);
        }
    }

    /// Takes a bound on all schedules that are better than the best one.
    pub fn raise(&mut self, bound: C) {
        if bound > self.bound {
            self.bound = bound.min(self.value.clone());
        }
    }

    /// Records that an exhaustive search found nothing better.
    pub fn close(&mut self) {
        self.raise(self.value.clone());
    }
}
