//! The guesses of Algorithms 6 and 7 of the thesis: what each machine starts in each period before
//! u_q. A guess takes a stretch of the list of small jobs, and some big jobs from each of their lists.
//!
//! The search goes through the periods, and within a period through the machines. What is left depends
//! only on how much of each list is used, so for each such state only the undominated finishing times
//! are followed. A guess is skipped if a lower bound shows that it cannot beat the best candidate.
//!
//! Candidates are compared by the value that `last_step` gives them, and the first of equals wins.
//! `choices` therefore puts first the guess that a greedy rule would make.

mod bound;
mod choices;
mod state;
mod timetable;

use std::cmp::Reverse;

use schedlab_model::{Arguments, Parameter, ParameterError, Problem, Scaled};

use self::state::{State, View};
use super::accuracy::Accuracy;
use super::certificate::delivery_times;
use super::enumeration::{Entries, Guesses, enumerate};
use super::last_step::{Backlog, LastStep, Program};
use super::search::{Halt, Search};
use super::timeline::Timeline;
use super::{CERTIFY, PRUNE};
use crate::knapsack::efficiency::Prefixes;
use crate::order::{by_efficiency, order_by, sorting_work};
use crate::scaled::useful_machines;
use crate::setting::integers;

pub const PARAMETERS: &[Parameter] = &[
    Parameter::new("eps", "1/3", "the dates are rounded to steps of eps u_q; lowered to some 1/k"),
    Parameter::new("last", "auto", "the step after u_q: rounded, exact, or auto for exact up to 12 jobs"),
    CERTIFY,
    PRUNE,
];

/// The values of the parameters.
#[derive(Clone, Copy)]
pub struct Tuning {
    pub eps: Accuracy,
    /// The last step is exact on an instance with up to this many jobs.
    exact_up_to: usize,
}

impl Tuning {
    pub fn read(arguments: &Arguments) -> Result<Self, ParameterError> {
        let exact_up_to = arguments.choice("last", &[("auto", 12), ("rounded", 0), ("exact", usize::MAX)])?;
        Ok(Self { eps: Accuracy::read_unit_fraction(arguments)?, exact_up_to })
    }
}

/// What an algorithm assumes of the number of machines.
#[derive(Clone, Copy, PartialEq)]
pub enum MachineCount {
    /// Algorithm 7 goes through the machines by number, and gives each up to 1/eps huge jobs a period.
    Fixed,
    /// Algorithm 6 may go through them in any order, and limits the jobs of each size.
    Any,
}

/// How an algorithm sorts the jobs. A job in no list runs after u_q, or at 0 if it needs nothing.
pub struct Lists {
    pub machine_count: MachineCount,
    pub timeline: Timeline,
    /// eps^2 u_q, which no small job exceeds.
    pub unit: i64,
    /// None has length zero.
    pub small: Vec<usize>,
    /// The lists of big jobs, by rising length.
    pub big: Vec<Vec<usize>>,
}

/// Tries every guess, and completes each with the last step.
pub fn try_all(problem: &Problem, lists: Lists, tuning: Tuning, search: &mut Search) -> Result<(), Halt> {
    let (scaled, eps) = (integers(problem), tuning.eps);
    search.context.spend(6 * sorting_work(scaled.jobs()) + 10 * lists.timeline.points.len())?;
    let mut early = EarlyJobs::new(problem, lists, eps);
    let mut root = state::empty(early.big.len(), early.machines);
    let instant = (0..scaled.jobs()).filter(|&job| is_instant(scaled, job));
    *early.state(&mut root[..]).value =
        instant.map(|job| early.delivery[job]).fold(early.crowding_bound(search.context)?, i64::max);
    // No completion has less, and states that differ only below this value become comparable.
    let start = early.state(&root[..]);
    let least = early.bound(&start, &early.jobs_left(&start), search.context)?;
    *early.state(&mut root[..]).value = least;
    if scaled.jobs() > tuning.exact_up_to {
        let program = match early.machine_count {
            MachineCount::Fixed => Program::FinishingTimes,
            MachineCount::Any => {
                // The last step leaves eps/12 of its 1 + eps for this.
                early.grid = eps.over(12 * early.timeline.last().max(1)).floor_of(least) + 1;
                Program::Configurations
            }
        };
        early.last_step = LastStep::rounded(program, &scaled.processing, least, eps);
    }
    enumerate(&mut early, root, search)
}

fn is_instant(scaled: &Scaled, job: usize) -> bool {
    scaled.processing[job] == 0 && scaled.demand(job)[0] == 0
}

#[derive(Clone, Copy)]
enum Choice {
    /// The small jobs up to this place in their list.
    Small {
        end: usize,
        stops: bool,
    },
    /// The next job of this list.
    Big(usize),
    NextMachine,
}

#[derive(Clone, Copy)]
struct Place {
    /// `None` for the list of small jobs.
    big_list: Option<usize>,
    position: i64,
}

struct EarlyJobs<'a> {
    problem: &'a Problem,
    scaled: &'a Scaled,
    eps: Accuracy,
    machine_count: MachineCount,
    timeline: Timeline,
    /// The points at which something arrives.
    arrivals: Vec<usize>,
    machines: usize,
    unit: i64,
    /// Lengths are its gains, and demands its costs.
    small: Prefixes,
    big: Vec<Vec<usize>>,
    big_demand: i64,
    delivery: Vec<i64>,
    /// The jobs in the order of a [`Backlog`].
    order: Vec<usize>,
    /// The jobs of the lists by due date, and by falling length per demand. The two orders agree.
    priority: Vec<usize>,
    /// For each job in a list, where it stands.
    places: Vec<Option<Place>>,
    /// A machine that overruns its period counts as busy for a multiple of this. The finishing times then
    /// take a constant number of values, and so their sorted vectors a number that is polynomial in m.
    grid: i64,
    last_step: LastStep,
}

impl<'a> EarlyJobs<'a> {
    fn new(problem: &'a Problem, lists: Lists, eps: Accuracy) -> Self {
        let (scaled, Lists { machine_count, timeline, unit, small, big }) = (integers(problem), lists);
        let mut places = vec![None; scaled.jobs()];
        for (big_list, list) in [(None, &small)].into_iter().chain((0..).map(Some).zip(&big)) {
            list.iter()
                .zip(0..)
                .for_each(|(&job, position)| places[job] = Some(Place { big_list, position }));
        }
        let mut order = order_by(scaled.jobs(), |job| (scaled.due[job], Reverse(scaled.processing[job])));
        order.retain(|&job| !is_instant(scaled, job));
        let length_and_demand = |job: usize| (scaled.processing[job], scaled.demand(job)[0]);
        let mut priority =
            by_efficiency((0..scaled.jobs()).filter(|&job| places[job].is_some()), length_and_demand);
        priority.sort_by_key(|&job| scaled.due[job]);
        let has_arrival = |&point: &usize| timeline.stock(scaled, point) != timeline.stock(scaled, point - 1);
        Self {
            arrivals: (1..=timeline.last()).filter(has_arrival).collect(),
            machines: useful_machines(scaled),
            small: Prefixes::new(small, length_and_demand),
            big_demand: big.iter().flatten().map(|&job| scaled.demand(job)[0]).sum(),
            delivery: delivery_times(scaled),
            grid: 1,
            last_step: LastStep::exact(&scaled.processing),
            problem,
            scaled,
            eps,
            machine_count,
            timeline,
            unit,
            big,
            order,
            priority,
            places,
        }
    }

    fn state<E: Entries>(&self, row: E) -> State<E> {
        State::new(row, self.big.len())
    }

    fn rising_finishing_times(&self, state: &View) -> Vec<i64> {
        let mut times = state.finishing.to_vec();
        times.sort_unstable();
        times
    }

    /// Whether a period takes the machines by finishing time. Only small jobs tell their numbers apart.
    fn renumbers(&self) -> bool {
        self.machine_count == MachineCount::Any || self.small.items.is_empty()
    }

    fn is_left(&self, state: &View, job: usize) -> bool {
        let used = |place: Place| place.big_list.map_or(state.small_used, |list| state.big_used[list]);
        self.places[job].is_none_or(|place| place.position >= used(place))
    }

    fn jobs_left(&self, state: &View) -> Vec<usize> {
        self.order.iter().copied().filter(|&job| self.is_left(state, job)).collect()
    }

    fn backlog<'s>(&'s self, jobs: &'s [usize]) -> Backlog<'s> {
        Backlog { lengths: &self.scaled.processing, delivery: &self.delivery, jobs }
    }

    fn jobs_of(&self, state: &View, choice: Choice) -> &[usize] {
        match choice {
            Choice::Small { end, .. } => &self.small.items[state.small_used as usize..end],
            Choice::Big(list) => &self.big[list][state.big_used[list] as usize..][..1],
            Choice::NextMachine => &[],
        }
    }

    /// When a machine that ends its jobs of `period` at `free` takes up the next period.
    fn resumption(&self, period: i64, free: i64) -> i64 {
        let opening = self.timeline.points[period as usize + 1];
        opening + ((free - opening).max(0) + self.grid - 1) / self.grid * self.grid
    }
}

impl Guesses for EarlyJobs<'_> {
    type Choice = Choice;

    fn key_length(&self, _: usize) -> Option<usize> {
        Some(state::key_length(self.big.len()))
    }

    fn apply(&self, row: &mut [i64], choice: Choice) {
        let jobs = self.jobs_of(&self.state(&*row), choice);
        let state = self.state(row);
        let machine = *state.machine as usize;
        for &job in jobs {
            state.finishing[machine] += self.scaled.processing[job];
            *state.consumed += self.scaled.demand(job)[0];
            *state.value = (state.finishing[machine] + self.delivery[job]).max(*state.value);
        }
        match choice {
            Choice::Small { end, stops } => {
                (*state.small_used, *state.stage) = (end as i64, 1);
                *state.stopped |= i64::from(stops);
            }
            Choice::Big(list) => {
                *state.taken = if self.shares_limit(*state.stage, list) { *state.taken + 1 } else { 1 };
                state.big_used[list] += 1;
                *state.stage = 1 + list as i64;
            }
            Choice::NextMachine => {
                state.finishing[machine] = self.resumption(*state.period, state.finishing[machine]);
                if self.renumbers() {
                    state.finishing[..=machine].sort_unstable();
                }
                (*state.machine, *state.stage, *state.taken) = (*state.machine + 1, 0, 0);
                if machine + 1 == self.machines {
                    (*state.period, *state.machine, *state.stopped) = (*state.period + 1, 0, 0);
                }
            }
        }
    }

    fn visit(
        &mut self,
        row: &[i64],
        path: &[Choice],
        choices: &mut Vec<Choice>,
        search: &mut Search,
    ) -> Result<(), Halt> {
        let state = &self.state(row);
        // Once a candidate has met the first bound, this spares each remaining guess a pass over the jobs.
        if search.rules_out(self.last_step.least_value(state.value)) {
            return Ok(());
        }
        search.context.spend(40 + 5 * self.order.len() + 3 * self.machines)?;
        let left = self.jobs_left(state);
        let bound = self.bound(state, &left, search.context)?;
        if search.rules_out(self.last_step.least_value(bound)) {
            return Ok(());
        }
        if state.period as usize == self.timeline.last() {
            let offer = |value, machines: &[usize], search: &mut Search| {
                search.offer(value, || self.timetable(path, &left, machines).shifted_left(self.problem))
            };
            return self.last_step.run(
                self.backlog(&left),
                &self.rising_finishing_times(state),
                bound,
                search,
                offer,
            );
        }
        self.list_choices(state, choices);
        Ok(())
    }
}
