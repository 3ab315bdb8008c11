//! The cost of a candidate, and a lower bound on those that complete a guess.

use super::periods::{Class, Periods, View};
use crate::arithmetic::portion;

impl Periods<'_> {
    /// The objective if these amounts of work start from each date on, and a lower bound if at least these
    /// do. An idle time delays all the work, and so all the weight, that follows it.
    pub(super) fn cost(&self, tails: &[i64]) -> i128 {
        let (mut cost, mut idle) = (self.busy_cost, 0);
        for (period, &tail) in tails.iter().enumerate().skip(1) {
            let more = (self.idle_before(period, tail) - idle).max(0);
            (idle, cost) = (idle + more, cost + i128::from(more) * i128::from(tail));
        }
        // Each length is the same multiple of its weight.
        let job = self.classes.first().map(|class| class.jobs[0]);
        job.map_or(0, |job| cost / i128::from(self.scaled.processing[job] / self.scaled.weight[job]))
    }

    /// For each period, the least work of the allowed jobs that meets the rest of its need, were they
    /// divisible. The list starts at the last period, and ends where they fall short.
    fn covers(&self, state: &View, is_allowed: impl Fn(usize, &Class) -> bool) -> Vec<i64> {
        let mut classes = self.left(state).filter(|&(at, class, _)| is_allowed(at, class));
        let (mut work, mut demand, mut last) = (0, state.demand, None);
        let cover = |&need: &i64| {
            while demand < need {
                let (_, class, count) = classes.next()?;
                let (length, own) = (count * class.length, count * class.demand);
                (work, demand, last) = (work + length, demand + own, Some((length, own)));
            }
            Some(work - last.map_or(0, |(length, own)| portion(length, demand - need, own)))
        };
        self.needs.iter().rev().map_while(cover).collect()
    }

    /// The least work that starts from each date on, in any feasible schedule with this end.
    pub(super) fn least_tails(&self, state: &View) -> Vec<i64> {
        let (open, mut tails) = (state.period as usize, state.tails.to_vec());
        let (placed, medium) = (tails[open], self.powers.medium(state.guess as usize));
        let small = self.left(state).filter(|(_, class, _)| class.length < medium);
        let filling = state.missing.min(small.map(|(_, class, count)| count * class.length).sum());
        tails[..=open].fill(placed + filling);
        let covers = tails.iter_mut().rev().zip(self.covers(state, |_, _| true));
        covers.filter(|&(_, cover)| cover > 0).for_each(|(tail, cover)| *tail = (placed + cover).max(*tail));
        tails
    }

    /// As [`Self::cost`] with a tail raised, or `None` if there is not so much work.
    fn cost_with(&self, mut tails: Vec<i64>, period: usize, tail: i64) -> Option<i128> {
        tails[..=period].iter_mut().for_each(|own| *own = tail.max(*own));
        (tail <= self.work).then(|| self.cost(&tails))
    }

    /// The least tail at which a period's date, or an earlier one, causes this much idle time.
    fn tail_for(&self, period: usize, idle: i64) -> i64 {
        if idle > 0 { idle - self.idle_before(period, 0) } else { 0 }
    }

    /// `None` if no completion is feasible.
    pub(super) fn bound(&self, state: &View) -> Option<i128> {
        let (open, tails) = (state.period as usize, self.least_tails(state));
        // Where a later period's jobs fall short of its need, earlier ones must be pushed past its date.
        let short = (open + 1..self.needs.len()).take_while(|&period| self.needs[period] > state.demand);
        if self.is_exhaustive && short.clone().next().is_some() {
            return None;
        }
        let delay = short.map(|period| self.idle_before(period, tails[period])).fold(state.delay, i64::max);
        let delayed = self.tail_for(open, delay);
        if state.stage == 0 || state.demand >= self.needs[open] {
            return self.cost_with(tails, open, delayed);
        }

        // The open period either meets its need with the jobs that it may still take, or falls short too.
        let medium = self.powers.medium(state.guess as usize);
        let is_allowed =
            |at, class: &Class| class.length < medium && state.missing > 0 || self.may_be_medium(state, at);
        let longest = self.left(state).map(|(_, class, _)| class.length).fold(0, i64::max);
        let picks = (self.most_medium - state.medium_jobs).saturating_mul(longest);
        let most = picks.saturating_add(state.missing + longest.min(medium - 1));
        let cover = self.covers(state, is_allowed).get(self.needs.len() - 1 - open).copied();
        let met = cover
            .filter(|&cover| cover <= most)
            .and_then(|cover| self.cost_with(tails.clone(), open, delayed.max(state.tails[open] + cover)));
        let pushed = self.tail_for(open - 1, self.idle_before(open, tails[open]));
        let short = (!self.is_exhaustive).then(|| self.cost_with(tails, open - 1, pushed)).flatten();
        met.into_iter().chain(short).min()
    }
}
