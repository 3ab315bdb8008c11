//! Five jobs of length zero, for the paper's eps = 1/m, scaled to integers.
//!
//! As printed (arXiv v1) the last job weighs 3m, is never eligible, and the ratio tends to 4. With
//! 3m - 5 it tends to 6. The jobs that wait for the second supply must consume 10m. The first
//! three together fall short by 1, so the fourth alone, of weight m, is optimal.

use schedlab_model::{Arguments, Objective, Parameter, ParameterError};

use super::{MAX_VALUE, VARIANT, is_printed, one_resource, size};
use crate::{Family, Generated, Sampler};

pub const FAMILY: Family = Family::new(
    "tight-zero-greedy",
    "zero-greedy approaches 6 for p = 0; as printed, only 4",
    "Bérczi, Király and Omlor, section 4.1",
    &[Parameter::new("size", "100", "m, which is 1/eps"), VARIANT],
    prepare,
);

fn prepare(arguments: &Arguments) -> Result<Sampler, ParameterError> {
    let m = size(arguments, 3, MAX_VALUE)?;
    let heaviest = if is_printed(arguments)? { 3 * m } else { 3 * m - 5 };
    Ok(Sampler::fixed(move || {
        let jobs =
            [(0, m - 2, 2), (0, m - 2, 2), (0, m - 1, 10 * m - 5), (0, m, 10 * m), (0, heaviest, 40 * m)];
        let instance = one_resource(Objective::SumWc, jobs, [(0, 50 * m - 1), (1, 10 * m)]);
        Generated::solved(instance, m, [0, 1, 2, 4, 3])
    }))
}
