//! An efficient small job that keeps the greedy packing from taking both large ones.
//!
//! The two large jobs first leave no idle time, so the optimum is the total work, 2K + 2.

use schedlab_model::{Arguments, Objective, Parameter, ParameterError};

use super::{MAX_VALUE, one_resource, size};
use crate::{Family, Generated, Sampler};

pub const FAMILY: Family = Family::new(
    "tight-knapsack-greedy",
    "knapsack-greedy approaches 3/2",
    "schedlab, for Györgyi's thesis, Corollary 3.2.5",
    &[Parameter::new("size", "100", "K, the large jobs' length")],
    prepare,
);

fn prepare(arguments: &Arguments) -> Result<Sampler, ParameterError> {
    let k = size(arguments, 3, MAX_VALUE)?;
    Ok(Sampler::fixed(move || {
        let instance =
            one_resource(Objective::Cmax, [(2, 1, 1), (k, 1, k), (k, 1, k)], [(0, 2 * k), (2 * k, 1)]);
        Generated::solved(instance, 2 * k + 2, [1, 2, 0])
    }))
}
