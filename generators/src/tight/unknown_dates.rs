//! Jobs i = 1..n-1 of length zero, weight n - i and demand 2^(n-1-i), and a supply for each.
//!
//! The supplies from i = (n+1)/2 on arrive at 1 and the others at 0. They stay apart in the
//! instance, since the algorithm sees their amounts but not their dates. The late ones add up to
//! the demand of job i, which the jobs after it cannot reach, so the optimum is its weight.
//!
//! As printed (arXiv v1) the supplies cover only half of the demand, and no schedule exists. The
//! repair adds the rest at date 0.

use schedlab_model::{Arguments, Objective, Parameter, ParameterError};

use super::{VARIANT, is_printed, one_resource, size};
use crate::{Family, Generated, Sampler};

pub const FAMILY: Family = Family::new(
    "tight-unknown-dates",
    "Algorithm 3 for unknown dates approaches 4 at n = 3, 7, 15, 31, 63; as printed, infeasible",
    "Bérczi, Király and Omlor, Theorem 7",
    &[Parameter::new("size", "7", "n, at most 63; there are n - 1 jobs"), VARIANT],
    prepare,
);

fn prepare(arguments: &Arguments) -> Result<Sampler, ParameterError> {
    // The demands add up to 2^(n-1) - 1, which must fit the model's integers.
    let n = size(arguments, 3, 63)?;
    let is_printed = is_printed(arguments)?;
    Ok(Sampler::fixed(move || {
        let (q, late) = (n - 1, (n + 1) / 2);
        let jobs = (1..=q).map(|i| (0, n - i, 1 << (q - i)));
        let repair = (!is_printed).then_some((0, (1 << (q - 1)) - 1));
        let supplies = (1..=q).map(|i| (i64::from(i >= late), 1 << (q - i - 1).max(0)));
        let instance = one_resource(Objective::SumWc, jobs, repair.into_iter().chain(supplies));
        if is_printed {
            return Generated::new(instance);
        }
        let last = late as usize - 1;
        Generated::solved(instance, n - late, (0..q as usize).filter(|&job| job != last).chain([last]))
    }))
}
