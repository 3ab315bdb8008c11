//! Parameters and draws that several families share.

use std::ops::RangeInclusive;

use schedlab_model::{
    Arguments, Instance, Number, Objective, Parameter, ParameterError, Problem, Stream, Supply,
};

/// The largest value of a drawn field. Times the most jobs, it stays within the model's limits.
pub const MAX_VALUE: i64 = 1_000_000_000;
/// The most entries in a generated table of demands or supplies.
const MAX_TABLE: usize = 30_000_000;

pub const fn objective_parameter(default: &'static str) -> Parameter {
    Parameter::new("objective", default, "cmax, lmax, sum-c, sum-wc, sum-t, sum-wt, sum-u or sum-wu")
}

pub fn objective(arguments: &Arguments) -> Result<Objective, ParameterError> {
    arguments.text("objective").parse().map_err(|cause| arguments.error("objective", cause))
}

/// A number within `allowed`, of few enough digits to be raised to high powers.
pub fn short_number(
    arguments: &Arguments,
    key: &str,
    allowed: RangeInclusive<i64>,
) -> Result<Number, ParameterError> {
    short(arguments.number(key)?, allowed).map_err(|cause| arguments.error(key, cause))
}

pub fn short(value: Number, allowed: RangeInclusive<i64>) -> Result<Number, String> {
    let (least, most) = allowed.into_inner();
    if value < least.into() || value > most.into() {
        Err(format!("must lie between {least} and {most}"))
    } else if value.bits() > 64 {
        Err("has too many digits; use at most 9".into())
    } else {
        Ok(value)
    }
}

/// Refuses a table of demands or supplies that would not fit in memory.
pub fn check_table(arguments: &Arguments, rows: usize, resources: usize) -> Result<(), ParameterError> {
    if rows.saturating_mul(resources) <= MAX_TABLE {
        return Ok(());
    }
    Err(arguments.error("resources", format!("jobs or supplies times resources must not exceed {MAX_TABLE}")))
}

/// Refuses deteriorating jobs, given by rate, length and release, that no command could open.
pub fn check_start_times(
    arguments: &Arguments,
    count: usize,
    jobs: impl Iterator<Item = [Number; 3]>,
) -> Result<(), ParameterError> {
    Problem::has_room_for(count, jobs).map_err(|error| {
        arguments.error("beta", format!("{}; take fewer jobs, or a rate with fewer digits", error.cause))
    })
}

/// `floor(factor * value)`, for factors that keep it in range.
pub fn times(factor: &Number, value: i64) -> i64 {
    (factor * Number::from(value))
        .floor()
        .to_i64()
        .expect("the families' limits keep products within 64 bits")
}

/// Splits `total` into `parts` at uniform cut points.
pub fn split(total: i64, parts: usize, stream: &mut Stream) -> Vec<i64> {
    let mut cuts: Vec<_> = (1..parts).map(|_| stream.integer(0..=total)).chain([0, total]).collect();
    cuts.sort_unstable();
    cuts.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

/// Supplies from their dates and, for each resource, the amount at each date.
pub fn supplies(dates: &[i64], amounts: &[Vec<i64>]) -> Vec<Supply> {
    let supply =
        |(index, &date)| Supply::new(date, amounts.iter().map(|resource: &Vec<i64>| resource[index]));
    dates.iter().enumerate().map(supply).collect()
}

/// What gives a drawn instance the weights of the key `w`, if that is given although the objective has none. They are
/// drawn last, and so change no other number.
pub fn spare_weights(
    arguments: &Arguments,
    objective: Objective,
) -> Result<impl Fn(Instance, &mut Stream) -> Instance + use<>, ParameterError> {
    let (range, is_spare) =
        (arguments.range("w", 0..=MAX_VALUE)?, arguments.is_given("w") && !objective.uses_weights());
    Ok(move |mut instance: Instance, stream: &mut Stream| {
        for job in instance.jobs.iter_mut().filter(|_| is_spare) {
            job.weight = stream.integer(range.clone()).into();
        }
        instance
    })
}
