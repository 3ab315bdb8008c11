//! A short job that waits for the supply, ahead of a long one that needs none.
//!
//! The other order leaves no idle time, so the optimum is the total work, K + 1.

use schedlab_model::{Arguments, Objective, Parameter, ParameterError};

use super::{MAX_VALUE, one_resource, size};
use crate::{Family, Generated, Sampler};

pub const FAMILY: Family = Family::new(
    "tight-list",
    "input-order approaches 2 for the makespan",
    "schedlab, for Györgyi's thesis, 4.1",
    &[Parameter::new("size", "100", "K, the long job's length")],
    prepare,
);

fn prepare(arguments: &Arguments) -> Result<Sampler, ParameterError> {
    let k = size(arguments, 1, MAX_VALUE)?;
    Ok(Sampler::fixed(move || {
        Generated::solved(
            one_resource(Objective::Cmax, [(1, 1, 1), (k, 1, 0)], [(0, 0), (k, 1)]),
            k + 1,
            [1, 0],
        )
    }))
}
