//! Making a found instance small enough to read.

use schedlab_model::Stream;

use super::{Climb, FEW_JOBS, Found, Hunt, Sighting, Steering};
use crate::error::Result;

/// A ratio that is only approached has no smallest instance, so this share of its excess over 1 may go.
const TOLERANCE: f64 = 1e-3;
/// The steps in which a coarser point may regain its ratio, and the steps of the whole shrinking.
const REPAIR_STEPS: u64 = 250;
const MAX_STEPS: u64 = 40_000;

struct Shrinking<'a> {
    hunt: &'a Hunt<'a>,
    is_kept: &'a dyn Fn(&Sighting) -> bool,
    steering: Steering,
    found: Found,
    steps: u64,
}

/// A smaller instance that is still a violation, or else has nearly the same score.
pub fn shrink(hunt: &Hunt, found: Found) -> Found {
    let Sighting { score, is_violation, .. } = found.sighting;
    let least = if score.is_finite() { score - TOLERANCE * (score - 1.0).abs() } else { score };
    let is_kept =
        |sighting: &Sighting| if is_violation { sighting.is_violation } else { sighting.score >= least };
    let planted_suffices =
        || matches!(hunt.assess(&found.point, Steering::Planted), Ok(Ok(sighting)) if is_kept(&sighting));
    let steering = if found.point.size().0 > FEW_JOBS && planted_suffices() {
        Steering::Planted
    } else {
        Steering::Optimum
    };

    let mut shrinking = Shrinking { hunt, is_kept: &is_kept, steering, found: found.clone(), steps: 0 };
    // Only Ctrl-C fails here, and what has been reached is still good.
    let _ = shrinking.run();
    match steering {
        Steering::Planted => {
            hunt.look(shrinking.found.point, Steering::Optimum).ok().flatten().unwrap_or(found)
        }
        Steering::Optimum => shrinking.found,
    }
}

impl Shrinking<'_> {
    fn is_over(&self) -> bool {
        self.steps >= MAX_STEPS || self.hunt.is_late()
    }

    fn run(&mut self) -> Result<()> {
        let mut stream = Stream::new(self.hunt.seed, "shrink");
        loop {
            while self.coarsen(1, &mut stream)? || self.simplify()? {}
            if !self.coarsen(REPAIR_STEPS, &mut stream)? {
                return Ok(());
            }
        }
    }

    fn coarsen(&mut self, steps: u64, stream: &mut Stream) -> Result<bool> {
        let (jobs, digits) = self.found.point.size();
        for coarser in self.hunt.space.coarser(&self.found.point) {
            if self.is_over() {
                break;
            }
            // The repair may spend half of what the division has saved.
            let size = coarser.size();
            let most = if size.0 < jobs { (size.0, u64::MAX) } else { (jobs, size.1.midpoint(digits)) };
            let climb = Climb { steps, steering: self.steering, temperature: 0.0 };
            let is_kept = |found: &Found| (self.is_kept)(&found.sighting);
            let (end, taken) =
                self.hunt.climb(coarser, &climb, stream, &|point| point.size() <= most, &is_kept)?;
            self.steps += taken;
            if let Some(end) = end.filter(is_kept) {
                self.found = end;
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn simplify(&mut self) -> Result<bool> {
        for simpler in self.hunt.space.simpler(&self.found.point) {
            if self.is_over() {
                break;
            }
            self.steps += 1;
            if let Some(found) =
                self.hunt.look(simpler, self.steering)?.filter(|found| (self.is_kept)(&found.sighting))
            {
                self.found = found;
                return Ok(true);
            }
        }
        Ok(false)
    }
}
