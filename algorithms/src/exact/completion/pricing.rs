//! Pricing a node: rounds of the volume algorithm, with new constraints in between.

use super::axis::Axis;
use super::cuts::{self, Shares};
use super::node::Node;
use super::table::{Fees, Table};
use super::volume::{Pace, Volume};
use crate::search::Best;
use crate::{Context, Stop};

/// Far from the best prices, the average must follow quickly. Near them, a long average is what
/// finds both a direction that still climbs and the cuts that matter.
const ROUGH: Pace = Pace { steps: 25, least_share: 0.02, most_share: 0.1, patience: 10 };
const FINE: Pace = Pace { steps: 300, least_share: 0.002, most_share: 0.005, patience: 30 };
const WARM: Pace = Pace { steps: 60, least_share: 0.02, most_share: 0.05, patience: 10 };
const WARM_ROUNDS: usize = 3;
const ROUGH_ROUNDS: usize = 12;
const MAX_FINE_ROUNDS: usize = 100;
/// The root is done after this many rounds in a row that each close less than this share of the gap.
const STALLS: usize = 3;
const LEAST_PROGRESS: f64 = 0.005;

pub struct Pricing<'a> {
    axis: &'a Axis<'a>,
    volume: Volume<'a>,
    table: Table,
}

impl<'a> Pricing<'a> {
    pub fn new(axis: &'a Axis<'a>) -> Self {
        Self { axis, volume: Volume::new(axis), table: Table::default() }
    }

    /// The average path of the node that was priced last.
    pub fn shares(&self) -> Shares<'_> {
        self.volume.shares()
    }

    fn proven_bound(&mut self, node: &Node, context: &mut Context) -> Result<i128, Stop> {
        self.table.fill(self.axis, node, &Fees::new(self.axis, node), false, context)
    }

    fn separate(&self, node: &mut Node, with_cuts: bool, context: &mut Context) -> Result<(), Stop> {
        cuts::add_stocks(self.axis, node, &self.shares(), context)?;
        if with_cuts {
            context.spend(4 * node.jobs() * node.constraints.len())?;
            node.drop_unpriced_cuts();
            cuts::add_cuts(node, &self.shares());
        }
        Ok(())
    }

    /// First prices for the root, without cuts.
    pub fn begin(
        &mut self,
        root: &mut Node,
        best: &mut Best<i128>,
        context: &mut Context,
    ) -> Result<(), Stop> {
        self.volume.restart(0.1, None);
        let goal = *best.value() as f64;
        for _ in 0..ROUGH_ROUNDS {
            self.volume.climb(root, &ROUGH, goal - 0.5, goal, context)?;
            self.separate(root, false, context)?;
        }
        best.raise(self.proven_bound(root, context)?);
        Ok(())
    }

    /// Improves the prices at the root, and adds cuts if asked to, while that raises its bound.
    pub fn refine(
        &mut self,
        root: &mut Node,
        with_cuts: bool,
        best: &mut Best<i128>,
        context: &mut Context,
    ) -> Result<(), Stop> {
        let (goal, mut previous, mut stalls) = (*best.value() as f64, *best.bound() as f64, 0);
        for _ in 0..MAX_FINE_ROUNDS {
            if !best.is_open() || stalls == STALLS {
                break;
            }
            self.separate(root, with_cuts, context)?;
            self.volume.embolden(0.01);
            let value = self.volume.climb(root, &FINE, goal - 0.5, goal, context)?;
            best.raise(self.proven_bound(root, context)?);
            let progress = (value - std::mem::replace(&mut previous, value)) / (goal - value);
            stalls = if progress > LEAST_PROGRESS { 0 } else { stalls + 1 };
        }
        Ok(())
    }

    /// Adapts its parent's prices to a node, and returns the node's bound.
    pub fn adapt(
        &mut self,
        node: &mut Node,
        average: &[f32],
        best: &Best<i128>,
        context: &mut Context,
    ) -> Result<i128, Stop> {
        let enough = *best.value() as f64;
        // Steps towards the best schedule itself would dwindle before they got there.
        let goal = enough + 0.3 * (best.value() - best.bound()) as f64;
        self.volume.restart(0.02, Some(average));
        for round in 0..WARM_ROUNDS {
            if round > 0 {
                self.separate(node, true, context)?;
            }
            if self.volume.climb(node, &WARM, enough, goal, context)? >= enough {
                break;
            }
        }
        self.proven_bound(node, context)
    }
}
