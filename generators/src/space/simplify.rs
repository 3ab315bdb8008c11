//! Points with fewer jobs and smaller numbers.

use std::collections::{BTreeMap, BTreeSet};

use super::{Point, Space, Unit};

impl Point {
    /// What shrinking lowers: the jobs, and then about the number of digits in all their numbers.
    pub fn size(&self) -> (usize, u64) {
        // 256 times the logarithm, with straight lines between the powers of two.
        let digits = |value: &i64| {
            let value = u128::from(value.unsigned_abs()) + 1;
            (u128::from(value.ilog2()) * 256 + ((value << 8) >> value.ilog2()) - 256) as u64
        };
        let of_job = self
            .jobs
            .iter()
            .map(|job| job.values.iter().map(digits).sum::<u64>() + u64::from(job.is_awaited));
        (self.jobs.len(), of_job.sum::<u64>() + (self.machines + self.resources) as u64)
    }
}

impl Space {
    /// The points without one of the jobs, and those with all numbers of some units divided. They
    /// lose the fine balance of a worst case, and may need a short search to regain it.
    pub fn coarser(&self, point: &Point) -> Vec<Point> {
        let without = |job: usize| {
            let mut fewer = point.clone();
            if fewer.jobs.remove(job).is_awaited && job < fewer.jobs.len() {
                fewer.jobs[job].is_awaited = true;
            }
            fewer
        };
        let mut points: Vec<_> = (0..point.jobs.len())
            .filter(|_| point.jobs.len() > *self.shape.jobs.start())
            .map(without)
            .collect();
        for divisor in [1000, 30, 4, 2] {
            for units in [
                &[Unit::Time, Unit::Weight, Unit::Amount][..],
                &[Unit::Time],
                &[Unit::Weight],
                &[Unit::Amount],
            ] {
                points.push(self.divided(point, units, divisor));
            }
        }
        points.dedup();
        points.retain(|coarser| coarser.size() < point.size());
        points
    }

    /// Different values of a gene stay different.
    fn divided(&self, point: &Point, units: &[Unit], divisor: i64) -> Point {
        let mut divided = point.clone();
        for (index, gene) in self.genes.iter().enumerate().filter(|(_, gene)| units.contains(&gene.unit())) {
            let values: BTreeSet<_> = point.jobs.iter().map(|job| job.values[index]).collect();
            let (mut images, mut least) = (BTreeMap::new(), i64::MIN);
            for value in values {
                let image = gene.clamp((value / divisor).max(least).max(value.min(1)));
                images.insert(value, image);
                least = image + 1;
            }
            divided.jobs.iter_mut().for_each(|job| job.values[index] = images[&job.values[index]]);
        }
        divided
    }

    /// The points that differ in one number or one supply, and are smaller. Large steps come first.
    pub fn simpler(&self, point: &Point) -> Vec<Point> {
        let mut points = Vec::new();
        let mut offer = |change: &dyn Fn(&mut Point)| {
            let mut simpler = point.clone();
            change(&mut simpler);
            if simpler.size() < point.size() && points.last() != Some(&simpler) {
                points.push(simpler);
            }
        };
        offer(&|point| point.machines = (point.machines - 1).max(*self.shape.machines.start()));
        offer(&|point| {
            point.resources = point.resources.saturating_sub(1).max(*self.shape.resources.start())
        });
        (0..point.jobs.len()).for_each(|job| offer(&|point| point.jobs[job].is_awaited = false));
        let steps: [fn(i64) -> i64; 5] = [
            |_| 0,
            |value| value / 16,
            |value| value / 2,
            |value| value - value / 8,
            |value| value - value.signum(),
        ];
        for step in steps {
            for (job, gene) in
                (0..point.jobs.len()).flat_map(|job| (0..self.genes.len()).map(move |gene| (job, gene)))
            {
                offer(&|point| self.set(point, job, gene, step(point.jobs[job].values[gene])));
            }
        }
        points
    }
}
