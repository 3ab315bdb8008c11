//! 1 | rm, p_j = 0 | sum w_j C_j: one covering knapsack for each supply date, linked into a chain.
//!
//! A schedule is a nested set of late jobs for each date, which covers what arrives from then on.
//! Given prices for the stocks, its cost splits exactly into a constant, a loss for each date's
//! set, and a remainder for each job, all non-negative. Each date's least loss is found by itself.
//! Then all sets within a slack of those are listed, and the cheapest nested chain is sought. If
//! none is within the slack, the optimum is beyond it. Everything is in integers, times `scale`.

use schedlab_model::Scaled;

use super::labels::{MAX_JOBS, Set, members};
use super::node::Node;
use crate::rules::order_by;
use crate::search::{Best, Integer, Sequencing};
use crate::{Context, Stop};

pub fn applies(scaled: &Scaled) -> bool {
    let is_instant = scaled.processing.iter().all(|&length| length == 0);
    super::applies(scaled) && is_instant && !scaled.has_releases() && scaled.jobs() <= MAX_JOBS
}

/// A set of late jobs and its loss; in a chain, the loss from its date on beyond the least.
#[derive(Clone, Copy)]
struct Cover {
    loss: i128,
    late: Set,
    /// In a chain, the position of the next date's cover.
    next: usize,
}

struct Date {
    prices: Vec<i128>,
    /// The set without loss from its jobs, and by how much it exceeds each need.
    preferred: Set,
    surplus: Vec<i64>,
    /// The loss from moving each job to the other side, in increasing order.
    flips: Vec<(i128, usize)>,
    /// Each job's remainder if this is its date, and the jobs for which that is not 0.
    remainders: Vec<i128>,
    with_remainder: Set,
    least_loss: Option<i128>,
}

pub struct Covers<'a> {
    model: &'a Integer<'a>,
    /// From the second supply date on.
    dates: Vec<Date>,
    scale: i128,
    constant: i128,
    slack: i128,
}

impl<'a> Covers<'a> {
    /// Takes the stock prices from a priced root.
    pub fn new(model: &'a Integer<'a>, root: &Node) -> Self {
        let (scaled, jobs) = (model.scaled, model.jobs());
        let (periods, scale) = (scaled.dates.len(), 1i128 << 40);
        let totals = scaled.stock(periods - 1);
        let new_date = |period: usize| Date {
            prices: vec![0; scaled.resources],
            preferred: 0,
            surplus: scaled
                .stock(period - 1)
                .iter()
                .zip(totals)
                .map(|(stock, total)| stock - total)
                .collect(),
            flips: Vec::new(),
            remainders: vec![0; jobs],
            with_remainder: 0,
            least_loss: None,
        };
        let mut dates: Vec<_> = (1..periods).map(new_date).collect();
        for (constraint, price) in root.priced_constraints() {
            if let Some(resource) = constraint.resource {
                // Any price is valid; the cap keeps all sums far within range.
                let cap =
                    (1 << 108) / (periods * scaled.resources) as i128 / i128::from(totals[resource].max(1));
                dates[constraint.period].prices[resource] =
                    ((price * constraint.scale * scale as f64) as i128).min(cap);
            }
        }
        let mut constant = -dates.iter().map(|date| date.worth(&date.surplus)).sum::<i128>();
        for job in 0..jobs {
            // What the job costs at each date, less the worth of the needs that it then serves.
            let mut costs = vec![0];
            for (index, date) in dates.iter().enumerate() {
                let wait = i128::from(scaled.weight[job] * (scaled.dates[index + 1] - scaled.dates[index]));
                costs.push(costs[index] + scale * wait - date.worth(scaled.demand(job)));
            }
            let first = scaled.covering_period(scaled.demand(job), 0);
            let shares = [&costs[..first], &convex_minorant(&costs[first..])].concat();
            for (index, date) in dates.iter_mut().enumerate() {
                let step = shares[index + 1] - shares[index];
                if index < first || step < 0 {
                    constant += step;
                    date.preferred |= 1 << job;
                    date.surplus
                        .iter_mut()
                        .zip(scaled.demand(job))
                        .for_each(|(surplus, demand)| *surplus += demand);
                }
                date.flips.extend((index >= first).then_some((step.abs(), job)));
                date.remainders[job] = costs[index + 1] - shares[index + 1];
                date.with_remainder |= Set::from(date.remainders[job] > 0) << job;
            }
        }
        dates.iter_mut().for_each(|date| date.flips.sort_unstable());
        Self { model, dates, scale, constant, slack: 0 }
    }

    /// Closes `best`. After a stop it can be called again, and goes on with the step that was cut.
    pub fn solve(&mut self, best: &mut Best<i128>, context: &mut Context) -> Result<(), Stop> {
        let scaled = self.model.scaled;
        for date in self.dates.iter_mut().filter(|date| date.least_loss.is_none()) {
            let mut budget = date.flips.iter().map(|&(loss, _)| loss).find(|&loss| loss > 0).unwrap_or(1);
            while date.least_loss.is_none() {
                date.least_loss = date.list(scaled, budget, true, context)?.last().map(|cover| cover.loss);
                budget += budget / 3 + 1;
            }
        }
        let floor = self.constant + self.dates.iter().filter_map(|date| date.least_loss).sum::<i128>();
        best.raise((floor + self.scale - 1).div_euclid(self.scale));
        while best.is_open() {
            let gap = (best.value() - 1) * self.scale - floor;
            let slack = self.slack.max(best.bound() * self.scale - floor).min(gap);
            self.chain(slack, best, context)?;
            best.raise((floor + slack).div_euclid(self.scale) + 1);
            self.slack = slack + (slack / 6).max(gap / 24);
        }
        Ok(())
    }

    /// Offers the cheapest chain, if one is within the slack.
    fn chain(&self, slack: i128, best: &mut Best<i128>, context: &mut Context) -> Result<(), Stop> {
        let mut layers = vec![vec![Cover { loss: 0, late: 0, next: 0 }]];
        for date in self.dates.iter().rev() {
            let (later, least) = (&layers[layers.len() - 1], date.least_loss.unwrap_or(0));
            let Some(cheapest) = later.first() else { return Ok(()) };
            let mut layer = date.list(self.model.scaled, least + slack - cheapest.loss, false, context)?;
            context.count("covers", layer.len());
            for cover in &mut layer {
                let own = cover.loss - least;
                let mut seen = 0;
                cover.loss = slack + 1;
                for (position, next) in later.iter().enumerate() {
                    if own + next.loss >= cover.loss {
                        break;
                    }
                    seen += 1;
                    if next.late & !cover.late == 0 {
                        let here = members(cover.late & !next.late & date.with_remainder);
                        let loss = own + next.loss + here.map(|job| date.remainders[job]).sum::<i128>();
                        if loss < cover.loss {
                            (cover.loss, cover.next) = (loss, position);
                        }
                    }
                }
                context.spend(4 + seen / 2)?;
            }
            layer.retain(|cover| cover.loss <= slack);
            layer.sort_by_key(|cover| cover.loss);
            layer.shrink_to_fit();
            layers.push(layer);
            context.fit(layers.iter().map(Vec::len).sum::<usize>() * 4 * size_of::<Cover>())?;
        }
        let (mut periods, mut position) = (vec![0; self.model.jobs()], 0);
        for layer in layers.iter().rev() {
            let Some(cover) = layer.get(position) else { return Ok(()) };
            members(cover.late).for_each(|job| periods[job] += 1);
            position = cover.next;
        }
        let order = order_by(periods.len(), |job| periods[job]);
        best.offer(&order, self.model.evaluate(&order));
        Ok(())
    }
}

impl Date {
    fn worth(&self, amounts: &[i64]) -> i128 {
        amounts.iter().zip(&self.prices).map(|(&amount, price)| i128::from(amount) * price).sum()
    }

    /// The covers whose loss is within the budget. If `descends`, each one found lowers the budget.
    fn list(
        &self,
        scaled: &Scaled,
        budget: i128,
        descends: bool,
        context: &mut Context,
    ) -> Result<Vec<Cover>, Stop> {
        let mut listing = Listing {
            date: self,
            scaled,
            budget,
            descends,
            surplus: self.surplus.clone(),
            found: Vec::new(),
        };
        listing.extend(self.flips.len(), self.preferred, 0, context)?;
        Ok(listing.found)
    }
}

struct Listing<'a> {
    date: &'a Date,
    scaled: &'a Scaled,
    budget: i128,
    descends: bool,
    surplus: Vec<i64>,
    found: Vec<Cover>,
}

impl Listing<'_> {
    /// Lists `late`, and the sets that differ from it in some of the first `flips` flips.
    fn extend(&mut self, flips: usize, late: Set, loss: i128, context: &mut Context) -> Result<(), Stop> {
        context.spend(4 + self.surplus.len() / 2)?;
        if self.surplus.iter().all(|&surplus| surplus >= 0) {
            let loss = loss + self.date.worth(&self.surplus);
            if loss <= self.budget {
                context.fit(self.found.len() * 4 * size_of::<Cover>())?;
                self.found.push(Cover { loss, late, next: 0 });
                self.budget = if self.descends { loss - 1 } else { self.budget };
            }
        }
        for (index, &(more, job)) in self.date.flips[..flips].iter().enumerate() {
            if loss + more > self.budget {
                break;
            }
            let (demand, sign) = (self.scaled.demand(job), if late >> job & 1 == 1 { -1 } else { 1 });
            self.surplus.iter_mut().zip(demand).for_each(|(surplus, demand)| *surplus += sign * demand);
            self.extend(index, late ^ 1 << job, loss + more, context)?;
            self.surplus.iter_mut().zip(demand).for_each(|(surplus, demand)| *surplus -= sign * demand);
        }
        Ok(())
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
