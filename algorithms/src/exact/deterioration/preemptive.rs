//! 1 | r_j, p_j + beta s | Cmax and sum C_j: depth-first branch and bound over the first jobs,
//! with the preemptive bound.
//!
//! Among the optimal schedules, take one whose completion times, read from the last to the first,
//! are lexicographically least, with jobs of equal p in order of release. Each rule below discards
//! a start only if another way to begin would make that schedule smaller still, or is equal to it
//! in all that matters later. So the rules hold together.

use std::iter::once;

use schedlab_model::Feature::{Deterioration, Releases};
use schedlab_model::Objective::{Cmax, SumC, SumWc};
use schedlab_model::{Number, Problem};

use crate::order::order_by;
use crate::search::preemptive::{Below, Relaxation, Time};
use crate::search::{Best, Deteriorating, FastMap, Sequencing};
use crate::setting::{Field, Setting};
use crate::{Context, Scope, Stop};

type State = <Deteriorating<'static> as Sequencing>::State;

/// The search recurses once for each job.
const MAX_JOBS: usize = 2_000;
/// A float bound this close to the best value is computed again exactly.
const NEAR: f64 = 1e-9;

const SCOPE: Scope = Scope::new(&[Cmax, SumC, SumWc], &[Releases, Deterioration]);

pub fn applies(problem: &Problem) -> bool {
    let has_objective = problem.is_makespan() || problem.is_unweighted_sum();
    SCOPE.admits(problem).is_ok()
        && problem.common_rate().is_some()
        && has_objective
        && problem.job_count() <= MAX_JOBS
}

pub fn solve(model: &Deteriorating, best: &mut Best<Number>, context: &mut Context) -> Result<(), Stop> {
    let problem = model.problem();
    let by_release = order_by(model.jobs(), |job| problem.field(Field::Release, job));
    let mut twins = vec![None; model.jobs()];
    let mut last = FastMap::default();
    by_release.iter().for_each(|&job| twins[job] = last.insert(problem.field(Field::Length, job), job));
    let mut search = Search {
        model,
        rounded: model.relaxation.rounded(),
        by_release,
        twins,
        is_left: vec![true; model.jobs()],
        order: Vec::new(),
        states: vec![model.start()],
        seen: FastMap::default(),
        bytes: 0,
    };
    if problem.is_makespan() {
        search.skip_settled_jobs(context)?;
    }
    search.extend(best, context)?;
    best.close();
    Ok(())
}

struct Search<'a> {
    model: &'a Deteriorating<'a>,
    rounded: Relaxation<Below>,
    by_release: Vec<usize>,
    /// The job of equal length that is released just before each one.
    twins: Vec<Option<usize>>,
    is_left: Vec<bool>,
    order: Vec<usize>,
    /// The state after each number of jobs of `order`.
    states: Vec<State>,
    /// For each set of jobs left, the undominated states that have been reached with it.
    seen: FastMap<Vec<bool>, Vec<State>>,
    bytes: usize,
}

impl Search<'_> {
    fn release(&self, job: usize) -> &Number {
        self.model.problem().field(Field::Release, job)
    }

    fn length(&self, job: usize) -> &Number {
        self.model.problem().field(Field::Length, job)
    }

    fn state(&self) -> &State {
        &self.states[self.order.len()]
    }

    fn after(&self, state: &State, job: usize) -> State {
        let mut state = state.clone();
        self.model.place(&mut state, job, None);
        state
    }

    fn push(&mut self, job: usize, state: State) {
        self.is_left[job] = false;
        self.order.push(job);
        self.states.push(state);
    }

    fn pop(&mut self) {
        self.states.pop();
        self.order.pop().into_iter().for_each(|job| self.is_left[job] = true);
    }

    /// If a greedy rule ends some jobs before any other is released, they cannot affect the makespan.
    fn skip_settled_jobs(&mut self, context: &mut Context) -> Result<(), Stop> {
        let mut most = Vec::new();
        for rule in self.model.starting_rules() {
            let mut order = rule(self.model, context)?;
            order.truncate(self.count_settled(&order, context)?);
            most = std::cmp::max_by_key(most, order, Vec::len);
        }
        for job in most {
            self.push(job, self.model.after_all(self.state(), once(job), context)?);
        }
        Ok(())
    }

    fn count_settled(&self, order: &[usize], context: &mut Context) -> Result<usize, Stop> {
        let (mut state, mut is_left, mut count) = (self.model.start(), self.is_left.clone(), 0);
        let mut unplaced = self.by_release.iter().peekable();
        for (position, &job) in order.iter().enumerate() {
            (state, is_left[job]) = (self.model.after_all(&state, once(job), context)?, false);
            while unplaced.next_if(|&&job| !is_left[job]).is_some() {}
            if unplaced.peek().is_some_and(|&&next| state.free <= *self.release(next)) {
                count = position + 1;
            }
        }
        Ok(count)
    }

    fn extend(&mut self, best: &mut Best<Number>, context: &mut Context) -> Result<(), Stop> {
        context.count("branch_nodes", 1);
        let left: Vec<_> = self.by_release.iter().copied().filter(|&job| self.is_left[job]).collect();
        if left.last().is_none_or(|&job| *self.release(job) <= self.state().free) {
            context.spend(left.len() * self.model.step_work())?;
            return self.finish_shortest_first(left, best, context);
        }
        let mut children = Vec::new();
        for (job, state) in self.candidates(&left, context)? {
            self.push(job, state);
            if !self.can_be_improved(context)? && !self.was_beaten(context) {
                context.spend(10 * left.len())?;
                children.push((
                    self.rounded_bound(context)?,
                    self.state().free.clone(),
                    job,
                    self.state().clone(),
                ));
            }
            self.pop();
        }
        children.sort_by(|left, right| (left.0, &left.1).cmp(&(right.0, &right.1)));
        for (bound, _, job, state) in children {
            self.push(job, state);
            if best.is_open() && self.may_beat(bound, best.value(), context)? {
                self.extend(best, context)?;
            }
            self.pop();
        }
        Ok(())
    }

    /// Once every job is released, the shortest go first.
    fn finish_shortest_first(
        &self,
        mut left: Vec<usize>,
        best: &mut Best<Number>,
        context: &mut Context,
    ) -> Result<(), Stop> {
        left.sort_by_key(|&job| self.length(job));
        let state = self.model.after_all(self.state(), left.iter().copied(), context)?;
        best.offer(&[&self.order[..], &left].concat(), state.cost);
        Ok(())
    }

    /// The jobs that may come next. No job is waited for if another could end by its release.
    fn candidates(&self, left: &[usize], context: &mut Context) -> Result<Vec<(usize, State)>, Stop> {
        let mut candidates: Vec<(usize, State)> = Vec::new();
        let mut first_end: Option<Number> = None;
        for &job in left.iter().filter(|&&job| self.twins[job].is_none_or(|twin| !self.is_left[twin])) {
            context.spend(self.model.step_work())?;
            let state = self.after(self.state(), job);
            if let Some(end) = first_end.as_ref().filter(|&end| end <= self.release(job)) {
                if end < self.release(job) {
                    break;
                }
                if *end < state.free {
                    continue;
                }
            }
            first_end = first_end.into_iter().chain([state.free.clone()]).min();
            candidates.push((job, state));
        }
        Ok(candidates)
    }

    /// Whether swapping the last job with an earlier, longer one gives a strictly better state.
    fn can_be_improved(&self, context: &mut Context) -> Result<bool, Stop> {
        let Some((&last, earlier)) = self.order.split_last() else {
            return Ok(false);
        };
        for (position, &job) in earlier.iter().enumerate().rev() {
            // The last job would have to be waited for there, and at any earlier position.
            if *self.release(last) >= self.states[position + 1].free {
                break;
            }
            if self.length(job) > self.length(last) {
                context.spend((self.order.len() - position) * self.model.step_work())?;
                let swapped = [last].into_iter().chain(earlier[position + 1..].iter().copied()).chain([job]);
                let state = self.model.after_all(&self.states[position], swapped, context)?;
                if state != *self.state() && self.model.dominates(&state, self.state()) {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Whether the same jobs have been placed at least as well before. If not, it records the state
    /// while memory lasts.
    fn was_beaten(&mut self, context: &Context) -> bool {
        let state = &self.states[self.order.len()];
        if self
            .seen
            .get(&self.is_left)
            .is_some_and(|seen| seen.iter().any(|other| self.model.dominates(other, state)))
        {
            return true;
        }
        let bytes = self.bytes + self.is_left.len() + self.model.state_bytes() + 300;
        if context.has_room(bytes) {
            self.bytes = bytes;
            let seen = self.seen.entry(self.is_left.clone()).or_default();
            seen.retain(|other| !self.model.dominates(state, other));
            seen.push(state.clone());
        }
        false
    }

    fn rounded_bound(&self, context: &mut Context) -> Result<Below, Stop> {
        let below = Below::of;
        let (problem, mut bound) = (self.model.problem(), below(&self.state().cost));
        let weight = below(problem.field(Field::Weight, 0));
        for end in self.rounded.completions(&below(&self.state().free), &self.is_left, context) {
            bound = if problem.is_makespan() { end? } else { bound.plus(&end?.times(&weight)) };
        }
        Ok(bound)
    }

    fn may_beat(&self, rounded: Below, value: &Number, context: &mut Context) -> Result<bool, Stop> {
        let nearest = value.to_f64();
        if rounded.0 > nearest * (1.0 + NEAR) {
            return Ok(false);
        }
        if nearest.is_finite() && rounded.0 < nearest * (1.0 - NEAR) {
            return Ok(true);
        }
        context.spend(3 * (self.is_left.len() - self.order.len()) * self.model.step_work())?;
        Ok(self.model.preemptive_bound(self.state(), &self.is_left, context)? < *value)
    }
}
