//! A randomised algorithm's values on one instance, and what they say of its expected ratio.

use schedlab_model::{Number, Ratio};
use schedlab_tables::mean_interval;

/// The most seeds for one estimate, whose values are all held at once.
pub const MAX_REPEATS: u64 = 1_000_000;
/// The chance that a reported interval misses the expected ratio.
const REPORTED_RISK: f64 = 0.01;
/// The same for an interval on which a finding rests. A tight bound is tried on thousands of instances, and one
/// in a hundred of the reported intervals would refute it.
const FINDING_RISK: f64 = 1e-7;

/// For each seed, the algorithm's value and what that is divided by.
#[derive(Default)]
pub struct Sample(pub Vec<(Number, Number)>);

impl Sample {
    pub fn varies(&self) -> bool {
        self.0.iter().any(|pair| *pair != self.0[0])
    }

    /// Of the values and of the references. There must be some.
    pub fn means(&self) -> (Number, Number) {
        if !self.varies() {
            return self.0[0].clone();
        }
        let mean = |sum: Number| sum / Number::from(self.0.len());
        (mean(self.0.iter().map(|pair| &pair.0).sum()), mean(self.0.iter().map(|pair| &pair.1).sum()))
    }

    /// The mean value over the mean reference.
    pub fn ratio(&self) -> Ratio {
        let (value, reference) = self.means();
        Ratio::new(&value, &reference)
    }

    /// Student's 99% interval for the ratio.
    pub fn interval(&self) -> Option<(f64, f64)> {
        self.interval_at(REPORTED_RISK)
    }

    /// One that is fit for a finding. It has room for outcomes that were too rare to be seen, and no ratio is below `least`.
    pub fn sure_interval(&self, least: f64) -> Option<(f64, f64)> {
        let (low, high) = self.interval_at(FINDING_RISK)?;
        let unseen = (low.midpoint(high) - least).max(0.0) * -FINDING_RISK.ln() / self.0.len() as f64;
        Some((low - unseen, high + unseen))
    }

    /// Where the references vary too, it is that of the delta method.
    fn interval_at(&self, risk: f64) -> Option<(f64, f64)> {
        let (ratio, reference) = (self.ratio().to_f64(), Some(self.means().1).filter(Number::is_positive)?);
        let share = |number: &Number| (number / &reference).to_f64();
        let figures = self.0.iter().map(|(value, own)| share(value) + ratio * (1.0 - share(own)));
        mean_interval(&Vec::from_iter(figures), risk)
    }
}
