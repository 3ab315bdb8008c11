//! The best schedule and the best bound of a search in progress.

use super::Sequencing;
use crate::{Context, Outcome, Stop};

pub struct Best<C> {
    order: Vec<usize>,
    /// The machine at each position; empty where list scheduling chooses.
    machines: Vec<usize>,
    value: C,
    bound: C,
}

impl<C: Ord + Clone> Best<C> {
    /// The best of the greedy rules, and the simple bound.
    pub fn new(model: &impl Sequencing<Cost = C>) -> Self {
        let candidates = model.starting_orders().into_iter().map(|order| (model.evaluate(&order), order));
        let (value, order) = candidates.min_by(|left, right| left.0.cmp(&right.0)).expect("some rule suits");
        Self::from_parts(order, value, model.bound(&model.start(), &vec![true; model.jobs()]))
    }

    pub fn from_parts(order: Vec<usize>, value: C, bound: C) -> Self {
        Self { order, machines: Vec::new(), value, bound }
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
