//! Apparent tardiness cost, for 1 | | sum w_j T_j (Vepsalainen and Morton 1987). Whenever a machine is
//! free, at time t, it starts the waiting job with the largest index
//!
//! (w_j / p_j) exp(-max(0, d_j - p_j - t) / (k P)),
//!
//! where P is the mean length of the waiting jobs and k the look-ahead. A job waits from its release on.
//! Ties go to the larger w_j / p_j, and then to the lower job number. A job of weight zero has the least
//! index, and any other of length zero the largest. O(n^2) at worst, which a common due date comes near.
//! If the due dates are spread out, a search in a tree looks at few jobs in each step.
//!
//! The paper has no supplies and no dedicated jobs. Here they delay the chosen job as in any list
//! schedule, and so move t, but they have no part in the index.
//!
//! The logarithms of the indices are compared. They do not underflow, and they need no library function,
//! so the order is the same on every machine. Jobs without slack are compared exactly.

use std::cmp::Reverse;
use std::ops::Range;

use schedlab_model::Feature::{DedicatedJobs, Machines, Releases, Resources};
use schedlab_model::Objective::{SumT, SumU, SumWt, SumWu};
use schedlab_model::{Arguments, ListScheduler, Parameter, ParameterError, Problem, Scaled};

use super::list_outcome;
use crate::arithmetic::logarithm;
use crate::fallback::rescue;
use crate::order::{order_by, sorting_work};
use crate::scaled::{smith_order, useful_machines};
use crate::setting::integers;
use crate::{Algorithm, Context, Entry, NotApplicable, Outcome, Scope, Stop};

const SCOPE: Scope = Scope::new(&[SumT, SumWt, SumU, SumWu], &[Machines, Resources, Releases, DedicatedJobs]);

const PARAMETERS: &[Parameter] =
    &[Parameter::new("k", "2", "the look-ahead, in mean processing times; a large one gives wspt")];

/// The work of looking at one node of the tree.
const NODE_WORK: usize = 3;

pub fn entry() -> Entry {
    Entry::with_parameters("atc", PARAMETERS, Atc::new)
        .summary("apparent tardiness cost: largest w/p first, discounted by the job's slack")
        .source("Vepsalainen and Morton 1987")
        .applies_to("sum-t, sum-wt, sum-u and sum-wu, without deterioration")
        .labelled_as_typed()
        .replaceable()
}

struct Atc {
    look_ahead: f64,
}

impl Atc {
    fn new(arguments: &Arguments) -> Result<Self, ParameterError> {
        let look_ahead = arguments.number("k")?.to_f64();
        // Within this range every discount is finite.
        if !(1e-9..=1e9).contains(&look_ahead) {
            return Err(arguments.error("k", "must lie between 1e-9 and 1e9"));
        }
        Ok(Self { look_ahead })
    }
}

impl Algorithm for Atc {
    fn applies(&self, problem: &Problem) -> Result<(), NotApplicable> {
        SCOPE.admits(problem)
    }

    fn run(&self, problem: &Problem, context: &mut Context) -> Outcome {
        match order(integers(problem), self.look_ahead, context) {
            Err(stop) => rescue(problem, Outcome::default().stopped(stop)),
            order => list_outcome(problem, order, |_| None, context),
        }
    }
}

/// The jobs in the order in which the rule starts them, for a positive look-ahead k.
pub fn order(scaled: &Scaled, look_ahead: f64, context: &mut Context) -> Result<Vec<usize>, Stop> {
    context.pace(3 * sorting_work(scaled.jobs()))?;
    let mut unreleased = order_by(scaled.jobs(), |job| Reverse(scaled.release[job]));
    let mut waiting = Waiting::new(scaled);
    let mut scheduler = ListScheduler::new(scaled, useful_machines(scaled));
    let (mut time, mut order) = (0, Vec::with_capacity(scaled.jobs()));
    while order.len() < scaled.jobs() {
        time = time.max(scheduler.next_start());
        if let Some(&next) = unreleased.last().filter(|_| waiting.count == 0) {
            time = time.max(scaled.release[next]);
        }
        while let Some(job) = unreleased.pop_if(|job| scaled.release[*job] <= time) {
            waiting.insert(job);
        }
        let (job, nodes) = waiting.most_urgent(time, look_ahead);
        context.pace(NODE_WORK * nodes + scaled.resources)?;
        waiting.remove(job);
        scheduler.place(job, None);
        order.push(job);
    }
    Ok(order)
}

/// What decides between two jobs: the first field, and then the second.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Priority {
    log_index: f64,
    rank: Reverse<usize>,
}

/// One search for the most urgent job.
struct Search {
    time: i64,
    /// k P.
    reach: f64,
    best: Option<Priority>,
    nodes: usize,
}

/// The waiting jobs, in a binary tree whose leaves are all jobs by rising d - p. A job's rank is its
/// place in the order of falling w / p.
struct Waiting<'a> {
    scaled: &'a Scaled,
    by_rank: Vec<usize>,
    /// ln(w / p) for each rank.
    log_ratio: Vec<f64>,
    /// Each job's rank and leaf.
    rank: Vec<usize>,
    leaf: Vec<usize>,
    /// d - p for each leaf.
    latest_start: Vec<i64>,
    /// The least rank that waits below each node, or the number of jobs if none does. The root is node 1.
    least_rank: Vec<usize>,
    count: usize,
    work: i64,
}

impl<'a> Waiting<'a> {
    fn new(scaled: &'a Scaled) -> Self {
        let latest_start = |job: usize| scaled.due[job] - scaled.processing[job];
        let (by_rank, by_leaf) = (smith_order(scaled), order_by(scaled.jobs(), latest_start));
        let mut least = f64::INFINITY;
        let log_ratio = |&job: &usize| {
            let own = match (scaled.weight[job], scaled.processing[job]) {
                (0, _) => f64::NEG_INFINITY,
                (_, 0) => f64::INFINITY,
                (weight, length) => logarithm(weight as f64 / length as f64),
            };
            // Rounding must not lift a job above one of a better rank.
            least = least.min(own);
            least
        };
        Self {
            scaled,
            log_ratio: by_rank.iter().map(log_ratio).collect(),
            rank: places(&by_rank),
            leaf: places(&by_leaf),
            latest_start: by_leaf.into_iter().map(latest_start).collect(),
            least_rank: vec![scaled.jobs(); 2 * scaled.jobs().next_power_of_two()],
            by_rank,
            count: 0,
            work: 0,
        }
    }

    fn leaves(&self) -> usize {
        self.least_rank.len() / 2
    }

    fn insert(&mut self, job: usize) {
        (self.count, self.work) = (self.count + 1, self.work + self.scaled.processing[job]);
        self.set(self.leaf[job], self.rank[job]);
    }

    fn remove(&mut self, job: usize) {
        (self.count, self.work) = (self.count - 1, self.work - self.scaled.processing[job]);
        self.set(self.leaf[job], self.scaled.jobs());
    }

    fn set(&mut self, leaf: usize, rank: usize) {
        let mut node = self.leaves() + leaf;
        self.least_rank[node] = rank;
        while node > 1 {
            node /= 2;
            self.least_rank[node] = self.least_rank[2 * node].min(self.least_rank[2 * node + 1]);
        }
    }

    /// The waiting job with the largest index, and how many nodes it took to find it.
    fn most_urgent(&self, time: i64, look_ahead: f64) -> (usize, usize) {
        // If no waiting job has a length, every logarithm is infinite, and any positive mean will do.
        let reach = look_ahead * self.work.max(1) as f64 / self.count as f64;
        let mut search = Search { time, reach, best: None, nodes: 0 };
        let root = self.ceiling(1, 0, &search);
        self.descend(1, 0..self.leaves(), root, &mut search);
        (self.by_rank[search.best.expect("a job is waiting").rank.0], search.nodes)
    }

    /// No job below a node has a better rank than its least, or less slack than its first leaf. Rounding
    /// keeps these orders, so no job there has a higher priority than this. For a leaf it is the job's own.
    fn ceiling(&self, node: usize, first_leaf: usize, search: &Search) -> Option<Priority> {
        let rank = self.least_rank[node];
        let log_ratio = self.log_ratio.get(rank)?;
        let slack = (self.latest_start[first_leaf] - search.time).max(0);
        Some(Priority { log_index: log_ratio - slack as f64 / search.reach, rank: Reverse(rank) })
    }

    fn descend(&self, node: usize, leaves: Range<usize>, ceiling: Option<Priority>, search: &mut Search) {
        search.nodes += 1;
        if ceiling <= search.best {
            return;
        }
        if leaves.len() == 1 {
            search.best = ceiling;
            return;
        }
        let middle = leaves.start.midpoint(leaves.end);
        let mut children = [(2 * node, leaves.start..middle), (2 * node + 1, middle..leaves.end)]
            .map(|(child, leaves)| (self.ceiling(child, leaves.start, search), child, leaves));
        if children[0].0 < children[1].0 {
            children.swap(0, 1);
        }
        for (ceiling, child, leaves) in children {
            self.descend(child, leaves, ceiling, search);
        }
    }
}

/// Where each job stands in an order.
fn places(order: &[usize]) -> Vec<usize> {
    let mut places = vec![0; order.len()];
    order.iter().enumerate().for_each(|(place, &job)| places[job] = place);
    places
}
