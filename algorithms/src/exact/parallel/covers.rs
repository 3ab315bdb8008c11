//! Refuting or reaching a makespan, by enumerating which jobs wait for which supply.
//!
//! Leaving dates out is a relaxation, and the few tightest dates usually refute a makespan that is
//! too short. So each date is tried alone, then every group of the tightest few, then all.

use std::cmp::Reverse;

use schedlab_model::Scaled;

use super::offer_stacks;
use super::packing::{Piece, pack};
use crate::scaled::total_demand;
use crate::search::{Best, Integer};
use crate::{Context, Stop};

/// How many of the tightest dates are tried in groups.
const TIGHTEST: usize = 6;
/// How often a climb tries a shorter step after one was too hard.
const RETREATS: usize = 2;

type Stacks = Vec<Vec<usize>>;

pub struct Covers<'a> {
    model: &'a Integer<'a>,
    /// For each resource, the jobs by decreasing demand per unit of length.
    efficient_first: Vec<Vec<usize>>,
}

impl<'a> Covers<'a> {
    pub fn new(model: &'a Integer<'a>) -> Self {
        let efficient_first =
            (0..model.scaled.resources).map(|resource| model.cheapest_users(resource).to_vec());
        Self { model, efficient_first: efficient_first.collect() }
    }

    /// Raises the bound in doubling steps, until a makespan is too hard to decide with `work`.
    pub fn climb(&self, work: u64, best: &mut Best<i128>, context: &mut Context) -> Result<(), Stop> {
        let (mut step, mut retreats) = (0, 0);
        while best.is_open() {
            let (low, high) = (*best.bound(), best.value() - 1);
            let target = (low + step).min(low.midpoint(high));
            match self.decide(target as i64, if target > low { work / 4 } else { work }, best, context)? {
                true => step = 2 * (target - low) + 1,
                // With large numbers, retreating for ever would crawl up in steps that are just easy enough.
                false if target > low && retreats < RETREATS => {
                    (step, retreats) = ((target - low) / 4, retreats + 1)
                }
                false => break,
            }
        }
        Ok(())
    }

    /// True if it has offered a schedule within the target or raised the bound above it.
    fn decide(
        &self,
        target: i64,
        work: u64,
        best: &mut Best<i128>,
        context: &mut Context,
    ) -> Result<bool, Stop> {
        let scaled = self.model.scaled;
        let mut dates: Vec<_> = (0..scaled.dates.len()).collect();
        context.spend(dates.len() * scaled.jobs() * (1 + scaled.resources))?;
        let fresh = Chain::new(self, target, &[]);
        dates.sort_by_cached_key(|&date| fresh.spare_time(date));
        // The groups are sets of positions in `dates`; the empty set stands for all dates.
        let mut groups: Vec<u32> = (1..1 << dates.len().min(TIGHTEST)).collect();
        groups.sort_by_key(|group| group.count_ones());
        groups.extend((dates.len() > TIGHTEST).then_some(0));
        let mut too_hard: Vec<u32> = Vec::new();
        for group in groups {
            let is_member =
                |position: &usize| group == 0 || (*position < TIGHTEST && group >> position & 1 == 1);
            let chosen: Vec<_> = (0..dates.len()).filter(is_member).map(|position| dates[position]).collect();
            let is_all = chosen.len() == dates.len();
            if !is_all && (too_hard.len() >= TIGHTEST || too_hard.iter().any(|hard| hard & !group == 0)) {
                continue;
            }
            let mut chain = Chain::new(self, target, &chosen);
            match context.slice(work / 4, |context| chain.cover_next(0, context))? {
                None => too_hard.push(group),
                Some(None) => {
                    best.raise(i128::from(target) + 1);
                    return Ok(true);
                }
                Some(Some(stacks)) if is_all && !scaled.has_dedicated_jobs() => {
                    offer_stacks(self.model, &stacks, best);
                    return Ok(true);
                }
                Some(Some(_)) => {}
            }
        }
        Ok(false)
    }
}

/// The search for one target and one choice of dates.
struct Chain<'a> {
    covers: &'a Covers<'a>,
    scaled: &'a Scaled,
    target: i64,
    /// From the last to the first.
    dates: Vec<usize>,
    late: Vec<Piece>,
    is_late: Vec<bool>,
    /// The demand of the jobs that are not late.
    early_demand: Vec<i64>,
    late_work: i64,
}

impl<'a> Chain<'a> {
    fn new(covers: &'a Covers<'a>, target: i64, dates: &[usize]) -> Self {
        let scaled = covers.model.scaled;
        let mut dates = dates.to_vec();
        dates.sort_by_key(|&date| Reverse(date));
        let early_demand = total_demand(scaled).to_vec();
        let is_late = vec![false; scaled.jobs()];
        Self { covers, scaled, target, dates, late: Vec::new(), is_late, early_demand, late_work: 0 }
    }

    fn piece(&self, job: usize, date: usize) -> Piece {
        let deadline = self.target - self.scaled.dates[date].max(self.scaled.release[job]);
        Piece { job, length: self.scaled.processing[job], deadline }
    }

    fn set_late(&mut self, job: usize, date: Option<usize>) {
        let sign = if date.is_some() { 1 } else { -1 };
        self.is_late[job] = date.is_some();
        self.late_work += sign * self.scaled.processing[job];
        self.early_demand
            .iter_mut()
            .zip(self.scaled.demand(job))
            .for_each(|(early, demand)| *early -= sign * demand);
        match date {
            Some(date) => self.late.push(self.piece(job, date)),
            None => drop(self.late.pop()),
        }
    }

    /// The least length of fractions of the `allowed` jobs that cover the rest of a resource's need
    /// at a date; `None` if they cannot.
    fn least_work(&self, date: usize, resource: usize, allowed: impl Fn(usize) -> bool) -> Option<i128> {
        let (mut missing, mut work) =
            (self.early_demand[resource] - self.scaled.stock(date - 1)[resource], 0);
        let mut jobs =
            self.covers.efficient_first[resource].iter().filter(|&&job| !self.is_late[job] && allowed(job));
        while missing > 0 {
            let &job = jobs.next()?;
            let (demand, length) =
                (self.scaled.demand(job)[resource], i128::from(self.scaled.processing[job]));
            work +=
                if demand <= missing { length } else { length * i128::from(missing) / i128::from(demand) };
            missing -= demand;
        }
        Some(work)
    }

    fn room(&self, date: usize) -> i128 {
        i128::from(self.target - self.scaled.dates[date]) * self.scaled.machines as i128
            - i128::from(self.late_work)
    }

    /// At most how much machine time after a date is left once its need is covered.
    fn spare_time(&self, date: usize) -> i128 {
        let work = match date {
            0 => (self.scaled.processing.iter().sum::<i64>() - self.late_work).into(),
            _ => (0..self.scaled.resources)
                .filter_map(|i| self.least_work(date, i, |_| true))
                .max()
                .unwrap_or(0),
        };
        self.room(date) - work
    }

    /// Covers the dates from `level` on, given that the late jobs cover the ones before and fit.
    fn cover_next(&mut self, level: usize, context: &mut Context) -> Result<Option<Stacks>, Stop> {
        let mut pieces = self.late.clone();
        let date = self.dates.get(level).copied();
        if date == Some(0) {
            pieces.extend(
                (0..self.scaled.jobs()).filter(|&job| !self.is_late[job]).map(|job| self.piece(job, 0)),
            );
        }
        context.spend((self.dates.len() - level) * self.scaled.jobs() * self.scaled.resources)?;
        if self.dates[level..].iter().any(|&date| self.spare_time(date) < 0) {
            return Ok(None);
        }
        let stacks = pack(pieces, self.scaled.machines, context)?;
        match date.filter(|&date| date > 0 && stacks.is_some()) {
            Some(date) => {
                let pieces = (0..self.scaled.jobs()).map(|job| self.piece(job, date));
                let mut allowed: Vec<_> = pieces.map(|piece| piece.length <= piece.deadline).collect();
                self.cover(level, &mut allowed, context)
            }
            None => Ok(stacks),
        }
    }

    /// Adds allowed jobs until the date is covered. More would only make the packing harder.
    fn cover(
        &mut self,
        level: usize,
        allowed: &mut [bool],
        context: &mut Context,
    ) -> Result<Option<Stacks>, Stop> {
        let (scaled, date) = (self.scaled, self.dates[level]);
        let mut refused = Vec::new();
        let found = loop {
            context.spend(10 + scaled.resources * scaled.jobs() / 2)?;
            let short = (0..scaled.resources).filter(|&i| self.early_demand[i] > scaled.stock(date - 1)[i]);
            let works =
                short.map(|resource| Some((self.least_work(date, resource, |job| allowed[job])?, resource)));
            let resource = match works.collect::<Option<Vec<_>>>().map(|works| works.into_iter().max()) {
                Some(None) if self.room(date) >= 0 => break self.cover_next(level + 1, context)?,
                Some(Some((work, resource))) if work <= self.room(date) => resource,
                _ => break None,
            };
            let mut jobs = self.covers.efficient_first[resource].iter().copied();
            let job =
                jobs.find(|&job| allowed[job] && !self.is_late[job]).expect("the resource can be covered");
            self.set_late(job, Some(date));
            let found = self.cover(level, allowed, context)?;
            self.set_late(job, None);
            if found.is_some() {
                break found;
            }
            allowed[job] = false;
            refused.push(job);
        };
        refused.into_iter().for_each(|job| allowed[job] = true);
        Ok(found)
    }
}
