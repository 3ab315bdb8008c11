//! Annealing over the instances of a class.
//!
//! It runs in rounds of eight climbs. Each has its own stream, and starts from a random point or
//! from the best of the earlier rounds. So the result depends on the seed and the number of steps,
//! and not on the threads. In a class with many jobs, two of the eight move whole series of jobs.

use std::time::Instant;

use rayon::prelude::*;
use schedlab_generators::{Point, Space};
use schedlab_model::{Problem, Stream};

use super::chance::Depth;
use super::conditions::{first_unmet, repaired, unmet};
use super::target::{Assessment, Evaluation, FEW_JOBS, Reference, Target};
use crate::error::{Error, Result};
use crate::formula::Condition;
use crate::monitor::Monitor;

const CLIMBS_PER_ROUND: u64 = 8;
/// Climbs start short, for slow algorithms and easy counterexamples, and double up to the longest.
const FIRST_STEPS: u64 = 50;
const LONGEST_STEPS: u64 = 25_600;

#[derive(Clone)]
pub struct Candidate {
    pub point: Point,
    pub evaluation: Evaluation,
}

/// When a hunt ends.
#[derive(Clone, Copy)]
pub struct Budget {
    pub steps: Option<u64>,
    pub deadline: Option<Instant>,
    /// Whether the first violation is enough.
    pub ends_at_violation: bool,
}

impl Budget {
    pub fn is_late(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub fn is_enough(&self, evaluation: &Evaluation) -> bool {
        evaluation.score.is_infinite() || self.ends_at_violation && evaluation.is_violation()
    }
}

#[derive(Clone, Copy)]
pub struct Search<'a> {
    pub space: &'a Space,
    pub target: &'a dyn Target,
    /// It looks only at the instances that meet all of these.
    pub conditions: &'a [Condition],
    /// Where the climbs begin that would otherwise draw a point.
    pub start: Option<&'a Point>,
    pub seed: u64,
    pub budget: Budget,
    pub depth: Depth,
    pub monitor: &'a Monitor,
}

/// The course of one climb.
pub struct Climb {
    pub steps: u64,
    pub reference: Reference,
    /// The share of its score that a step may lose at first. It falls to nearly nothing.
    pub temperature: f64,
}

impl Search<'_> {
    pub fn assess(&self, point: &Point, reference: Reference) -> Result<Assessment> {
        self.monitor.fail_if_cancelled()?;
        let (instance, planted) = self.space.instance(point);
        match Problem::new(instance) {
            Ok(problem) if let Some(condition) = first_unmet(self.conditions, &problem) => {
                Ok(Err(unmet(condition)))
            }
            Ok(problem) => self.target.assess(&problem, &planted, reference, self.depth),
            Err(cause) => Ok(Err(cause.to_string())),
        }
    }

    pub fn look(&self, point: Point, reference: Reference) -> Result<Option<Candidate>> {
        Ok(self.assess(&point, reference)?.ok().map(|evaluation| Candidate { point, evaluation }))
    }

    /// The candidate with figures that can be compared with those of other rounds.
    fn weigh(&self, found: Option<Candidate>) -> Result<Option<Candidate>> {
        let Some(Candidate { point, .. }) = found.clone().filter(|found| found.evaluation.is_open) else {
            return Ok(found);
        };
        let reference = if point.size().0 <= FEW_JOBS { Reference::Optimum } else { Reference::Planted };
        Search { depth: Depth::Weigh, ..*self }.look(point, reference)
    }

    fn is_enough(&self, found: &Candidate) -> bool {
        self.budget.is_enough(&found.evaluation)
    }

    /// The worst instance found, and the number of steps taken.
    /// A cancellation ends the search with what the finished climbs have found.
    pub fn run(&self) -> Result<(Option<Candidate>, u64)> {
        let (mut best, mut taken): (Option<Candidate>, u64) = (None, 0);
        for round in 0.. {
            let left = self
                .budget
                .steps
                .map_or(u64::MAX, |steps| steps.saturating_sub(taken).div_ceil(CLIMBS_PER_ROUND));
            let steps = (FIRST_STEPS << round.min(16)).min(LONGEST_STEPS).min(left);
            if steps == 0 || self.budget.is_late() || best.as_ref().is_some_and(|best| self.is_enough(best)) {
                break;
            }
            let climbs = (0..CLIMBS_PER_ROUND as u32).into_par_iter().with_max_len(1).map(u64::from);
            let weighed = |climb| {
                let (end, taken) = self.numbered_climb(round, climb, steps, best.as_ref())?;
                Ok((self.weigh(end)?, taken))
            };
            let ends: Vec<Result<_>> = climbs.map(weighed).collect();
            let is_interrupted = ends.iter().any(Result::is_err);
            for (found, steps) in ends.into_iter().flatten() {
                taken += steps;
                best = better(best, found);
            }
            if is_interrupted {
                return best.map(|best| (Some(best), taken)).ok_or(Error::Cancelled);
            }
            if self.target.begin_round() {
                best = self.weigh(best.clone()).ok().flatten().or(best);
            }
        }
        Ok((best, taken))
    }

    fn numbered_climb(
        &self,
        round: u64,
        number: u64,
        steps: u64,
        best: Option<&Candidate>,
    ) -> Result<(Option<Candidate>, u64)> {
        let mut stream = Stream::new(self.seed, &format!("hunt {round} {number}"));
        if number % 4 == 3 && self.start.is_none() && self.space.most_jobs() > FEW_JOBS {
            return self.climb_in_series(steps, &mut stream);
        }
        let (start, temperature) = match (number, best) {
            (0 | 1, Some(best)) => (best.point.clone(), [1e-2, 1e-4][round as usize % 2]),
            _ if let Some(start) = self.start => (start.clone(), [3e-2, 3e-3, 3e-4][number as usize % 3]),
            _ => (self.space.draw(&mut stream), [0.2, 0.03][stream.index(2)]),
        };
        // The planted order is no guide for an algorithm that seldom does worse than it.
        let is_planted_useless = best.is_some_and(|best| best.evaluation.score < 1.01);
        let climb = match number % 4 == 1 || is_planted_useless && number % 2 == 1 {
            true if start.size().0 <= FEW_JOBS => {
                Climb { steps: steps.div_ceil(4), reference: Reference::Optimum, temperature }
            }
            _ => Climb { steps, reference: Reference::Planted, temperature },
        };
        let is_affordable =
            |point: &Point| climb.reference == Reference::Planted || point.size().0 <= FEW_JOBS;
        let (end, taken) =
            self.climb(start, &climb, &mut stream, &is_affordable, &|found| self.is_enough(found))?;
        let settled = match &end {
            // With more jobs, only the hunt's last instance is worth an optimum.
            Some(end) if climb.reference == Reference::Planted && end.point.size().0 <= FEW_JOBS => {
                self.look(end.point.clone(), Reference::Optimum)?
            }
            _ => None,
        };
        Ok((settled.or(end), taken))
    }

    /// Most random series give the ratio 1, from which no step leads up. So it begins with the best of many,
    /// then moves whole series, and last single jobs.
    fn climb_in_series(&self, steps: u64, stream: &mut Stream) -> Result<(Option<Candidate>, u64)> {
        let (mut best, mut taken) = (None, 0);
        while taken < steps.div_ceil(6) && !self.budget.is_late() {
            let (point, _) = repaired(self.space, self.conditions, self.space.draw_series(stream));
            (best, taken) = (better(best, self.look(point, Reference::Planted)?), taken + 1);
        }
        for (until, temperature) in [(steps - steps / 3, 0.1), (steps, 3e-3)] {
            let Some(start) = best.as_ref().map(|best| best.point.clone()) else { break };
            let climb = Climb { steps: until - taken, reference: Reference::Planted, temperature };
            let (end, more) = self.climb(start, &climb, stream, &|_| true, &|found| self.is_enough(found))?;
            let freed = |found: Candidate| Candidate { point: found.point.without_series(), ..found };
            (best, taken) = (better(best, end).map(freed), taken + more);
        }
        match &best {
            Some(end) if end.point.size().0 <= FEW_JOBS => {
                Ok((self.look(end.point.clone(), Reference::Optimum)?.or(best), taken))
            }
            _ => Ok((best, taken)),
        }
    }

    /// The best point of an annealing run over the points that `is_allowed` accepts.
    pub fn climb(
        &self,
        start: Point,
        climb: &Climb,
        stream: &mut Stream,
        is_allowed: &dyn Fn(&Point) -> bool,
        is_enough: &dyn Fn(&Candidate) -> bool,
    ) -> Result<(Option<Candidate>, u64)> {
        let (mut current, mut best): (Option<Candidate>, Option<Candidate>) = (None, None);
        // Until a point meets the conditions, the one with the fewest failures leads the way.
        let (mut start, mut nearest): (_, Option<(Point, usize)>) = (Some(start), None);
        for step in 0..climb.steps {
            if self.budget.is_late() || best.as_ref().is_some_and(is_enough) {
                return Ok((best, step));
            }
            let point = start.take().unwrap_or_else(|| match (&current, &nearest) {
                (Some(current), _) => self.space.mutate(&current.point, &current.evaluation.times, stream),
                (None, Some((nearest, _))) if step % 4 > 0 => self.space.mutate(nearest, &[], stream),
                (None, _) => self.space.draw(stream),
            });
            let (point, failures) = repaired(self.space, self.conditions, point);
            if failures > 0 {
                nearest = nearest.filter(|(_, fewest)| *fewest < failures).or(Some((point, failures)));
                continue;
            }
            if !is_allowed(&point) || current.as_ref().is_some_and(|current| current.point == point) {
                continue;
            }
            let Some(found) = self.look(point, climb.reference)? else { continue };
            let left = 1.0 - step as f64 / climb.steps as f64;
            let loss = climb.temperature * left * left * left * left * stream.index(1000) as f64 / 1000.0;
            if best.as_ref().is_none_or(|best| found.evaluation.rank() > best.evaluation.rank()) {
                best = Some(found.clone());
            }
            if current
                .as_ref()
                .is_none_or(|current| found.evaluation.score >= current.evaluation.score * (1.0 - loss))
            {
                current = Some(found);
            }
        }
        Ok((best, climb.steps))
    }
}

/// The one with the higher rank, or else the first.
fn better(first: Option<Candidate>, second: Option<Candidate>) -> Option<Candidate> {
    match (first, second) {
        (Some(first), Some(second)) => {
            Some(if second.evaluation.rank() > first.evaluation.rank() { second } else { first })
        }
        (first, second) => first.or(second),
    }
}
