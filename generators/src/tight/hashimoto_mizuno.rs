//! Three jobs with w = a, for the paper's e = 1/m, scaled to integers.
//!
//! The input order never idles and is Smith's order but for its first two jobs. The second job
//! cannot start before 1, and any order that does not begin with the first job idles for a unit,
//! which costs more than it gains. So the optimum is m^2 + 6m + 1.

use schedlab_model::{Arguments, Objective, Parameter, ParameterError};

use super::{MAX_VALUE, one_resource, size};
use crate::{Family, Generated, Sampler};

pub const FAMILY: Family = Family::new(
    "tight-hashimoto-mizuno",
    "hashimoto-mizuno approaches 3 for w = a",
    "Hashimoto and Mizuno, Theorem 2",
    &[Parameter::new("size", "100", "m, which is 1/e")],
    prepare,
);

fn prepare(arguments: &Arguments) -> Result<Sampler, ParameterError> {
    let m = size(arguments, 3, MAX_VALUE)?;
    Ok(Sampler::fixed(move || {
        let jobs = [(1, m - 1, m - 1), (1, m, m), (m, m + 1, m + 1)];
        let instance = one_resource(Objective::SumWc, jobs, [(0, m - 1), (1, m), (2, m + 1)]);
        Generated::solved(instance, m * m + 6 * m + 1, 0..3)
    }))
}
