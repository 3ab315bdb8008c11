//! The initial upper bound of the thesis's branch-and-cut for 1 | rm | Lmax (Györgyi's thesis,
//! 5.3.3). O(n r log n); ties go to the lower job number.
//!
//! In EDD order, each job starts at the earliest t at which the machine is idle in [t, t + p_j)
//! and the stock stays at least its demand from t on. The thesis prints a closed interval, which
//! would keep jobs from touching. No job starts later than under `edd`, whose guarantees carry over.

use std::collections::BTreeMap;

use schedlab_model::Feature::{Releases, Resources};
use schedlab_model::Objective::{Cmax, Lmax, SumC, SumT, SumU, SumWc, SumWt, SumWu};
use schedlab_model::{Placement, Problem, Scaled, Schedule};

use super::edd;
use super::segment_tree::MaxTree;
use crate::fallback::rescue;
use crate::scaled::{events, period_at};
use crate::setting::{integers, needs_due_dates};
use crate::{Algorithm, Context, Entry, NotApplicable, Outcome, Scope, Stop};

const SCOPE: Scope = Scope::new(&[Cmax, Lmax, SumC, SumWc, SumT, SumWt, SumU, SumWu], &[Resources, Releases])
    .needing(&[needs_due_dates]);

pub fn entry() -> Entry {
    Entry::new("edd-insertion", EddInsertion)
        .summary("in EDD order, each job takes the earliest gap that the stock allows")
        .source("Györgyi's thesis, 5.3.3")
        .applies_to("one machine with due dates, without deterioration")
        .guarantees(edd::GUARANTEES)
}

#[derive(Clone)]
struct EddInsertion;

impl Algorithm for EddInsertion {
    fn applies(&self, problem: &Problem) -> Result<(), NotApplicable> {
        SCOPE.admits(problem)
    }

    fn run(&self, problem: &Problem, context: &mut Context) -> Outcome {
        match schedule(problem, context) {
            Ok(schedule) => Outcome::new(schedule).with_guarantee(edd::guarantee(problem)),
            Err(stop) => rescue(problem, Outcome::default().stopped(stop)),
        }
    }
}

fn schedule(problem: &Problem, context: &mut Context) -> Result<Schedule, Stop> {
    let scaled = integers(problem);
    let (mut stock, mut machine) = (Stock::new(scaled, context)?, Machine::new(scaled));
    let job_work = 60 + scaled.resources * (2 + 2 * scaled.dates.len().ilog2() as usize);
    let mut placed = Vec::with_capacity(scaled.jobs());
    for job in edd::order(problem) {
        context.pace(job_work)?;
        let (earliest, length) = (stock.earliest(job).max(scaled.release[job]), scaled.processing[job]);
        let start = machine.insert(earliest, length);
        stock.consume(job, start);
        placed.push((start, length, job));
    }
    placed.sort_unstable();
    Ok(placed.into_iter().map(|(start, _, job)| Placement::new(job, 0, scaled.time(start))).collect())
}

/// For each resource, minus the stock left at the end of each period, from the last period back.
struct Stock<'a> {
    scaled: &'a Scaled,
    shortage: Vec<MaxTree>,
}

impl<'a> Stock<'a> {
    fn new(scaled: &'a Scaled, context: &mut Context) -> Result<Self, Stop> {
        let periods = || (0..scaled.dates.len()).rev();
        let tree = |resource: usize| {
            context.pace(4 * scaled.dates.len())?;
            Ok(MaxTree::new(periods().map(|period| -scaled.stock(period)[resource])))
        };
        Ok(Self { scaled, shortage: (0..scaled.resources).map(tree).collect::<Result<_, _>>()? })
    }

    /// The date after the last period that cannot spare the job's demand.
    fn earliest(&self, job: usize) -> i64 {
        let trees = self.shortage.iter().zip(self.scaled.demand(job));
        let from_last = trees.filter_map(|(tree, demand)| tree.first_at_least(0, 1 - demand)).min();
        from_last.map_or(0, |from_last| self.scaled.dates[self.scaled.dates.len() - from_last])
    }

    fn consume(&mut self, job: usize, start: i64) {
        let from_last = self.scaled.dates.len() - self.scaled.dates.partition_point(|&date| date <= start);
        for (tree, &demand) in self.shortage.iter_mut().zip(self.scaled.demand(job)) {
            tree.add_up_to(from_last, demand);
        }
    }
}

/// The idle time of the machine. A job starts at an event (a supply date or a release) or at the
/// start of a gap, so gaps end at events, and at most one begins between two events.
struct Machine {
    events: Vec<i64>,
    /// For each event, the end of the job that runs across it, or else the event itself.
    first_boundary: Vec<i64>,
    /// The end of each gap of positive length, by its start.
    gaps: BTreeMap<i64, i64>,
    /// The length of the gap that begins between each event and the next, or 0.
    lengths: MaxTree,
}

impl Machine {
    /// Beyond every schedule: the model keeps the horizon within 2^59.
    const NEVER: i64 = 1 << 61;

    fn new(scaled: &Scaled) -> Self {
        let events = events(scaled);
        let lengths = MaxTree::new(events.iter().map(|_| 0));
        let mut machine = Self { first_boundary: events.clone(), events, gaps: BTreeMap::new(), lengths };
        machine.open_gap(0, Self::NEVER);
        machine
    }

    fn event_before(&self, time: i64) -> usize {
        period_at(&self.events, time)
    }

    fn open_gap(&mut self, start: i64, end: i64) {
        if start < end {
            let event = self.event_before(start);
            self.lengths.add_at(event, end - start);
            self.gaps.insert(start, end);
        }
    }

    fn gap_at(&self, time: i64) -> Option<(i64, i64)> {
        self.gaps.range(..=time).next_back().map(|(&start, &end)| (start, end)).filter(|&(_, end)| time < end)
    }

    /// Occupies the first room of this length from the event `earliest` on, and returns its start.
    fn insert(&mut self, earliest: i64, length: i64) -> i64 {
        let start = self.first_room(earliest, length);
        // A job of length zero splits its gap too, since no later job may run across it.
        if let Some((gap_start, gap_end)) = self.gap_at(start) {
            let event = self.event_before(gap_start);
            self.lengths.add_at(event, gap_start - gap_end);
            self.gaps.remove(&gap_start);
            self.open_gap(gap_start, start);
            self.open_gap(start + length, gap_end);
        }
        let crossed = self.event_before(start) + 1..self.events.len();
        for event in crossed.take_while(|&event| self.events[event] < start + length) {
            self.first_boundary[event] = start + length;
        }
        start
    }

    fn first_room(&self, earliest: i64, length: i64) -> i64 {
        let event = self.event_before(earliest);
        if length == 0 {
            return self.first_boundary[event];
        }
        if self.gap_at(earliest).is_some_and(|(_, end)| earliest + length <= end) {
            return earliest;
        }
        let after = self.lengths.first_at_least(event, length).expect("the last gap has no end");
        *self.gaps.range(self.events[after]..).next().expect("a gap begins after that event").0
    }
}
