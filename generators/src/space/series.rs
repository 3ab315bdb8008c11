//! Points that consist of a few series, each of scaled copies of one job.
//!
//! Worst cases with many jobs are regular like this. A step that changes a whole series keeps the balance
//! among its jobs, which a step on one job would break.

use schedlab_model::{Number, Stream};

use super::moves::{log_uniform, step};
use super::shape::Kind;
use super::{PlantedJob, Point, Space};

const MAX_SERIES: usize = 4;
/// A factor is a number of such parts.
const PARTS: i64 = 10_000;
const MAX_PARTS: i64 = 100 * PARTS;
/// The planted order is divided into so many places.
const PLACES: i64 = 100;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Series {
    first: PlantedJob,
    count: usize,
    /// For each gene, how a value leads to the next job's.
    growth: Vec<Growth>,
    /// Its jobs are spread evenly from one place to the other, so that series may alternate.
    places: [i64; 2],
}

/// x becomes x + x parts / [`PARTS`] + difference.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
struct Growth {
    parts: i64,
    difference: i64,
}

impl Point {
    /// The same instance, whose jobs the steps change one by one again.
    pub fn without_series(self) -> Self {
        Self { series: Vec::new(), ..self }
    }
}

impl Space {
    /// The most jobs that an instance has.
    pub fn most_jobs(&self) -> usize {
        *self.shape.jobs.end()
    }

    /// A random point with the most jobs, on which [`Self::mutate`] changes whole series.
    pub fn draw_series(&self, stream: &mut Stream) -> Point {
        let count = (2 + stream.index(2)).min(self.most_jobs());
        let mut series: Vec<_> = (0..count).map(|_| self.new_series(stream)).collect();
        let shares: Vec<_> = series.iter().map(|_| 1 + stream.index(4)).collect();
        let (spare, total) = (self.most_jobs() - count, shares.iter().sum::<usize>());
        series.iter_mut().zip(shares).for_each(|(series, share)| series.count += spare * share / total);
        series[0].count += self.most_jobs() - series.iter().map(|series| series.count).sum::<usize>();
        self.unfolded(Point { series, ..self.draw(stream) })
    }

    fn new_series(&self, stream: &mut Stream) -> Series {
        let mut first = self.draw(stream).jobs.swap_remove(0);
        for (value, gene) in first.values.iter_mut().zip(&self.genes) {
            *value = gene.clamp(if stream.index(2) == 0 { 0 } else { stream.integer(1..=1000) });
        }
        let growth = |_| match stream.index(3) {
            0 => Growth { parts: self.draw_parts(stream), difference: stream.integer(0..=1000) },
            _ => Growth::default(),
        };
        let growth = (0..self.genes.len()).map(growth).collect();
        let places = if stream.index(2) == 0 { [0, PLACES] } else { [stream.integer(0..=PLACES); 2] };
        Series { first, count: 1, growth, places }
    }

    /// Under deterioration, times that keep pace with a schedule grow by its rate.
    fn draw_parts(&self, stream: &mut Stream) -> i64 {
        match (stream.index(3), &self.shape.kind) {
            (0, _) => 0,
            (1, Kind::Deterioration { rate, .. }) => {
                let parts = rate.mean(self.most_jobs() as i64) * Number::from(PARTS);
                parts.floor().to_i64().unwrap_or(0).min(MAX_PARTS)
            }
            _ => log_uniform(14, stream),
        }
    }

    pub(super) fn mutate_series(&self, point: &Point, stream: &mut Stream) -> Point {
        let mut next = point.clone();
        loop {
            match stream.index(4) {
                0 => self.regroup(&mut next, stream),
                _ => self.change_numbers(&mut next.series, stream),
            }
            if stream.index(3) > 0 {
                return self.unfolded(next);
            }
        }
    }

    fn regroup(&self, point: &mut Point, stream: &mut Stream) {
        let all = &mut point.series;
        let (one, other) = (stream.index(all.len()), stream.index(all.len()));
        let (jobs, most) = (all.iter().map(|series| series.count).sum::<usize>(), all[one].count);
        let moved = 1 + stream.index(most) / (1 + stream.index(4));
        match stream.index(10) {
            0 | 1 => {
                all[one].count -= moved;
                all[other].count += moved;
            }
            2 if jobs < self.most_jobs() => all[one].count += 1,
            2 if jobs > *self.shape.jobs.start() => all[one].count -= 1,
            3 if all.len() < MAX_SERIES => {
                all[one].count -= moved;
                let copy = if stream.index(2) == 0 { all[one].clone() } else { self.new_series(stream) };
                all.push(Series { count: moved, ..copy });
            }
            4 => all[one].first.is_awaited ^= true,
            5 => all[one].first.rank = stream.index(self.most_jobs()),
            6 => {
                let drawn = self.draw(stream);
                all[one].first.machine = drawn.jobs[0].machine;
                (point.machines, point.resources) = (drawn.machines, drawn.resources);
            }
            _ => {
                let place = &mut all[one].places[stream.index(2)];
                *place = (*place + step(PLACES, stream)).clamp(0, PLACES);
            }
        }
        all.retain(|series| series.count > 0);
    }

    fn change_numbers(&self, all: &mut [Series], stream: &mut Stream) {
        let Some(index) = self.free_gene(stream) else { return };
        let (gene, one, model) = (&self.genes[index], stream.index(all.len()), &all[stream.index(all.len())]);
        let alike: Vec<_> =
            (0..self.genes.len()).filter(|&other| self.genes[other].unit() == gene.unit()).collect();
        let source = alike[stream.index(alike.len())];
        let copied = [model.first.values[source], model.growth[source].difference][stream.index(2)];
        let changed = |value: i64, stream: &mut Stream| match stream.index(8) {
            0 => 0,
            1 => copied + stream.integer(-1..=1),
            2 => copied + step(copied, stream),
            _ => value + step(value, stream),
        };
        let (series, room) = (&mut all[one], gene.room());
        let growth = &mut series.growth[index];
        match stream.index(8) {
            0..3 => series.first.values[index] = gene.clamp(changed(series.first.values[index], stream)),
            3 | 4 => growth.difference = changed(growth.difference, stream).clamp(-room, room),
            5 => growth.parts = (growth.parts + step(growth.parts, stream)).clamp(-PARTS, MAX_PARTS),
            6 => growth.parts = self.draw_parts(stream),
            _ => {
                let factor = stream.integer(2..=10);
                for series in all {
                    for &other in &alike {
                        let (gene, growth) = (&self.genes[other], &mut series.growth[other]);
                        series.first.values[other] = gene.clamp(series.first.values[other] * factor);
                        growth.difference = (growth.difference * factor).clamp(-gene.room(), gene.room());
                    }
                }
            }
        }
    }

    /// With the jobs that its series stand for.
    fn unfolded(&self, mut point: Point) -> Point {
        let mut placed = Vec::new();
        for Series { first, count, growth, places: [from, to] } in &point.series {
            let (mut job, count) = (first.clone(), *count as i64);
            for number in 0..count {
                placed
                    .push((from * PARTS + (to - from) * PARTS * (2 * number + 1) / (2 * count), job.clone()));
                for ((value, growth), gene) in job.values.iter_mut().zip(growth).zip(&self.genes) {
                    let grown = i128::from(*value) * i128::from(PARTS + growth.parts) / i128::from(PARTS);
                    *value = gene.clamp(grown as i64 + growth.difference);
                }
            }
        }
        placed.sort_by_key(|(place, _)| *place);
        point.jobs = placed.into_iter().map(|(_, job)| job).collect();
        self.share(&mut point);
        point
    }
}
