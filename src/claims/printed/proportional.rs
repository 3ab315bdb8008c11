//! Algorithms 2 and 3 of Györgyi's thesis, for p = a.
//!
//! What the big jobs leave of the supply can fall from one date to the next, so its increment can be negative.

use schedlab_algorithms::{Context, Stop};
use schedlab_model::{Number, Schedule};

use super::{Data, assignments};

pub fn algorithm_3(data: &Data, eps: &Number, context: &mut Context) -> Result<Option<Schedule>, Stop> {
    let threshold = eps * Number::from(data.lengths.iter().sum::<i64>());
    let (big, small): (Vec<_>, Vec<_>) =
        data.jobs().partition(|&job| Number::from(data.lengths[job]) >= threshold);
    let mut best: Option<(i64, Vec<usize>)> = None;
    assignments(big.len(), data.dates.len(), &|_| false, context, &mut |choice| {
        // The dates u-bar, which count the idle time among the big jobs, with the amounts b-tilde.
        let (mut supplies, mut end, mut work, mut left_before) = (Vec::new(), 0, 0, 0);
        for (period, &date) in data.dates.iter().enumerate() {
            let added: i64 = big
                .iter()
                .zip(choice)
                .filter(|(_, at)| **at == period)
                .map(|(&job, _)| data.lengths[job])
                .sum();
            (end, work) = (end.max(date) + added, work + added);
            let left = data.stock[period] - work;
            if left < 0 {
                return;
            }
            supplies.push((end - work, left - left_before));
            left_before = left;
        }
        let mut periods = vec![0; data.jobs().len()];
        big.iter().zip(choice).for_each(|(&job, &period)| periods[job] = period);
        for (&job, start) in small.iter().zip(algorithm_2(data, &small, &intervals(&supplies))) {
            periods[job] = supplies.iter().rposition(|&(date, _)| date <= start).unwrap_or(0);
        }
        let from = |period: usize| {
            data.jobs().filter(|&job| periods[job] >= period).map(|job| data.lengths[job]).sum::<i64>()
        };
        let value =
            data.dates.iter().enumerate().map(|(period, date)| date + from(period)).max().unwrap_or(0);
        if best.as_ref().is_none_or(|(least, _)| value < *least) {
            best = Some((value, periods));
        }
    })?;
    Ok(best.map(|(_, periods)| data.assigned(&data.dates, &periods)))
}

/// Procedure CreateIntervals.
fn intervals(supplies: &[(i64, i64)]) -> Vec<(i64, i64)> {
    let mut intervals: Vec<(i64, i64)> = Vec::new();
    for &(date, amount) in supplies {
        match intervals.last_mut() {
            Some((start, end)) if date <= *end || date == *start => *end += amount,
            _ => intervals.push((date, date + amount)),
        }
    }
    intervals
}

/// The start of each small job.
fn algorithm_2(data: &Data, small: &[usize], intervals: &[(i64, i64)]) -> Vec<i64> {
    let reach = |mut measure: i64| {
        intervals.iter().find_map(|&(start, end)| {
            let time = (measure <= end - start).then_some(start + measure);
            measure -= (end - start).max(0);
            time
        })
    };
    let longest = small.iter().map(|&job| data.lengths[job]).max().unwrap_or(0);
    let (mut before, mut free) = (0, 0);
    let start = |&job: &usize| {
        let start = reach(before + longest).unwrap_or(free.max(intervals[intervals.len() - 1].1));
        (before, free) = (before + data.lengths[job], start + data.lengths[job]);
        start
    };
    small.iter().map(start).collect()
}
