//! Reductions from 3-PARTITION: can 3t items, each between B/4 and B/2, be split into t triples of
//! size B?

use std::iter::repeat_n;
use std::ops::RangeInclusive;

use schedlab_model::{
    Arguments, Instance, Job, MAX_JOBS, Number, Objective, Parameter, ParameterError, Stream, Supply,
};

use super::{ANSWER, ITEMS, Items, OBJECTIVE, answer, equal_fields, fixed, own_items};
use crate::sampling::MAX_VALUE;
use crate::{Family, Generated, Sampler};

const SIZE: &str = "t, the number of triples";
const TARGET: &str = "B, the size of a triple; odd for answer=no";

pub const EQUAL: Family = Family::new(
    "hard-3-partition-equal",
    "3-PARTITION as sum-wc with p = a = w, or cmax with p = a",
    "Györgyi and Kis, Theorem 3; Györgyi's thesis, Theorem 4.1.2",
    &[Parameter::new("size", "4", SIZE), ANSWER, Parameter::new("target", "101", TARGET), ITEMS, OBJECTIVE],
    |arguments| prepare(arguments, |triples, _| 3 * triples, equal_fields(arguments)?),
);

pub const UNIT_DEMAND: Family = Family::new(
    "hard-3-partition-unit-demand",
    "3-PARTITION as sum-c with a = 1; it has 3t + 8 t^2 B jobs",
    "Bérczi, Király and Omlor, Theorem 1",
    &[Parameter::new("size", "2", SIZE), ANSWER, Parameter::new("target", "13", TARGET), ITEMS],
    |arguments| {
        prepare(arguments, |triples, target| 3 * triples + 8 * triples * triples * target, unit_demand)
    },
);

/// With K = 4tB: t times a gap of length B for a triple and K unit jobs, then tK jobs of length K.
/// The paper's threshold tB is for the sum of the waits between a unit's arrival and its use; the
/// sum of completion times exceeds that by all supply dates and processing times.
fn unit_demand(mut items: Items) -> Generated {
    let (triples, target) = (items.groups as i64, items.target());
    let k = 4 * triples * target;
    let fillers = (triples * k) as usize;
    let lengths = || items.sizes.iter().copied().chain(repeat_n(1, fillers)).chain(repeat_n(k, fillers));
    let mut supplies = Vec::new();
    for start in (0..triples).map(|triple| triple * (target + k)) {
        supplies.push((start, 3));
        supplies.extend((target..target + k).map(|offset| (start + offset, 1)));
    }
    supplies.extend((0..triples * k).map(|job| (triples * (target + k) + job * k, 1)));
    let dates: i128 = supplies.iter().map(|&(date, amount)| i128::from(date * amount)).sum();
    let threshold = dates + i128::from(lengths().sum::<i64>() + triples * target);
    let instance = Instance::new(Objective::SumC, lengths().map(|length| Job::new(length).with_demand([1])))
        .with_supplies(supplies.into_iter().map(|(date, amount)| Supply::new(date, [amount])));

    items.solution = items.solution.take().map(|mut grouped| {
        let (mut order, mut fillers) = (Vec::new(), items.sizes.len()..instance.jobs.len());
        for triple in grouped.chunks_mut(3) {
            triple.sort_by_key(|&item| items.sizes[item]);
            order.extend(triple.iter().copied().chain(fillers.by_ref().take(k as usize)));
        }
        order.extend(fillers);
        order
    });
    items.reduce_to(instance, Number::from(threshold))
}

/// `job_count` gives the size of the reduction's instance from t and B.
fn prepare(
    arguments: &Arguments,
    job_count: fn(i128, i128) -> i128,
    reduce: impl Fn(Items) -> Generated + Send + Sync + 'static,
) -> Result<Sampler, ParameterError> {
    let check = |key, triples: usize, target: i64| match job_count(triples as i128, target.into()) {
        jobs if jobs <= MAX_JOBS as i128 => Ok(()),
        jobs => Err(arguments.error(key, format!("that makes {jobs} jobs, and the limit is {MAX_JOBS}"))),
    };
    if let Some(sizes) = own_items(arguments, ["size", "answer", "target"])? {
        let target = target_of(&sizes).map_err(|cause| arguments.error("items", cause))?;
        let triples = sizes.len() / 3;
        check("items", triples, target)?;
        return Ok(fixed(sizes, triples, reduce));
    }
    let answer = answer(arguments)?;
    let triples = arguments.count("size", if answer { 1 } else { 2 }..=1_000_000)?;
    let target = arguments.count("target", 9..=MAX_VALUE as usize)? as i64;
    check("size", triples, target)?;
    let evens = even_sizes(target);
    if !answer && (target % 2 == 0 || !(3 * evens.start()..3 * evens.end()).contains(&target)) {
        return Err(arguments.error("target", "answer=no needs 13, 15 or an odd number from 19 on"));
    }
    let draw = if answer { draw_yes } else { draw_no };
    Ok(Sampler::random(move |stream| {
        reduce(Items::planted(&draw(triples, target, stream), triples, answer, stream))
    }))
}

fn allowed_sizes(target: i64) -> RangeInclusive<i64> {
    target / 4 + 1..=(target - 1) / 2
}

fn even_sizes(target: i64) -> RangeInclusive<i64> {
    let (least, most) = allowed_sizes(target).into_inner();
    least + least % 2..=most - most % 2
}

fn target_of(sizes: &[i64]) -> Result<i64, String> {
    let (total, triples) = (sizes.iter().sum::<i64>(), sizes.len() as i64 / 3);
    if !sizes.len().is_multiple_of(3) || total % triples != 0 {
        return Err("there must be 3t items, and their sum must be a multiple of t".into());
    }
    let target = total / triples;
    match sizes.iter().find(|size| !allowed_sizes(target).contains(size)) {
        Some(size) => Err(format!("{size} is not strictly between B/4 and B/2, where B is {target}")),
        None => Ok(target),
    }
}

fn draw_yes(triples: usize, target: i64, stream: &mut Stream) -> Vec<i64> {
    let mut sizes = Vec::new();
    while sizes.len() < 3 * triples {
        let [first, second] = [(); 2].map(|()| stream.integer(allowed_sizes(target)));
        if allowed_sizes(target).contains(&(target - first - second)) {
            sizes.extend([first, second, target - first - second]);
        }
    }
    sizes
}

/// At most one odd item. With B odd every triple needs one, and there are at least two triples.
fn draw_no(triples: usize, target: i64, stream: &mut Stream) -> Vec<i64> {
    let (least, most) = even_sizes(target).into_inner();
    let mut sizes = vec![least; 3 * triples];
    let mut missing = triples as i64 * (target - 3 * least);
    while missing > 0 {
        let size = &mut sizes[stream.index(3 * triples)];
        let room = (most - *size).min(missing);
        let step = if room == 1 { 1 } else { 2 * stream.integer(0..=room / 2) };
        *size += step;
        missing -= step;
    }
    sizes
}
