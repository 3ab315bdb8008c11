//! Splitting the jobs' costs among the supply dates, so that the dates' own optima add up to a
//! high bound.

use schedlab_model::Scaled;

use super::SCALE;
use super::date::{Cover, Date};
use crate::exact::completion::node::Node;
use crate::scaled::total_demand;
use crate::search::Set;
use crate::{Context, Stop};

#[derive(Clone)]
pub struct Split {
    /// From the second supply date on.
    pub dates: Vec<Date>,
    /// Each date's cheapest cover, as of the last [`Self::evaluate`].
    pub cheapest: Vec<Cover>,
}

impl Split {
    /// The split that the stock prices of a priced root suggest.
    pub fn new(scaled: &Scaled, root: &Node) -> Self {
        let (jobs, periods) = (scaled.jobs(), scaled.dates.len());
        let totals = total_demand(scaled);
        let new_date = |period: usize| Date {
            prices: vec![0; scaled.resources],
            needs: totals.iter().zip(scaled.stock(period - 1)).map(|(total, stock)| total - stock).collect(),
            forced: 0,
            shares: vec![0; jobs],
            remainders: vec![0; jobs],
        };
        let mut dates: Vec<_> = (1..periods).map(new_date).collect();
        for (constraint, price) in root.priced_constraints() {
            if let Some(resource) = constraint.resource {
                // Any price is valid; the cap keeps all sums far within range.
                let cap =
                    (1 << 108) / (periods * scaled.resources) as i128 / i128::from(totals[resource].max(1));
                dates[constraint.period].prices[resource] =
                    ((price * constraint.scale * SCALE as f64) as i128).min(cap);
            }
        }
        for job in 0..jobs {
            // What the job costs at each date, less the worth of the needs that it then serves.
            let mut costs = vec![0];
            for (index, date) in dates.iter().enumerate() {
                let wait = i128::from(scaled.weight[job] * (scaled.dates[index + 1] - scaled.dates[index]));
                costs.push(costs[index] + SCALE * wait - date.worth(scaled.demand(job)));
            }
            let first = scaled.covering_period(scaled.demand(job), 0);
            let shared = [&costs[..first], &convex_minorant(&costs[first..])].concat();
            for (index, date) in dates.iter_mut().enumerate() {
                date.forced |= Set::from(index < first) << job;
                date.shares[job] = shared[index + 1] - shared[index];
                date.remainders[job] = costs[index + 1] - shared[index + 1];
            }
        }
        Self { cheapest: vec![Cover { loss: 0, late: 0 }; dates.len()], dates }
    }

    /// Solves each date by itself, and returns the bound that they give.
    pub fn evaluate(&mut self, scaled: &Scaled, context: &mut Context) -> Result<i128, Stop> {
        let mut bound = 0;
        for (date, cheapest) in self.dates.iter().zip(&mut self.cheapest) {
            *cheapest = date.cheapest(scaled, cheapest.loss * 3 / 4, context)?;
            bound += date.constant() + cheapest.loss;
        }
        Ok(bound)
    }

    /// A subgradient step that aims at a bound `gain` higher. A job that is late for one date but not
    /// for the one before gets dearer at the later date and cheaper at the earlier. False if the
    /// cheapest covers already form a schedule of that value.
    pub fn step(&mut self, gain: i128) -> bool {
        let mut moves = Vec::new();
        for (index, pair) in self.cheapest.windows(2).enumerate() {
            for (job, &remainder) in self.dates[index].remainders.iter().enumerate() {
                let slope = (pair[1].late >> job & 1) as i128 - (pair[0].late >> job & 1) as i128;
                moves.extend((slope > 0 || (slope < 0 && remainder > 0)).then_some((index, job, slope)));
            }
        }
        for &(index, job, slope) in &moves {
            let amount = (slope * gain / moves.len() as i128).max(-self.dates[index].remainders[job]);
            self.dates[index].remainders[job] += amount;
            self.dates[index].shares[job] -= amount;
            self.dates[index + 1].shares[job] += amount;
        }
        !moves.is_empty()
    }
}

/// The greatest convex function below the values, rounded down. Its steps rise, so at every date
/// the job prefers the side on which its cheapest date lies.
fn convex_minorant(values: &[i128]) -> Vec<i128> {
    let mut minorant = values[..1].to_vec();
    while minorant.len() < values.len() {
        let from = minorant.len() - 1;
        let slope = |to: usize| (values[to] - values[from]).div_euclid((to - from) as i128);
        let to = (from + 1..values.len()).min_by_key(|&to| slope(to)).unwrap_or(from + 1);
        minorant
            .extend((1..to - from).map(|step| values[from] + slope(to) * step as i128).chain([values[to]]));
    }
    minorant
}
