//! Certificates that no schedule has a value below a bound, for Lmax and Cmax on one machine with
//! resources and releases. `docs/certificates.md` specifies them.
//!
//! Suppose that some schedule had a smaller value. Then each job would start within a [`Window`] on a
//! [`Grid`] of integer times. A [`Certificate`] splits this case into smaller ones, and refutes each.
//!
//! Nothing can overflow. The instance and the times of a step fit 64 bits, a weight fits 32, and all arithmetic
//! is in 128. So a term of a sum is below 2^96, and a rule pays the [`Budget`] for its terms before it adds
//! them, so it has fewer than 2^29. A window moves by at most 2^64 in each of fewer than 2^20 steps.

mod errors;
mod format;
mod grid;
mod knapsack;
mod limits;
mod step;
mod sum;

pub use errors::{Failure, Flaw, Malformed, Uncovered};
pub use format::Certificate;
pub use grid::{Grid, Window, covers};
pub use limits::*;
pub use step::Step;
pub use sum::{LoadRow, StockRow, Sum};

/// Whether a rule refutes a case.
type Verdict = Result<(), Flaw>;

impl Certificate {
    /// Confirms that no schedule of `problem` has a value below [`Self::bound`].
    pub fn check(&self, problem: &schedlab_model::Problem) -> Result<(), Failure> {
        let (grid, mut budget) = (Grid::new(problem, self.bound())?, Budget::new(MAX_WORK));
        // If a schedule beats the bound, then one on the grid lies in an open case. No step changes that.
        let mut open = vec![grid.first_case.clone()];
        for (index, step) in self.steps().iter().enumerate() {
            let failure = |flaw| Failure::Step { index, flaw };
            let case = open.pop().expect("the steps of a certificate form a tree");
            open.extend(step.apply(&grid, &case, &mut budget).map_err(failure)?.into_iter().rev());
            if open.len().saturating_sub(1).saturating_mul(case.len()) > MAX_WINDOWS {
                return Err(failure(Flaw::TooLarge(MAX_WINDOWS, "windows in the cases that wait")));
            }
        }
        assert!(open.is_empty(), "the steps of a certificate form a tree");
        Ok(())
    }
}
