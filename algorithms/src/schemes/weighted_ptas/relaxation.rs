//! A second lower bound: the search at the least guess, without the limit on the medium jobs.
//!
//! That puts the jobs into the periods in every way, so no candidate beats its best. Where the fractional
//! bound is not reached, this saves trying the same periods again under each guess. It may also take far
//! longer than the scheme itself, so the two take turns.

use super::periods::{Choice, Periods};
use crate::schemes::accuracy::Accuracy;
use crate::schemes::enumeration::enumerate;
use crate::schemes::search::{Halt, Search};

/// The guesses that each search may visit in its first turn. Each turn starts anew, with four times as many.
const FIRST_TURN: u64 = 1 << 12;

impl Periods<'_> {
    /// Whether the search has ended within this many visits.
    pub(super) fn run(&mut self, visits: u64, search: &mut Search) -> Result<bool, Halt> {
        self.visits_left = visits;
        let root = self.root();
        enumerate(self, root, search)?;
        Ok(self.visits_left > 0)
    }

    pub(super) fn run_beside_relaxation(&mut self, search: &mut Search) -> Result<(), Halt> {
        let mut relaxation = Periods::new(self.problem, Accuracy::new(1, self.scaled.jobs() as i64), search)?;
        let mut visits = FIRST_TURN;
        while !self.run(visits, search)? {
            let is_solved = relaxation.run(visits, &mut Search::new(self.problem, search.context))?;
            visits = visits.saturating_mul(4);
            if let (true, Some((optimum, path))) = (is_solved, &relaxation.best) {
                if self.allows(path) {
                    return search.offer(*optimum, || self.problem.list_schedule(&relaxation.order(path)));
                }
                (self.optimum, visits) = (Some(*optimum), u64::MAX);
            }
        }
        Ok(())
    }

    /// Whether the scheme's least guess has this choice of medium jobs too.
    fn allows(&self, path: &[Choice]) -> bool {
        let periods = || path.split(|choice| !matches!(choice, Choice::Medium(_)));
        self.classes.iter().all(|class| class.length >= self.powers.medium(0))
            && periods().all(|medium| medium.len() as i64 <= self.most_medium)
    }
}
