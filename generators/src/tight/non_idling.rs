//! One job of length g^(k+1) at time 0 and k jobs of length 0 at time 1, where g = 1 + beta.
//!
//! With the long job first the makespan is g^(2k+1). After i >= 1 short jobs it is
//! g^(k+1) (1 + g^(k-i)), least for i = k. So the optimum is g^(k+1) min(2, g^k). The paper's
//! argument is for large k, where that is the first of the two.

use std::iter::{once, repeat_n};

use schedlab_model::{Arguments, Instance, Job, Number, Objective, Parameter, ParameterError};

use super::{BETA, beta, size};
use crate::{Family, Generated, Sampler};

pub const FAMILY: Family = Family::new(
    "tight-non-idling",
    "non-idling is worse than the optimum by (1 + beta)^k / 2",
    "Gkikas et al., Theorem 13",
    &[Parameter::new("size", "4", "k, the number of short jobs"), BETA],
    prepare,
);

fn prepare(arguments: &Arguments) -> Result<Sampler, ParameterError> {
    let (k, beta) = (size(arguments, 1, 5000)? as usize, beta(arguments)?);
    Ok(Sampler::fixed(move || {
        let growth = &beta + Number::ONE;
        let (long, delay, two) = (growth.pow(k + 1), growth.pow(k), Number::from(2));
        let jobs = once(Job::new(&long)).chain(repeat_n(Job::new(0).with_release(1), k));
        let mut order: Vec<_> = (0..=k).collect();
        order.rotate_left(usize::from(delay > two));
        Generated::solved(Instance::new(Objective::Cmax, jobs).with_beta(&beta), long * delay.min(two), order)
    }))
}
