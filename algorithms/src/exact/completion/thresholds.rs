//! The dynamic program at the root, under a rising threshold. Each pass that ends without a
//! schedule proves that the optimum is above its threshold.

use super::labels::{Program, Width};
use super::node::Node;
use crate::search::Best;
use crate::{Context, Stop};

/// The first pass goes this far from the bound to the best schedule.
const FIRST_SHARE: f64 = 1.0 / 8.0;
/// How many times as much work each pass should take as the last.
const GROWTH: f64 = 5.0;
/// Passes of less work than this tell nothing about the growth.
const NOISE: f64 = 300_000.0;

pub struct Thresholds {
    root: Node,
    /// The bound that the passes have proven, and how far the next one goes beyond it.
    pub bound: i128,
    step: f64,
    last_work: f64,
}

impl Thresholds {
    pub fn new(root: Node, best: &Best<i128>) -> Self {
        Self {
            root,
            bound: *best.bound(),
            step: (best.value() - best.bound()) as f64 * FIRST_SHARE,
            last_work: 0.0,
        }
    }

    pub fn pass(
        &mut self,
        program: &mut Program,
        best: &mut Best<i128>,
        context: &mut Context,
    ) -> Result<(), Stop> {
        let (gap, started) = (best.value() - 1 - self.bound, context.steps());
        let threshold = self.bound + if 1.6 * self.step >= gap as f64 { gap } else { self.step as i128 };
        program.pass(&self.root, threshold, Width::Unlimited, best, context)?;
        self.bound = threshold + 1;
        best.raise(self.bound);
        // The work grows about exponentially with the threshold.
        let work = (context.steps() - started) as f64;
        let growth = (work + NOISE) / (std::mem::replace(&mut self.last_work, work) + NOISE);
        self.step = (self.step * ((GROWTH - 1.0) / (growth - 1.0).max(0.01)).sqrt().clamp(0.6, 1.6)).max(1.0);
        Ok(())
    }
}
