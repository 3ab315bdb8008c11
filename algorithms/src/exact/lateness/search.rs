//! Deciding whether some schedule meets a target.

use schedlab_model::{Objective, Scaled};

use super::greedy::Greedy;
use super::knapsack::{Filtered, Knapsack};
use super::node::Node;
use super::surrogate;
use crate::exact::carlier::{self, Windows};
use crate::order::{order_by, sorting_work};
use crate::search::Best;
use crate::{Context, Stop};

/// With more resources than this at one date, only their weighted sum is filtered.
const MAX_SEPARATE: usize = 3;
/// The states that one dynamic program may have before any round has shown that more are needed.
const FIRST_STATES: usize = 100_000;

#[derive(Clone, Copy, PartialEq)]
pub enum Depth {
    /// No branching, and only reasoning that holds if jobs may be interrupted.
    Preemptive,
    /// No branching.
    Root,
    Full,
}

/// The last look at a date whose need the fixed jobs do not yet meet.
#[derive(Clone)]
struct Advice {
    /// The free jobs, and whether each had better start at or after the date.
    suggestion: Vec<(usize, bool)>,
    doubtful: usize,
}

enum Visit {
    Dead,
    Solved,
    /// A job, a date, and whether to try it at or after the date first.
    Branch(usize, usize, bool),
    Undecided,
}

pub struct Search<'a> {
    scaled: &'a Scaled,
    greedy: Greedy<'a>,
    by_due: Vec<usize>,
    has_releases: bool,
    nests_by_release: bool,
    /// For each date, the resources whose knapsack has joined the search.
    active: Vec<Vec<usize>>,
    /// For each date, how often it or a decision on it has ended a branch, plus 1.
    failures: Vec<usize>,
    advice: Vec<Option<Advice>>,
    max_states: usize,
    /// How many searches have run out of work. Each new attempt branches in another way, since an
    /// instance that is hard for one is seldom hard for all.
    attempts: usize,
}

impl<'a> Search<'a> {
    pub fn new(scaled: &'a Scaled) -> Self {
        let dates = scaled.dates.len();
        Self {
            scaled,
            greedy: Greedy::new(scaled),
            by_due: order_by(scaled.jobs(), |job| scaled.due[job]),
            has_releases: scaled.has_releases(),
            nests_by_release: scaled.objective == Objective::Cmax && scaled.has_releases(),
            active: vec![Vec::new(); dates],
            failures: vec![1; dates],
            advice: vec![None; dates],
            max_states: FIRST_STATES,
            attempts: 0,
        }
    }

    /// Lets the dynamic programs grow with the work that a target may take.
    pub fn allow_states(&mut self, work: u64) {
        self.max_states = FIRST_STATES.max(work as usize / 8);
    }

    /// Offers a schedule within the target or raises the bound above it. Without branching it may
    /// do neither.
    pub fn decide(
        &mut self,
        target: i128,
        depth: Depth,
        best: &mut Best<i128>,
        context: &mut Context,
    ) -> Result<(), Stop> {
        self.search(target, depth, best, context).inspect_err(|_| self.attempts += 1)
    }

    fn search(
        &mut self,
        target: i128,
        depth: Depth,
        best: &mut Best<i128>,
        context: &mut Context,
    ) -> Result<(), Stop> {
        let mut open = vec![Node::root(self.scaled, &self.by_due, target as i64)];
        let mut is_fresh = true;
        while let Some(mut node) = open.pop() {
            context.fit((open.len() + 4) * (32 * self.scaled.jobs() + 9 * self.scaled.dates.len()))?;
            context.count("period_nodes", 1);
            // The advice is that of the last node, which after a dead end is not the parent.
            if std::mem::take(&mut is_fresh) {
                node.is_stale.fill(true);
            }
            match self.visit(&mut node, target, depth, best, context)? {
                Visit::Dead => {
                    is_fresh = true;
                    self.failures[node.branched_at] += 1;
                }
                Visit::Solved | Visit::Undecided => return Ok(()),
                Visit::Branch(job, date, is_late) => {
                    node.branched_at = date;
                    let mut other = node.clone();
                    other.fix(job, date, !is_late);
                    node.fix(job, date, is_late);
                    open.extend([other, node]);
                }
            }
        }
        best.raise(target + 1);
        Ok(())
    }

    fn visit(
        &mut self,
        node: &mut Node,
        target: i128,
        depth: Depth,
        best: &mut Best<i128>,
        context: &mut Context,
    ) -> Result<Visit, Stop> {
        loop {
            if !self.propagate(node, depth, context)? {
                return Ok(Visit::Dead);
            }
            let mut dates: Vec<_> =
                (0..self.advice.len()).filter_map(|date| Some((date, self.advice[date].as_ref()?))).collect();
            // Few free jobs and many failures mark the dates that decide the instance.
            dates.sort_by_key(|&(date, advice)| (advice.suggestion.len() << 20) / self.failures[date]);
            let choice = dates.first().map(|&(date, advice)| {
                let (job, is_late) = self.branching_job(advice);
                Visit::Branch(job, date, is_late)
            });
            let mut guide = node.clone();
            for &(date, advice) in &dates {
                for &(job, is_late) in &advice.suggestion {
                    if guide.is_free(job, date) {
                        guide.fix(job, date, is_late);
                    }
                }
            }
            let mut order = self.greedy.order(&guide, context)?;
            let mut broken = self.examine(&order, target, depth, best);
            if *best.value() <= target {
                return Ok(Visit::Solved);
            }
            if broken.is_none() {
                match (depth, choice) {
                    (Depth::Full, Some(branch)) => return Ok(branch),
                    (Depth::Full, None) => match self.sequence(node, target, context)? {
                        Some(found) => order = found,
                        None => return Ok(Visit::Dead),
                    },
                    _ => return Ok(Visit::Undecided),
                }
                broken = self.examine(&order, target, depth, best);
                if *best.value() <= target {
                    return Ok(Visit::Solved);
                }
            }
            // The sequence keeps the releases and the active knapsacks, so it breaks another one.
            let (date, resource) = broken.expect("an order that misses the target breaks a knapsack");
            self.active[date].push(resource);
            node.is_stale[date] = true;
        }
    }

    fn branching_job(&self, advice: &Advice) -> (usize, bool) {
        let longest = advice.suggestion.iter().max_by_key(|&&(job, _)| self.scaled.processing[job]);

        let chosen = match self.attempts % 3 {
            0 => None,
            1 => longest,
            _ => advice.suggestion.first(),
        };
        *chosen.unwrap_or(&advice.suggestion[advice.doubtful])
    }

    /// Offers an order. Returns the inactive knapsack that it misses by the most when every job
    /// runs as late as the target allows.
    fn examine(
        &self,
        order: &[usize],
        target: i128,
        depth: Depth,
        best: &mut Best<i128>,
    ) -> Option<(usize, usize)> {
        let scaled = self.scaled;
        let (mut used, mut period, mut time) = (vec![0; scaled.resources], 0, 0);
        let lateness = |&job: &usize| {
            time = scaled.consume(job, &mut used, &mut period).max(time) + scaled.processing[job];
            time - scaled.due[job]
        };
        let value = order.iter().map(lateness).max().unwrap_or(0);
        if depth != Depth::Preemptive {
            best.offer(order, value.into());
        }

        let totals = used.clone();
        let (mut jobs, mut time) = (order.iter().rev().peekable(), i64::MAX);
        let start =
            |job: usize, time: i64| time.min(scaled.due[job] + target as i64) - scaled.processing[job];
        let mut worst = (0.0, None);
        for date in (1..scaled.dates.len()).rev() {
            while let Some(&job) = jobs.next_if(|&&job| start(job, time) >= scaled.dates[date]) {
                time = start(job, time);
                used.iter_mut().zip(scaled.demand(job)).for_each(|(used, demand)| *used -= demand);
            }
            for (resource, (used, stock)) in used.iter().zip(scaled.stock(date - 1)).enumerate() {
                let miss = (used - stock) as f64 / totals[resource] as f64;
                if miss > worst.0 && !self.active[date].contains(&resource) {
                    worst = (miss, Some((date, resource)));
                }
            }
        }
        worst.1
    }

    /// Once the fixed jobs meet every active knapsack, their periods act as release dates, and what
    /// is left is 1 | r_j | Lmax. Returns an order that meets the target with those releases.
    fn sequence(&self, node: &Node, target: i128, context: &mut Context) -> Result<Option<Vec<usize>>, Stop> {
        let scaled = self.scaled;
        let windows = Windows { release: node.releases(scaled), due: scaled.due.clone() };
        let mut found = Best::from_parts(Vec::new(), target + 1, target);
        carlier::solve(&scaled.processing, &windows, &mut found, context)?;
        Ok((*found.value() <= target).then(|| found.order().to_vec()))
    }

    /// Filters the active knapsacks until nothing changes. False if the node has no schedule.
    fn propagate(&mut self, node: &mut Node, depth: Depth, context: &mut Context) -> Result<bool, Stop> {
        let scaled = self.scaled;
        loop {
            if let Some(date) = node.tighten(scaled, depth == Depth::Preemptive, context)? {
                self.failures[date] += 1;
                return Ok(false);
            }
            let stale =
                (1..scaled.dates.len()).filter(|&date| node.is_stale[date] && !self.active[date].is_empty());
            let Some(date) = stale.max_by_key(|&date| self.failures[date]) else {
                return Ok(!self.has_releases || node.fits_releases(scaled, context)?);
            };
            if !self.filter(node, date, context)? {
                self.failures[date] += 1;
                return Ok(false);
            }
        }
    }

    /// Filters the knapsacks of one date until they fix nothing more, and renews its advice.
    fn filter(&mut self, node: &mut Node, date: usize, context: &mut Context) -> Result<bool, Stop> {
        let scaled = self.scaled;
        'again: loop {
            context.spend(scaled.jobs() * (4 + scaled.resources) / 4)?;
            let (mut items, needs) = node.knapsack(scaled, date);
            if self.nests_by_release {
                context.spend(sorting_work(scaled.jobs()) / 2)?;
                let Some(nested) = node.nest_by_release(scaled, date) else { return Ok(false) };
                items = nested;
            }
            let needs = self.active[date].iter().map(|&resource| (resource, needs[resource]));
            let needs: Vec<_> = needs.filter(|&(_, need)| need > 0).collect();
            self.advice[date] = None;
            if items.is_empty() && !needs.is_empty() {
                return Ok(false);
            }
            let separate = if needs.len() <= MAX_SEPARATE { &needs[..] } else { &[] };
            let combined = (needs.len() > 1).then_some(None);
            // The weighted sum comes last, so that its advice stands.
            for need in separate.iter().map(Some).chain(combined) {
                let knapsack = match need {
                    Some(&(resource, need)) => {
                        let values = items.iter().map(|item| scaled.demand(item.job)[resource]).collect();
                        Knapsack { items: &items, values, need }
                    }
                    None => surrogate::combine(scaled, &items, &needs, context)?,
                };
                let Some(Filtered { fixed, suggestion, doubtful, spare }) =
                    knapsack.filter(self.max_states, context)?
                else {
                    return Ok(false);
                };
                // By release, the capacities do not all shrink when the date moves.
                if let Some(spare) = spare.filter(|_| !self.nests_by_release) {
                    node.begin_by(date, scaled.dates[date] + spare);
                }
                if !fixed.is_empty() {
                    fixed.into_iter().for_each(|(item, is_late)| node.fix(items[item].job, date, is_late));
                    // The jobs that are now fixed late may not fit together.
                    context.spend(scaled.jobs() / 2)?;
                    if !node.fits(scaled, date) {
                        return Ok(false);
                    }
                    continue 'again;
                }
                let suggestion = items.iter().map(|item| item.job).zip(suggestion).collect();
                self.advice[date] = Some(Advice { suggestion, doubtful });
            }
            node.is_stale[date] = false;
            return Ok(true);
        }
    }
}
