//! k + 1 jobs of weight M and one of weight 1, all of length zero.
//!
//! The second supply takes k heavy jobs and one more job to consume, so the optimum is kM + 1. The
//! scheme guesses k heavy jobs and then prefers the last heavy one to the light one.

use std::iter::repeat_n;

use schedlab_model::{Arguments, Objective, Parameter, ParameterError};

use super::{MAX_JOBS, MAX_VALUE, one_resource, size};
use crate::{Family, Generated, Sampler};

pub const FAMILY: Family = Family::new(
    "tight-zero-ptas",
    "Algorithm 2 for p = 0 with k guessed jobs approaches 1 + 1/k as the weight grows",
    "schedlab, for Bérczi, Király and Omlor, Theorem 5",
    &[Parameter::new("size", "1", "k; there are k + 2 jobs"), Parameter::new("weight", "100", "M")],
    prepare,
);

fn prepare(arguments: &Arguments) -> Result<Sampler, ParameterError> {
    let k = size(arguments, 1, MAX_JOBS)?;
    let weight = arguments.count("weight", 1..=MAX_VALUE)? as i64;
    Ok(Sampler::fixed(move || {
        let jobs = repeat_n((0, weight, weight + 1), k as usize + 1).chain([(0, 1, 1)]);
        let instance = one_resource(Objective::SumWc, jobs, [(0, weight + 1), (1, k * (weight + 1) + 1)]);
        Generated::solved(instance, k * weight + 1, 0..k as usize + 2)
    }))
}
