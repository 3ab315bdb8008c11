//! The lower bound behind `certify=true`, and the fractional knapsacks that prune the searches.

use schedlab_model::ObjectiveKind::{LateJobs, Makespan, MaxLateness, TotalCompletion, TotalTardiness};
use schedlab_model::Scaled;

use crate::arithmetic::divide_up;
use crate::knapsack::efficiency::Prefixes;
use crate::order::{order_by, sorting_work};
use crate::scaled::{last_supply, smith_order};
use crate::{Context, Stop};

/// One for each resource. They bound how much length, or weight, can start on a given stock.
pub struct FractionalKnapsacks {
    total: i64,
    by_resource: Vec<Prefixes>,
}

impl FractionalKnapsacks {
    /// `amounts` holds each job's length or weight.
    pub fn new(scaled: &Scaled, amounts: &[i64], context: &mut Context) -> Result<Self, Stop> {
        context.fit(3 * size_of_val(amounts) * scaled.resources)?;
        let prefixes = |resource: usize| {
            context.spend(sorting_work(amounts.len()))?;
            Ok(Prefixes::greedy(0..amounts.len(), |job| (amounts[job], scaled.demand(job)[resource])))
        };
        let by_resource = (0..scaled.resources).map(prefixes).collect::<Result<_, _>>()?;
        Ok(Self { total: amounts.iter().sum(), by_resource })
    }

    /// No set of jobs that gets by on `stock` has a larger amount.
    pub fn most(&self, stock: &[i64]) -> i64 {
        let limits = self.by_resource.iter().zip(stock).map(|(prefixes, &stock)| prefixes.most_gain(stock));
        limits.fold(self.total, i64::min)
    }

    /// At least this amount starts in `period` or later.
    pub fn least_from(&self, scaled: &Scaled, period: usize) -> i64 {
        self.total - period.checked_sub(1).map_or(0, |before| self.most(scaled.stock(before)))
    }
}

/// What each job adds to its completion time in the objective: max d + u_q - d_j for L', else 0.
pub fn delivery_times(scaled: &Scaled) -> Vec<i64> {
    let latest = scaled.due.iter().copied().max().filter(|_| scaled.objective.is_shifted());
    let shift = latest.map_or(0, |latest| latest + last_supply(scaled));
    scaled.due.iter().map(|due| shift - due).collect()
}

/// The time in which `machines` can at best do `work`.
pub fn share(work: i64, machines: usize) -> i64 {
    if machines == 1 { work } else { divide_up(work.into(), machines as i128) as i64 }
}

/// A lower bound on the optimum. A sum of completion times must be on one machine.
pub fn lower_bound(scaled: &Scaled, context: &mut Context) -> Result<i128, Stop> {
    context.spend(sorting_work(scaled.jobs()) + 10 * scaled.dates.len() * scaled.resources)?;
    match scaled.objective.kind() {
        TotalCompletion => sum_bound(scaled, context),
        Makespan | MaxLateness => Ok(max_bound(scaled, context)?.into()),
        TotalTardiness | LateJobs => Ok(0),
    }
}

/// The larger of the optimum without the resource, and the cost of waiting for it alone.
fn sum_bound(scaled: &Scaled, context: &mut Context) -> Result<i128, Stop> {
    let (mut time, mut unhindered, mut waiting) = (0, 0, 0);
    for job in smith_order(scaled) {
        time += scaled.processing[job];
        unhindered += i128::from(scaled.weight[job]) * i128::from(time);
        waiting += i128::from(scaled.weight[job]) * i128::from(scaled.processing[job]);
    }
    let knapsacks = FractionalKnapsacks::new(scaled, &scaled.weight, context)?;
    for (before, pair) in scaled.dates.windows(2).enumerate() {
        waiting += i128::from(pair[1] - pair[0]) * i128::from(knapsacks.least_from(scaled, before + 1));
    }
    Ok(unhindered.max(waiting))
}

/// Each job alone, the most urgent jobs together, and the work that must wait for each supply.
fn max_bound(scaled: &Scaled, context: &mut Context) -> Result<i64, Stop> {
    let delivery = delivery_times(scaled);
    let (mut bound, mut work, mut least_delivery) = (0, 0, 0);
    for job in order_by(scaled.jobs(), |job| scaled.due[job]) {
        (work, least_delivery) = (work + scaled.processing[job], delivery[job]);
        let end = share(work, scaled.machines).max(scaled.release[job] + scaled.processing[job]);
        bound = bound.max(end + delivery[job]);
    }
    let knapsacks = FractionalKnapsacks::new(scaled, &scaled.processing, context)?;
    let ends = scaled.dates.iter().enumerate().map(|(period, date)| {
        date + share(knapsacks.least_from(scaled, period), scaled.machines) + least_delivery
    });
    Ok(ends.fold(bound, i64::max))
}
