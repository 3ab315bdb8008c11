//! Reductions from PARTITION: can items of total size 2A be split into two halves of size A?

use schedlab_model::{
    Arguments, Instance, Job, Number, Objective, Parameter, ParameterError, Stream, Supply,
};

use super::{ANSWER, ITEMS, Items, OBJECTIVE, answer, equal_fields, fixed, own_items};
use crate::sampling::MAX_VALUE;
use crate::{Family, Generated, Sampler};

const SIZE: Parameter = Parameter::new("size", "10", "number of items");
const LARGEST: Parameter = Parameter::new("largest", "100", "the largest size of a drawn item");

pub const UNIT: Family = Family::new(
    "hard-partition-unit",
    "PARTITION as sum-wc with p = 1, w = a and two supplies",
    "Györgyi and Kis, Theorem 2",
    &[SIZE, ANSWER, LARGEST, ITEMS],
    prepare_unit,
);

pub const EQUAL: Family = Family::new(
    "hard-partition-equal",
    "PARTITION as sum-wc with p = a = w, or cmax with p = a, and two supplies",
    "Györgyi and Kis, Theorem 3; Györgyi's thesis, Theorem 4.1.1",
    &[SIZE, ANSWER, LARGEST, ITEMS, OBJECTIVE],
    |arguments| prepare(arguments, i64::MAX, equal_fields(arguments)?),
);

fn prepare_unit(arguments: &Arguments) -> Result<Sampler, ParameterError> {
    // The second supply comes at (nA)^2, which must stay within the model's limit on times.
    prepare(arguments, 1 << 30, |items| {
        let (n, half) = (items.sizes.len() as i64, items.target());
        let jobs = items.sizes.iter().map(|&size| Job::new(1).with_weight(size).with_demand([size]));
        let date = (n * half).pow(2);
        let instance = Instance::new(Objective::SumWc, jobs);
        let instance = instance.with_supplies([Supply::new(0, [half]), Supply::new(date, [half])]);
        items.reduce_to(instance, Number::from(date + 2 * n) * Number::from(half))
    })
}

/// `limit` bounds the number of items times their total size.
fn prepare(
    arguments: &Arguments,
    limit: i64,
    reduce: impl Fn(Items) -> Generated + Send + Sync + 'static,
) -> Result<Sampler, ParameterError> {
    let check = |key, count: usize, total: i64| match (count as i64).saturating_mul(total) <= limit {
        true => Ok(()),
        false => {
            Err(arguments.error(key, format!("the item count times the total size may not pass {limit}")))
        }
    };
    if let Some(sizes) = own_items(arguments, ["size", "answer", "largest"])? {
        let total: i64 = sizes.iter().sum();
        if total % 2 == 1 {
            return Err(
                arguments.error("items", format!("their sum {total} is odd; the reduction needs it even"))
            );
        }
        check("items", sizes.len(), total)?;
        return Ok(fixed(sizes, 2, reduce));
    }
    let (count, answer) = (arguments.count("size", 2..=1_000_000)?, answer(arguments)?);
    let largest = arguments.count("largest", 4..=MAX_VALUE as usize)? as i64;
    check("size", count, count as i64 * largest)?;
    let draw = if answer { draw_yes } else { draw_no };
    Ok(Sampler::random(move |stream| {
        reduce(Items::planted(&draw(count, largest, stream), 2, answer, stream))
    }))
}

/// Deals random items to the lighter half, and evens the halves out with the last one.
fn draw_yes(count: usize, largest: i64, stream: &mut Stream) -> Vec<i64> {
    loop {
        let (mut halves, mut lead) = ([Vec::new(), Vec::new()], 0);
        for item in 1..=count {
            let size = if item < count { stream.integer(1..=largest) } else { i64::abs(lead) };
            halves[usize::from(lead > 0)].push(size);
            lead += if lead > 0 { -size } else { size };
        }
        let sizes = halves.concat();
        if !sizes.contains(&0) {
            return sizes;
        }
    }
}

/// Even items whose half sum is odd, which no subset can have.
fn draw_no(count: usize, largest: i64, stream: &mut Stream) -> Vec<i64> {
    loop {
        let sizes: Vec<_> = (0..count).map(|_| 2 * stream.integer(1..=largest / 2)).collect();
        if sizes.iter().sum::<i64>() % 4 == 2 {
            return sizes;
        }
    }
}
