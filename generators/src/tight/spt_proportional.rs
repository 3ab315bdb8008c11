//! One job of length 1 and three of length M, with p = a and w = 1. The supplies are M at 0, 1 at M,
//! and M at M + 1 and at 2M + 1. After the short job, SPT is one unit short and idles until M.
//!
//! With the short job in the first to fourth place, the orders cost 9M + 1, 7M + 3, 8M + 5 and 9M + 4.

use schedlab_model::{Arguments, Objective, Parameter, ParameterError};

use super::{MAX_VALUE, one_resource, size};
use crate::{Family, Generated, Sampler};

pub const FAMILY: Family = Family::new(
    "tight-spt-proportional",
    "spt approaches 9/7 for constant w with p = a",
    "schedlab",
    &[Parameter::new("size", "100", "M, the long jobs' length")],
    prepare,
);

fn prepare(arguments: &Arguments) -> Result<Sampler, ParameterError> {
    let m = size(arguments, 1, MAX_VALUE)?;
    Ok(Sampler::fixed(move || {
        let jobs = [1, m, m, m].map(|length| (length, 1, length));
        let instance = one_resource(Objective::SumWc, jobs, [(0, m), (m, 1), (m + 1, m), (2 * m + 1, m)]);
        Generated::solved(instance, 7 * m + 3, [1, 0, 2, 3])
    }))
}
