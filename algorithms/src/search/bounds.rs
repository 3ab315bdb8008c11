//! Simple lower bounds for problems without deterioration, in about linear time.

use schedlab_model::ObjectiveKind::{LateJobs, Makespan, MaxLateness, TotalCompletion, TotalTardiness};
use schedlab_model::Scaled;

use super::state::{State, cost_of};
use crate::arithmetic::divide_up;
use crate::order::{by_efficiency, sorting_work};
use crate::scaled::priority_order;
use crate::{Context, Stop};

pub struct Bounds<'a> {
    scaled: &'a Scaled,
    /// By Smith's rule for the sums, and by due date otherwise.
    pub priority: Vec<usize>,
    /// For each resource, the jobs that use it, by increasing price per unit.
    pub cheapest: Vec<Vec<usize>>,
}

impl<'a> Bounds<'a> {
    pub fn new(scaled: &'a Scaled, context: &mut Context) -> Result<Self, Stop> {
        let mut bounds = Self { scaled, priority: priority_order(scaled), cheapest: Vec::new() };
        for resource in 0..scaled.resources {
            context.pace(sorting_work(scaled.jobs()))?;
            let users = (0..scaled.jobs()).filter(|&job| scaled.demand(job)[resource] > 0);
            let cheapest = by_efficiency(users, |job| (scaled.demand(job)[resource], bounds.price(job)));
            bounds.cheapest.push(cheapest);
        }
        Ok(bounds)
    }

    /// What it costs to make a job wait for a supply: its weight in a sum, and else its length.
    fn price(&self, job: usize) -> i64 {
        match self.scaled.objective.kind() {
            TotalCompletion | TotalTardiness | LateJobs => self.scaled.weight[job],
            Makespan | MaxLateness => self.scaled.processing[job],
        }
    }

    pub fn of(&self, state: &State, is_left: &[bool]) -> i128 {
        let left: Vec<_> = self.priority.iter().copied().filter(|&job| is_left[job]).collect();
        if left.is_empty() {
            return state.cost;
        }
        let (mut alone, mut opening) = (state.cost, i64::MAX);
        let (first_free, mut used) = (state.free.iter().copied().min().unwrap_or(0), state.used.clone());
        for &job in &left {
            let start = self.earliest_start(state, first_free, job, &mut used);
            alone = cost_of(self.scaled, alone, job, start + self.scaled.processing[job]);
            opening = opening.min(start);
        }
        let waiting = self.least_waiting(is_left);
        alone.max(match self.scaled.objective.kind() {
            TotalCompletion => state.cost + self.sum_bound(state, &left, opening, &waiting),
            TotalTardiness | LateJobs => alone,
            Makespan | MaxLateness => self.lateness_bound(state, &left, opening, &waiting),
        })
    }

    /// When a job could start if it came next.
    fn earliest_start(&self, state: &State, first_free: i64, job: usize, used: &mut [i64]) -> i64 {
        let scaled = self.scaled;
        for ((used, before), demand) in used.iter_mut().zip(&state.used).zip(scaled.demand(job)) {
            *used = before + demand;
        }
        let free = scaled.dedicated(job).map_or(first_free, |machine| state.free[machine]);
        free.max(state.started)
            .max(scaled.release[job])
            .max(scaled.dates[scaled.covering_period(used, state.period)])
    }

    /// For each supply date, the least total price of the jobs left that start at or after it. They
    /// must consume all that arrives from then on, and the fractional knapsack bounds their price.
    /// Only dates that the placed jobs have not reached may be read.
    fn least_waiting(&self, is_left: &[bool]) -> Vec<i128> {
        let (scaled, last) = (self.scaled, self.scaled.dates.len() - 1);
        let mut least = vec![0; last + 1];
        for (resource, cheapest) in self.cheapest.iter().enumerate() {
            let mut jobs = cheapest.iter().copied().filter(|&job| is_left[job]).peekable();
            let (mut covered, mut paid) = (0, 0);
            for period in (1..=last).rev() {
                let need = scaled.stock(last)[resource] - scaled.stock(period - 1)[resource];
                while let Some(job) = jobs.next_if(|&job| covered + scaled.demand(job)[resource] <= need) {
                    covered += scaled.demand(job)[resource];
                    paid += i128::from(self.price(job));
                }
                let part = |&job: &usize| {
                    divide_up(
                        i128::from(need - covered) * i128::from(self.price(job)),
                        scaled.demand(job)[resource].into(),
                    )
                };
                least[period] = least[period].max(paid + jobs.peek().map_or(0, part));
            }
        }
        least
    }

    /// The larger of two bounds on the cost of the jobs left, none of which starts before `opening`.
    fn sum_bound(&self, state: &State, left: &[usize], opening: i64, waiting: &[i128]) -> i128 {
        let scaled = self.scaled;
        let (mut weight, mut own, mut work, mut queueing) = (0, 0, 0, 0);
        for &job in left {
            let (job_weight, length) = (i128::from(scaled.weight[job]), i128::from(scaled.processing[job]));
            weight += job_weight;
            own += job_weight * length;
            queueing += job_weight * work;
            work += length;
        }
        // Eastman, Even and Isaacs: the single-machine optimum over m, plus (m - 1)/2m of `own`.
        let machines = state.free.len() as i128;
        let mut shared = divide_up(divide_up(2 * queueing + own, machines) + own, 2);
        if left.iter().all(|&job| scaled.weight[job] == scaled.weight[left[0]]) {
            // With equal weights the m longest jobs count once at best, the next m twice, and so on.
            let counted = |(place, &job): (usize, &usize)| {
                (place as i128 / machines + 1)
                    * i128::from(scaled.weight[job])
                    * i128::from(scaled.processing[job])
            };
            shared = shared.max(left.iter().rev().enumerate().map(counted).sum());
        }
        // A job's start is the sum of the steps between the supply dates that it waits for.
        let steps = (state.period + 1..scaled.dates.len()).map(|period| {
            let step = scaled.dates[period] - scaled.dates[period - 1].max(opening);
            i128::from(step.max(0)) * waiting[period]
        });
        i128::from(opening) * weight + shared.max(own + steps.sum::<i128>())
    }

    fn lateness_bound(&self, state: &State, left: &[usize], opening: i64, waiting: &[i128]) -> i128 {
        let scaled = self.scaled;
        let machines = state.free.len() as i128;
        let mut free: Vec<_> = state.free.iter().map(|&free| i128::from(free.max(opening))).collect();
        free.sort_unstable();
        // The jobs due by some date, poured over the machines like water, reach a level by then.
        let (mut bound, mut filled, mut volume) = (state.cost, 1, free[0]);
        let mut dedicated_work = vec![0; if scaled.has_dedicated_jobs() { scaled.machines } else { 0 }];
        for &job in left {
            volume += i128::from(scaled.processing[job]);
            while filled < free.len() && volume > free[filled] * filled as i128 {
                volume += free[filled];
                filled += 1;
            }
            let mut end = divide_up(volume, filled as i128);
            if let Some(machine) = scaled.dedicated(job) {
                dedicated_work[machine] += scaled.processing[job];
                end = end.max((state.free[machine].max(opening) + dedicated_work[machine]).into());
            }
            bound = bound.max(end - i128::from(scaled.due[job]));
        }
        let latest_due = left.last().map_or(0, |&job| scaled.due[job]);
        let tails = (state.period + 1..scaled.dates.len()).map(|period| {
            i128::from(scaled.dates[period] - latest_due) + divide_up(waiting[period], machines)
        });
        tails.fold(bound, i128::max)
    }
}
