//! Which dates have refuted cases so far. They are likely to decide the instance.

use std::collections::BTreeMap;

use schedlab_certificate::Step;

/// By time, how many leaves have used it.
#[derive(Default)]
pub struct Blame {
    leaves: BTreeMap<i64, f64>,
    most: f64,
    /// By time, how often it has joined the search.
    trials: BTreeMap<i64, f64>,
}

impl Blame {
    pub fn record(&mut self, step: &Step) {
        let time = match step {
            Step::Knapsack { time, .. } | Step::Interval { from: time, .. } => Some(*time),
            Step::Sum(sum) => {
                let stock = sum.stock.iter().map(|row| (row.2, row.0));
                stock.max().map(|(_, time)| time).or(sum.load.iter().map(|row| row.0).max())
            }
            _ => None,
        };
        if let Some(leaves) = time.map(|time| self.leaves.entry(time).or_default()) {
            *leaves += 1.0;
            self.most = self.most.max(*leaves);
        }
    }

    pub fn record_trial(&mut self, time: i64) {
        *self.trials.entry(time).or_default() += 1.0;
    }

    /// What a date gains on the others, in mean jobs of violation. One that was tried in vain falls behind.
    pub fn promise(&self, time: i64) -> f64 {
        2.0 * self.of(time) - 0.5 * self.trials.get(&time).unwrap_or(&0.0)
    }

    /// From 0 to 1, for the date that was used most.
    pub fn of(&self, time: i64) -> f64 {
        self.leaves.get(&time).map_or(0.0, |leaves| leaves / self.most)
    }
}
