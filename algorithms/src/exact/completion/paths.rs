//! The cheapest path for given prices, fast and in single precision. It only guides the choice of
//! prices; `table` computes the bound.
//!
//! A path runs through the periods, and in each through the jobs in Smith's order. It may run a job
//! in several periods or in none. Every machine takes the same path. Every operation is the same at any vector width, so the result is too.

use multiversion::multiversion;

use super::axis::{Axis, Stage};
use super::node::Node;
use crate::search::{Set, members};

pub const LANES: usize = 16;

/// A job in a period: the cells in which running it can pay, and where its decisions are stored.
struct Row {
    period: usize,
    rank: usize,
    cells: usize,
    offset: usize,
    /// Its cost when it starts in the period's first cell.
    base: f64,
}

pub struct Paths<'a> {
    axis: &'a Axis<'a>,
    /// For each rank, the cost of a cell of delay.
    slopes: Vec<f64>,
    costs: [Vec<f32>; 2],
    rows: Vec<Row>,
    /// Each rank's fee in the period that was swept last.
    fees: Vec<f64>,
    is_taken: Vec<u8>,
}

pub struct Path {
    /// Each job's period and rank, and how many machines run it so.
    pub steps: Vec<(usize, usize, f32)>,
    pub value: f64,
    pub work: usize,
}

impl<'a> Paths<'a> {
    pub fn new(axis: &'a Axis<'a>) -> Self {
        let (scaled, jobs) = (axis.scaled, axis.jobs);
        let widths = || axis.periods.iter().map(|period| period.width + LANES);
        let costs = vec![0.0; widths().max().unwrap_or(0) + axis.longest + LANES];
        Self {
            axis,
            slopes: jobs.iter().map(|&job| scaled.weight[job] as f64 * axis.unit as f64).collect(),
            costs: [costs.clone(), costs],
            rows: Vec::new(),
            fees: Vec::new(),
            is_taken: vec![0; widths().sum::<usize>() * jobs.len()],
        }
    }

    /// The cheapest path of a node at these prices, in place of its own.
    pub fn cheapest(&mut self, node: &Node, prices: &[f64], start: Option<&Start>) -> Path {
        let (axis, (rewards, charges)) = (self.axis, prices.split_at(node.jobs()));
        let work = sweep(self, node, rewards, charges, start.map(|start| start.stage));
        let refund = node
            .constraints
            .iter()
            .zip(charges)
            .map(|(constraint, price)| price * f64::from(constraint.scaled_limit));
        let value = rewards.iter().sum::<f64>() - refund.sum::<f64>();
        let mut path = Path { steps: Vec::with_capacity(2 * axis.jobs.len()), value, work };
        if let Some(start) = start {
            path.value += start.cost as f64;
            for rank in members(start.placed) {
                path.steps.push((start.stage.period, rank, 1.0));
                path.value += self.fees[rank];
            }
        }
        let weight = if start.is_some() { 1.0 } else { axis.machines as f64 };
        let mut times =
            start.map_or(vec![0], |start| start.free.iter().map(|time| time / axis.unit).collect());
        for row in self.rows.iter().rev() {
            let first = axis.periods[row.period].first;
            for time in &mut times {
                *time = first.max(*time);
                let cell = (*time - first) as usize;
                if cell < row.cells && self.is_taken[row.offset + cell] != 0 {
                    path.steps.push((row.period, row.rank, weight as f32));
                    path.value += weight * (row.base + self.slopes[row.rank] * cell as f64);
                    *time += axis.steps[row.rank] as i64;
                }
            }
        }
        path
    }
}

/// A partial schedule for the paths to go on from.
pub struct Start {
    pub stage: Stage,
    pub placed: Set,
    pub free: Vec<i64>,
    pub cost: i64,
}

/// Computes the cheapest way on from every cell, from the last period back, and returns the work.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn sweep(paths: &mut Paths, node: &Node, rewards: &[f64], charges: &[f64], stage: Option<Stage>) -> usize {
    let (axis, scaled) = (paths.axis, paths.axis.scaled);
    let (mut offset, mut work) = (0, 0);
    // For each rank, its charges less its reward.
    let mut fees: Vec<_> = rewards.iter().map(|reward| -reward).collect();
    let mut constraints =
        node.constraints.iter().zip(charges).rev().filter(|(_, price)| **price > 0.0).peekable();
    paths.rows.clear();
    for (index, period) in axis.periods.iter().enumerate().skip(stage.map_or(0, |stage| stage.period)).rev() {
        paths.costs.swap(0, 1);
        let [costs, next] = &mut paths.costs;
        let costs = &mut costs[..period.width + axis.longest + LANES];
        if index + 1 == axis.periods.len() {
            costs.fill(0.0);
        } else {
            axis.carry_over(index, next, costs);
        }
        while let Some((constraint, price)) =
            constraints.next_if(|(constraint, _)| constraint.period == index)
        {
            fees.iter_mut().zip(&constraint.scaled).for_each(|(fee, &part)| *fee += price * f64::from(part));
        }
        for rank in (stage.filter(|stage| stage.period == index).map_or(0, |stage| stage.rank + 1)
            ..fees.len())
            .rev()
            .filter(|&rank| node.allows(rank, index))
        {
            let (job, slope) = (axis.jobs[rank], paths.slopes[rank]);
            let base = scaled.weight[job] as f64 * (period.first * axis.unit + scaled.processing[job]) as f64
                + fees[rank];
            if base >= 0.0 {
                continue;
            }
            // The way on only gets dearer with time, so a job whose own cost is positive never pays.
            let cells = ((-base / slope) as usize).saturating_add(1).min(period.width);
            relax(costs, &mut paths.is_taken[offset..], cells, axis.steps[rank], base as f32, slope as f32);
            paths.rows.push(Row { period: index, rank, cells, offset, base });
            offset += cells.next_multiple_of(LANES);
        }
        work += costs.len() / LANES + fees.len() / 2;
    }
    paths.fees = fees;
    work + offset / LANES + 4 * paths.rows.len()
}

/// Lets the first `cells` cells run a job, where that is cheaper. Each reads only cells ahead of
/// it, so the update can be in place.
#[inline(always)]
fn relax(costs: &mut [f32], is_taken: &mut [u8], cells: usize, step: usize, base: f32, slope: f32) {
    let lanes: [f32; LANES] = std::array::from_fn(|lane| lane as f32);
    for (start, flags) in (0..cells).step_by(LANES).zip(is_taken.as_chunks_mut::<LANES>().0) {
        let ahead: [f32; LANES] = *costs[start + step..].first_chunk().expect("the costs are padded");
        let here: &mut [f32; LANES] = costs[start..].first_chunk_mut().expect("the costs are padded");
        let (mut updated, mut taken) = (*here, [0; LANES]);
        for lane in 0..LANES {
            let cell = lanes[lane] + start as f32;
            let own = if cell < cells as f32 { base + slope * cell } else { f32::INFINITY };
            // Without the zero the choice becomes a masked store, which AMD's processors do very slowly.
            let (with_job, without) = (own + ahead[lane], updated[lane] + 0.0);
            (taken[lane], updated[lane]) =
                (u8::from(with_job < without), if with_job < without { with_job } else { without });
        }
        (*here, *flags) = (updated, taken);
    }
}
