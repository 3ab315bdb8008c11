//! Making a found instance small enough to read.

use schedlab_model::Stream;

use super::chance::Depth;
use super::conditions::repaired;
use super::search::{Candidate, Climb, Search};
use super::target::{Evaluation, FEW_JOBS, Reference};
use crate::error::Result;

/// A ratio that is only approached has no smallest instance, so this share of its excess over 1 may go.
const TOLERANCE: f64 = 1e-3;
/// The steps in which a coarser point may regain its ratio, and the steps of the whole shrinking.
const REPAIR_STEPS: u64 = 250;
const MAX_STEPS: u64 = 40_000;
/// The same for a randomised algorithm, where each step is weighed.
const MAX_WEIGHED_STEPS: u64 = 600;

struct Shrinking<'a> {
    search: &'a Search<'a>,
    is_kept: &'a dyn Fn(&Evaluation) -> bool,
    reference: Reference,
    found: Candidate,
    steps: u64,
}

/// A smaller instance that is still a violation, or else has nearly the same score.
pub fn shrink(search: &Search, found: Candidate) -> Candidate {
    let depth = if found.evaluation.estimate.is_some() { Depth::Weigh } else { Depth::Step };
    let search = &Search { depth, ..*search };
    let (is_violation, score) = found.evaluation.rank();
    let least = if score.is_finite() { score - TOLERANCE * (score - 1.0).abs() } else { score };
    let is_kept = |evaluation: &Evaluation| {
        if is_violation { evaluation.is_violation() } else { evaluation.score >= least }
    };
    let planted_suffices = || match search.assess(&found.point, Reference::Planted) {
        Ok(Ok(evaluation)) => is_kept(&evaluation),
        _ => false,
    };
    let reference = if found.point.size().0 > FEW_JOBS && planted_suffices() {
        Reference::Planted
    } else {
        Reference::Optimum
    };

    let mut shrinking = Shrinking { search, is_kept: &is_kept, reference, found: found.clone(), steps: 0 };
    // Only a cancellation fails here, and what has been reached is still good.
    let _ = shrinking.run();
    if reference == Reference::Optimum {
        return shrinking.found;
    }
    search.look(shrinking.found.point, Reference::Optimum).ok().flatten().unwrap_or(found)
}

impl Shrinking<'_> {
    fn is_over(&self) -> bool {
        let most = if self.search.depth == Depth::Step { MAX_STEPS } else { MAX_WEIGHED_STEPS };
        self.steps >= most || self.search.budget.is_late()
    }

    fn run(&mut self) -> Result<()> {
        let mut stream = Stream::new(self.search.seed, "shrink");
        loop {
            while self.coarsen(1, &mut stream)? || self.simplify()? {}
            if !self.coarsen(REPAIR_STEPS, &mut stream)? {
                return Ok(());
            }
        }
    }

    fn coarsen(&mut self, steps: u64, stream: &mut Stream) -> Result<bool> {
        let (jobs, digits) = self.found.point.size();
        for coarser in self.search.space.coarser(&self.found.point) {
            if self.is_over() {
                break;
            }
            // The repair may spend half of what the division has saved.
            let size = coarser.size();
            let most = if size.0 < jobs { (size.0, u64::MAX) } else { (jobs, size.1.midpoint(digits)) };
            let climb = Climb { steps, reference: self.reference, temperature: 0.0 };
            let is_kept = |found: &Candidate| (self.is_kept)(&found.evaluation);
            let (end, taken) =
                self.search.climb(coarser, &climb, stream, &|point| point.size() <= most, &is_kept)?;
            self.steps += taken;
            if let Some(end) = end.filter(is_kept) {
                self.found = end;
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn simplify(&mut self) -> Result<bool> {
        for simpler in self.search.space.simpler(&self.found.point) {
            if self.is_over() {
                break;
            }
            let (simpler, _) = repaired(self.search.space, self.search.conditions, simpler);
            if simpler.size() >= self.found.point.size() {
                continue;
            }
            self.steps += 1;
            if let Some(found) =
                self.search.look(simpler, self.reference)?.filter(|found| (self.is_kept)(&found.evaluation))
            {
                self.found = found;
                return Ok(true);
            }
        }
        Ok(false)
    }
}
