//! The best schedule and the best bound of a search in progress.

use super::Sequencing;
use crate::{Context, Outcome, Stop};

pub struct Best<C> {
    order: Vec<usize>,
    /// The machine at each position; empty where list scheduling chooses.
    machines: Vec<usize>,
    value: C,
    bound: C,
    is_aided: bool,
}

impl<C: Ord + Clone> Best<C> {
    /// The best of the greedy rules, and the simple bound. Once the time is up it tries no more rules.
    pub fn new(model: &impl Sequencing<Cost = C>, context: &Context) -> Self {
        let orders = model.starting_orders().into_iter().enumerate();
        let in_time = orders.take_while(|(index, _)| *index == 0 || context.look_at_clock().is_ok());
        let candidates = in_time.map(|(_, order)| (model.evaluate(&order), order));
        let (value, order) = candidates.min_by(|left, right| left.0.cmp(&right.0)).expect("some rule suits");
        Self::from_parts(order, value, model.bound(&model.start(), &vec![true; model.jobs()]))
    }

    /// The input order and the simple bound, for a search without the help of heuristics. A false
    /// bound goes unnoticed while the best schedule is already optimal, so tests search this way too.
    pub fn unaided(model: &impl Sequencing<Cost = C>) -> Self {
        let order: Vec<_> = (0..model.jobs()).collect();
        let (value, bound) = (model.evaluate(&order), model.bound(&model.start(), &vec![true; model.jobs()]));
        Self { is_aided: false, ..Self::from_parts(order, value, bound) }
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

    pub fn into_outcome(
        self,
        model: &impl Sequencing<Cost = C>,
        ending: Result<(), Stop>,
        context: &mut Context,
    ) -> Outcome {
        Outcome {
            lower_bound: Some(model.in_user_units(&self.bound)),
            stopped_by: ending.err().filter(|_| self.is_open()),
            counters: context.take_counters(),
            ..Outcome::new(model.problem().list_schedule_on(&self.order, &self.machines))
        }
    }
}
