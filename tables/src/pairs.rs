//! Each two algorithms of a block, compared instance by instance: `pairs.csv`.

use std::collections::HashMap;

use polars::prelude::{DataFrame, PolarsResult};
use schedlab_model::Number;

use crate::inference::{self, LEVEL};
use crate::{InstanceInfo, Row, group_by, runs};

/// Two algorithms on the instances of a block that both solved. A difference is the first one's
/// `ratio_low` less the second one's, each averaged over its repeats. Equal instances count as repeats of one.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Pair<'a> {
    /// An instance that stands for the block.
    pub block: &'a InstanceInfo,
    /// The algorithm that is listed first.
    pub first: &'a str,
    /// The other one.
    pub second: &'a str,
    /// The instances on which the first is better.
    pub wins: usize,
    /// Those on which they are equal.
    pub ties: usize,
    /// Those on which the second is better.
    pub losses: usize,
    /// The mean of the differences. There is none if some are infinite in each direction.
    pub mean_difference: Option<f64>,
    /// Student's 95% interval for it.
    pub interval: Option<(f64, f64)>,
    /// That of Wilcoxon's signed-rank test, two-sided and without the ties. It needs six wins or losses.
    pub p_value: Option<f64>,
    /// That after Holm's correction over the pairs of the block.
    pub p_holm: Option<f64>,
    ranks_favour_first: bool,
}

impl<'a> Pair<'a> {
    /// How many instances are compared.
    pub fn instances(&self) -> usize {
        self.wins + self.ties + self.losses
    }

    /// The algorithm that the test favours, if the corrected p-value is below 0.05.
    pub fn winner(&self) -> Option<&'a str> {
        (self.p_holm? < LEVEL).then_some(if self.ranks_favour_first { self.first } else { self.second })
    }
}

/// What an algorithm has reached on an instance, in the mean of its repeats.
struct Score {
    ratio: f64,
    objective: Option<Number>,
}

impl Score {
    fn new(repeats: &[&Row]) -> Option<Self> {
        let ratios: Option<Vec<_>> = repeats.iter().map(|row| Some(row.ratio?.low)).collect();
        let sum: Option<Number> = repeats.iter().map(|row| row.objective.as_ref()).sum();
        Some(Self {
            ratio: inference::mean(&ratios?)?,
            objective: sum.map(|sum| sum / Number::from(repeats.len())),
        })
    }

    /// It is rounded once, so that differences which are equal as fractions share a rank. `reference` is what the
    /// ratios divide by.
    fn less(&self, other: &Self, reference: Option<&Number>) -> f64 {
        let (Some(own), Some(theirs), Some(reference)) = (&self.objective, &other.objective, reference)
        else {
            return Some(self.ratio - other.ratio).filter(|difference| !difference.is_nan()).unwrap_or(0.0);
        };
        let is_a_float =
            |number: &Number| number.to_i64().is_some_and(|whole| whole.unsigned_abs() <= 1 << 53);
        match own - theirs {
            difference if difference.is_zero() => 0.0,
            difference if reference.is_zero() => {
                f64::INFINITY * if difference.is_negative() { -1.0 } else { 1.0 }
            }
            difference if is_a_float(&difference) && is_a_float(reference) => {
                difference.to_f64() / reference.to_f64()
            }
            difference => (difference / reference).to_f64(),
        }
    }
}

/// `block` has the runs of each instance.
pub fn of_block<'a>(block: &[&'a [Row]]) -> Vec<Pair<'a>> {
    let (mut positions, mut algorithms) = (HashMap::new(), Vec::<(&str, Vec<Option<Score>>)>::new());
    let (equal, mut references) =
        (group_by(0..block.len(), |index| block[index][0].instance.fingerprint.ok_or(index)), Vec::new());
    for (instance, copies) in equal.iter().enumerate() {
        let infos = copies.iter().map(|&copy| &block[copy][0].instance);
        references.push(infos.filter_map(|info| Some(info.best_known.as_ref()? + &info.shift)).min());
        let mut rows: Vec<_> = copies.iter().flat_map(|&copy| block[copy]).collect();
        if copies.len() > 1 {
            rows = group_by(rows, |row| &row.algorithm).concat();
        }
        for repeats in rows.chunk_by(|left, right| left.algorithm == right.algorithm) {
            let name = &*repeats[0].algorithm;
            let position = *positions.entry(name).or_insert_with(|| {
                algorithms.push((name, Vec::new()));
                algorithms.len() - 1
            });
            algorithms[position].1.resize_with(instance, || None);
            algorithms[position].1.push(Score::new(repeats));
        }
    }

    let mut pairs = Vec::new();
    for (position, (first, scores)) in algorithms.iter().enumerate() {
        for (second, others) in &algorithms[position + 1..] {
            let both = scores.iter().zip(others).zip(&references);
            let differences: Vec<_> = both
                .filter_map(|((score, other), reference)| {
                    Some(score.as_ref()?.less(other.as_ref()?, reference.as_ref()))
                })
                .collect();
            let count = |test: fn(&&f64) -> bool| differences.iter().filter(test).count();
            let test = inference::signed_rank(&differences);
            pairs.push(Pair {
                block: &block[0][0].instance,
                first,
                second,
                wins: count(|&&difference| difference < 0.0),
                ties: count(|&&difference| difference == 0.0),
                losses: count(|&&difference| difference > 0.0),
                mean_difference: inference::mean(&differences).filter(|mean| !mean.is_nan()),
                interval: inference::mean_interval(&differences, LEVEL),
                p_value: test.map(|test| test.0),
                p_holm: None,
                ranks_favour_first: test.is_some_and(|test| test.1),
            });
        }
    }
    let corrected = inference::holm(&Vec::from_iter(pairs.iter().map(|pair| pair.p_value)));
    pairs.into_iter().zip(corrected).map(|(pair, p_holm)| Pair { p_holm, ..pair }).collect()
}

pub fn frame(pairs: &[Pair]) -> PolarsResult<DataFrame> {
    let counts =
        |name, count: fn(&Pair) -> usize| runs::counts(name, pairs.iter().map(|pair| count(pair) as u64));
    let floats = |name, float: fn(&Pair) -> Option<f64>| runs::floats(name, pairs.iter().map(float));
    DataFrame::new_infer_height(vec![
        runs::names("block", pairs.iter().map(|pair| Some(&*pair.block.class.block_title))),
        runs::names("measure", pairs.iter().map(|pair| Some(pair.block.measure()))),
        runs::names("first", pairs.iter().map(|pair| Some(pair.first))),
        runs::names("second", pairs.iter().map(|pair| Some(pair.second))),
        counts("instances", |pair| pair.instances()),
        counts("wins", |pair| pair.wins),
        counts("ties", |pair| pair.ties),
        counts("losses", |pair| pair.losses),
        floats("mean_difference", |pair| pair.mean_difference),
        floats("ci_low", |pair| Some(pair.interval?.0)),
        floats("ci_high", |pair| Some(pair.interval?.1)),
        floats("p_value", |pair| pair.p_value),
        floats("p_holm", |pair| pair.p_holm),
    ])
}
