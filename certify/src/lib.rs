//! The search for a [`Certificate`], once the optimum is known.
//!
//! ```
//! use schedlab_algorithms::Context;
//! use schedlab_certify::{NotCertified, certify};
//! use schedlab_model::{Instance, Job, Objective, Problem, Supply};
//!
//! // Only one of the jobs can start before 4, so the other ends at 6 or later.
//! let jobs = [2, 3].map(|length| Job::new(length).with_demand([1]));
//! let supplies = [Supply::new(0, [1]), Supply::new(4, [1])];
//! let problem = Problem::new(Instance::new(Objective::Cmax, jobs).with_supplies(supplies))?;
//!
//! certify(&problem, &6.into(), &mut Context::default())?.check(&problem)?;
//! assert_eq!(certify(&problem, &7.into(), &mut Context::default()), Err(NotCertified::Beaten));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod blame;
mod relaxation;
mod rows;
mod search;
mod sequencing;
mod simplex;
mod tree;

use schedlab_algorithms::Context;
use schedlab_certificate::{Certificate, Failure, Flaw, Grid, Malformed, Uncovered, covers};
use schedlab_model::{Number, Problem, Stop};

const BYTES_PER_JOB: usize = 300;

/// Why there is no certificate.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NotCertified {
    /// Certificates do not cover the problem.
    #[error(transparent)]
    Uncovered(#[from] Uncovered),
    /// A limit ended the search, or it was cancelled.
    #[error("the search for a certificate {}", ending(*.0))]
    Stopped(Stop),
    /// The proof outgrew what the checker takes.
    #[error("the proof would pass the checker's limits on size")]
    TooLarge,
    /// The search met a schedule with a smaller value, so the given one is not the optimum.
    #[error("a schedule with a smaller value exists")]
    Beaten,
    /// The checker refused what the search made, which is a bug in the search.
    #[error("the checker refused the proof: {0}")]
    Refused(Failure),
}

fn ending(stop: Stop) -> String {
    if stop == Stop::Cancelled {
        "was cancelled".into()
    } else {
        format!("reached the {} limit", stop.name())
    }
}

impl From<Stop> for NotCertified {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

impl From<Failure> for NotCertified {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Step { flaw: Flaw::TooLarge(..), .. } => Self::TooLarge,
            _ => Self::Refused(failure),
        }
    }
}

/// Looks for a certificate that no schedule has a value below `optimum`, within the limits of `context`.
/// It uses no random numbers. What it returns has been written as text, read back and checked.
pub fn certify(
    problem: &Problem,
    optimum: &Number,
    context: &mut Context,
) -> Result<Certificate, NotCertified> {
    covers(problem)?;
    // The grid, and the tables and schedules of one case.
    let rows = problem.jobs().len() + problem.instance().supplies.len();
    context.fit(rows * (BYTES_PER_JOB + size_of::<i64>() * problem.resources()))?;
    let grid = Grid::new(problem, optimum)?;
    let steps = search::refute(&grid, context)?;
    // The steps form a tree, so only a limit can make them malformed.
    let too_large = |_: Malformed| NotCertified::TooLarge;
    let text = Certificate::new(optimum.clone(), steps).map_err(too_large)?.to_json();
    let certificate = Certificate::from_json(&text).map_err(too_large)?;
    certificate.check(problem)?;
    Ok(certificate)
}
