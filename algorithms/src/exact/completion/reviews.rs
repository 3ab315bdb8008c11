//! Further prices for the labels of the dynamic program.
//!
//! The root's prices suit the average label. Prices that are fitted to one label raise its bound by much,
//! since its paths then keep off the jobs that it has placed, and make do with the stock that it has left.
//! Any prices give a bound for every label, and they raise it for those that are like the one. So a pool
//! of prices, fitted to labels drawn at random, removes most labels that the root's prices let pass.

use multiversion::multiversion;
use schedlab_model::Stream;

use super::axis::{Axis, Stage};
use super::label::Label;
use super::node::Node;
use super::paths::Start;
use super::table::{Fees, Table};
use super::volume::{Pace, Volume};
use crate::search::{Set, members};
use crate::{Context, Stop};

/// So many sets of prices are applied side by side.
const LANES: usize = 8;
type Lanes = [f64; LANES];
/// So many of the most useful reviews are kept from one stage to the next.
const POOL: usize = 48;
/// One stage gets at most one new review for so many labels.
const LABELS_PER_FIT: usize = 20;
const PACE: Pace = Pace { steps: 50, least_share: 0.1, most_share: 0.3, patience: 2 };

struct Review {
    node: Node,
    fees: Fees,
    table: Table,
    /// The share of the labels that it has removed of late.
    worth: f64,
}

pub struct Reviewer<'a> {
    axis: &'a Axis<'a>,
    root: &'a Node,
    threshold: i128,
    /// From the root's bound to the threshold.
    gap: f64,
    volume: Volume<'a>,
    pool: Vec<Review>,
    stream: Stream,
    /// When the pass began, and how much of its work has gone into fitting.
    started: u64,
    fitting_work: u64,
}

impl<'a> Reviewer<'a> {
    pub fn new(axis: &'a Axis<'a>, root: &'a Node, bound: i128, threshold: i128, context: &Context) -> Self {
        let (gap, stream) = ((threshold - bound).max(1) as f64, context.stream("reviews"));
        Self {
            axis,
            root,
            threshold,
            gap,
            volume: Volume::new(axis),
            pool: Vec::new(),
            stream,
            started: context.steps(),
            fitting_work: 0,
        }
    }

    pub fn bytes(&self) -> usize {
        let (axis, jobs) = (self.axis, self.axis.jobs.len());
        let of_review: usize =
            axis.periods.iter().map(|period| 8 * (period.width + axis.longest + jobs) + 100).sum();
        (self.pool.len() + LANES) * 2 * of_review
    }

    /// Raises the bounds of the labels, and removes those that then pass the threshold.
    pub fn review<const M: usize>(
        &mut self,
        stage: Stage,
        labels: &mut Vec<Label<M>>,
        context: &mut Context,
    ) -> Result<(), Stop> {
        self.pool.sort_by(|left, right| right.worth.total_cmp(&left.worth));
        self.pool.truncate((labels.len() / 16).min(POOL).next_multiple_of(LANES));
        let mut sheets = Vec::new();
        while LANES * sheets.len() < self.pool.len() {
            sheets.push(self.apply(LANES * sheets.len(), stage, labels, context)?);
        }
        let old = self.pool.len();
        // Fitting gets a third of the work.
        while labels.len() > LABELS_PER_FIT * (self.pool.len() - old)
            && 3 * self.fitting_work <= context.steps() - self.started
        {
            let started = context.steps();
            for _ in 0..LANES {
                let label = &labels[self.stream.index(labels.len())];
                let bounds = sheets.iter_mut().flat_map(|sheet| sheet.bounds(self.axis, label)).enumerate();
                let nearest = bounds
                    .max_by(|left, right| left.1.total_cmp(&right.1))
                    .filter(|&(_, bound)| bound >= label.bound);
                let review = self.fit(stage, label, nearest.map(|(index, _)| index), context)?;
                self.pool.push(review);
            }
            context.count("price_reviews", LANES);
            self.fitting_work += context.steps() - started;
            sheets.push(self.apply(LANES * sheets.len(), stage, labels, context)?);
        }
        Ok(())
    }

    /// Prices that lift the bound of a label, from the root's or from those of a review.
    fn fit<const M: usize>(
        &mut self,
        stage: Stage,
        label: &Label<M>,
        from: Option<usize>,
        context: &mut Context,
    ) -> Result<Review, Stop> {
        let (mut node, jobs) =
            (from.map_or(self.root, |index| &self.pool[index].node).clone(), self.root.jobs());
        let past = node.constraints.partition_point(|constraint| constraint.period < stage.period);
        node.constraints.drain(..past);
        node.prices.drain(jobs..jobs + past);
        let start = Start {
            stage,
            placed: label.placed,
            free: label.free[..self.axis.machines].to_vec(),
            cost: label.cost,
        };
        self.volume.restart_from(0.03, start);
        // Prices that only just remove this label would remove few others.
        let enough = self.threshold as f64 + 0.3 * self.gap;
        self.volume.climb(&mut node, &PACE, enough, enough + 0.2 * self.gap, context)?;
        let (fees, mut table) = (Fees::new(self.axis, &node), Table::default());
        table.fill_from(stage.period + 1, self.axis, &node, &fees, false, context)?;
        Ok(Review { node, fees, table, worth: 0.0 })
    }

    /// Applies the reviews of the pool from `first` on, as many as fit on a sheet.
    fn apply<const M: usize>(
        &mut self,
        first: usize,
        stage: Stage,
        labels: &mut Vec<Label<M>>,
        context: &mut Context,
    ) -> Result<Sheet, Stop> {
        let (axis, reviews) = (self.axis, &mut self.pool[first..first + LANES]);
        let rows = reviews
            .iter()
            .map(|review| review.table.onward(stage, axis, self.root, &review.fees, context))
            .collect::<Result<Vec<_>, _>>()?;
        let fees = |rank: usize| std::array::from_fn(|lane| reviews[lane].fees.of(rank)[stage.period]);
        let mut sheet = Sheet {
            period: stage.period,
            base: std::array::from_fn(|lane| {
                reviews[lane].fees.base[stage.period] - reviews[lane].fees.margin
            }),
            fees: (0..axis.jobs.len()).map(fees).collect(),
            onward: (0..rows[0].len()).map(|cell| std::array::from_fn(|lane| rows[lane][cell])).collect(),
            placed: 0,
            paid: [0.0; LANES],
        };
        context.spend((4 + axis.machines) * labels.len() + 4 * rows[0].len())?;
        let count = labels.len().max(1) as f64;
        for (review, removed) in reviews.iter_mut().zip(sift(&mut sheet, axis, self.threshold as f64, labels))
        {
            review.worth = 0.7 * review.worth + removed / count;
        }
        Ok(sheet)
    }
}

/// Some reviews at one stage, side by side.
struct Sheet {
    period: usize,
    /// Less the margin.
    base: Lanes,
    fees: Vec<Lanes>,
    onward: Vec<Lanes>,
    /// The jobs of the last label, and their fees. The next label differs in few.
    placed: Set,
    paid: Lanes,
}

impl Sheet {
    #[inline(always)]
    fn bounds<const M: usize>(&mut self, axis: &Axis, label: &Label<M>) -> Lanes {
        let mut paid = self.paid;
        for rank in members(self.placed ^ label.placed) {
            let (sign, fees) = (f64::from(2 * (label.placed >> rank & 1) as i32 - 1), &self.fees[rank]);
            paid = std::array::from_fn(|lane| paid[lane] + sign * fees[lane]);
        }
        (self.placed, self.paid) = (label.placed, paid);
        let mut sums = std::array::from_fn(|lane| label.cost as f64 + paid[lane] + self.base[lane]);
        for &time in &label.free[..axis.machines] {
            let onward = &self.onward[axis.cell(self.period, time)];
            sums = std::array::from_fn(|lane| sums[lane] + onward[lane]);
        }
        sums
    }
}

/// Raises the bounds and removes labels. Returns how many each lane has removed.
#[multiversion(targets("x86_64+avx2"))]
fn sift<const M: usize>(sheet: &mut Sheet, axis: &Axis, threshold: f64, labels: &mut Vec<Label<M>>) -> Lanes {
    let (mut removed, mut kept) = ([0.0; LANES], 0);
    for position in 0..labels.len() {
        let label = labels[position];
        let (bounds, greater) =
            (sheet.bounds(axis, &label), |left: f64, right: f64| if left > right { left } else { right });
        let halves: [f64; 4] = std::array::from_fn(|lane| greater(bounds[lane], bounds[lane + 4]));
        let most = greater(greater(halves[0], halves[2]), greater(halves[1], halves[3]));
        if most > threshold {
            (0..LANES).for_each(|lane| removed[lane] += f64::from(bounds[lane] == most));
        } else {
            labels[kept] = Label { bound: greater(label.bound, most), ..label };
            kept += 1;
        }
    }
    labels.truncate(kept);
    removed
}
