//! Random points, and random steps from a point.
//!
//! Worst cases sit where numbers differ by orders of magnitude, and where two of them, or one and
//! a sum of others, differ by at most 1. The steps aim at both.

use std::ops::RangeInclusive;

use schedlab_model::Stream;

use super::{Gene, PlantedJob, Point, Role, Space, Unit};

/// A number of up to `bits` bits, with each length as likely as any other.
pub(super) fn log_uniform(bits: u32, stream: &mut Stream) -> i64 {
    let length = stream.index(bits as usize + 1);
    stream.integer((1 << length) / 2..=(1 << length) - 1)
}

fn count(range: &RangeInclusive<usize>, stream: &mut Stream) -> usize {
    range.start() + stream.index(range.end() - range.start() + 1)
}

impl Gene {
    fn draw(&self, bits: u32, stream: &mut Stream) -> i64 {
        self.clamp(
            self.range.start() + log_uniform(bits.min(i64::BITS - self.room().leading_zeros()), stream),
        )
    }
}

impl Space {
    /// A random point. Its numbers may be tiny, with many ties, or differ by orders of magnitude.
    pub fn draw(&self, stream: &mut Stream) -> Point {
        let shape = &self.shape;
        let jobs = count(&shape.jobs, stream).max(count(&shape.jobs, stream));
        let (bits, awaited) = ([2, 4, 8, 16][stream.index(4)], 1 + stream.index(4));
        let mut ranks: Vec<_> = (0..jobs).collect();
        stream.shuffle(&mut ranks);
        let job = |rank| {
            let is_awaited = stream.index(5) < awaited;
            let machine = stream.index(*shape.machines.end());
            let value = |gene: &Gene| match gene.role {
                Role::Slack(_) | Role::Idle if stream.index(2) == 0 => 0,
                _ => gene.draw(bits, stream),
            };
            PlantedJob { values: self.genes.iter().map(value).collect(), is_awaited, rank, machine }
        };
        let jobs = ranks.into_iter().map(job).collect();
        let mut point = Point {
            jobs,
            machines: count(&shape.machines, stream),
            resources: count(&shape.resources, stream),
            series: Vec::new(),
        };
        self.share(&mut point);
        point
    }

    /// A point nearby. `times` are worth copying, such as the starts in an algorithm's schedule.
    pub fn mutate(&self, point: &Point, times: &[i64], stream: &mut Stream) -> Point {
        if !point.series.is_empty() {
            return self.mutate_series(point, stream);
        }
        let mut next = point.clone();
        loop {
            match stream.index(10) {
                0 | 1 => self.rearrange(&mut next, stream),
                2 => self.change_all(&mut next, stream),
                3 | 4 => self.add_decoy(&mut next, stream),
                5 if stream.index(5) == 0 => self.make_progression(&mut next, stream),
                _ => self.change_one(&mut next, times, stream),
            }
            if stream.index(3) > 0 {
                return next;
            }
        }
    }

    fn rearrange(&self, point: &mut Point, stream: &mut Stream) {
        let jobs = &mut point.jobs;
        let (first, second) = (stream.index(jobs.len()), stream.index(jobs.len()));
        match stream.index(8) {
            0 | 1 => jobs[first].is_awaited ^= true,
            2 => {
                let job = jobs.remove(first);
                jobs.insert(second, job);
            }
            3 => {
                let ranks = (jobs[first].rank, jobs[second].rank);
                (jobs[second].rank, jobs[first].rank) = ranks;
            }
            4 if jobs.len() > *self.shape.jobs.start() => drop(jobs.remove(first)),
            5 if jobs.len() < *self.shape.jobs.end() => jobs.insert(second, jobs[first].clone()),
            6 => jobs[first].values = jobs[second].values.clone(),
            _ => {
                jobs[first].machine = stream.index(*self.shape.machines.end());
                point.machines = count(&self.shape.machines, stream);
                point.resources = count(&self.shape.resources, stream);
            }
        }
    }

    /// Puts in a job that is nearly like another, in place of one if there is no room. Greedy rules
    /// go wrong where a bad choice looks slightly better than the right one.
    fn add_decoy(&self, point: &mut Point, stream: &mut Stream) {
        let (count, sign) = (point.jobs.len(), [-1, 1][stream.index(2)]);
        let model = point.jobs[stream.index(count)].clone();
        if count == *self.shape.jobs.end() || stream.index(4) == 0 {
            point.jobs.remove(stream.index(count));
        }
        let place = stream.index(point.jobs.len() + 1);
        let mut values = model.values.clone();
        for (value, gene) in values.iter_mut().zip(&self.genes).filter(|(_, gene)| !gene.is_shared) {
            *value =
                gene.clamp(*value + sign * step(*value / 4, stream).abs() * stream.integer(0..=3).min(1));
        }
        point.jobs.insert(place, PlantedJob { values, is_awaited: false, ..model });
    }

    /// Turns a stretch of the order into copies of its first job, with one gene growing by a common
    /// factor and a common difference. Worst cases with many jobs are regular like this.
    fn make_progression(&self, point: &mut Point, stream: &mut Stream) {
        let Some(gene) = self.free_gene(stream) else { return };
        let first = stream.index(point.jobs.len());
        let (model, percent) = (point.jobs[first].clone(), log_uniform(8, stream));
        let difference = point.jobs[stream.index(point.jobs.len())].values[gene] * stream.integer(0..=1);
        let mut value = model.values[gene];
        for job in first + 1..=first + stream.index(self.shape.jobs.end() - first) {
            point.jobs.splice(job..point.jobs.len().min(job + 1), [model.clone()]);
            value = self.genes[gene].clamp(value + value * percent / 100 + difference);
            self.set(point, job, gene, value);
        }
    }

    /// A gene that has more than one value, if there is one.
    pub(super) fn free_gene(&self, stream: &mut Stream) -> Option<usize> {
        let free: Vec<_> = (0..self.genes.len())
            .filter(|&gene| self.genes[gene].range.start() < self.genes[gene].range.end())
            .collect();
        (!free.is_empty()).then(|| free[stream.index(free.len())])
    }

    fn change_one(&self, point: &mut Point, times: &[i64], stream: &mut Stream) {
        let Some(index) = self.free_gene(stream) else { return };
        let (gene, job) = (&self.genes[index], stream.index(point.jobs.len()));
        let (value, nudge) = (point.jobs[job].values[index], stream.integer(-1..=1));
        let changed = match stream.index(10) {
            0 => gene.draw(40, stream),
            1 => value + if nudge == 0 { -value } else { nudge },
            2 => {
                if nudge > 0 {
                    value.saturating_mul(stream.integer(2..=10))
                } else {
                    value / stream.integer(2..=10)
                }
            }
            3 | 4 => value + step(value, stream),
            5 if gene.unit() == Unit::Time && !times.is_empty() => times[stream.index(times.len())] + nudge,
            5 | 6 => {
                point.jobs.iter().filter(|_| stream.index(2) == 0).map(|job| job.values[index]).sum::<i64>()
                    + nudge
            }
            7 => {
                let alike: Vec<_> =
                    (0..self.genes.len()).filter(|&other| self.genes[other].unit() == gene.unit()).collect();
                point.jobs[stream.index(point.jobs.len())].values[alike[stream.index(alike.len())]] + nudge
            }
            _ => point.jobs[stream.index(point.jobs.len())].values[index] + nudge,
        };
        self.set(point, job, index, changed);
    }

    /// Steps that keep the order among a gene's values.
    fn change_all(&self, point: &mut Point, stream: &mut Stream) {
        let Some(index) = self.free_gene(stream) else { return };
        let pivot = point.jobs[stream.index(point.jobs.len())].values[index];
        let (factor, shift, kind) = (stream.integer(2..=10), step(pivot, stream), stream.index(3));
        for (other, gene) in self.genes.iter().enumerate() {
            for value in point.jobs.iter_mut().map(|job| &mut job.values[other]) {
                *value = gene.clamp(match kind {
                    0 if gene.unit() == self.genes[index].unit() => value.saturating_mul(factor),
                    1 if other == index && *value >= pivot => *value + pivot * (factor - 1),
                    2 if other == index && *value >= pivot => *value + shift,
                    _ => *value,
                });
            }
        }
    }
}

/// A change of `value`, in either direction, by anything from 1 to about its own size.
pub(super) fn step(value: i64, stream: &mut Stream) -> i64 {
    let most = value.abs() >> stream.index(10);
    let size = stream.integer(0..=most) + 1;
    if stream.index(2) == 0 { size } else { -size }
}
