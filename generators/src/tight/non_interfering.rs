//! Ever shorter jobs, each released just before its predecessor would end, so that the rule waits
//! for the last release.
//!
//! With g = 1 + beta, S(k) = 1 + g + ... + g^(k-1) and B = n^2, job j has length B + n - j. Its
//! release is B S(j) as printed and B S(j-1) repaired, where the first job starts at 0 as the
//! paper's optimum assumes.
//!
//! Release order never idles after r_1 and ends at g^n r_1 + B S(n) + E, where E is the sum of
//! g^(n-j) (n-j). Any other order starts its k-th job at r_(k+1) or later for some k, and so ends
//! at least B g^n later than g^n r_1 + B S(n). That exceeds E, so release order is optimal.

use schedlab_model::{Arguments, Instance, Job, Number, Objective, Parameter, ParameterError};

use super::{BETA, VARIANT, beta, geometric_sums, is_printed, size};
use crate::{Family, Generated, Sampler, sampling};

pub const FAMILY: Family = Family::new(
    "tight-non-interfering",
    "non-interfering is worse than the optimum by about (1 + beta)^(n-1)",
    "Gkikas et al., Theorem 12",
    &[Parameter::new("size", "4", "n, the number of jobs"), BETA, VARIANT],
    prepare,
);

fn prepare(arguments: &Arguments) -> Result<Sampler, ParameterError> {
    let (n, beta) = (size(arguments, 1, 5000)?, beta(arguments)?);
    let shift = usize::from(is_printed(arguments)?);
    let growth = &beta + Number::ONE;
    let fields = jobs(n, &growth, shift).map(|job| [beta.clone(), job.processing_time, job.release]);
    sampling::check_start_times(arguments, n as usize, fields)?;
    Ok(Sampler::fixed(move || {
        let jobs: Vec<_> = jobs(n, &growth, shift).collect();
        let optimum =
            jobs.iter().fold(jobs[0].release.clone(), |sum, job| sum * &growth + &job.processing_time);
        Generated::solved(Instance::new(Objective::Cmax, jobs).with_beta(&beta), optimum, 0..n as usize)
    }))
}

fn jobs(n: i64, growth: &Number, shift: usize) -> impl Iterator<Item = Job> {
    let base = n * n;
    let releases = geometric_sums(growth).skip(shift).map(move |sum| sum * Number::from(base));
    (1..=n).zip(releases).map(move |(j, r)| Job::new(base + n - j).with_release(r))
}
