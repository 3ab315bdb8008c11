//! Best-first branch and bound on whether a job starts by the end of a period.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::axis::Axis;
use super::cuts::Shares;
use super::labels::{Program, Width};
use super::node::Node;
use super::pricing::Pricing;
use super::table::Fees;
use crate::order::order_by;
use crate::search::{Best, Integer};
use crate::{Context, Stop};

/// The dynamic program gives a node up at this width, where it has cost as much as a few nodes.
const CLOSING_WIDTH: usize = 3_000;
/// Each time that this many nodes have been made, a beam looks for schedules.
const BEAM_INTERVAL: usize = 64;
const BEAM_WIDTH: usize = 300;

/// A node, with the average path of its parent.
type Waiting = (Node, Rc<[f32]>);

pub struct Tree<'a> {
    model: &'a Integer<'a>,
    axis: &'a Axis<'a>,
    /// `None` if the tree goes without it.
    pub program: Option<Program<'a>>,
    /// By bound and age, the nodes that wait.
    open: BTreeMap<(i128, usize), Waiting>,
    created: usize,
    /// About the widest gap that the dynamic program closes at little cost.
    reach: f64,
}

impl<'a> Tree<'a> {
    pub fn new(model: &'a Integer<'a>, axis: &'a Axis<'a>, uses_program: bool) -> Self {
        Self {
            model,
            axis,
            program: uses_program.then(|| Program::new(model, axis)),
            open: BTreeMap::new(),
            created: 0,
            reach: f64::INFINITY,
        }
    }

    /// The least bound of a node that waits; `None` once all are done.
    pub fn bound(&self) -> Option<i128> {
        self.open.first_key_value().map(|(&(bound, _), _)| bound)
    }

    /// Whether it has far more nodes than there are subsets of the jobs. That happens where one huge number hides the
    /// others from the prices, which are floats.
    pub fn is_overgrown(&self) -> bool {
        self.created.checked_shr(self.model.scaled.jobs() as u32).is_some_and(|nodes| nodes > 16)
    }

    /// Prices the node of least bound, and closes or splits it.
    pub fn step(
        &mut self,
        pricing: &mut Pricing,
        best: &mut Best<i128>,
        context: &mut Context,
    ) -> Result<(), Stop> {
        if let Some(((inherited, _), (mut node, average))) = self.open.pop_first() {
            context.fit(3 * self.axis.bytes() + self.open.len() * (node.bytes() + 2 * average.len()))?;
            context.spend(average.len() * (2 + self.axis.scaled.resources) / 4)?;
            context.count("lagrangian_nodes", 1);
            if node.tighten(self.axis) {
                let bound = pricing.adapt(&mut node, &average, best, context)?.max(inherited);
                if !self.is_done(&node, bound, best, context)? {
                    self.split(node, bound, &pricing.shares(), best, context)?;
                }
            }
        }
        best.raise(self.bound().unwrap_or(*best.value()));
        Ok(())
    }

    /// Runs the dynamic program on a node. True if that settles the node.
    pub fn enumerate(
        &mut self,
        node: &Node,
        width: Width,
        best: &mut Best<i128>,
        context: &mut Context,
    ) -> Result<bool, Stop> {
        self.program
            .as_mut()
            .map_or(Ok(false), |program| program.pass(node, best.value() - 1, width, best, context))
    }

    fn is_done(
        &mut self,
        node: &Node,
        bound: i128,
        best: &mut Best<i128>,
        context: &mut Context,
    ) -> Result<bool, Stop> {
        let gap = (best.value() - bound) as f64;
        if gap <= 0.0 {
            return Ok(true);
        }
        if gap > self.reach {
            self.reach *= 1.002;
            return Ok(self.created.is_multiple_of(BEAM_INTERVAL)
                && self.enumerate(node, Width::Beam(BEAM_WIDTH), best, context)?);
        }
        let is_done = self.enumerate(node, Width::AtMost(CLOSING_WIDTH), best, context)?;
        self.reach = if is_done { self.reach.min(2.0 * gap) * 1.05 } else { 0.85 * gap };
        Ok(is_done)
    }

    /// Splits on the job and period whose share is most fractional, weighed by what is at stake.
    /// If no choice is left, the node is one schedule, or on several machines a case for the dynamic program.
    pub fn split(
        &mut self,
        mut node: Node,
        bound: i128,
        shares: &Shares,
        best: &mut Best<i128>,
        context: &mut Context,
    ) -> Result<(), Stop> {
        let (fees, scaled) = (Fees::new(self.axis, &node), self.axis.scaled);
        let score = |&(rank, period): &(usize, usize)| {
            let (job, share) = (self.axis.jobs[rank], f64::from(shares.of(period)[rank]));
            let charge = fees.of(rank)[period] - fees.of(rank)[period + 1];
            (share * (1.0 - share)).max(1e-6)
                * (charge + scaled.weight[job] as f64 * scaled.processing[job] as f64 + 1.0)
        };
        let free = (0..node.jobs())
            .flat_map(|rank| (node.first[rank]..node.last[rank]).map(move |period| (rank, period)));
        let choice =
            free.map(|choice| (score(&choice), choice)).max_by(|left, right| left.0.total_cmp(&right.0));
        let Some((_, (rank, period))) = choice else {
            if self.axis.machines > 1 {
                return self.enumerate(&node, Width::Unlimited, best, context).map(drop);
            }
            let ranks = order_by(node.jobs(), |rank| node.first[rank]);
            let order: Vec<_> = ranks.into_iter().map(|rank| self.axis.jobs[rank]).collect();
            best.offer(&order, self.model.evaluate(&order));
            return Ok(());
        };
        let (average, mut late): (Rc<[f32]>, _) = (shares.values.into(), node.clone());
        (node.last[rank], late.first[rank]) = (period, period + 1);
        for child in [node, late] {
            self.created += 1;
            self.open.insert((bound, self.created), (child, Rc::clone(&average)));
        }
        Ok(())
    }
}
