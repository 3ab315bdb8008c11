//! A node of the branch and bound: the periods in which each job may start, and the prices of the
//! constraints that the path relaxation drops.

use std::rc::Rc;

use super::axis::Axis;

/// A constraint on the jobs that start by the end of a period: their coefficients add up to at most
/// the limit. It is a stock, or a cut that follows from the stocks.
pub struct Constraint {
    pub period: usize,
    /// By rank, and non-negative.
    pub coefficients: Vec<i64>,
    pub limit: i64,
    /// The resource, if this is its stock.
    pub resource: Option<usize>,
    /// The coefficients and the limit times `scale`, which brings a typical coefficient near 1.
    pub scaled: Vec<f32>,
    pub scaled_limit: f32,
    pub scale: f64,
}

impl Constraint {
    pub fn new(
        period: usize,
        coefficients: Vec<i64>,
        limit: i64,
        resource: Option<usize>,
        size: f64,
    ) -> Self {
        let scale = 1.0 / size;
        let scaled = coefficients.iter().map(|&coefficient| (coefficient as f64 * scale) as f32).collect();
        Self {
            period,
            coefficients,
            limit,
            resource,
            scaled,
            scaled_limit: (limit as f64 * scale) as f32,
            scale,
        }
    }
}

/// Jobs go by their rank.
#[derive(Clone)]
pub struct Node {
    /// Each job starts in a period from `first` to `last`.
    pub first: Vec<usize>,
    pub last: Vec<usize>,
    /// By increasing period.
    pub constraints: Vec<Rc<Constraint>>,
    /// For each job the reward for running it, since it must run exactly once. Then for each scaled
    /// constraint its non-negative price.
    pub prices: Vec<f64>,
}

impl Node {
    /// `order` is a good schedule. A job's reward starts as what that would save without it.
    pub fn root(axis: &Axis, order: &[usize]) -> Self {
        let scaled = axis.scaled;
        let (mut savings, mut time) = (vec![0.0; order.len()], 0.0);
        let mut weight_left = scaled.weight.iter().sum::<i64>() as f64;
        for &job in order {
            let (length, weight) =
                (scaled.processing[job] as f64 / axis.machines as f64, scaled.weight[job] as f64);
            (time, weight_left) = (time + length, weight_left - weight);
            savings[job] = weight * (time + length * (axis.machines - 1) as f64) + length * weight_left;
        }
        Self {
            first: axis.jobs.iter().map(|&job| axis.period_at(scaled.release[job])).collect(),
            last: vec![axis.periods.len() - 1; order.len()],
            constraints: Vec::new(),
            prices: axis.jobs.iter().map(|&job| savings[job]).collect(),
        }
    }

    pub fn jobs(&self) -> usize {
        self.first.len()
    }

    #[inline]
    pub fn allows(&self, rank: usize, period: usize) -> bool {
        self.first[rank] <= period && period <= self.last[rank]
    }

    /// Whether it is open if the job starts by the end of the period.
    pub fn is_free(&self, rank: usize, period: usize) -> bool {
        self.first[rank] <= period && period < self.last[rank]
    }

    pub fn priced_constraints(&self) -> impl DoubleEndedIterator<Item = (&Constraint, f64)> {
        self.constraints
            .iter()
            .map(|constraint| &**constraint)
            .zip(self.prices[self.jobs()..].iter().copied())
    }

    pub fn add(&mut self, constraint: Constraint) {
        let position = self.constraints.partition_point(|other| other.period <= constraint.period);
        self.constraints.insert(position, Rc::new(constraint));
        self.prices.insert(self.jobs() + position, 0.0);
    }

    pub fn drop_unpriced_cuts(&mut self) {
        let prices = self.prices.split_off(self.jobs());
        let pairs = std::mem::take(&mut self.constraints).into_iter().zip(prices);
        for (constraint, price) in
            pairs.filter(|(constraint, price)| *price > 0.0 || constraint.resource.is_some())
        {
            self.constraints.push(constraint);
            self.prices.push(price);
        }
    }

    /// Bars each job from the periods whose stock cannot cover it beside the jobs that must have
    /// started by then. False if those alone need too much.
    pub fn tighten(&mut self, axis: &Axis) -> bool {
        let (scaled, mut used) = (axis.scaled, vec![0; axis.scaled.resources]);
        for (index, period) in axis.periods.iter().enumerate() {
            for rank in (0..self.jobs()).filter(|&rank| self.last[rank] == index) {
                used.iter_mut()
                    .zip(scaled.demand(axis.jobs[rank]))
                    .for_each(|(used, demand)| *used += demand);
            }
            let room: Vec<_> =
                scaled.stock(period.supply).iter().zip(&used).map(|(stock, used)| stock - used).collect();
            if room.iter().any(|&room| room < 0) {
                return false;
            }
            for (rank, &job) in axis.jobs.iter().enumerate() {
                if self.is_free(rank, index)
                    && scaled.demand(job).iter().zip(&room).any(|(demand, room)| demand > room)
                {
                    self.first[rank] = index + 1;
                }
            }
        }
        true
    }

    pub fn bytes(&self) -> usize {
        // A node shares most of its constraints with its ancestors; a few are its own.
        (24 + 12 * self.constraints.len().min(16)) * self.jobs() + 16 * self.constraints.len() + 300
    }
}
