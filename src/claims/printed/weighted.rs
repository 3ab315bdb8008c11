//! The scheme of Györgyi and Kis, section 6, for p = w.
//!
//! Its guesses stop at the last power of D that is at most P, and the proof may need the next.

use schedlab_algorithms::{Context, Stop};
use schedlab_model::{Number, Schedule, check};

use super::{Data, assignments};

/// One guess of step 1, with its thresholds rounded up to integers. Period 0 takes what is left.
struct Guess {
    /// For each period, the length from which a job is medium.
    medium: Vec<i64>,
    /// For each period, the work that step 4 fills it up to.
    share: Vec<i64>,
}

pub fn scheme(data: &Data, eps: &Number, context: &mut Context) -> Result<Option<Schedule>, Stop> {
    let (periods, work) = (data.dates.len(), Number::from(data.lengths.iter().sum::<i64>()));
    let step = eps / Number::from(periods * periods);
    let growth = &step + Number::ONE;
    let mut powers = vec![Number::ONE];
    while let Some(next) = powers.last().map(|power| power * &growth).filter(|next| *next <= work) {
        context.spend(next.bits())?;
        powers.push(next);
    }
    let (mut guesses, up) = (Vec::new(), |value: Number| value.ceil().to_i64().unwrap_or(i64::MAX));
    // The exponents of P_q, ..., P_2, which do not fall.
    assignments(periods - 1, powers.len(), &|_| true, context, &mut |exponents| {
        let tail = |period: usize| match period {
            0 => &work,
            _ if period == periods => &Number::ZERO,
            _ => &powers[exponents[periods - 1 - period]],
        };
        let medium = (0..periods).map(|period| up(&step * tail(period))).collect();
        guesses.push(Guess {
            medium,
            share: (0..periods).map(|period| up(tail(period) - tail(period + 1) / &growth)).collect(),
        });
    })?;

    let most = (Number::ONE / step).floor().to_i64().unwrap_or(i64::MAX) as usize;
    let is_twin = |job: usize| data.problem.jobs()[job] == data.problem.jobs()[job - 1];
    let mut best: Option<(Number, Schedule)> = None;
    for guess in &guesses {
        assignments(data.jobs().len(), periods, &is_twin, context, &mut |choice| {
            let Some(schedule) = candidate(data, guess, choice, most) else { return };
            if let Ok(value) = check(data.problem, &schedule)
                && best.as_ref().is_none_or(|(least, _)| value < *least)
            {
                best = Some((value, schedule));
            }
        })?;
    }
    Ok(best.map(|(_, schedule)| schedule))
}

/// Steps 2 to 4, where `choice` gives each medium job its period and the others 0.
fn candidate(data: &Data, guess: &Guess, choice: &[usize], most: usize) -> Option<Schedule> {
    if data.jobs().any(|job| choice[job] > 0 && data.lengths[job] < guess.medium[choice[job]]) {
        return None;
    }
    let mut left: Vec<_> = data.jobs().filter(|&job| choice[job] == 0).collect();
    left.sort_by(|&i, &j| (data.demands[j] * data.lengths[i]).cmp(&(data.demands[i] * data.lengths[j])));
    let mut blocks = Vec::new();
    for period in (1..data.dates.len()).rev() {
        let mut block: Vec<_> = data.jobs().filter(|&job| choice[job] == period).collect();
        if block.len() > most {
            return None;
        }
        let mut missing = guess.share[period] - block.iter().map(|&job| data.lengths[job]).sum::<i64>();
        let is_picked = |job: &mut usize| {
            (missing > 0 && data.lengths[*job] < guess.medium[period])
                .then(|| missing -= data.lengths[*job])
                .is_some()
        };
        block.splice(0..0, left.extract_if(.., is_picked).collect::<Vec<_>>());
        blocks.push((data.dates[period], block));
    }
    blocks.push((0, left));
    Some(data.blocks(blocks.into_iter().rev()))
}
