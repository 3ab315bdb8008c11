//! Two unit jobs with w = a, of which only the lighter can start at once.
//!
//! The two orders cost 2m^2 + 4m + 1 and m^2 + 3m + 1.

use schedlab_model::{Arguments, Objective, Parameter, ParameterError};

use super::{MAX_VALUE, one_resource, size};
use crate::{Family, Generated, Sampler};

pub const FAMILY: Family = Family::new(
    "tight-heaviest-first",
    "heaviest-first approaches 2 for p = 1, w = a",
    "schedlab",
    &[Parameter::new("size", "100", "m, the lighter job's weight")],
    prepare,
);

fn prepare(arguments: &Arguments) -> Result<Sampler, ParameterError> {
    let m = size(arguments, 1, MAX_VALUE)?;
    Ok(Sampler::fixed(move || {
        let instance = one_resource(Objective::SumWc, [(1, m + 1, m + 1), (1, m, m)], [(0, m), (m, m + 1)]);
        Generated::solved(instance, m * m + 3 * m + 1, [1, 0])
    }))
}
