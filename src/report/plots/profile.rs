//! Performance profiles, after Dolan and Moré (2002).

use std::collections::HashMap;

use schedlab_model::Status;
use schedlab_tables::Row;

use super::runtime::LEAST_SECONDS;
use super::sorted;
use crate::report::axis::Scale;
use crate::report::chart::{Chart, Series};
use crate::report::exhibit::{Exhibit, block_title, by_algorithm, by_instance};

pub const INTRODUCTION: &str = "The share of an algorithm's runs that come within a factor of the best run on their instance. \
    The first plot compares values. The second compares the times of the runs that reach the best value, and the others \
    never count in it.";

pub fn exhibit(rows: &[&Row]) -> Option<Exhibit> {
    let algorithms = Some(by_algorithm(rows)).filter(|algorithms| algorithms.len() > 1)?;
    let mut factors: HashMap<&str, [Vec<f64>; 2]> = HashMap::new();
    for rows in by_instance(rows).filter(|rows| rows.iter().any(|row| row.is_solved())) {
        let best = rows.iter().filter_map(|row| row.objective.as_ref()).min();
        let ratio = |row: &Row| row.ratio.map_or(f64::INFINITY, |ratio| ratio.low);
        let time = |row: &Row| {
            if row.objective.as_ref() == best { row.seconds.max(LEAST_SECONDS) } else { f64::INFINITY }
        };
        let least =
            |figure: &dyn Fn(&Row) -> f64| rows.iter().map(|row| figure(row)).fold(f64::INFINITY, f64::min);
        let (least_ratio, least_time) = (least(&ratio), least(&time));
        for row in rows.iter().filter(|row| row.status != Status::NotApplicable) {
            let [values, times] = factors.entry(&row.algorithm).or_default();
            values.push(if row.objective.as_ref() == best { 1.0 } else { ratio(row) / least_ratio });
            times.push(time(row) / least_time);
        }
    }
    let picture = |which: usize, x| {
        let series = |rows: &Vec<&Row>| {
            let all = &factors[&*rows[0].algorithm][which];
            let finite = sorted(all.iter().copied());
            let step = |(count, factor): (usize, &f64)| {
                (finite.get(count + 1) != Some(factor))
                    .then_some((*factor, (count + 1) as f64 / all.len() as f64))
            };
            let start = (finite.first() != Some(&1.0)).then_some((1.0, 0.0));
            let points = start.into_iter().chain(finite.iter().enumerate().filter_map(step));
            Series::through(rows[0].algorithm.to_string(), points)
        };
        let series = algorithms.iter().map(series).collect();
        Chart { is_profile: true, ..Chart::new(x, (Scale::Linear, "share of runs"), series) }.svg()
    };
    let pictures = vec![
        picture(0, (Scale::Excess, "value over the best")),
        picture(1, (Scale::Logarithmic, "time over the fastest")),
    ];
    Some(Exhibit { title: block_title(rows), pictures, ..Exhibit::default() })
}
