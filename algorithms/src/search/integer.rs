//! Problems without deterioration, as sequences.

use schedlab_model::{Number, Objective, Problem, Scaled};

use super::Sequencing;
use super::bounds::Bounds;
use crate::order::{order_by, order_by_quotient};
use crate::rules::{backward, lpt};
use crate::scaled::useful_machines;
use crate::setting::{Field, integers};

pub struct Integer<'a> {
    problem: &'a Problem,
    pub scaled: &'a Scaled,
    bounds: Bounds<'a>,
}

#[derive(Clone)]
pub struct State {
    /// When each machine can start its next job. Without dedicated jobs the machines are alike, and
    /// the times are kept in increasing order.
    pub free: Vec<i64>,
    pub used: Vec<i64>,
    /// The first period whose stock covers `used`.
    pub period: usize,
    /// When the last job started.
    pub started: i64,
    pub cost: i128,
}

impl<'a> Integer<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let scaled = integers(problem);
        Self { problem, scaled, bounds: Bounds::new(scaled) }
    }

    /// The jobs in the order that is optimal on one machine without resources and releases: by
    /// Smith's rule for the sums, and by due date otherwise.
    pub fn priority_order(&self) -> &[usize] {
        &self.bounds.priority
    }

    /// The jobs that use a resource, by increasing price per unit: their weight in a sum, and
    /// otherwise their length.
    pub fn cheapest_users(&self, resource: usize) -> &[usize] {
        &self.bounds.cheapest[resource]
    }

    /// The cost of an order in which each position has its own machine.
    pub fn evaluate_on(&self, order: &[usize], machines: &[usize]) -> i128 {
        let mut state = self.start();
        let given = |machine: usize| self.scaled.has_dedicated_jobs().then_some(machine);
        order.iter().zip(machines).for_each(|(&job, &machine)| self.place(&mut state, job, given(machine)));
        state.cost
    }
}

/// The cost of the jobs so far, with one more that ends at `end`.
#[inline]
pub fn cost_of(scaled: &Scaled, so_far: i128, job: usize, end: i64) -> i128 {
    if scaled.objective.is_sum() {
        so_far + i128::from(scaled.weight[job]) * i128::from(end)
    } else {
        so_far.max((end - scaled.due[job]).into())
    }
}

impl Sequencing for Integer<'_> {
    type Cost = i128;
    type State = State;

    fn problem(&self) -> &Problem {
        self.problem
    }

    fn start(&self) -> State {
        let scaled = self.scaled;
        let machines = useful_machines(self.scaled);
        // No job ends before 0, so this is at most the lateness of the first job.
        let cost = -i128::from(scaled.due[0]);
        State { free: vec![0; machines], used: vec![0; scaled.resources], period: 0, started: 0, cost }
    }

    fn machines_for(&self, job: usize) -> Vec<Option<usize>> {
        match self.scaled.dedicated(job) {
            // The machine that is free first may be the one that a dedicated job needs next.
            None if self.scaled.has_dedicated_jobs() => (0..self.scaled.machines).map(Some).collect(),
            machine => vec![machine],
        }
    }

    fn place(&self, state: &mut State, job: usize, machine: Option<usize>) {
        let scaled = self.scaled;
        state.used.iter_mut().zip(scaled.demand(job)).for_each(|(used, demand)| *used += demand);
        state.period = scaled.covering_period(&state.used, state.period);
        let free = &mut state.free;
        let first_free = || (0..free.len()).min_by_key(|&machine| free[machine]).unwrap_or(0);
        let is_sorted = !scaled.has_dedicated_jobs();
        let machine =
            if is_sorted { 0 } else { machine.or(scaled.dedicated(job)).unwrap_or_else(first_free) };
        state.started =
            state.started.max(free[machine]).max(scaled.release[job]).max(scaled.dates[state.period]);
        let end = state.started + scaled.processing[job];
        free[machine] = end;
        if is_sorted {
            let earlier = free[1..].partition_point(|&other| other < end);
            free[..=earlier].rotate_left(1);
        }
        state.cost = cost_of(scaled, state.cost, job, end);
    }

    fn cost(&self, state: &State) -> i128 {
        state.cost
    }

    fn dominates(&self, state: &State, other: &State) -> bool {
        let is_earlier =
            |(&free, &theirs): (&i64, &i64)| free.max(state.started) <= theirs.max(other.started);
        state.cost <= other.cost && state.free.iter().zip(&other.free).all(is_earlier)
    }

    fn bound(&self, state: &State, is_left: &[bool]) -> i128 {
        self.bounds.of(state, is_left)
    }

    fn step_work(&self) -> usize {
        let scaled = self.scaled;
        3 + useful_machines(self.scaled) / 4 + scaled.resources * (1 + scaled.dates.len() / scaled.jobs())
    }

    fn state_bytes(&self) -> usize {
        64 + 8 * (useful_machines(self.scaled) + self.scaled.resources)
    }

    fn starting_orders(&self) -> Vec<Vec<usize>> {
        let (problem, scaled) = (self.problem, self.scaled);
        let mut orders = vec![self.priority_order().to_vec()];
        if scaled.has_releases() {
            let mut by_release = orders[0].clone();
            by_release.sort_by_key(|&job| scaled.release[job]);
            orders.push(by_release);
        }
        match (scaled.objective, scaled.dates.len() > 1) {
            (Objective::Cmax, false) => orders.push(lpt::order(problem)),
            (Objective::Cmax, true) => orders.push(order_by_quotient(problem, Field::Demand, Field::Length)),
            (Objective::SumC | Objective::SumWc, true) => {
                orders.push(backward::order(problem, Field::Demand));
                orders.push(order_by(scaled.jobs(), |job| scaled.covering_period(scaled.demand(job), 0)));
            }
            _ => {}
        }
        orders
    }

    fn in_user_units(&self, cost: &i128) -> Number {
        self.scaled.value(*cost)
    }
}
