//! Looking for better schedules while a proof is under way: ever wider beams, and annealing.

use super::labels::Width;
use super::node::Node;
use super::tree::Tree;
use crate::search::{Best, Integer};
use crate::{Context, Stop, local_search};

/// The width of the beams at the root, which settle most small instances.
pub const FIRST_BEAM: usize = 200;
/// Beyond this work, several runs of the annealing find more than one long run.
const LONGEST_ANNEALING: u64 = 100_000_000;

pub struct Heuristics {
    work: u64,
    /// The width of the last beam; `None` once there is no room for more.
    beam: Option<usize>,
    turns: usize,
    /// How many turns in a row have found nothing.
    failures: u64,
}

impl Heuristics {
    /// Anneals for a first schedule.
    pub fn begin(
        model: &Integer,
        uses_beams: bool,
        best: &mut Best<i128>,
        context: &mut Context,
    ) -> Result<Self, Stop> {
        let work = (10 * (model.scaled.jobs() as u64).pow(3)).min(10_000_000);
        local_search::improve(model, best, work, context)?;
        Ok(Self { work, beam: uses_beams.then_some(FIRST_BEAM), turns: 0, failures: 0 })
    }

    /// They get as much work as the proof while they find something, and ever less when they do not.
    pub fn are_due(&self, proof_work: u64) -> bool {
        (1 + 2 * self.failures) * self.work <= proof_work
    }

    pub fn take_turn(
        &mut self,
        model: &Integer,
        root: &Node,
        tree: &mut Tree,
        best: &mut Best<i128>,
        context: &mut Context,
    ) -> Result<(), Stop> {
        let (value, started) = (*best.value(), context.steps());
        self.turns += 1;
        match self.beam.as_mut().filter(|_| !self.turns.is_multiple_of(3)) {
            Some(width) => {
                *width = width.saturating_mul(3);
                match tree.enumerate(root, Width::Beam(*width), best, context) {
                    Ok(true) => best.close(),
                    Ok(false) => {}
                    Err(Stop::Memory) => self.beam = None,
                    Err(stop) => return Err(stop),
                }
            }
            None => local_search::improve(model, best, (self.work / 4).min(LONGEST_ANNEALING), context)?,
        }
        self.failures = if *best.value() < value { 0 } else { self.failures + 1 };
        self.work += context.steps() - started;
        Ok(())
    }
}
