//! Maximising a Lagrangian bound over its prices, by the proximal bundle method.
//!
//! Each subgradient gives a plane above the concave bound. The next prices maximise the least of these
//! planes, less a penalty for the distance from the best prices so far. Nothing that is proven rests on
//! this file: any prices give a valid bound.

/// It also limits the shifts of weight between the planes for one step.
const MOST_PLANES: usize = 100;
/// The steps get longer after one that gains this share of its promise.
const GOOD: f64 = 0.3;
/// They get shorter after so many in a row without a gain.
const PATIENCE: usize = 3;

#[derive(Clone)]
struct Plane {
    slopes: Vec<f64>,
    /// How far it lies above the bound at the best prices.
    error: f64,
    /// Its share in the last step.
    weight: f64,
    /// The scaled product of its slopes with those of each plane.
    products: Vec<f64>,
}

#[derive(Clone)]
pub struct Bundle {
    /// The best prices so far, and their bound.
    pub prices: Vec<f64>,
    value: f64,
    /// How far each price moves in comparison with the others.
    scales: Vec<f64>,
    /// So many prices may be negative, and the others not.
    free: usize,
    /// What is added to the planes' slopes to keep those others at 0.
    lifts: Vec<f64>,
    planes: Vec<Plane>,
    /// The weaker the penalty, the larger this is.
    reach: f64,
    /// The gain that the planes promise for the last step.
    promise: f64,
    failures: usize,
}

impl Bundle {
    pub fn new(prices: Vec<f64>, scales: Vec<f64>, free: usize) -> Self {
        let lifts = vec![0.0; prices.len() - free];
        Self {
            prices,
            value: 0.0,
            scales,
            free,
            lifts,
            planes: Vec::new(),
            reach: 0.0,
            promise: 0.0,
            failures: 0,
        }
    }

    /// Takes the bound at the best prices anew, after the relaxation has become tighter. Planes that are
    /// now below it go. The first step aims at a share of the `gap`.
    pub fn resume(&mut self, value: f64, slopes: Vec<f64>, gap: f64) {
        let rise = value - std::mem::replace(&mut self.value, value);
        self.planes.iter_mut().for_each(|plane| plane.error -= rise);
        while let Some(stale) = self.planes.iter().position(|plane| plane.error < 0.0) {
            self.remove(stale);
        }
        self.add(slopes, 0.0);
        let weight: f64 = self.planes.iter().map(|plane| plane.weight).sum();
        let last = self.planes.len() - 1;
        self.planes[last].weight += 1.0 - weight;
        if self.reach == 0.0 {
            self.reach = 0.1 * gap / self.planes[last].products[last].max(1.0);
        }
    }

    /// Forgets the planes, for a relaxation that has little in common with the last.
    pub fn clear(&mut self) {
        self.planes.clear();
    }

    /// The work of one step.
    pub fn work(&self) -> usize {
        self.planes.len() * (self.prices.len() + 100)
    }

    /// The prices to try next.
    pub fn propose(&mut self) -> Vec<f64> {
        let mut direction = Vec::new();
        for _ in 0..if self.lifts.is_empty() { 1 } else { 3 } {
            self.weigh();
            direction = vec![0.0; self.prices.len()];
            for plane in self.planes.iter().filter(|plane| plane.weight > 0.0) {
                direction.iter_mut().zip(&plane.slopes).for_each(|(sum, slope)| *sum += plane.weight * slope);
            }
            for (index, lift) in (self.free..).zip(&mut self.lifts) {
                *lift = (-self.prices[index] / (self.reach * self.scales[index]) - direction[index]).max(0.0);
            }
        }
        let moved = |index: usize| {
            let price = self.prices[index] + self.reach * self.scales[index] * direction[index];
            if index < self.free { price } else { price.max(0.0) }
        };
        (0..self.prices.len()).map(moved).collect()
    }

    /// Finds the weights of the planes, by shifting weight from the highest to the lowest at the next prices.
    fn weigh(&mut self) {
        let mut weights: Vec<_> = self.planes.iter().map(|plane| plane.weight).collect();
        let lifts: Vec<_> =
            self.lifts.iter().zip(&self.scales[self.free..]).map(|(lift, scale)| lift * scale).collect();
        let height = |plane: &Plane| {
            plane.error
                + self.reach * (dot(&plane.products, &weights) + dot(&plane.slopes[self.free..], &lifts))
        };
        let mut heights: Vec<_> = self.planes.iter().map(height).collect();
        for _ in 0..MOST_PLANES.min(2 * self.planes.len()) {
            let (mut low, mut high) = ((0, f64::INFINITY), (0, f64::NEG_INFINITY));
            for (index, (&height, &weight)) in heights.iter().zip(&weights).enumerate() {
                low = if height < low.1 { (index, height) } else { low };
                high = if height > high.1 && weight > 0.0 { (index, height) } else { high };
            }
            if high.1 - low.1 <= 1e-3 * high.1.abs() {
                break;
            }
            let (to, from) = (&self.planes[low.0].products, &self.planes[high.0].products);
            let curvature = self.reach * (to[low.0] + from[high.0] - 2.0 * to[high.0]).max(1e-12);
            let shift = ((high.1 - low.1) / curvature).min(weights[high.0]);
            (weights[low.0], weights[high.0]) = (weights[low.0] + shift, weights[high.0] - shift);
            for (height, (to, from)) in heights.iter_mut().zip(to.iter().zip(from)) {
                *height += self.reach * shift * (to - from);
            }
        }
        self.promise = dot(&heights, &weights);
        self.planes.iter_mut().zip(weights).for_each(|(plane, weight)| plane.weight = weight);
    }

    /// Takes the bound and a subgradient at the proposed prices. True if they are the best so far.
    pub fn learn(&mut self, prices: Vec<f64>, value: f64, slopes: Vec<f64>) -> bool {
        let step: Vec<_> = prices.iter().zip(&self.prices).map(|(new, old)| new - old).collect();
        let gain = value - self.value;
        if gain > 0.0 {
            for plane in &mut self.planes {
                plane.error = (plane.error + dot(&plane.slopes, &step) - gain).max(0.0);
            }
            if gain > GOOD * self.promise {
                self.reach *= 1.5;
            }
            (self.prices, self.value, self.failures) = (prices, value, 0);
            self.add(slopes, 0.0);
            return true;
        }
        let error = (gain - dot(&slopes, &step)).max(0.0);
        self.failures += 1;
        if self.failures >= PATIENCE && error > self.promise {
            self.retreat();
        }
        self.add(slopes, error);
        false
    }

    /// Shortens the steps.
    pub fn retreat(&mut self) {
        (self.reach, self.failures) = (self.reach * 0.7, 0);
    }

    fn add(&mut self, slopes: Vec<f64>, error: f64) {
        if self.planes.len() >= MOST_PLANES.min(2 * self.prices.len() + 4) {
            let gone = self.remove_least_used();
            if gone.weight > 0.0 {
                // Their average stands for two planes.
                let mut other = self.remove_least_used();
                other.weight += gone.weight;
                let share = gone.weight / other.weight;
                other
                    .slopes
                    .iter_mut()
                    .zip(&gone.slopes)
                    .for_each(|(own, slope)| *own += share * (slope - *own));
                self.push(other.slopes, other.error + share * (gone.error - other.error), other.weight);
            }
        }
        self.push(slopes, error, 0.0);
    }

    fn push(&mut self, slopes: Vec<f64>, error: f64, weight: f64) {
        let scaled: Vec<_> = slopes.iter().zip(&self.scales).map(|(slope, scale)| slope * scale).collect();
        let mut products: Vec<_> = self.planes.iter().map(|plane| dot(&plane.slopes, &scaled)).collect();
        self.planes.iter_mut().zip(&products).for_each(|(plane, &product)| plane.products.push(product));
        products.push(dot(&slopes, &scaled));
        self.planes.push(Plane { slopes, error, weight, products });
    }

    fn remove_least_used(&mut self) -> Plane {
        let key =
            |index: &usize| (self.planes[*index].weight.to_bits(), !self.planes[*index].error.to_bits());
        self.remove((0..self.planes.len()).min_by_key(key).expect("the bundle is full"))
    }

    fn remove(&mut self, index: usize) -> Plane {
        self.planes.iter_mut().for_each(|plane| _ = plane.products.swap_remove(index));
        self.planes.swap_remove(index)
    }
}

/// A fixed number of partial sums is fast, and gives the same result at any vector width.
fn dot(left: &[f64], right: &[f64]) -> f64 {
    let ((left, left_rest), (right, right_rest)) = (left.as_chunks::<8>(), right.as_chunks::<8>());
    let add = |sums: [f64; 8], (left, right): (&[f64; 8], &[f64; 8])| {
        std::array::from_fn(|lane| sums[lane] + left[lane] * right[lane])
    };
    let rest = left_rest.iter().zip(right_rest).map(|(left, right)| left * right);
    left.iter().zip(right).fold([0.0; 8], add).into_iter().chain(rest).sum()
}
