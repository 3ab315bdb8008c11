//! 1 | r_j, p_j + beta_j s | Cmax, Lmax and sum w_j C_j: a dynamic program over the sets of first jobs.
//!
//! It runs in floats, and drops a label only if they leave no doubt or exact numbers agree. As in
//! `subsets`, a pass keeps a limited number of labels of each size, and that number grows.
//!
//! Take the optimal schedules whose completion times, read from the last to the first, are
//! lexicographically least. Call a label good if some continuation is optimal and has those times from
//! the label's own end on. A rule drops a label only if a change would make such a continuation cheaper,
//! or no dearer and lexicographically less, or if a label with the same jobs, time and cost stays. So
//! the rules hold together: each layer has a good label, until the best schedule is optimal.

use std::iter::successors;

use schedlab_model::Feature::{Deterioration, Releases};
use schedlab_model::Objective::{Cmax, Lmax, SumC, SumWc};
use schedlab_model::{Number, Problem};

use super::floats::{self, Floats, Point, Slopes, among, is_below, number_below};
use super::paths::{self, Paths};
use crate::order::{order_by, sorting_work};
use crate::search::{Best, Deteriorating, FastMap, MAX_MEMBERS, Sequencing, Set, members, twins};
use crate::{Context, Scope, Stop};

/// How much wider each pass is than the last.
const GROWTH: usize = 6;
/// How far back a new last job is tried in other places.
const REACH: usize = 8;
/// The subgradient steps for the Lagrangian bound; and on how few jobs a test takes how few.
const ITERATIONS: usize = 200;
const FEW_JOBS: usize = 12;
const FEW_ITERATIONS: usize = 5;
/// A label, with its share of the map, in vectors that double as they grow.
const LABEL_BYTES: usize = 2 * (size_of::<Label>() + 40);

const SCOPE: Scope = Scope::new(&[Cmax, Lmax, SumC, SumWc], &[Releases, Deterioration]);

pub fn applies(problem: &Problem) -> bool {
    SCOPE.admits(problem).is_ok() && problem.deteriorates() && floats::suit(problem)
}

pub fn solve(model: &Deteriorating, best: &mut Best<Number>, context: &mut Context) -> Result<(), Stop> {
    let floats = Floats::new(model);
    let twins = twins(model.jobs(), |job| model.problem().jobs()[floats.names[job]].key());
    let shift = floats::shift(model.problem());
    let (value, steps, order, points) =
        ((best.value() + &shift).to_f64(), Vec::new(), Vec::new(), Vec::new());
    let mut search = Search { model, best, value, shift, floats, paths: None, twins, steps, order, points };
    let (mut width, started) = (1, context.steps());
    while search.best.is_open() {
        // The Lagrangian bound is worth its work once the next pass would take as much.
        let is_due = (context.steps() - started) * GROWTH as u64 >= paths::work(model.jobs(), ITERATIONS);
        // Without heuristics a rough one follows the first pass, so that small instances test it.
        let is_test = width == GROWTH && !search.best.is_aided() && model.jobs() <= FEW_JOBS;
        if (is_due || is_test) && search.paths.is_none() && model.problem().objective().is_sum() {
            let numbers = order_by(model.jobs(), |job| search.floats.names[job]);
            let order: Vec<_> = search.best.order().iter().map(|&job| numbers[job]).collect();
            let iterations = if is_due { ITERATIONS } else { FEW_ITERATIONS };
            search.paths = Some(Paths::new(&search.floats, &order, iterations, context)?);
        }
        search.pass(width, context)?;
        width = width.saturating_mul(GROWTH);
    }
    Ok(())
}

/// How a label arose: from which label of the layer before, and by which job.
#[derive(Clone, Copy)]
struct Step {
    parent: usize,
    job: usize,
}

struct Label {
    left: Set,
    point: Point,
    bound: f64,
    step: Step,
    /// The label before it in the layer with the same jobs.
    rival: Option<usize>,
    is_beaten: bool,
}

#[derive(Default)]
struct Layer {
    labels: Vec<Label>,
    last_with: FastMap<Set, usize>,
}

struct Search<'a> {
    model: &'a Deteriorating<'a>,
    best: &'a mut Best<Number>,
    /// The best value plus `shift`, as a float.
    value: f64,
    shift: Number,
    floats: Floats,
    paths: Option<Paths>,
    twins: Vec<Option<usize>>,
    /// For each finished layer, the steps to its labels.
    steps: Vec<Vec<Step>>,
    /// The jobs of the label that is being extended, and the point after each number of them.
    order: Vec<usize>,
    points: Vec<Point>,
}

impl Search<'_> {
    fn pass(&mut self, width: usize, context: &mut Context) -> Result<(), Stop> {
        let mut sets = vec![Set::MAX >> (MAX_MEMBERS - self.model.jobs())];
        let mut least_dropped = f64::INFINITY;
        let mut bytes = if self.paths.is_some() { Paths::bytes(self.model.jobs()) } else { 0 };
        self.steps.clear();
        while !sets.is_empty() && self.best.is_open() {
            let mut layer = Layer::default();
            for (parent, &left) in sets.iter().enumerate() {
                context.fit(bytes + (layer.labels.len() + self.model.jobs()) * LABEL_BYTES)?;
                self.extend(parent, left, &mut layer, context)?;
            }
            let mut labels = layer.labels;
            labels.retain(|label| !label.is_beaten);
            context.count("prefix_labels", labels.len());
            context.spend(sorting_work(labels.len()))?;
            labels.sort_by(|left, right| left.bound.total_cmp(&right.bound));
            least_dropped = labels.get(width).map_or(least_dropped, |label| label.bound.min(least_dropped));
            labels.truncate(width);
            match labels.first().map_or(least_dropped, |label| label.bound.min(least_dropped)) {
                f64::INFINITY => self.best.close(),
                least => self.best.raise(number_below(least) - &self.shift),
            }
            sets = labels.iter().map(|label| label.left).collect();
            self.steps.push(labels.iter().map(|label| label.step).collect());
            bytes += labels.len() * (size_of::<Step>() + size_of::<Set>());
        }
        Ok(())
    }

    /// The jobs of a label of the last finished layer.
    fn trace(&self, mut label: usize) -> Vec<usize> {
        let mut order = vec![0; self.steps.len()];
        for (job, layer) in order.iter_mut().zip(&self.steps).rev() {
            (*job, label) = (layer[label].job, layer[label].parent);
        }
        order
    }

    fn extend(
        &mut self,
        parent: usize,
        left: Set,
        layer: &mut Layer,
        context: &mut Context,
    ) -> Result<(), Stop> {
        context.spend(20 + 4 * self.model.jobs())?;
        self.order = self.trace(parent);
        self.points.clear();
        self.points.push(Point::default());
        for (position, &job) in self.order.iter().enumerate() {
            self.points.push(self.floats.after(self.points[position], job));
        }
        let (from, mut first_end) = (self.points[self.order.len()], f64::INFINITY);
        for job in members(left) {
            // No job is waited for if another could end before its release: that one would be earlier,
            // and none later.
            if is_below(first_end, self.floats.release(job)) {
                break;
            }
            // Jobs that are alike keep their order.
            if self.twins[job].is_some_and(|twin| left >> twin & 1 == 1) {
                continue;
            }
            let (point, left) = (self.floats.after(from, job), left & !(1 << job));
            first_end = first_end.min(point.time);
            context.spend(10 + self.model.jobs())?;
            let path_bound = self.paths.as_ref().map_or(0.0, |paths| paths.bound(point, job, left));
            if is_below(self.value, path_bound) {
                continue;
            }
            context.spend(2 * self.model.jobs())?;
            let slopes = self.floats.slopes(left);
            // For Lmax a change may cost anything below what every continuation costs.
            let cost = if self.floats.is_lateness { self.floats.bound(point, left) } else { point.cost };
            if self.can_be_improved(job, Point { cost, ..point }, &slopes) {
                continue;
            }
            context.spend(2 * REACH * REACH + 4 * left.count_ones() as usize)?;
            let bound = self
                .floats
                .bound(point, left)
                .max(path_bound)
                .max(self.floats.steep_bound(point, left, context)?);
            if is_below(self.value, bound) || self.ties_with_best(bound, job, left, context)? {
                continue;
            }
            // For Cmax the order by p / beta is the best continuation once every job is released.
            if left == 0 || (self.floats.is_makespan && is_below(self.floats.last_release(left), point.time))
            {
                self.finish(job, left, context)?;
                continue;
            }
            let label =
                Label { left, point, bound, step: Step { parent, job }, rival: None, is_beaten: false };
            self.insert(label, &slopes, layer, context)?;
        }
        Ok(())
    }

    /// Whether it is better to move the new job back, an earlier job to the end, or to swap the two.
    fn can_be_improved(&self, job: usize, point: Point, slopes: &Slopes) -> bool {
        (0..self.order.len()).rev().take(REACH).any(|position| {
            let (other, between) = (self.order[position], &self.order[position + 1..]);
            // For Lmax the jobs before the change cost the same either way.
            let from = self.points[position];
            let from = if self.floats.is_lateness { Point { cost: 0.0, ..from } } else { from };
            let is_better = |before: &[usize], after: &[usize]| {
                let jobs = before.iter().chain(between).chain(after);
                let changed = jobs.fold(from, |point, &job| self.floats.after(point, job));
                self.floats.beats(changed, point, slopes)
            };
            is_better(&[job], &[other])
                || (!between.is_empty() && (is_better(&[job, other], &[]) || is_better(&[], &[job, other])))
        })
    }

    /// Under Lmax many labels share the best value exactly, which only the exact bound can tell.
    fn ties_with_best(&self, bound: f64, job: usize, left: Set, context: &mut Context) -> Result<bool, Stop> {
        if !self.floats.is_lateness || is_below(bound, self.value) {
            return Ok(false);
        }
        let (model, names) = (self.model, &self.floats.names);
        context.spend(3 * model.jobs() * model.step_work())?;
        let state = model.after_all(
            &model.start(),
            self.order.iter().chain([&job]).map(|&job| names[job]),
            context,
        )?;
        let mut is_left = vec![false; model.jobs()];
        members(left).for_each(|job| is_left[names[job]] = true);
        Ok(model.bound(&state, &is_left, context)? >= *self.best.value())
    }

    fn finish(&mut self, job: usize, left: Set, context: &mut Context) -> Result<(), Stop> {
        let jobs = self.order.iter().copied().chain([job]).chain(among(&self.floats.by_quotient, left));
        let order: Vec<_> = jobs.map(|job| self.floats.names[job]).collect();
        context.spend(order.len() * self.model.step_work())?;
        self.best.offer(&order, self.model.cost_of_order(&order, context)?);
        self.value = (self.best.value() + &self.shift).to_f64();
        Ok(())
    }

    /// Adds a label unless one with the same jobs is as good, and marks those that it beats.
    fn insert(
        &self,
        label: Label,
        slopes: &Slopes,
        layer: &mut Layer,
        context: &mut Context,
    ) -> Result<(), Stop> {
        let last = layer.last_with.get(&label.left).copied();
        let rivals: Vec<_> = successors(last, |&rival| layer.labels[rival].rival).collect();
        context.spend(40 + 8 * rivals.len())?;
        for &rival in &rivals {
            if !layer.labels[rival].is_beaten
                && self.dominates(&layer.labels[rival], &label, slopes, context)?
            {
                return Ok(());
            }
        }
        for rival in rivals {
            let rival = &mut layer.labels[rival];
            rival.is_beaten = rival.is_beaten || self.dominates(&label, rival, slopes, context)?;
        }
        layer.last_with.insert(label.left, layer.labels.len());
        layer.labels.push(Label { rival: last, ..label });
        Ok(())
    }

    /// Exact numbers decide where floats cannot tell whether `label` is as early and as cheap as `other`.
    fn dominates(
        &self,
        label: &Label,
        other: &Label,
        slopes: &Slopes,
        context: &mut Context,
    ) -> Result<bool, Stop> {
        let cost = if self.floats.is_lateness { other.bound } else { other.point.cost };
        if self.floats.beats(label.point, Point { cost, ..other.point }, slopes) {
            return Ok(true);
        }
        if is_below(other.point.time, label.point.time) || is_below(other.point.cost, label.point.cost) {
            return Ok(false);
        }
        context.spend(2 * (self.steps.len() + 1) * self.model.step_work())?;
        let mut exactly = |Step { parent, job }| {
            let jobs = self.trace(parent).into_iter().chain([job]).map(|job| self.floats.names[job]);
            self.model.after_all(&self.model.start(), jobs, context)
        };
        Ok(self.model.dominates(&exactly(label.step)?, &exactly(other.step)?))
    }
}
