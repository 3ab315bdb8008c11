//! From Cbc's floating-point search to an outcome in exact numbers.
//!
//! No value of Cbc's is reported as it stands. A solution only gives an order, which is scheduled
//! in integers and checked. A bound is rounded up to an integer after a margin is taken off.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use schedlab_algorithms::{Context, NotApplicable, Outcome, Stop};
use schedlab_model::{Problem, Schedule, check};

use crate::program::{self, Program, integers};
use crate::search::{Cut, Listener, Settings};

pub const GUARANTEES: &str = "optimal within Cbc's tolerances, unless a limit stops it";
/// The counter of the roundings that gave a better schedule.
pub const ROUNDED: &str = "rounded";

/// Beyond this, Cbc's cuts can remove a solution that is better by one unit. The tests have such an
/// instance, and try many with near ties below it.
const MAX_TRUSTED: i64 = 100_000;
/// What an LP's value may be too high by.
const BOUND_MARGIN: f64 = 0.01;
/// What Cbc's copies of a program take for each entry of its matrix, as measured.
const BYTES_PER_ENTRY: u128 = 400;
/// The longest time without news for an observer.
const PUBLISHING_INTERVAL: Duration = Duration::from_millis(100);

/// What the search needs to know about a program's meaning.
pub trait Formulation {
    /// A feasible schedule that is as good as a solution, if that solution is feasible.
    fn schedule(&self, problem: &Problem, values: &[f64]) -> Schedule;

    /// Feasible schedules that are near a solution of the LP.
    fn round(&self, _problem: &Problem, _values: &[f64]) -> Vec<Schedule> {
        Vec::new()
    }

    /// The names under which its cuts and its roundings are counted.
    fn counters(&self) -> Vec<String> {
        Vec::new()
    }

    /// Class by class, the cuts to add at a node.
    fn separate(&self, _values: &[f64], _node: u64, _depth: usize) -> Vec<(&'static str, Vec<Cut>)> {
        Vec::new()
    }
}

/// A checked schedule, with its value in the program's units.
pub struct Incumbent {
    pub schedule: Schedule,
    pub value: i64,
}

impl Incumbent {
    pub fn new(problem: &Problem, schedule: Schedule) -> Self {
        let value =
            check(problem, &schedule).expect("a list schedule is feasible") / integers(problem).time(1);
        Self { schedule, value: value.to_i64().expect("a list schedule has integer times") }
    }
}

pub fn needs_cbc() -> Result<(), NotApplicable> {
    NotApplicable::unless(cfg!(feature = "cbc"), "a build with Cbc, which is the cargo feature `mip`")
}

pub fn fit(entries: u128, context: &Context) -> Result<(), Stop> {
    context.fit(usize::try_from(entries * BYTES_PER_ENTRY).unwrap_or(usize::MAX))
}

struct Search<'a> {
    problem: &'a Problem,
    formulation: &'a dyn Formulation,
    context: &'a mut Context,
    iteration_work: usize,
    best: Option<Incumbent>,
    /// The value that Cbc has to beat. It prunes against this, so no bound of its goes higher.
    to_beat: Option<i64>,
    bound: Option<i64>,
    stopped_by: Option<Stop>,
    counters: BTreeMap<String, u64>,
    published: Instant,
}

pub fn solve(
    problem: &Problem,
    program: &Program,
    formulation: &dyn Formulation,
    settings: Settings,
    start: Option<Incumbent>,
    context: &mut Context,
) -> Outcome {
    let counters = formulation.counters().into_iter().chain(["cuts_solver", "nodes"].map(str::to_owned));
    let mut search = Search {
        problem,
        formulation,
        context,
        iteration_work: 4 * (program.rows.len() + program.columns.len()),
        to_beat: start.as_ref().map(|start| start.value),
        best: start,
        bound: None,
        stopped_by: None,
        counters: counters.map(|name| (name, 0)).collect(),
        published: Instant::now(),
    };
    // Cbc asks nothing while it loads a program.
    #[cfg(feature = "cbc")]
    let is_exhausted = search.may_go_on(0) && crate::cbc::solve(program, settings, &mut search);
    #[cfg(not(feature = "cbc"))]
    let (is_exhausted, _) = (false, settings);

    if is_exhausted && search.stopped_by.is_none() {
        search.bound = search.to_beat;
    }
    let mut outcome = search.outcome();
    if search.stopped_by.is_none() && (!is_exhausted || outcome.schedule.is_none()) {
        outcome.message = Some("Cbc gave up on numerical grounds".to_owned());
        // With such numbers that is to be expected, and no fault.
        outcome.is_declined =
            outcome.schedule.is_none() && program::magnitude(integers(problem)) > MAX_TRUSTED;
    }
    outcome
}

impl Search<'_> {
    fn outcome(&self) -> Outcome {
        let (scaled, mut outcome) = (integers(self.problem), Outcome::default());
        outcome.schedule = self.best.as_ref().map(|best| best.schedule.clone());
        outcome.stopped_by = self.stopped_by;
        outcome.counters = self.counters.clone();
        if program::magnitude(scaled) <= MAX_TRUSTED {
            outcome.lower_bound = self.bound.map(|bound| scaled.time(bound));
        } else {
            outcome.message =
                Some(format!("no bound: with numbers above {MAX_TRUSTED}, Cbc's are not reliable"));
        }
        outcome
    }

    /// Returns whether the schedule is the best so far.
    fn offer(&mut self, schedule: Schedule) -> bool {
        let found = Incumbent::new(self.problem, schedule);
        let is_better = self.best.as_ref().is_none_or(|best| found.value < best.value);
        if is_better {
            self.best = Some(found);
            self.publish();
        }
        is_better
    }

    fn publish(&mut self) {
        self.context.publish(&self.outcome());
        self.published = Instant::now();
    }
}

impl Listener for Search<'_> {
    fn may_go_on(&mut self, iterations: usize) -> bool {
        if self.stopped_by.is_none() {
            self.stopped_by = self.context.spend(iterations * self.iteration_work).err();
            if self.stopped_by.is_some() || self.published.elapsed() > PUBLISHING_INTERVAL {
                self.publish();
            }
        }
        self.stopped_by.is_none()
    }

    fn solution(&mut self, values: &[f64], objective: f64) {
        let claimed = (objective - BOUND_MARGIN).ceil() as i64;
        if self.stopped_by.is_some() || self.to_beat.is_some_and(|to_beat| to_beat <= claimed) {
            return;
        }
        self.to_beat = Some(claimed);
        self.offer(self.formulation.schedule(self.problem, values));
    }

    fn round(&mut self, values: &[f64]) -> Option<i64> {
        if self.may_go_on(1) {
            for schedule in self.formulation.round(self.problem, values) {
                let is_better = self.offer(schedule);
                *self.counters.entry(ROUNDED.to_owned()).or_default() += u64::from(is_better);
            }
        }
        self.to_beat = self.to_beat.into_iter().chain(self.best.as_ref().map(|best| best.value)).min();
        self.to_beat
    }

    fn bound(&mut self, bound: f64) {
        // An LP that a limit has cut short looks infeasible to Cbc, so nothing counts after one.
        if self.stopped_by.is_none() && bound.abs() < 1e18 {
            let bound = (bound - BOUND_MARGIN).ceil() as i64;
            self.bound = self.bound.max(Some(self.to_beat.map_or(bound, |to_beat| to_beat.min(bound))));
        }
    }

    fn counts(&mut self, nodes: u64, solver_cuts: u64) {
        self.counters.extend([("nodes".to_owned(), nodes), ("cuts_solver".to_owned(), solver_cuts)]);
    }

    fn separate(&mut self, values: &[f64], node: u64, depth: usize) -> Vec<Cut> {
        let mut all = Vec::new();
        for (class, cuts) in
            self.stopped_by.map_or_else(|| self.formulation.separate(values, node, depth), |_| vec![])
        {
            *self.counters.entry(format!("cuts_{class}")).or_default() += cuts.len() as u64;
            all.extend(cuts);
        }
        all
    }
}
