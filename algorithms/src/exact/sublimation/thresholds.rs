//! Sublimation under a rising threshold. A network that loses its last path proves that the optimum is
//! above the threshold, and a low threshold keeps the networks small.

use super::memory::Memory;
use super::network::Network;
use super::prices::{Fees, Relaxation};
use crate::search::{Best, Integer};
use crate::{Context, Stop};

/// In so many steps the thresholds go from the first bound to the first best schedule.
const STEPS: i128 = 4;

pub struct Thresholds<'a> {
    root: Network<'a>,
    fees: Fees,
    rise: i128,
    /// The threshold at hand, and how far its network has got.
    current: Option<(i128, Network<'a>)>,
}

impl<'a> Thresholds<'a> {
    pub fn new(root: Network<'a>, fees: Fees, best: &Best<i128>) -> Self {
        Self { root, fees, rise: (best.value() - best.bound()) / STEPS, current: None }
    }

    pub fn bytes(&self) -> usize {
        self.current.as_ref().map_or(&self.root, |(_, network)| network).bytes()
    }

    /// Finds the cheapest path. Unless that settles the threshold, it makes the network rule the path out.
    pub fn step(
        &mut self,
        model: &Integer,
        best: &mut Best<i128>,
        context: &mut Context,
    ) -> Result<(), Stop> {
        let (threshold, old) = self
            .current
            .take()
            .map_or((best.bound() + self.rise, None), |(threshold, old)| (threshold, Some(old)));
        let threshold = threshold.min(best.value() - 1);
        let (limit, mut path) = (self.fees.limit(threshold), Vec::new());
        let mut network = old.as_ref().unwrap_or(&self.root).within(&self.fees, limit, false, context)?;
        network.take_place_of(old, &self.root);
        let cheapest = network.cheapest(&self.fees, &mut path, context)?;
        best.raise(self.fees.bound(cheapest).min(threshold + 1));
        if *best.bound() > threshold {
            return Ok(());
        }
        context.count("sublimations", 1);
        match Memory::against(&path, &network) {
            Some(memory) => {
                let mut next = memory.sublimate(&network, &self.fees, limit, context)?;
                next.take_place_of(Some(network), &self.root);
                self.current = Some((threshold, next));
            }
            None => {
                let order: Vec<_> = path.iter().map(|run| network.line.jobs[run.rank]).collect();
                best.offer(&order, model.evaluate(&order));
                // The path is a schedule, but it may have been refunded for stock that it did not use.
                if best.is_open() {
                    self.fees = self.fees.without_charges(network.line);
                    self.current = Some((threshold, network));
                }
            }
        }
        Ok(())
    }
}
