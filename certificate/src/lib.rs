//! Certificates that no schedule has a value below a bound, for Lmax and Cmax on one machine with
//! resources and releases. `docs/certificates.md` specifies them.
//!
//! Suppose that some schedule had a smaller value. Then each job would start within a [`Window`] on a
//! [`Grid`] of integer times. A [`Certificate`] splits this case into smaller ones, and refutes each.
//!
//! ```
//! use schedlab_certificate::Certificate;
//! use schedlab_model::{Instance, Job, Objective, Problem, Supply};
//!
//! // Only one of the jobs can start before 4, so the other ends at 6 or later.
//! let jobs = [2, 3].map(|length| Job::new(length).with_demand([1]));
//! let supplies = [Supply::new(0, [1]), Supply::new(4, [1])];
//! let problem = Problem::new(Instance::new(Objective::Cmax, jobs).with_supplies(supplies))?;
//!
//! let text = r#"{"format": "schedlab-certificate-1", "bound": "6",
//!                "steps": [{"knapsack": {"time": 4, "weights": [1]}}]}"#;
//! Certificate::from_json(text)?.check(&problem)?;
//! assert!(Certificate::from_json(&text.replace('6', "7"))?.check(&problem).is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # No overflow
//!
//! Every number of the grid and every time of a step fits 64 bits, a weight fits 32, and all arithmetic is
//! in 128. A term of a sum is thus at most 2^96. A rule pays for its terms from the [`Budget`] before it
//! adds them, so it has fewer than 2^29. A window moves by less than 2^64 in each of fewer than 2^20 steps.

#![forbid(unsafe_code)]

mod errors;
mod format;
mod grid;
mod knapsack;
mod limits;
mod step;
mod sum;

use schedlab_model::Problem;

pub use errors::{Failure, Flaw, Malformed, Uncovered};
pub use format::Certificate;
pub use grid::{Grid, Window, covers};
pub use limits::{Budget, MAX_BYTES, MAX_DEPTH, MAX_STATES, MAX_STEPS, MAX_WINDOWS, MAX_WORK};
pub use step::Step;
pub use sum::{LoadRow, StockRow, Sum};

impl Certificate {
    /// Confirms that no schedule of `problem` has a value below [`Self::bound`].
    pub fn check(&self, problem: &Problem) -> Result<(), Failure> {
        let grid = Grid::new(problem, self.bound())?;
        let mut budget = Budget::new(MAX_WORK);
        // If a schedule beats the bound, then one on the grid lies in an open case. No step changes that.
        let mut open = vec![grid.windows().to_vec()];
        for (index, step) in self.steps().iter().enumerate() {
            let failure = |flaw| Failure::Step { index, rule: step.rule(), flaw };
            let case = open.pop().expect("the steps of a certificate form a tree");
            open.extend(step.apply(&grid, &case, &mut budget).map_err(failure)?.into_iter().rev());
            if open.len().saturating_sub(1).saturating_mul(case.len()) > MAX_WINDOWS {
                return Err(failure(Flaw::TooManyWindows));
            }
        }
        assert!(open.is_empty(), "the steps of a certificate form a tree");
        Ok(())
    }
}
