//! Theorem 4 and Algorithm 2 of Bérczi, Király and Omlor (arXiv v1), for p = 0.

use schedlab_algorithms::{Context, Stop};
use schedlab_model::{Number, Schedule};

use super::{Data, assignments};

impl Data<'_> {
    fn amount(&self, period: usize) -> i64 {
        self.stock[period] - period.checked_sub(1).map_or(0, |before| self.stock[before])
    }
}

/// The rounding of Theorem 4, with exact covers. It takes the second date to be 1. If it is
/// later, the second supply counts at 1 and again at its own rounded date.
pub fn doubling(data: &Data, _: &Number, context: &mut Context) -> Result<Option<Schedule>, Stop> {
    let mut grid: Vec<_> =
        (0..data.dates.len().min(2)).map(|period| (period as i64, data.amount(period))).collect();
    let mut time = 1;
    while time < data.dates[data.dates.len() - 1] {
        let within =
            (0..data.dates.len()).filter(|&period| (time + 1..=2 * time).contains(&data.dates[period]));
        grid.push((2 * time, within.map(|period| data.amount(period)).sum()));
        time *= 2;
    }
    let mut periods = vec![0; data.jobs().len()];
    for period in 1..grid.len() {
        let need = grid[period..].iter().map(|(_, amount)| amount).sum();
        let mut lightest = (i64::MAX, vec![1; periods.len()]);
        assignments(periods.len(), 2, &|_| false, context, &mut |choice| {
            let total = |values: &[i64]| {
                data.jobs().filter(|&job| choice[job] == 1).map(|job| values[job]).sum::<i64>()
            };
            if total(&data.demands) >= need && total(&data.weights) < lightest.0 {
                lightest = (total(&data.weights), choice.to_vec());
            }
        })?;
        data.jobs().filter(|&job| lightest.1[job] == 1).for_each(|job| periods[job] = period);
    }
    Ok(Some(data.assigned(&grid.iter().map(|(time, _)| *time).collect::<Vec<_>>(), &periods)))
}

/// Algorithm 2, with "best" read as cheapest. The paper means the cheapest feasible candidate.
pub fn algorithm_2(data: &Data, k: &Number, context: &mut Context) -> Result<Option<Schedule>, Stop> {
    let (k, last) = (k.ceil().to_i64().unwrap_or(1) as usize, data.dates.len() - 1);
    let mut best: Option<(i64, Vec<usize>)> = None;
    assignments(data.jobs().len(), last + 1, &|_| false, context, &mut |guess| {
        let (mut periods, mut taken, mut heaviest) = (guess.to_vec(), 0, 0);
        for period in (1..=last).rev() {
            let guessed: Vec<_> = data.jobs().filter(|&job| guess[job] == period).collect();
            if guessed.len() > k {
                return;
            }
            taken += guessed.iter().map(|&job| data.demands[job]).sum::<i64>();
            if guessed.len() == k {
                heaviest = guessed.iter().map(|&job| data.weights[job]).min().unwrap_or(0).max(heaviest);
            }
            while taken < data.stock[last] - data.stock[period - 1] {
                let light = data.jobs().filter(|&job| periods[job] == 0 && data.weights[job] <= heaviest);
                let cheapest = light.min_by(|&i, &j| {
                    (data.weights[i] * data.demands[j]).cmp(&(data.weights[j] * data.demands[i]))
                });
                let Some(job) = cheapest else { break };
                (periods[job], taken) = (period, taken + data.demands[job]);
            }
        }
        let value = data.jobs().map(|job| data.weights[job] * data.dates[periods[job]]).sum();
        if best.as_ref().is_none_or(|(least, _)| value < *least) {
            best = Some((value, periods));
        }
    })?;
    Ok(best.map(|(_, periods)| data.assigned(&data.dates, &periods)))
}
