//! Constraints that an average of paths breaks: stocks, and mixed-integer rounding cuts on them.
//!
//! An average may start a fraction of a job before a scarce supply, which is worth much. Rounding a
//! stock constraint forbids that. The cuts are derived in integers, so they are exact; floats only
//! choose among them.

use std::cmp::Reverse;

use super::axis::Axis;
use super::node::{Constraint, Node};
use crate::scaled::total_demand;
use crate::{Context, Stop};

/// Few of many broken stocks still bind once the worst ones are priced.
const STOCKS_AT_ONCE: usize = 10;
/// A job counts as fractional this far from 0 and 1.
const FRACTIONAL: f32 = 0.02;
/// A cut must be this far from the shares.
const LEAST_DEPTH: f64 = 0.005;
/// The size of the coefficients in a sum of several constraints: rounding them loses nothing of
/// note, and every product stays in range.
const RESOLUTION: f64 = (1 << 24) as f64;

/// For each period, job by job, the share that starts by its end.
pub struct Shares<'a> {
    pub values: &'a [f32],
    pub jobs: usize,
}

impl Shares<'_> {
    pub fn of(&self, period: usize) -> &[f32] {
        &self.values[period * self.jobs..][..self.jobs]
    }
}

/// Adds, for each period, the few stock constraints that the shares break most.
pub fn add_stocks(axis: &Axis, node: &mut Node, shares: &Shares, context: &mut Context) -> Result<(), Stop> {
    let (scaled, jobs) = (axis.scaled, axis.jobs.len());
    let totals = total_demand(scaled);
    for (index, pair) in
        axis.periods.windows(2).enumerate().filter(|(_, pair)| pair[0].supply != pair[1].supply)
    {
        context.spend(jobs * scaled.resources / 2 + node.constraints.len())?;
        context.fit(3 * axis.bytes() + 12 * jobs * (node.constraints.len() + STOCKS_AT_ONCE))?;
        let stocks = scaled.stock(pair[0].supply);
        let mut excess: Vec<_> = stocks.iter().map(|&stock| -stock as f64).collect();
        for (&job, &share) in axis.jobs.iter().zip(shares.of(index)) {
            excess
                .iter_mut()
                .zip(scaled.demand(job))
                .for_each(|(excess, &demand)| *excess += demand as f64 * f64::from(share));
        }
        let known = node.constraints.iter().filter(|known| known.period == index);
        known.filter_map(|known| known.resource).for_each(|resource| excess[resource] = 0.0);
        let mut broken: Vec<_> = (0..scaled.resources).filter(|&resource| excess[resource] > 0.0).collect();
        broken.sort_by_key(|&resource| Reverse((excess[resource] / totals[resource] as f64).to_bits()));
        for resource in broken.into_iter().take(STOCKS_AT_ONCE) {
            let demands = axis.jobs.iter().map(|&job| scaled.demand(job)[resource]).collect();
            let size = 2.0 * totals[resource] as f64 / jobs as f64;
            node.add(Constraint::new(index, demands, stocks[resource], Some(resource), size));
        }
    }
    Ok(())
}

/// Adds cuts that the shares break. They hold in this node and below it.
pub fn add_cuts(node: &mut Node, shares: &Shares) {
    let priced: Vec<_> = node.priced_constraints().filter(|(_, price)| *price > 0.0).collect();
    let mut cuts = Vec::new();
    for group in priced.chunk_by(|left, right| left.0.period == right.0.period) {
        let period = group[0].0.period;
        let stocks: Vec<_> =
            group.iter().copied().filter(|(constraint, _)| constraint.resource.is_some()).collect();
        let mut sums: Vec<_> = stocks.chunks(1).collect();
        sums.extend((stocks.len() > 1).then_some(&stocks[..]));
        sums.extend((group.len() > stocks.len()).then_some(group));
        for parts in sums {
            cuts.extend(
                Knapsack::sum(node, parts).and_then(|knapsack| knapsack.best_cut(period, shares.of(period))),
            );
        }
    }
    cuts.into_iter().for_each(|cut| node.add(cut));
}

/// A constraint over the free jobs of a period; the others have the coefficient 0.
struct Knapsack {
    coefficients: Vec<i64>,
    limit: i64,
}

impl Knapsack {
    /// The constraints added up in about the proportion of their prices; `None` if that overflows.
    fn sum(node: &Node, parts: &[(&Constraint, f64)]) -> Option<Self> {
        let period = parts[0].0.period;
        if let [(constraint, _)] = parts {
            return Self::over_free_jobs(node, period, constraint.coefficients.clone(), constraint.limit);
        }
        let factor = RESOLUTION / parts.iter().map(|part| part.1).sum::<f64>();
        let (mut coefficients, mut limit) = (vec![0.0; node.jobs()], 0.0);
        for part in parts {
            let weight = part.1 * part.0.scale * factor;
            coefficients
                .iter_mut()
                .zip(&part.0.coefficients)
                .for_each(|(sum, &own)| *sum += weight * own as f64);
            limit += weight * part.0.limit as f64;
        }
        // The sums are of non-negative terms and far below 2^40, so their error is far below 1/2.
        let coefficients = coefficients.iter().map(|sum| (sum - 0.5).max(0.0) as i64).collect();
        let is_small = parts.iter().all(|part| part.0.limit >= 0) && limit < 1e12;
        Self::over_free_jobs(node, period, coefficients, is_small.then_some((limit + 0.5) as i64)?)
    }

    fn over_free_jobs(
        node: &Node,
        period: usize,
        mut coefficients: Vec<i64>,
        mut limit: i64,
    ) -> Option<Self> {
        let total = coefficients.iter().map(|&coefficient| i128::from(coefficient)).sum::<i128>();
        if total + i128::from(limit).abs() > (1 << 52) / (node.jobs() as i128) {
            return None;
        }
        for (rank, coefficient) in
            coefficients.iter_mut().enumerate().filter(|(rank, _)| !node.is_free(*rank, period))
        {
            limit -= std::mem::take(coefficient) * i64::from(node.last[rank] <= period);
        }
        Some(Self { coefficients, limit })
    }

    /// The most broken cut over some divisors and choices of complemented jobs.
    fn best_cut(&self, period: usize, shares: &[f32]) -> Option<Constraint> {
        let jobs = 0..shares.len();
        let is_fractional = |&rank: &usize| {
            self.coefficients[rank] > 0 && (FRACTIONAL..1.0 - FRACTIONAL).contains(&shares[rank])
        };
        let fractional: Vec<_> = jobs.clone().filter(is_fractional).collect();
        let mut is_complemented: Vec<_> = shares.iter().map(|&share| share > 0.5).collect();
        let score = |divisor: i64, is_complemented: &[bool], rest: i64| {
            let rounding = Rounding::new(divisor, rest)?;
            let (mut excess, mut norm) = (-rounding.limit() as f64, 0.0);
            for &rank in &fractional {
                let (coefficient, share) = (self.coefficients[rank], f64::from(shares[rank]));
                let (coefficient, share) =
                    if is_complemented[rank] { (-coefficient, 1.0 - share) } else { (coefficient, share) };
                let rounded = rounding.coefficient(coefficient) as f64;
                (excess, norm) = (excess + rounded * share, norm + rounded * rounded);
            }
            (norm > 0.0).then(|| (excess / norm.sqrt(), norm.sqrt()))
        };
        let mut rest = self.limit
            - jobs
                .clone()
                .filter(|&rank| is_complemented[rank])
                .map(|rank| self.coefficients[rank])
                .sum::<i64>();
        let divisors = fractional
            .iter()
            .flat_map(|&rank| [1, 2].map(|part| self.coefficients[rank] / part))
            .filter(|&divisor| divisor > 0);
        let scored = divisors.filter_map(|divisor| Some((score(divisor, &is_complemented, rest)?, divisor)));
        let (mut best, divisor) = scored.max_by(|left, right| left.0.0.total_cmp(&right.0.0))?;
        for &rank in &fractional {
            let flipped_rest =
                rest + if is_complemented[rank] { self.coefficients[rank] } else { -self.coefficients[rank] };
            is_complemented[rank] ^= true;
            match score(divisor, &is_complemented, flipped_rest).filter(|flipped| flipped.0 > best.0) {
                Some(flipped) => (best, rest) = (flipped, flipped_rest),
                None => is_complemented[rank] ^= true,
            }
        }
        let rounding = Rounding::new(divisor, rest).filter(|_| best.0 > LEAST_DEPTH)?;
        let coefficient = |rank: usize| match is_complemented[rank] {
            true => -rounding.coefficient(-self.coefficients[rank]),
            false => rounding.coefficient(self.coefficients[rank]),
        };
        let coefficients: Vec<_> = jobs.clone().map(coefficient).collect();
        let limit = rounding.limit()
            + jobs.filter(|&rank| is_complemented[rank]).map(|rank| coefficients[rank]).sum::<i64>();
        Some(Constraint::new(period, coefficients, limit, None, best.1))
    }
}

/// The mixed-integer rounding of sum a_j x_j <= b over non-negative integers by a divisor d, times
/// d - (b mod d) to keep it in integers.
struct Rounding {
    divisor: i64,
    limit: i64,
    remainder: i64,
}

impl Rounding {
    fn new(divisor: i64, limit: i64) -> Option<Self> {
        let remainder = limit.rem_euclid(divisor);
        (remainder > 0 || divisor > 1).then_some(Self { divisor, limit, remainder })
    }

    fn coefficient(&self, coefficient: i64) -> i64 {
        let whole = coefficient.div_euclid(self.divisor) * (self.divisor - self.remainder);
        whole + (coefficient.rem_euclid(self.divisor) - self.remainder).max(0)
    }

    fn limit(&self) -> i64 {
        self.coefficient(self.limit)
    }
}
