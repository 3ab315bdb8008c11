//! The guesses of Algorithms 6 and 7 of the thesis: what each machine starts in each period before
//! u_q. A guess takes a stretch of the list of small jobs, and some big jobs from each of their lists.
//!
//! The search goes through the periods, and within a period through the machines by finishing time.
//! What is left depends only on how much of each list is used, so for each such state only the
//! undominated finishing times are followed. A guess is dropped if a lower bound shows that it cannot
//! beat the best candidate, or if a job would start later than in the guess that the proof follows.
//! That one is behind an optimal schedule by less than three small jobs a period.
//!
//! The print places all big jobs first, and stops the small ones where the resource of this or a
//! later period runs out. Here the later big jobs are not known yet, so the list may also stop, for
//! the rest of a period, wherever they could make it stop. This covers every printed guess.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use schedlab_model::{Parameter, Problem, Scaled};

use super::CERTIFY;
use super::accuracy::Accuracy;
use super::certificate::{Appetite, delivery_times, share};
use super::enumeration::{Guesses, enumerate};
use super::lanes::Timetable;
use super::late_jobs::Backlog;
use super::search::{Halt, Search};
use super::timeline::Timeline;
use crate::knapsack::efficiency::Prefixes;
use crate::order::{order_by, sorting_work};
use crate::scaled::useful_machines;
use crate::setting::integers;

pub const PARAMETERS: &[Parameter] = &[
    Parameter::new("eps", "1/3", "the dates are rounded to steps of eps u_q; lowered to some 1/k"),
    CERTIFY,
];

/// How an algorithm sorts the jobs. A job in no list runs after u_q, or at 0 if it needs nothing.
pub struct Lists {
    pub timeline: Timeline,
    /// eps^2 u_q, which no small job exceeds.
    pub unit: i64,
    /// None has length zero.
    pub small: Vec<usize>,
    /// The lists of big jobs, by rising length.
    pub big: Vec<Vec<usize>>,
}

/// Tries every guess, and completes each with the stand-in for Hall and Shmoys's PTAS.
pub fn try_all(problem: &Problem, lists: Lists, eps: Accuracy, search: &mut Search) -> Result<(), Halt> {
    let scaled = integers(problem);
    search.context.spend(3 * sorting_work(scaled.jobs()) + 10 * lists.timeline.points.len())?;
    let mut early = EarlyJobs::new(problem, lists, eps, search)?;
    let mut root = vec![0; early.value_entry() + 1 + early.machines];
    let instant = (0..scaled.jobs()).filter(|&job| is_instant(scaled, job));
    root[early.value_entry()] = instant.map(|job| early.delivery[job]).fold(0, i64::max);
    // No completion has less, and states that differ only below this value become comparable.
    root[early.value_entry()] = early.bound(&root, &early.jobs_left(&root));
    enumerate(&mut early, root, search)
}

fn is_instant(scaled: &Scaled, job: usize) -> bool {
    scaled.processing[job] == 0 && scaled.demand(job)[0] == 0
}

// A state holds these entries, the number of jobs used from each list of big jobs, the value so far,
// and the finishing times. Those of the machines that are done with the period come first, and both
// parts are sorted.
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
    timeline: Timeline,
    machines: usize,
    unit: i64,
    /// Lengths are its gains, and demands its costs.
    small: Prefixes,
    big: Vec<Vec<usize>>,
    big_demand: i64,
    delivery: Vec<i64>,
    /// The jobs in the order of a [`Backlog`].
    order: Vec<usize>,
    /// For each job in a list, the entry that counts that list and its place there.
    places: Vec<Option<(usize, i64)>>,
    appetite: Appetite,
}

impl<'a> EarlyJobs<'a> {
    fn new(problem: &'a Problem, lists: Lists, eps: Accuracy, search: &mut Search) -> Result<Self, Halt> {
        let (scaled, Lists { timeline, unit, small, big }) = (integers(problem), lists);
        let mut places = vec![None; scaled.jobs()];
        for (entry, list) in (SMALL_USED..).zip([&small].into_iter().chain(&big)) {
            list.iter().zip(0..).for_each(|(&job, place)| places[job] = Some((entry, place)));
        }
        let mut order = order_by(scaled.jobs(), |job| (scaled.due[job], Reverse(scaled.processing[job])));
        order.retain(|&job| !is_instant(scaled, job));
        Ok(Self {
            machines: useful_machines(scaled),
            small: Prefixes::new(small, |job| (scaled.processing[job], scaled.demand(job)[0])),
            big_demand: big.iter().flatten().map(|&job| scaled.demand(job)[0]).sum(),
            delivery: delivery_times(scaled),
            appetite: Appetite::new(scaled, &scaled.processing, search.context)?,
            problem,
            scaled,
            eps,
            timeline,
            unit,
            big,
            order,
            places,
        })
    }

    fn value_entry(&self) -> usize {
        BIG_USED + self.big.len()
    }

    fn finishing_times<'s>(&self, state: &'s [i64]) -> &'s [i64] {
        &state[self.value_entry() + 1..]
    }

    fn jobs_left(&self, state: &[i64]) -> Vec<usize> {
        let is_left = |&job: &usize| self.places[job].is_none_or(|(entry, place)| place >= state[entry]);
        self.order.iter().copied().filter(is_left).collect()
    }

    fn jobs_of(&self, state: &[i64], choice: Choice) -> &[usize] {
        match choice {
            Choice::Small { end, .. } => &self.small.items[state[SMALL_USED] as usize..end],
            Choice::Big(list) => &self.big[list][state[BIG_USED + list] as usize..][..1],
            Choice::NextMachine => &[],
        }
    }

    /// The machines must do what is left, and what the resource does not cover must wait for u_q.
    fn bound(&self, state: &[i64], jobs: &[usize]) -> i64 {
        let mut ready = self.finishing_times(state).to_vec();
        ready.sort_unstable();
        let backlog = Backlog { scaled: self.scaled, delivery: &self.delivery, jobs };
        let mut bound = backlog.bound(&ready).max(state[self.value_entry()]);
        if let Some(before_last) = self.timeline.last().checked_sub(1) {
            let stock = self.timeline.stock(self.scaled, before_last)[0] - state[CONSUMED];
            let mut waiting = -self.appetite.most(&[stock]);
            for &job in jobs {
                waiting += self.scaled.processing[job];
                if waiting > 0 {
                    bound = bound
                        .max(self.timeline.horizon() + share(waiting, self.machines) + self.delivery[job]);
                }
            }
        }
        bound
    }

    /// The proof's guess starts every job of this period before this time, once `small_used` small
    /// jobs are placed.
    fn last_start(&self, period: usize, small_used: usize) -> i64 {
        self.timeline.points[period + 1]
            + self.small.gains[small_used].min(3 * self.unit * (period as i64 + 1))
    }

    /// The places at which a guess g, or the resource, can end the machine's stretch of small jobs.
    fn small_choices(&self, state: &[i64], free: i64, stock: i64, choices: &mut Vec<Choice>) {
        let (period, first) = (state[PERIOD] as usize, state[SMALL_USED] as usize);
        let (work, demand, count) = (&self.small.gains, &self.small.costs, self.small.items.len());
        let length = self.timeline.points[period + 1] - self.timeline.points[period];
        let arrived = self.timeline.stock(self.scaled, period)[0];
        choices.push(Choice::Small { end: first, stops: false });
        for end in (first + 1..=count).take_while(|_| state[STOPPED] == 0) {
            let (before, after) = (work[end - 1] - work[first], work[end] - work[first]);
            // The least g that takes the job before `end`. A period holds less than its length plus a
            // small job, and the proof's g is one more than it takes to cover that.
            let guess = before / self.unit + 1;
            if guess > (length - 1) / self.unit + 3
                || free + before >= self.last_start(period, end - 1)
                || demand[end] - demand[first] > stock
            {
                break;
            }
            let is_guessed = after >= guess * self.unit || end == count;
            if is_guessed || demand[end + 1] + self.big_demand > arrived {
                choices.push(Choice::Small { end, stops: !is_guessed });
            }
        }
        choices.reverse();
    }

    /// Subroutine Sch for the choices of `path`, and then the jobs that were left.
    fn timetable(&self, path: &[Choice], late_jobs: &[usize], late_starts: &[i64]) -> Timetable {
        let instant = (0..self.scaled.jobs()).filter(|&job| is_instant(self.scaled, job));
        let mut slots: Vec<_> = instant.map(|job| (0, 0, job)).collect();
        let mut state = vec![0; self.value_entry() + 1 + self.machines];
        // The machines by finishing time, as in a state but with their numbers.
        let mut machines: Vec<_> = (0..self.machines).map(|machine| (0, machine)).collect();
        for &choice in path {
            let (free, machine) = &mut machines[state[DONE] as usize];
            for &job in self.jobs_of(&state, choice) {
                slots.push((*free, *machine, job));
                *free += self.scaled.processing[job];
            }
            let period = state[PERIOD];
            self.apply(&mut state, choice);
            if state[PERIOD] > period {
                let opening = self.timeline.points[state[PERIOD] as usize];
                machines.iter_mut().for_each(|(free, _)| *free = opening.max(*free));
                machines.sort_unstable();
            }
        }
        let mut queue: BTreeSet<_> = machines.iter().enumerate().map(|(at, &(free, _))| (free, at)).collect();
        for (&job, &start) in late_jobs.iter().zip(late_starts) {
            let &(_, at) = queue.range((start, 0)..(start + 1, 0)).next().expect("a finishing time");
            slots.push((start, machines[at].1, job));
            queue.remove(&(start, at));
            queue.insert((start + self.scaled.processing[job], at));
        }
        Timetable(slots)
    }
}

impl Guesses for EarlyJobs<'_> {
    type Choice = Choice;

    fn key_length(&self, _: usize) -> Option<usize> {
        Some(self.value_entry())
    }

    fn apply(&self, state: &mut [i64], choice: Choice) {
        let (value, done) = (self.value_entry(), state[DONE] as usize);
        let free = value + 1 + done;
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
                state[BIG_USED + list] += 1;
                state[STAGE] = 1 + list as i64;
            }
            Choice::NextMachine => {
                state[free] = state[free].max(self.timeline.points[state[PERIOD] as usize + 1]);
                state[value + 1..=free].sort_unstable();
                (state[DONE], state[STAGE]) = (state[DONE] + 1, 0);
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
        search.context.spend(40 + 5 * self.order.len() + 3 * self.machines)?;
        let left = self.jobs_left(state);
        if !search.would_improve(self.bound(state, &left)) {
            return Ok(());
        }
        let (period, ready) = (state[PERIOD] as usize, self.finishing_times(state));
        if period == self.timeline.last() {
            let backlog = Backlog { scaled: self.scaled, delivery: &self.delivery, jobs: &left };
            return backlog.schedule(
                ready,
                state[self.value_entry()],
                self.eps,
                search,
                |value, starts, search| {
                    search.offer(value, || self.timetable(path, &left, starts).shifted_left(self.problem))
                },
            );
        }
        let free = ready[state[DONE] as usize];
        let stock = self.timeline.stock(self.scaled, period)[0] - state[CONSUMED];
        if state[STAGE] == 0 {
            self.small_choices(state, free, stock, choices);
            return Ok(());
        }
        if free < self.last_start(period, state[SMALL_USED] as usize) {
            let next_of_its_list = |&job: &usize| {
                let (entry, place) = self.places[job]?;
                let list = entry.checked_sub(BIG_USED).filter(|&list| list as i64 >= state[STAGE] - 1)?;
                (place == state[entry] && self.scaled.demand(job)[0] <= stock).then_some(Choice::Big(list))
            };
            choices.extend(left.iter().filter_map(next_of_its_list));
        }
        choices.push(Choice::NextMachine);
        Ok(())
    }
}
