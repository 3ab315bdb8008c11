//! The ways to go on with a guess, in the order in which they are tried.
//!
//! The print places all big jobs first, and stops the small ones where the resource of this or a
//! later period runs out. Here the later big jobs are not known yet, so the list may also stop, for
//! the rest of a period, wherever they could make it stop. This covers every printed guess.

use super::state::View;
use super::{Choice, EarlyJobs, MachineCount};

/// What a greedy rule would still give the machine in this period.
#[derive(Default)]
struct Plan {
    small_work: i64,
    /// The first list among its big jobs.
    list: Option<usize>,
}

impl EarlyJobs<'_> {
    pub(super) fn list_choices(&self, state: &View, choices: &mut Vec<Choice>) {
        let stock = self.timeline.stock(self.scaled, state.period as usize)[0] - state.consumed;
        let plan = self.plan(state, stock);
        if state.stage == 0 {
            let (mut ends, work) = (self.small_ends(state, stock), &self.small.gains);
            let planned = work[state.small_used as usize] + plan.small_work;
            ends.sort_by_key(|&(end, stops)| (stops, work[end].abs_diff(planned)));
            choices.extend(ends.into_iter().map(|(end, stops)| Choice::Small { end, stops }));
            return;
        }
        let most = match self.machine_count {
            MachineCount::Fixed => self.eps.inverse(),
            MachineCount::Any => self.largest_guess(state),
        };
        let may_take = |&list: &usize| {
            let next = self.big[list].get(state.big_used[list] as usize);
            let taken = if self.shares_limit(state.stage, list) { state.taken } else { 0 };
            next.is_some_and(|&job| self.scaled.demand(job)[0] <= stock) && taken < most
        };
        let others = (state.stage as usize - 1..self.big.len()).filter(|&list| Some(list) != plan.list);
        choices.extend(plan.list.filter(may_take).map(Choice::Big));
        let follows_plan = !choices.is_empty();
        choices.extend(others.filter(may_take).map(Choice::Big));
        choices.insert(if follows_plan { choices.len() } else { 0 }, Choice::NextMachine);
    }

    /// Whether the big jobs that the machine has taken at this stage count against the limit for `list`.
    pub(super) fn shares_limit(&self, stage: i64, list: usize) -> bool {
        self.machine_count == MachineCount::Fixed || stage == 1 + list as i64
    }

    /// The end of the range of a guess g. A period holds less than its length plus a small job, and the
    /// proof's g is one more than it takes to cover that.
    fn largest_guess(&self, state: &View) -> i64 {
        let points = &self.timeline.points[state.period as usize..];
        ((points[1] - points[0] - 1) / self.unit.max(1) + 3).max(self.eps.inverse() + 2)
    }

    /// The places at which a guess g, or the resource, can end the machine's stretch of small jobs, and
    /// whether it is the resource.
    fn small_ends(&self, state: &View, stock: i64) -> Vec<(usize, bool)> {
        let (work, demand, count) = (&self.small.gains, &self.small.costs, self.small.items.len());
        let (first, largest) = (state.small_used as usize, self.largest_guess(state));
        let mut ends = vec![(first, false)];
        for end in (first + 1..=count).take_while(|_| state.stopped == 0) {
            // The least g that takes the job before `end`.
            let guess = (work[end - 1] - work[first]) / self.unit + 1;
            if guess > largest || demand[end] - demand[first] > stock {
                break;
            }
            let is_guessed = work[end] - work[first] >= guess * self.unit || end == count;
            if is_guessed || demand[end + 1] + self.big_demand > stock + state.consumed {
                ends.push((end, !is_guessed));
            }
        }
        ends
    }

    /// Takes the jobs by priority while the stock lasts, until the machine is busy for the period.
    fn plan(&self, state: &View, mut stock: i64) -> Plan {
        let free = state.finishing[state.machine as usize];
        let (mut time, mut plan) = (self.timeline.points[state.period as usize + 1] - free, Plan::default());
        for &job in self.priority.iter().filter(|&&job| self.is_left(state, job)) {
            let (length, demand) = (self.scaled.processing[job], self.scaled.demand(job)[0]);
            if time <= 0 || demand > stock {
                break;
            }
            match self.places[job].and_then(|place| place.big_list) {
                None if state.stage == 0 && state.stopped == 0 => plan.small_work += length,
                Some(list) if list as i64 >= state.stage - 1 => {
                    plan.list = Some(plan.list.map_or(list, |first| first.min(list)));
                }
                _ => continue,
            }
            (time, stock) = (time - length, stock - demand);
        }
        plan
    }
}
