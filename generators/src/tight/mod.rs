//! Families on which an algorithm approaches its worst ratio.
//!
//! Each carries its optimum as a closed form or a recurrence, and its file says why that is optimal
//! at every size: the runner takes it as a proven bound.

pub mod ectf;
pub mod hashimoto_mizuno;
pub mod heaviest_first;
pub mod knapsack_greedy;
pub mod list;
pub mod lpt;
pub mod non_idling;
pub mod non_interfering;
pub mod spt;
pub mod spt_proportional;
pub mod unknown_dates;
pub mod zero_greedy;
pub mod zero_ptas;

use schedlab_model::{Arguments, Instance, Job, Number, Objective, Parameter, ParameterError, Supply};

use crate::deterioration::MAX_RATE;
use crate::sampling;

/// The largest `size` of a family whose number of jobs grows with its size.
const MAX_JOBS: usize = 1_000_000;
/// The largest `size` of a family whose size is a number in a small instance.
const MAX_VALUE: usize = 1_000_000_000;

const BETA: Parameter = Parameter::new("beta", "1", "the deterioration rate, above 0");
const VARIANT: Parameter = Parameter::new("variant", "repaired", "printed or repaired");

fn is_printed(arguments: &Arguments) -> Result<bool, ParameterError> {
    arguments.choice("variant", &[("printed", true), ("repaired", false)])
}

fn size(arguments: &Arguments, least: usize, most: usize) -> Result<i64, ParameterError> {
    arguments.count("size", least..=most).map(|size| size as i64)
}

fn beta(arguments: &Arguments) -> Result<Number, ParameterError> {
    let beta = sampling::short_number(arguments, "beta", 0..=MAX_RATE)?;
    if beta.is_zero() { Err(arguments.error("beta", "must be above 0")) } else { Ok(beta) }
}

/// S(0), S(1), ..., where S(k) = 1 + g + ... + g^(k-1).
fn geometric_sums(growth: &Number) -> impl Iterator<Item = Number> {
    std::iter::successors(Some(Number::ZERO), move |sum| Some(sum * growth + Number::ONE))
}

/// An instance with one resource, from jobs (p, w, a) and supplies (date, amount).
fn one_resource(
    objective: Objective,
    jobs: impl IntoIterator<Item = (i64, i64, i64)>,
    supplies: impl IntoIterator<Item = (i64, i64)>,
) -> Instance {
    let jobs = jobs.into_iter().map(|(p, w, a)| Job::new(p).with_weight(w).with_demand([a]));
    Instance::new(objective, jobs).with_supplies(supplies.into_iter().map(|(date, b)| Supply::new(date, [b])))
}
