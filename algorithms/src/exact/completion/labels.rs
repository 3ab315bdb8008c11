//! The dynamic program over the sets of jobs that come first, pruned by the path relaxation.
//!
//! A pass keeps the labels whose bound is within a threshold.
//!
//! A label (t, c) with the same jobs as (t', c') is at least as good if c + W max(0, t - t') <= c',
//! where W is the weight left: no job to come is delayed by more than t - t'. Labels arise in
//! lexicographic order and a tie goes to the earlier one, so the least optimal order survives.

use std::collections::hash_map::Entry;

use super::axis::Axis;
use super::node::Node;
use super::table::{Fees, Table};
use crate::search::{Best, FastMap, Set, members};
use crate::{Context, Stop};

/// The memory of a label: in two layers and a map, all of which double as they grow.
const LABEL_BYTES: usize = 4 * size_of::<Label>() + 80;

/// What to do with a layer of more labels than this.
#[derive(Clone, Copy)]
pub enum Width {
    /// Keep those with the least bounds.
    Beam(usize),
    /// Give up.
    AtMost(usize),
    /// Go on while memory lasts.
    Unlimited,
}

#[derive(Clone, Copy)]
struct Label {
    placed: Set,
    time: i64,
    cost: i64,
    bound: f64,
    parent: u32,
    /// The label before it in this layer with the same jobs.
    rival: Option<std::num::NonZeroU32>,
    /// The period that `time` lies in.
    period: u32,
    last: u8,
    /// The least rank that may start next in that period.
    next: u8,
    is_dominated: bool,
}

pub struct Labels<'a> {
    axis: &'a Axis<'a>,
    fees: &'a Fees,
    table: &'a Table,
    /// For each period, the jobs that must have started before it.
    overdue: Vec<Set>,
    /// For each rank, the identical job that must come before it.
    twins: Vec<Set>,
}

/// The demand and the weight of a set, kept up to date from one label to the next. Neighbours in a
/// layer differ in few jobs.
struct Totals {
    placed: Set,
    used: Vec<i64>,
    /// For each period, the fees of the jobs.
    paid: Vec<f64>,
    weight_left: i64,
}

#[derive(Default)]
struct Layer {
    labels: Vec<Label>,
    /// For each set, 1 plus the position of its latest label.
    latest: FastMap<Set, std::num::NonZeroU32>,
}

impl<'a> Labels<'a> {
    pub fn new(
        axis: &'a Axis<'a>,
        node: &Node,
        fees: &'a Fees,
        table: &'a Table,
        twins: &[Option<usize>],
    ) -> Self {
        let rank_of = |job| axis.jobs.iter().position(|&other| other == job);
        let twins =
            axis.jobs.iter().map(|&job| twins[job].and_then(rank_of).map_or(0, |rank| 1 << rank)).collect();
        let overdue = |period| {
            (0..node.jobs()).filter(|&rank| node.last[rank] < period).map(|rank| 1 << rank).sum::<Set>()
        };
        Self { axis, fees, table, overdue: (0..axis.periods.len()).map(overdue).collect(), twins }
    }

    /// Offers the best schedule that it finds. True if it dropped no label for lack of width, so
    /// that the node is done.
    pub fn pass(
        &self,
        threshold: i128,
        width: Width,
        best: &mut Best<i128>,
        context: &mut Context,
    ) -> Result<bool, Stop> {
        let (scaled, jobs) = (self.axis.scaled, self.axis.jobs.len());
        let root = Label {
            placed: 0,
            time: 0,
            cost: 0,
            bound: 0.0,
            parent: 0,
            rival: None,
            period: 0,
            last: 0,
            next: 0,
            is_dominated: false,
        };
        let (used, paid) = (vec![0; scaled.resources], vec![0.0; self.axis.periods.len()]);
        let mut totals = Totals { placed: 0, used, paid, weight_left: scaled.weight.iter().sum() };
        let (mut labels, mut layer, mut children) = (vec![root], Layer::default(), Vec::new());
        let (mut steps, mut is_complete) = (Vec::<Vec<(u32, u8)>>::new(), true);
        // The tree and the tables take their share too.
        let (mut kept_bytes, mut widest) = (3 * self.axis.bytes(), 0);
        for _ in 0..jobs {
            let mut limit = threshold as f64 + self.fees.margin;
            for (parent, label) in labels.iter().enumerate() {
                widest = widest.max(layer.labels.len() + jobs);
                context.fit(kept_bytes + widest * LABEL_BYTES)?;
                self.update(&mut totals, label.placed);
                self.expand(label, &totals, limit, &mut children);
                context.spend(25 + jobs / 4 + scaled.resources + (15 + scaled.resources) * children.len())?;
                for child in children.drain(..) {
                    let weight_left =
                        totals.weight_left - scaled.weight[self.axis.jobs[usize::from(child.last)]];
                    layer.insert(Label { parent: parent as u32, ..child }, weight_left);
                }
                match width {
                    Width::AtMost(width) if layer.labels.len() > width => return Ok(false),
                    // Most children of a beam are hopeless; a running cut saves storing them.
                    Width::Beam(width)
                        if layer.labels.len() > 2 * width && (parent + 1).is_multiple_of(32) =>
                    {
                        (limit, is_complete) = (limit.min(cut(&layer.labels, 3 * width / 2)), false);
                    }
                    _ => {}
                }
            }
            layer.latest.clear();
            std::mem::swap(&mut labels, &mut layer.labels);
            layer.labels.clear();
            labels.retain(|label| !label.is_dominated);
            if let Width::Beam(width) = width
                && labels.len() > width
            {
                let cut = cut(&labels, width);
                labels.retain(|label| label.bound <= cut);
                labels.truncate(2 * width);
                is_complete = false;
            }
            kept_bytes += 8 * labels.len();
            context.count("path_labels", labels.len());
            steps.push(labels.iter().map(|label| (label.parent, label.last)).collect());
        }
        if let Some((mut position, complete)) = labels.iter().enumerate().min_by_key(|(_, label)| label.cost)
        {
            let mut order = vec![0; jobs];
            for (job, layer) in order.iter_mut().zip(&steps).rev() {
                let (parent, rank) = layer[position];
                (*job, position) = (self.axis.jobs[usize::from(rank)], parent as usize);
            }
            best.offer(&order, complete.cost.into());
        }
        Ok(is_complete)
    }

    fn update(&self, totals: &mut Totals, placed: Set) {
        for rank in members(totals.placed ^ placed) {
            let (job, sign) = (self.axis.jobs[rank], if placed >> rank & 1 == 1 { 1 } else { -1 });
            totals
                .used
                .iter_mut()
                .zip(self.axis.scaled.demand(job))
                .for_each(|(used, demand)| *used += sign * demand);
            totals.paid.iter_mut().zip(self.fees.of(rank)).for_each(|(paid, fee)| *paid += sign as f64 * fee);
            totals.weight_left -= sign * self.axis.scaled.weight[job];
        }
        totals.placed = placed;
    }

    /// The children of a label whose bound is within `limit`, by increasing rank.
    fn expand(&self, label: &Label, totals: &Totals, limit: f64, children: &mut Vec<Label>) {
        let (axis, scaled, base) = (self.axis, self.axis.scaled, &self.fees.base);
        let own = label.period as usize;
        for (index, period) in axis.periods.iter().enumerate().skip(own) {
            let start = label.time.max(period.date);
            let cell = axis.cell(index, start);
            let offset = label.cost as f64 + totals.paid[index] + base[index];
            if self.overdue[index] & !label.placed != 0 || offset + self.table.entry(index, cell) > limit {
                break;
            }
            assert!(!(limit - offset).is_nan(), "a NaN would drop every child");
            let first = if index == own { u32::from(label.next) } else { 0 };
            let paths = self.table.next_job(index, cell);
            let allowed = !label.placed & Set::MAX.checked_shl(first).unwrap_or(0);
            for rank in members(allowed & within(paths, limit - offset)) {
                let job = axis.jobs[rank];
                let is_covered = |supply| {
                    let needed =
                        totals.used.iter().zip(scaled.demand(job)).map(|(used, demand)| used + demand);
                    needed.zip(scaled.stock(supply)).all(|(needed, &stock)| needed <= stock)
                };
                // A job waits for a later period only if it has to.
                let has_to_wait =
                    || scaled.release[job] == period.date || !is_covered(axis.periods[index - 1].supply);
                if self.twins[rank] & !label.placed != 0
                    || !is_covered(period.supply)
                    || (index > own && !has_to_wait())
                {
                    continue;
                }
                let time = start + scaled.processing[job];
                let mut child = Label {
                    placed: label.placed | 1 << rank,
                    time,
                    cost: label.cost + scaled.weight[job] * time,
                    bound: offset + paths[rank],
                    period: index as u32,
                    last: rank as u8,
                    next: rank as u8 + 1,
                    ..*label
                };
                if axis.periods.get(index + 1).is_some_and(|next| next.date <= time) {
                    // The stocks that it has passed no longer count, nor does what it left of them.
                    let later = axis.period_at(time);
                    if self.overdue[later] & !child.placed != 0 {
                        continue;
                    }
                    let paid = totals.paid[later] + self.fees.of(rank)[later] + base[later];
                    child.bound = child.cost as f64 + paid + self.table.entry(later, axis.cell(later, time));
                    (child.period, child.next) = (later as u32, 0);
                }
                if child.bound <= limit {
                    children.push(child);
                }
            }
        }
        children.sort_unstable_by_key(|child| child.last);
    }
}

/// The bound that `count` of the labels are within.
fn cut(labels: &[Label], count: usize) -> f64 {
    let mut bounds: Vec<_> = labels.iter().map(|label| label.bound).collect();
    *bounds.select_nth_unstable_by(count - 1, f64::total_cmp).1
}

/// The positions whose value is at most `limit`. Neither is a NaN, since [`Fees`] are finite.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn within(values: &[f64], limit: f64) -> Set {
    let mut set = 0;
    for (index, word) in values.chunks(64).enumerate() {
        let bits =
            word.iter().enumerate().fold(0, |bits, (bit, &value)| bits | u64::from(value <= limit) << bit);
        set |= Set::from(bits) << (64 * index);
    }
    set
}

impl Layer {
    fn insert(&mut self, mut label: Label, weight_left: i64) {
        let own = std::num::NonZeroU32::MIN.saturating_add(self.labels.len() as u32);
        label.rival = None;
        match self.latest.entry(label.placed) {
            Entry::Vacant(slot) => drop(slot.insert(own)),
            Entry::Occupied(mut slot) => {
                let handicap = |one: &Label, other: &Label| {
                    one.cost + weight_left * (one.time - other.time).max(0) - other.cost
                };
                let mut position = Some(*slot.get());
                while let Some(rival) = position.map(|position| &mut self.labels[position.get() as usize - 1])
                {
                    if handicap(rival, &label) <= 0 {
                        return;
                    }
                    rival.is_dominated |= handicap(&label, rival) < 0;
                    position = rival.rival;
                }
                label.rival = Some(slot.insert(own));
            }
        }
        self.labels.push(label);
    }
}
