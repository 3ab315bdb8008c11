//! The first relaxation: any path of jobs over time in which no job follows itself.
//!
//! It needs no arcs, only the two cheapest ways on from each time that begin with different jobs. The
//! sweep takes several times at once. Every operation is the same at any vector width, so the result is too.

use std::ops::Range;

use multiversion::multiversion;

use schedlab_model::Scaled;

use super::line::{Line, Run};
use super::prices::{Fees, Relaxation};
use crate::scaled::list_horizon;
use crate::{Context, Stop};

const LANES: usize = 4;
const NEVER: f64 = f64::INFINITY;
/// In place of a job: the beginning or the end of a path.
const NOBODY: u64 = u64::MAX;

/// Neighbouring start times within one supply period, and the rows of the jobs that can start then.
struct Block {
    times: Range<usize>,
    rows: Range<usize>,
}

#[derive(Clone, Copy)]
struct Row {
    rank: u32,
    length: u32,
    /// Infinite where the job cannot start.
    costs: [f64; LANES],
}

/// For each time, the cheapest path on one side of it, the job with which that meets it, and the cheapest
/// path with another job.
struct Ways {
    first: Vec<f64>,
    rank: Vec<u64>,
    second: Vec<f64>,
}

impl Ways {
    fn new(times: usize) -> Self {
        Self { first: vec![NEVER; times], rank: vec![NOBODY; times], second: vec![NEVER; times] }
    }

    #[inline(always)]
    fn without(&self, time: usize, rank: usize) -> f64 {
        if self.rank[time] == rank as u64 { self.second[time] } else { self.first[time] }
    }

    /// Adds a path whose job has none at this time yet.
    #[inline(always)]
    fn offer(&mut self, time: usize, rank: u64, cost: f64) {
        [self.first[time], self.second[time]] =
            two_least(self.first[time], self.second[time], cost, &mut self.rank[time], rank);
    }

    /// Lets the machine be idle between two times.
    #[inline(always)]
    fn inherit(&mut self, time: usize, from: usize) {
        if self.rank[time] == self.rank[from] {
            self.first[time] = self.first[time].min(self.first[from]);
        } else {
            self.offer(time, self.rank[from], self.first[from]);
        }
        self.second[time] = self.second[time].min(self.second[from]);
    }
}

#[inline(always)]
fn two_least(first: f64, second: f64, cost: f64, rank: &mut u64, own: u64) -> [f64; 2] {
    let is_first = cost < first;
    *rank = if is_first { own } else { *rank };
    let other = if first > cost { first } else { cost };
    [if cost < first { cost } else { first }, if other < second { other } else { second }]
}

pub struct Grid<'a> {
    line: &'a Line<'a>,
    blocks: Vec<Block>,
    /// In each block by falling length.
    rows: Vec<Row>,
    /// From each time to the end.
    onward: Ways,
}

impl<'a> Grid<'a> {
    pub fn bytes(scaled: &Scaled) -> usize {
        let (jobs, horizon, periods) = (scaled.jobs(), list_horizon(scaled) as usize, scaled.dates.len());
        (horizon / LANES + periods) * (jobs * size_of::<Row>() + size_of::<Block>())
            + 120 * horizon
            + 32 * periods * jobs
    }

    pub fn new(line: &'a Line, context: &mut Context) -> Result<Self, Stop> {
        let mut ranks: Vec<_> = (0..line.jobs.len()).collect();
        ranks.sort_by_key(|&rank| std::cmp::Reverse(line.tasks[rank].length));
        context.spend(ranks.len().pow(2))?;
        let windows: Vec<_> = (0..ranks.len()).map(|rank| line.window(rank)).collect();
        let count = (line.horizon / LANES + line.scaled.dates.len()) * ranks.len();
        let (mut blocks, mut rows, mut time) = (Vec::new(), Vec::with_capacity(count), 0);
        while time < line.horizon {
            context.spend(2 * ranks.len())?;
            let width = (time..line.horizon)
                .take(LANES)
                .take_while(|&other| line.period(other) == line.period(time))
                .count();
            let first = rows.len();
            for &rank in &ranks {
                let task = line.tasks[rank];
                let starts = time.max(*windows[rank].start())..(time + width).min(windows[rank].end() + 1);
                if !starts.is_empty() {
                    let cost = |start| {
                        if starts.contains(&start) { line.cost(Run { rank, start }) as f64 } else { NEVER }
                    };
                    rows.push(Row {
                        rank: rank as u32,
                        length: task.length as u32,
                        costs: std::array::from_fn(|lane| cost(time + lane)),
                    });
                }
            }
            blocks.push(Block { times: time..time + width, rows: first..rows.len() });
            time += width;
        }
        Ok(Self { line, blocks, rows, onward: Ways::new(line.horizon + 2 * LANES) })
    }

    /// Deletes each run whose cheapest path is above the limit. It shows `keep` the others in order of
    /// time, each with the cheapest path that begins with it.
    pub fn sift(
        &mut self,
        fees: &Fees,
        limit: f64,
        context: &mut Context,
        mut keep: impl FnMut(Run, f64, &mut Context) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        sweep(self, fees);
        let Self { line, blocks, rows, onward } = self;
        let limit = limit - (1..line.machines).map(|_| onward.first[0]).sum::<f64>();
        let (mut before, mut kept) = (Ways::new(line.horizon + 1), 0);
        before.first[0] = 0.0;
        for block in blocks {
            context.spend(3 * block.rows.len() + 4)?;
            let fees = &fees.table[line.period(block.times.start) * line.jobs.len()..];
            for (lane, start) in block.times.clone().enumerate() {
                if start > 0 && line.may_idle() {
                    before.inherit(start, start - 1);
                }
                for row in &mut rows[block.rows.clone()] {
                    let (rank, end) = (row.rank as usize, start + row.length as usize);
                    let (own, until) = (row.costs[lane] + fees[rank], before.without(start, rank));
                    let from = own + onward.without(end, rank);
                    if until + from <= limit {
                        before.offer(end, rank as u64, until + own);
                        keep(Run { rank, start }, from, context)?;
                    } else {
                        row.costs[lane] = NEVER;
                    }
                }
            }
            let first = kept;
            for index in block.rows.clone() {
                rows[kept] = rows[index];
                kept += usize::from(rows[index].costs != [NEVER; LANES]);
            }
            block.rows = first..kept;
        }
        rows.truncate(kept);
        Ok(())
    }
}

impl Relaxation for Grid<'_> {
    fn reduce(&mut self, fees: &Fees, limit: f64, context: &mut Context) -> Result<(), Stop> {
        self.sift(fees, limit, context, |_, _, _| Ok(()))
    }

    fn cheapest(&mut self, fees: &Fees, path: &mut Vec<Run>, context: &mut Context) -> Result<f64, Stop> {
        context.spend(self.rows.len() / 2 + self.line.horizon)?;
        sweep(self, fees);
        let (line, onward) = (self.line, &self.onward);
        path.clear();
        // The path only guides the prices, so it may differ from the cheapest one after idle time.
        let (mut time, mut last, mut index) = (0, NOBODY as usize, 0);
        while let Some(passed) = self.blocks[index..].iter().position(|block| time < block.times.end) {
            index += passed;
            let block = &self.blocks[index];
            let (goal, fees) =
                (onward.without(time, last), &fees.table[line.period(time) * line.jobs.len()..]);
            if line.may_idle() && onward.without(time + 1, last) <= goal {
                time += 1;
                continue;
            }
            let is_next = |row: &&Row| {
                let rank = row.rank as usize;
                rank != last
                    && row.costs[time - block.times.start]
                        + fees[rank]
                        + onward.without(time + row.length as usize, rank)
                        <= goal
            };
            let Some(row) = self.rows[block.rows.clone()].iter().find(is_next).filter(|_| goal < NEVER)
            else {
                break;
            };
            last = row.rank as usize;
            path.push(Run { rank: last, start: time });
            time += row.length as usize;
        }
        Ok(line.machines as f64 * onward.first[0])
    }
}

/// Computes the cheapest ways on from every time, from the end back.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn sweep(grid: &mut Grid, fees: &Fees) {
    let Grid { line, blocks, rows, onward } = grid;
    onward.first[line.horizon] = 0.0;
    for block in blocks.iter().rev() {
        let (time, mut rows) = (block.times.start, &rows[block.rows.clone()]);
        let fees = &fees.table[line.period(time) * line.jobs.len()..][..line.jobs.len()];
        let (mut first, mut ranks, mut second) = ([NEVER; LANES], [NOBODY; LANES], [NEVER; LANES]);
        // A long job ends beyond the block, where the ways on are known.
        while let [row, rest @ ..] = rows
            && row.length as usize >= LANES
        {
            let (end, fee, rank) = (time + row.length as usize, fees[row.rank as usize], u64::from(row.rank));
            let next: [u64; LANES] = lanes(&onward.rank, end);
            let (next_first, next_second) = (lanes(&onward.first, end), lanes(&onward.second, end));
            for lane in 0..LANES {
                let cost = row.costs[lane]
                    + fee
                    + if next[lane] == rank { next_second[lane] } else { next_first[lane] };
                [first[lane], second[lane]] =
                    two_least(first[lane], second[lane], cost, &mut ranks[lane], rank);
            }
            rows = rest;
        }
        for (lane, start) in block.times.clone().enumerate().rev() {
            (onward.first[start], onward.rank[start], onward.second[start]) =
                (first[lane], ranks[lane], second[lane]);
            for row in rows {
                let rank = row.rank as usize;
                let cost = row.costs[lane] + fees[rank] + onward.without(start + row.length as usize, rank);
                onward.offer(start, row.rank.into(), cost);
            }
            if line.may_idle() {
                onward.inherit(start, start + 1);
            }
        }
    }
}

#[inline(always)]
fn lanes<T: Copy>(values: &[T], from: usize) -> [T; LANES] {
    *values[from..].first_chunk().expect("the ways are padded")
}
