//! The time points v_1 < ... < v_t to which the thesis assigns jobs (4.3.1), and their rounding
//! (Propositions 4.2.1 and 6.1.7).
//!
//! The last point is the horizon, which is u_q unless a scheme says otherwise. A job that is
//! released later belongs to the last point too, and waits there for its release.

use schedlab_model::{Number, Scaled};

use crate::arithmetic::{divide_up, portion};
use crate::scaled::{last_supply, period_at};

pub struct Timeline {
    pub points: Vec<i64>,
    /// The supply period that each point lies in.
    periods: Vec<usize>,
    /// The number of grid steps, if the dates were rounded.
    steps: Option<i64>,
}

impl Timeline {
    fn new(scaled: &Scaled, mut points: Vec<i64>, steps: Option<i64>) -> Self {
        points.sort_unstable();
        points.dedup();
        let period = |&point: &i64| period_at(&scaled.dates, point);
        Self { periods: points.iter().map(period).collect(), points, steps }
    }

    /// The supply dates, and the releases up to the horizon.
    pub fn exact(scaled: &Scaled, horizon: i64) -> Self {
        let releases = scaled.release.iter().map(|&release| release.min(horizon));
        Self::new(scaled, scaled.dates.iter().copied().chain(releases).collect(), None)
    }

    /// Moves each point up to the next multiple of the horizon over `steps`. The multiples are
    /// rounded down to whole times, which moves no point earlier than it was.
    pub fn rounded(&self, scaled: &Scaled, steps: i64) -> Self {
        let horizon = self.horizon().max(1);
        let step = |point: i64| divide_up(i128::from(point) * i128::from(steps), horizon.into()) as i64;
        let points = self.points.iter().map(|&point| portion(horizon, step(point), steps));
        Self::new(scaled, points.collect(), Some(steps))
    }

    /// Rounds only if there are more than `steps` points before the horizon.
    pub fn at_most(self, scaled: &Scaled, steps: i64) -> Self {
        if self.last() as i64 > steps { self.rounded(scaled, steps) } else { self }
    }

    /// All multiples of u_q over `steps`, whether or not anything arrives there.
    pub fn grid(scaled: &Scaled, steps: i64) -> Self {
        let points = (0..=steps).map(|step| portion(last_supply(scaled), step, steps));
        Self::new(scaled, points.collect(), Some(steps))
    }

    /// The factor that the rounding costs: no date is late by more than the horizon over `steps`,
    /// and the horizon is at most the optimum.
    pub fn loss(&self) -> Number {
        self.steps.map_or(Number::ONE, |steps| Number::fraction(steps + 1, steps))
    }

    /// The index of the last point, which is the number of points before it.
    pub fn last(&self) -> usize {
        self.points.len() - 1
    }

    pub fn horizon(&self) -> i64 {
        self.points[self.last()]
    }

    /// What has arrived by a point.
    pub fn stock<'a>(&self, scaled: &'a Scaled, point: usize) -> &'a [i64] {
        scaled.stock(self.periods[point])
    }

    /// The first point that a job may be assigned to.
    pub fn first_point(&self, scaled: &Scaled, job: usize) -> usize {
        self.points.partition_point(|&point| point < scaled.release[job]).min(self.last())
    }

    /// The earliest start of a job that is assigned to `point`.
    pub fn opening(&self, scaled: &Scaled, job: usize, point: usize) -> i64 {
        self.points[point].max(scaled.release[job])
    }
}

#[cfg(test)]
mod tests {
    use super::Timeline;
    use crate::schemes::testing::makespan_problem;
    use crate::setting::integers;

    #[test]
    fn rounding_delays_each_supply_to_the_next_step_and_keeps_the_last() {
        let problem = makespan_problem(1, &[(1, 5)], &[(0, 1), (1, 1), (3, 1), (4, 1), (10, 1)]);
        let scaled = integers(&problem);
        // The steps are at 10/3 and 20/3.
        let rounded = Timeline::exact(scaled, 10).at_most(scaled, 3);
        assert_eq!(rounded.points, [0, 3, 6, 10]);
        assert_eq!([0, 1, 2, 3].map(|point| rounded.stock(scaled, point)[0]), [1, 3, 4, 5]);
        assert_eq!(rounded.loss().to_string(), "4/3");
        assert_eq!(Timeline::exact(scaled, 10).at_most(scaled, 4).loss().to_string(), "1");
    }
}
