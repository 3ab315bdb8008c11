//! n - 1 unit jobs and one of size n, with p = a = w. LPT makes them all wait for the large job.
//!
//! The large job cannot start before n^2, and the unit jobs cannot do better than to run from 0,
//! so the optimum is n^3 + n^2 + n(n-1)/2.

use std::iter::repeat_n;

use schedlab_model::{Arguments, Objective, Parameter, ParameterError};

use super::{MAX_JOBS, one_resource, size};
use crate::{Family, Generated, Sampler};

pub const FAMILY: Family = Family::new(
    "tight-lpt",
    "lpt approaches 2 for p = a = w",
    "Györgyi and Kis, section 5",
    &[Parameter::new("size", "10", "n, the number of jobs")],
    prepare,
);

fn prepare(arguments: &Arguments) -> Result<Sampler, ParameterError> {
    let n = size(arguments, 2, MAX_JOBS)?;
    Ok(Sampler::fixed(move || {
        let jobs = repeat_n((1, 1, 1), n as usize - 1).chain([(n, n, n)]);
        let instance = one_resource(Objective::SumWc, jobs, [(0, n - 1), (n * n, n)]);
        Generated::solved(instance, n * n * n + n * n + n * (n - 1) / 2, 0..n as usize)
    }))
}
