//! Knapsack instances as makespan problems with two supplies.
//!
//! An item's profit is a job's length and its weights are the demands. The first supply is the
//! capacity, half of the total weight. The second comes at an upper bound U on the best profit:
//! the thesis's U_KP for one resource, and the total profit P for more. The optimum is then
//! U + P - (best profit). The threshold asks whether some packing beats the greedy one.

use schedlab_model::{
    Arguments, Instance, Job, MAX_JOBS, MAX_RESOURCES, Number, Objective, Parameter, ParameterError, Stream,
    Supply,
};

use crate::sampling::{self, MAX_VALUE};
use crate::{Family, Generated, Sampler, Threshold};

pub const FAMILY: Family = Family::new(
    "hard-knapsack",
    "a knapsack with one or more capacities as cmax with two supplies",
    "Györgyi's thesis, Theorems 3.2.7 and 3.3.4",
    &[
        Parameter::new("size", "30", "number of items"),
        Parameter::new("resources", "1", "number of capacities"),
        Parameter::new(
            "correlation",
            "uncorrelated",
            "profit to weight: uncorrelated, weak, strong or subset-sum",
        ),
        Parameter::new("largest", "1000", "the largest weight"),
    ],
    prepare,
);

/// An item's profit from its mean weight and the largest weight.
type Profit = fn(i64, i64, &mut Stream) -> i64;

const CORRELATIONS: &[(&str, Profit)] = &[
    ("uncorrelated", |_, largest, stream| stream.integer(1..=largest)),
    ("weak", |weight, largest, stream| (weight + stream.integer(-largest / 10..=largest / 10)).max(1)),
    ("strong", |weight, largest, _| weight + largest / 10),
    ("subset-sum", |weight, _, _| weight),
];

fn prepare(arguments: &Arguments) -> Result<Sampler, ParameterError> {
    let count = arguments.count("size", 2..=MAX_JOBS)?;
    let resources = arguments.count("resources", 1..=MAX_RESOURCES)?;
    let largest = arguments.count("largest", 1..=MAX_VALUE as usize)? as i64;
    let profit = arguments.choice("correlation", CORRELATIONS)?;
    sampling::check_table(arguments, count, resources)?;
    Ok(Sampler::random(move |stream| {
        let item = |_| {
            let weights: Vec<_> = (0..resources).map(|_| stream.integer(1..=largest)).collect();
            (profit(weights.iter().sum::<i64>() / resources as i64, largest, stream), weights)
        };
        reduce(&(0..count).map(item).collect::<Vec<_>>(), resources)
    }))
}

fn reduce(items: &[(i64, Vec<i64>)], resources: usize) -> Generated {
    let column = |resource: usize| items.iter().map(move |(_, weights)| weights[resource]);
    let totals: Vec<i64> = (0..resources).map(|resource| column(resource).sum()).collect();
    // The reduction assumes that every item fits by itself.
    let capacities: Vec<_> = (0..resources).map(|i| column(i).fold(totals[i] / 2, i64::max)).collect();
    let total_profit: i64 = items.iter().map(|(profit, _)| profit).sum();

    let mut by_efficiency: Vec<_> = items.iter().collect();
    by_efficiency.sort_by_cached_key(|(profit, weights)| Number::fraction(weights.iter().sum(), *profit));
    let (mut room, mut greedy_profit, mut split_bound) = (capacities.clone(), 0, None);
    for (profit, weights) in by_efficiency {
        if weights[0] >= room[0] {
            split_bound.get_or_insert(greedy_profit + profit);
        }
        if weights.iter().zip(&room).all(|(weight, room)| weight <= room) {
            room.iter_mut().zip(weights).for_each(|(room, weight)| *room -= weight);
            greedy_profit += profit;
        }
    }
    let date = split_bound.filter(|_| resources == 1).unwrap_or(total_profit);

    let jobs = items.iter().map(|(profit, weights)| Job::new(*profit).with_demand(weights.iter().copied()));
    let rest = Supply::new(date, totals.iter().zip(&capacities).map(|(total, capacity)| total - capacity));
    let instance = Instance::new(Objective::Cmax, jobs).with_supplies([Supply::new(0, capacities), rest]);
    let threshold = Threshold { value: Number::from(date + total_profit - greedy_profit - 1), answer: None };
    Generated { threshold: Some(threshold), ..Generated::new(instance) }
}
