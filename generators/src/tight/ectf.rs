//! k long jobs of length g = 1 + beta at time 0, and k of length 0 released at S(1), ..., S(k),
//! where S(j) = 1 + g + ... + g^(j-1). ECTF, with ties to the shorter job, waits for each of these.
//!
//! The long jobs are alike and the short ones go in release order, so a schedule interleaves two
//! chains. The earliest end f(i, j) of i long and j short jobs is the lesser of g f(i-1, j) + g and
//! g max(f(i, j-1), S(j)), and the optimum is f(k, k). The paper compares with "long jobs first",
//! which is enough for its lower bound. At beta = 1 and k = 2 that gives 24, and the optimum is 18.

use std::iter::repeat_n;

use schedlab_model::{Arguments, Instance, Job, Number, Objective, Parameter, ParameterError};

use super::{BETA, beta, geometric_sums, size};
use crate::{Family, Generated, Sampler, sampling};

pub const FAMILY: Family = Family::new(
    "tight-ectf",
    "ectf approaches 1 + 1/beta for beta >= 1, and passes 2 for small beta",
    "Gkikas et al., Theorem 15",
    &[Parameter::new("size", "3", "k; there are 2k jobs"), BETA],
    prepare,
);

fn prepare(arguments: &Arguments) -> Result<Sampler, ParameterError> {
    let (k, beta) = (size(arguments, 1, 1000)? as usize, beta(arguments)?);
    let growth = &beta + Number::ONE;
    let long = repeat_n([beta.clone(), growth.clone(), Number::ZERO], k);
    let short = geometric_sums(&growth).skip(1).take(k).map(|release| [beta.clone(), Number::ZERO, release]);
    sampling::check_start_times(arguments, 2 * k, long.chain(short))?;
    Ok(Sampler::fixed(move || {
        let releases: Vec<_> = geometric_sums(&growth).skip(1).take(k).collect();
        let (optimum, order) = best_interleaving(&growth, &releases);
        let short = releases.into_iter().map(|release| Job::new(0).with_release(release));
        let instance = Instance::new(Objective::Cmax, repeat_n(Job::new(&growth), k).chain(short));
        Generated::solved(instance.with_beta(&beta), optimum, order)
    }))
}

/// With g = a/b it works on the integers f(i, j) b^(i+j): fractions would cost a long gcd at each step.
fn best_interleaving(growth: &Number, releases: &[Number]) -> (Number, Vec<usize>) {
    let k = releases.len();
    let denominator = growth.denominator();
    let numerator = growth * &denominator;
    let powers: Vec<_> = std::iter::successors(Some(Number::ONE), |power| Some(power * &denominator))
        .take(2 * k + 1)
        .collect();
    // For the current i: S(j) b^(i+j-1) and f(i, j) b^(i+j). Then whether a long job ends each f(i, j).
    let mut releases: Vec<_> = releases.iter().zip(&powers).map(|(release, power)| release * power).collect();
    let mut ends = vec![Number::ZERO; k + 1];
    let mut ends_long = vec![vec![false; k + 1]; k + 1];
    for (long, ends_long) in ends_long.iter_mut().enumerate() {
        for short in 0..=k {
            // Both choices end at g times these.
            let with_long = (long > 0).then(|| (&ends[short] + &powers[long + short - 1], true));
            let with_short =
                (short > 0).then(|| ((&ends[short - 1]).max(&releases[short - 1]).clone(), false));
            if let Some((end, is_long)) = with_long.into_iter().chain(with_short).min() {
                (ends[short], ends_long[short]) = (end * &numerator, is_long);
            }
        }
        releases.iter_mut().for_each(|release| *release = &*release * &denominator);
    }
    let (mut long, mut short, mut order) = (k, k, Vec::new());
    while long + short > 0 {
        if ends_long[long][short] {
            long -= 1;
            order.push(long);
        } else {
            short -= 1;
            order.push(k + short);
        }
    }
    order.reverse();
    (&ends[k] / &powers[2 * k], order)
}
