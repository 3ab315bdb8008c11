//! Refuting or reaching a target, by enumerating which jobs wait for which supply.
//!
//! Leaving dates out is a relaxation, and the few tightest dates usually refute a target that is
//! too short. So each date is tried alone, then every group of the tightest few, then all.

use super::chain::Chain;
use super::{is_complete, offer_stacks};
use crate::order::order_by;
use crate::search::{Best, Integer};
use crate::{Context, Stop};

/// How many of the tightest dates are tried in groups.
const TIGHTEST: usize = 6;
/// How often a climb tries a shorter step after one was too hard.
const RETREATS: usize = 2;
/// The search recurses for each date, so more than this many are never tried together.
const MAX_DATES: usize = 500;

pub struct Covers<'a> {
    pub model: &'a Integer<'a>,
    /// For each resource, the jobs by decreasing demand per unit of length.
    pub efficient_first: Vec<Vec<usize>>,
    /// Each job's place in the order by due date.
    pub due_ranks: Vec<usize>,
}

impl<'a> Covers<'a> {
    pub fn new(model: &'a Integer<'a>) -> Self {
        let efficient_first =
            (0..model.scaled.resources).map(|resource| model.cheapest_users(resource).to_vec());
        let due_ranks = order_by(model.scaled.jobs(), |rank| model.priority_order()[rank]);
        Self { model, efficient_first: efficient_first.collect(), due_ranks }
    }

    /// Raises the bound in doubling steps, until a target is too hard to decide with `work`.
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
        let fresh = Chain::new(self, target, &[]);
        let mut spare_times = Vec::new();
        for &date in &dates {
            context.spend(scaled.jobs() + fresh.date_work())?;
            spare_times.push(fresh.spare_time(date));
        }
        dates.sort_by_key(|&date| spare_times[date]);
        // The groups are sets of positions in `dates`; the empty set stands for all dates.
        let mut groups: Vec<u32> = (1..1 << dates.len().min(TIGHTEST)).collect();
        groups.sort_by_key(|group| group.count_ones());
        groups.extend((TIGHTEST + 1..=MAX_DATES).contains(&dates.len()).then_some(0));
        let mut too_hard: Vec<u32> = Vec::new();
        for group in groups {
            let is_member =
                |position: &usize| group == 0 || (*position < TIGHTEST && group >> position & 1 == 1);
            let chosen: Vec<_> = (0..dates.len()).filter(is_member).map(|position| dates[position]).collect();
            let is_all = chosen.len() == dates.len();
            if !is_all && (too_hard.len() >= TIGHTEST || too_hard.iter().any(|hard| hard & !group == 0)) {
                continue;
            }
            context.fit(scaled.jobs() * (64 + chosen.len()))?;
            let mut chain = Chain::new(self, target, &chosen);
            match context.slice(work / 4, |context| chain.cover_next(0, context))? {
                None => too_hard.push(group),
                Some(None) => {
                    best.raise(i128::from(target) + 1);
                    return Ok(true);
                }
                Some(Some(stacks)) if is_all && is_complete(scaled) => {
                    offer_stacks(self.model, &stacks, best);
                    return Ok(true);
                }
                Some(Some(_)) => {}
            }
        }
        Ok(false)
    }
}
