//! k long jobs, k short ones and k long ones, with a = w = 1 and a unit of supply at each start of
//! that sequence. SPT spends the first units on the short jobs and idles.
//!
//! The i-th job to start waits for the i-th unit, so no schedule beats the sum of the supply dates
//! and the processing times, which that sequence reaches.

use schedlab_model::{Arguments, Number, Objective, Parameter, ParameterError};

use super::{MAX_JOBS, one_resource, size};
use crate::{Family, Generated, Sampler};

pub const FAMILY: Family = Family::new(
    "tight-spt",
    "spt approaches 3/2 for a = w = 1",
    "Bérczi, Király and Omlor, Theorem 2",
    &[
        Parameter::new("size", "5", "k; there are 3k jobs"),
        Parameter::new("variant", "printed", "printed (lengths 0 and 1) or positive (1 and `length`)"),
        Parameter::new("length", "1000", "the long jobs' length in the positive variant"),
    ],
    prepare,
)
.with_idle_keys(|arguments| {
    Vec::from_iter(arguments.is_default("variant").then_some(("length", "the variant is not `positive`")))
});

fn prepare(arguments: &Arguments) -> Result<Sampler, ParameterError> {
    let k = size(arguments, 1, MAX_JOBS)?;
    let length = arguments.count("length", 2..=super::MAX_VALUE)? as i64;
    let (short, long) = arguments.choice("variant", &[("printed", (0, 1)), ("positive", (1, length))])?;
    Ok(Sampler::fixed(move || {
        let lengths = || (0..3 * k).map(|job| if job / k == 1 { short } else { long });
        let starts = lengths().scan(0, |time, length| Some(std::mem::replace(time, *time + length)));
        let mut supplies: Vec<(i64, i64)> = Vec::new();
        for start in starts {
            match supplies.last_mut() {
                Some((date, amount)) if *date == start => *amount += 1,
                _ => supplies.push((start, 1)),
            }
        }
        let instance = one_resource(Objective::SumWc, lengths().map(|length| (length, 1, 1)), supplies);
        let optimum = Number::fraction(2 * long + short, 2) * Number::from(3 * k * k + k);
        Generated::solved(instance, optimum, 0..3 * k as usize)
    }))
}
