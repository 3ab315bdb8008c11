//! Which jobs wait for which supply date? A search for nested sets that can be packed.
//!
//! For Lmax the jobs that wait for a date are packed between that date and their deadlines, as if none
//! had to wait longer. That can refute a target, and gives no schedule.

use std::cmp::Reverse;

use schedlab_model::Scaled;

use super::covers::Covers;
use super::deadlines::fit;
use super::packing::{Piece, pack};
use crate::arithmetic::divide_up;
use crate::scaled::total_demand;
use crate::{Context, Stop};

type Stacks = Vec<Vec<usize>>;

/// The search for one target and one choice of dates.
pub struct Chain<'a> {
    covers: &'a Covers<'a>,
    scaled: &'a Scaled,
    target: i64,
    /// From the last to the first.
    dates: Vec<usize>,
    /// The jobs that wait, each with its date.
    late: Vec<(usize, usize)>,
    is_late: Vec<bool>,
    /// The demand of the jobs that are not late.
    early_demand: Vec<i64>,
    late_work: i64,
}

impl<'a> Chain<'a> {
    pub fn new(covers: &'a Covers<'a>, target: i64, dates: &[usize]) -> Self {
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

    fn is_lateness(&self) -> bool {
        self.scaled.objective.uses_due_dates()
    }

    /// The time from a date until a job's deadline, for Lmax.
    fn window(&self, job: usize, date: usize) -> i64 {
        self.target + self.scaled.due[job] - self.scaled.dates[date]
    }

    /// Packs the jobs that wait for a date or a later one. For the first date those are all.
    /// For Lmax the stacks are left empty.
    fn pack_from(&self, date: usize, context: &mut Context) -> Result<Option<Stacks>, Stop> {
        let others = (0..self.scaled.jobs()).filter(|&job| date == 0 && !self.is_late[job]);
        let pieces = self.late.iter().copied().chain(others.map(|job| (job, 0))).map(|(job, own)| {
            let piece = self.piece(job, own);
            if self.is_lateness() { Piece { deadline: self.window(job, date), ..piece } } else { piece }
        });
        if self.is_lateness() {
            return Ok(fit(pieces.collect(), self.scaled.machines, context)?.then(Vec::new));
        }
        pack(pieces.collect(), self.scaled.machines, context)
    }

    /// The work of looking at every resource for one date.
    pub fn date_work(&self) -> usize {
        let jobs = self.scaled.jobs();
        self.scaled.resources * jobs * if self.is_lateness() { 4 + jobs / 4 } else { 1 }
    }

    /// For Lmax, at most how much more than a resource's need the `allowed` jobs can consume from a date
    /// on. Fractions of them share the machine time before each deadline. Those capacities
    /// are nested, so the greedy choice is the best.
    fn surplus(&self, date: usize, resource: usize, allowed: impl Fn(usize) -> bool) -> i128 {
        let (scaled, mut work) = (self.scaled, 0);
        let room = |&job: &usize| {
            work += if self.is_late[job] { scaled.processing[job] } else { 0 };
            self.window(job, date).max(0).saturating_mul(scaled.machines as i64) - work
        };
        let mut rooms: Vec<_> = self.covers.model.priority_order().iter().map(room).collect();
        let mut surplus = i128::from(scaled.stock(date - 1)[resource] - self.early_demand[resource]);
        for &job in
            self.covers.efficient_first[resource].iter().filter(|&&job| !self.is_late[job] && allowed(job))
        {
            let (length, demand) = (scaled.processing[job], i128::from(scaled.demand(job)[resource]));
            let later = &mut rooms[self.covers.due_ranks[job]..];
            let part = later.iter().fold(length, |part, &room| part.min(room)).max(0);
            later.iter_mut().for_each(|room| *room -= part);
            surplus +=
                if part == length { demand } else { divide_up(demand * i128::from(part), length.into()) };
        }
        surplus
    }

    fn can_wait(&self, job: usize, date: usize) -> bool {
        let piece = self.piece(job, date);
        piece.length <= piece.deadline + self.scaled.due[job]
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
            Some(date) => self.late.push((job, date)),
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

    /// At most how much machine time after a date is left once its need is covered. For Lmax it is the
    /// least surplus instead.
    pub fn spare_time(&self, date: usize) -> i128 {
        if self.is_lateness() {
            let resources = (0..self.scaled.resources).filter(|_| date > 0);
            return resources
                .map(|i| self.surplus(date, i, |job| self.can_wait(job, date)))
                .min()
                .unwrap_or(0);
        }
        let work = match date {
            0 => (self.scaled.processing.iter().sum::<i64>() - self.late_work).into(),
            _ => (0..self.scaled.resources)
                .filter_map(|i| self.least_work(date, i, |_| true))
                .max()
                .unwrap_or(0),
        };
        self.room(date) - work
    }

    /// Covers the dates from `level` on, given that the late jobs cover the ones before.
    pub fn cover_next(&mut self, level: usize, context: &mut Context) -> Result<Option<Stacks>, Stop> {
        context.spend((self.dates.len() - level) * self.date_work())?;
        if self.dates[level..].iter().any(|&date| self.spare_time(date) < 0) {
            return Ok(None);
        }
        match self.dates.get(level) {
            None => self.pack_from(self.dates[level - 1], context),
            Some(0) => self.pack_from(0, context),
            Some(_) if level > 0 && self.pack_from(self.dates[level - 1], context)?.is_none() => Ok(None),
            Some(_) => self.cover(level, context),
        }
    }

    /// Adds jobs until the date is covered, depth first. More would only make the packing harder.
    fn cover(&mut self, level: usize, context: &mut Context) -> Result<Option<Stacks>, Stop> {
        let (scaled, date) = (self.scaled, self.dates[level]);
        let mut allowed: Vec<_> = (0..scaled.jobs()).map(|job| self.can_wait(job, date)).collect();
        // The jobs that were decided here: each waits at first, and is then refused.
        let mut decided = Vec::new();
        loop {
            context.spend(10 + self.date_work() / 2)?;
            let mut short =
                (0..scaled.resources).filter(|&i| self.early_demand[i] > scaled.stock(date - 1)[i]);
            if short.next().is_none() {
                if let Some(stacks) = self.cover_next(level + 1, context)? {
                    return Ok(Some(stacks));
                }
            } else if let Some(resource) = self.scarcest(date, &allowed, context)? {
                let mut jobs = self.covers.efficient_first[resource].iter().copied();
                let job = jobs
                    .find(|&job| allowed[job] && !self.is_late[job])
                    .expect("the resource can be covered");
                self.set_late(job, Some(date));
                decided.push(job);
                continue;
            }
            while let Some(refused) = decided.pop_if(|job| !allowed[*job]) {
                allowed[refused] = true;
            }
            let Some(&job) = decided.last() else {
                return Ok(None);
            };
            self.set_late(job, None);
            allowed[job] = false;
        }
    }

    /// The resource whose need at a date is the hardest to cover; `None` if one is out of reach.
    fn scarcest(&self, date: usize, allowed: &[bool], context: &mut Context) -> Result<Option<usize>, Stop> {
        let spare = |resource| match self.is_lateness() {
            true => self.surplus(date, resource, |job| allowed[job]),
            false => {
                self.least_work(date, resource, |job| allowed[job]).map_or(-1, |work| self.room(date) - work)
            }
        };
        let stock = self.scaled.stock(date - 1);
        let short = (0..stock.len()).filter(|&resource| self.early_demand[resource] > stock[resource]);
        let least = short.map(|resource| (spare(resource), Reverse(resource))).min();
        let Some((0.., Reverse(resource))) = least else {
            return Ok(None);
        };
        // A few urgent jobs that do not fit together would spoil every cover that has them.
        Ok((!self.is_lateness() || self.pack_from(date, context)?.is_some()).then_some(resource))
    }
}
