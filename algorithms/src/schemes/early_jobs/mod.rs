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
mod timetable;

use std::cmp::Reverse;

use schedlab_model::{Arguments, Parameter, ParameterError, Problem, Scaled};

use super::accuracy::Accuracy;
use super::certificate::delivery_times;
use super::enumeration::{Guesses, enumerate};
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
    let (mut root, value) = (early.empty_state(), early.value_entry());
    let instant = (0..scaled.jobs()).filter(|&job| is_instant(scaled, job));
    root[value] =
        instant.map(|job| early.delivery[job]).fold(early.crowding_bound(search.context)?, i64::max);
    // No completion has less, and states that differ only below this value become comparable.
    root[value] = early.bound(&root, &early.jobs_left(&root), search.context)?;
    if scaled.jobs() > tuning.exact_up_to {
        let program = match early.machine_count {
            MachineCount::Fixed => Program::FinishingTimes,
            MachineCount::Any => {
                // The last step leaves eps/12 of its 1 + eps for this.
                early.grid = eps.over(12 * early.timeline.last().max(1)).floor_of(root[value]) + 1;
                Program::Configurations
            }
        };
        early.last_step = LastStep::rounded(program, &scaled.processing, root[value], eps);
    }
    enumerate(&mut early, root, search)
}

fn is_instant(scaled: &Scaled, job: usize) -> bool {
    scaled.processing[job] == 0 && scaled.demand(job)[0] == 0
}

// A state holds these entries, the number of jobs used from each list of big jobs, the value so far,
// the big jobs that count against the machine's limit, and the finishing times. Those of the machines
// that are done with the period come first.
const PERIOD: usize = 0;
/// The machines that are done with the period.
const DONE: usize = 1;
/// 0 while the machine awaits its small jobs, and then 1 plus the first list that it may still use.
const STAGE: usize = 2;
/// 1 if the small jobs have stopped for this period.
const STOPPED: usize = 3;
const CONSUMED: usize = 4;
const SMALL_USED: usize = 5;
const BIG_USED: usize = 6;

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
    /// For each job in a list, the entry that counts that list and its place there.
    places: Vec<Option<(usize, i64)>>,
    /// A machine that overruns its period counts as busy for a multiple of this. The finishing times then
    /// take a constant number of values, and so their sorted vectors a number that is polynomial in m.
    grid: i64,
    last_step: LastStep,
}

impl<'a> EarlyJobs<'a> {
    fn new(problem: &'a Problem, lists: Lists, eps: Accuracy) -> Self {
        let (scaled, Lists { machine_count, timeline, unit, small, big }) = (integers(problem), lists);
        let mut places = vec![None; scaled.jobs()];
        for (entry, list) in (SMALL_USED..).zip([&small].into_iter().chain(&big)) {
            list.iter().zip(0..).for_each(|(&job, place)| places[job] = Some((entry, place)));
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

    fn value_entry(&self) -> usize {
        BIG_USED + self.big.len()
    }

    fn taken_entry(&self) -> usize {
        self.value_entry() + 1
    }

    fn finishing_entry(&self, machine: usize) -> usize {
        self.value_entry() + 2 + machine
    }

    fn empty_state(&self) -> Vec<i64> {
        vec![0; self.finishing_entry(self.machines)]
    }

    fn rising_finishing_times(&self, state: &[i64]) -> Vec<i64> {
        let mut times = state[self.finishing_entry(0)..].to_vec();
        times.sort_unstable();
        times
    }

    /// Whether a period takes the machines by finishing time. Only small jobs tell their numbers apart.
    fn renumbers(&self) -> bool {
        self.machine_count == MachineCount::Any || self.small.items.is_empty()
    }

    fn is_left(&self, state: &[i64], job: usize) -> bool {
        self.places[job].is_none_or(|(entry, place)| place >= state[entry])
    }

    fn jobs_left(&self, state: &[i64]) -> Vec<usize> {
        self.order.iter().copied().filter(|&job| self.is_left(state, job)).collect()
    }

    fn backlog<'s>(&'s self, jobs: &'s [usize]) -> Backlog<'s> {
        Backlog { lengths: &self.scaled.processing, delivery: &self.delivery, jobs }
    }

    fn jobs_of(&self, state: &[i64], choice: Choice) -> &[usize] {
        match choice {
            Choice::Small { end, .. } => &self.small.items[state[SMALL_USED] as usize..end],
            Choice::Big(list) => &self.big[list][state[BIG_USED + list] as usize..][..1],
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
        Some(self.value_entry())
    }

    fn apply(&self, state: &mut [i64], choice: Choice) {
        let (value, taken, done) = (self.value_entry(), self.taken_entry(), state[DONE] as usize);
        let free = self.finishing_entry(done);
        for &job in self.jobs_of(state, choice) {
            state[free] += self.scaled.processing[job];
            state[CONSUMED] += self.scaled.demand(job)[0];
            state[value] = state[value].max(state[free] + self.delivery[job]);
        }
        match choice {
            Choice::Small { end, stops } => {
                (state[SMALL_USED], state[STAGE]) = (end as i64, 1);
                state[STOPPED] |= i64::from(stops);
            }
            Choice::Big(list) => {
                state[taken] = self.taken_before(state, list) + 1;
                state[BIG_USED + list] += 1;
                state[STAGE] = 1 + list as i64;
            }
            Choice::NextMachine => {
                state[free] = self.resumption(state[PERIOD], state[free]);
                if self.renumbers() {
                    state[self.finishing_entry(0)..=free].sort_unstable();
                }
                (state[DONE], state[STAGE], state[taken]) = (state[DONE] + 1, 0, 0);
                if done + 1 == self.machines {
                    (state[PERIOD], state[DONE], state[STOPPED]) = (state[PERIOD] + 1, 0, 0);
                }
            }
        }
    }

    fn visit(
        &mut self,
        state: &[i64],
        path: &[Choice],
        choices: &mut Vec<Choice>,
        search: &mut Search,
    ) -> Result<(), Halt> {
        // Once a candidate has met the first bound, this spares each remaining guess a pass over the jobs.
        if search.rules_out(self.last_step.least_value(state[self.value_entry()])) {
            return Ok(());
        }
        search.context.spend(40 + 5 * self.order.len() + 3 * self.machines)?;
        let left = self.jobs_left(state);
        let bound = self.bound(state, &left, search.context)?;
        if search.rules_out(self.last_step.least_value(bound)) {
            return Ok(());
        }
        if state[PERIOD] as usize == self.timeline.last() {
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
