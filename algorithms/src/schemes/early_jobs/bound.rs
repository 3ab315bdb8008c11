//! Lower bounds on all completions of a guess.

use std::cmp::Reverse;

use super::EarlyJobs;
use super::state::View;
use crate::arithmetic::portion;
use crate::schemes::certificate::share;
use crate::{Context, Stop};

impl EarlyJobs<'_> {
    /// The machines must do the jobs that are `left`, and what the stock does not cover must wait for
    /// the next supply. It is never above the fluid bound of the last step, so it holds for its rounded
    /// values too.
    pub(super) fn bound(&self, state: &View, left: &[usize], context: &mut Context) -> Result<i64, Stop> {
        let (scaled, timeline) = (self.scaled, &self.timeline);
        let mut bound = self.backlog(left).bound(&self.rising_finishing_times(state));
        for &point in self.arrivals.iter().rev().take_while(|&&point| point as i64 > state.period) {
            context.spend(10 + 3 * self.order.len())?;
            let stock = timeline.stock(scaled, point - 1)[0] - state.consumed;
            // Of the jobs so far: the work that must wait, the demand, and the least time to the delivery.
            let (mut waiting, mut demand, mut quickest, mut after) =
                (-self.most_work(state, stock), 0, i64::MAX, 0);
            for &job in left {
                let (length, delivery) = (scaled.processing[job], self.delivery[job]);
                (waiting, demand) = (waiting + length, demand + scaled.demand(job)[0]);
                quickest = quickest.min(length + delivery);
                if waiting > 0 {
                    after = after.max(share(waiting, self.machines) + delivery);
                }
                if self.must_wait(job, stock) {
                    after = after.max(length + delivery);
                } else if demand > stock {
                    after = after.max(quickest);
                }
            }
            bound = bound.max(timeline.points[point] + after);
        }
        Ok(bound.max(state.value))
    }

    fn must_wait(&self, job: usize, stock: i64) -> bool {
        self.places[job].is_none() || self.scaled.demand(job)[0] > stock
    }

    /// A bound for the whole search, which needs whole jobs: of the k m + 1 longest that start at some
    /// date or later, one machine runs k + 1.
    pub(super) fn crowding_bound(&self, context: &mut Context) -> Result<i64, Stop> {
        let (lengths, mut longest_first, mut bound) = (&self.scaled.processing, self.order.clone(), 0);
        longest_first.sort_by_key(|&job| Reverse(lengths[job]));
        for point in [0].into_iter().chain(self.arrivals.iter().copied()) {
            context.spend(10 + 4 * self.order.len())?;
            let is_late = |&job: &usize| {
                point == 0 || self.must_wait(job, self.timeline.stock(self.scaled, point - 1)[0])
            };
            let (mut work, mut delivery) = (vec![0], i64::MAX);
            for (place, job) in longest_first.iter().copied().filter(is_late).enumerate() {
                work.push(work[place] + lengths[job]);
                delivery = delivery.min(self.delivery[job]);
                let shortest = work[place + 1] - work[place - place / self.machines];
                bound = bound.max(self.timeline.points[point] + shortest + delivery);
            }
        }
        Ok(bound)
    }

    /// The fractional knapsack of the lists' remaining jobs.
    fn most_work(&self, state: &View, mut stock: i64) -> i64 {
        let mut work = 0;
        for &job in self.priority.iter().filter(|&&job| self.is_left(state, job)) {
            let (length, demand) = (self.scaled.processing[job], self.scaled.demand(job)[0]);
            if demand > stock {
                return work + portion(length, stock, demand);
            }
            (work, stock) = (work + length, stock - demand);
        }
        work
    }
}
