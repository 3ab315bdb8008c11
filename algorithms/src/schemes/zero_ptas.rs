//! A PTAS for 1 | rm = 1, p_j = 0 | sum w_j C_j with any number of supplies (Bérczi, Király and Omlor,
//! Theorem 6). Its factor is (1 + eps)(1 + 6 eps), the rounding of the dates included. It runs
//! Algorithm 2 on up to r + 1 dates with k up to (r + 1)/eps, for an even r >= 2 (1 + eps)/eps^2, so
//! its cost is n^O(1/eps^5). Ties are those of Algorithm 2.
//!
//! It rounds the dates up to powers of 1 + eps. From the last date back, it solves a window of r powers
//! and fixes the jobs of its later half. It tries every offset of the windows.
//!
//! Departures from the print (arXiv v1):
//!
//! - The powers count in units of the first date after 0, and the jobs that are left start at 0.
//! - An eps above 2/5 is lowered to 2/5: towards 1/2 the proof needs an ever larger r.
//! - A window holds only the powers at which something arrives, and k = ceil(q/eps) for its q dates.
//!   Offsets that give the same windows are tried once.
//! - A power stands for the last true date that was rounded to it. That is never later, so all bounds
//!   of the proof hold.

use schedlab_model::{Arguments, Number, Parameter, ParameterError, Problem, Scaled};

use super::accuracy::Accuracy;
use super::search::{Halt, Search};
use super::zero_length::{APPLIES_TO, Need, SCOPE, demands, merge, needs, offer_dates};
use super::zero_ptas_few_supplies::Part;
use super::{CERTIFY, PRUNE, Scheme};
use crate::setting::integers;
use crate::{Context, Entry, Stop};

const PARAMETERS: &[Parameter] = &[
    Parameter::new("eps", "1/3", "the dates are rounded to powers of 1 + eps; lowered to 2/5"),
    CERTIFY,
    PRUNE,
];

pub fn entry() -> Entry {
    let scheme = Scheme {
        name: "zero-ptas",
        source: "Bérczi, Király and Omlor, Theorem 6",
        parameters: PARAMETERS,
        read,
        scope: SCOPE,
        factor: |_, eps| eps.one_plus(1) * eps.one_plus(6),
        search,
    };
    scheme
        .entry()
        .summary("rounds the dates to powers of 1 + eps, and solves overlapping windows of them")
        .applies_to(APPLIES_TO)
        .guarantees("(1 + eps)(1 + 6 eps)")
}

fn read(arguments: &Arguments) -> Result<Accuracy, ParameterError> {
    // The powers are exact, and below this eps they would have millions of digits.
    let eps = Accuracy::read_within(arguments, 1000, 1)?;
    Ok(if eps.value() > Number::fraction(2, 5) { Accuracy::new(2, 5) } else { eps })
}

fn search(problem: &Problem, eps: Accuracy, search: &mut Search) -> Result<(), Halt> {
    let scaled = integers(problem);
    let needs = needs(scaled);
    let (indices, needs): (Vec<_>, Vec<_>) =
        merge(&needs, &indices(&needs, eps, search.context)?).into_iter().unzip();
    let half =
        (eps.one_plus(1) / eps.value().pow(2)).ceil().to_i64().expect("eps is at least 1/1000") as usize;
    let mut earlier = None;
    // From one beyond the last index on, every offset gives a single window.
    for offset in 1..=half.min(indices.last().map_or(1, |last| last + 1)) {
        search.context.spend(20 + 4 * indices.len())?;
        let windows = windows(&indices, offset, half);
        if !search.prunes || earlier.as_ref() != Some(&windows) {
            run(scaled, &needs, &windows, eps, search)?;
        }
        earlier = Some(windows);
    }
    Ok(())
}

/// For each need, how many powers of 1 + eps its rounded date lies before the last.
fn indices(needs: &[Need], eps: Accuracy, context: &mut Context) -> Result<Vec<usize>, Stop> {
    // The power is `top / bottom`. Kept apart, the two are never reduced.
    let divisor = eps.value().denominator();
    let multiplier = eps.one_plus(1) * &divisor;
    let (mut top, mut bottom) = (Number::from(needs.last().map_or(1, |first| first.date)), Number::ONE);
    let (mut exponent, mut exponents) = (0, Vec::new());
    for need in needs.iter().rev() {
        loop {
            context.spend(60 + top.bits() / 16)?;
            if Number::from(need.date) * &bottom <= top {
                break;
            }
            (top, bottom, exponent) = (top * &multiplier, bottom * &divisor, exponent + 1);
        }
        exponents.push(exponent);
    }
    Ok(exponents.iter().rev().map(|own| exponent - own).collect())
}

/// A step solves the needs from the first that is not fixed up to `end`, and fixes those before `fixed`.
#[derive(Debug, PartialEq)]
struct Window {
    fixed: usize,
    end: usize,
}

/// The steps that fix something, for the paper's l = `offset` and r/2 = `half`.
fn windows(indices: &[usize], offset: usize, half: usize) -> Vec<Window> {
    let count_before = |index: usize| indices.partition_point(|&own| own < index);
    let (mut windows, mut boundary) = (Vec::<Window>::new(), offset);
    loop {
        let (done, fixed) = (windows.last().map_or(0, |window| window.fixed), count_before(boundary));
        if done == indices.len() {
            return windows;
        }
        if fixed > done {
            windows.push(Window { fixed, end: count_before(boundary + half) });
        }
        boundary += half;
    }
}

fn run(
    scaled: &Scaled,
    needs: &[Need],
    windows: &[Window],
    eps: Accuracy,
    search: &mut Search,
) -> Result<(), Halt> {
    // A fixed job leaves the instance by losing its demand, which the earlier needs lose with it.
    let (mut demands, mut dates) = (demands(scaled), vec![0; scaled.jobs()]);
    let (mut first, mut fixed_demand) = (0, 0);
    for window in windows {
        let lowered =
            needs[first..window.end].iter().map(|&need| Need { demand: need.demand - fixed_demand, ..need });
        let open: Vec<_> = lowered.filter(|need| need.demand > 0).collect();
        let k = (Number::from(open.len() + 1) / eps.value()).ceil().to_i64().expect("eps is at least 1/1000");
        let mut best = None;
        let part = Part { weights: &scaled.weight, demands: &demands, needs: &open };
        let ending = part.solve(k as usize, search, |dates, _| {
            best = Some(dates.to_vec());
            Ok(())
        });
        let Some(best) = best else {
            return ending;
        };
        if ending.is_err() {
            // All that the window leaves at 0 finds its demand at the next earlier date.
            let rest = needs.get(window.end).map_or(0, |need| need.date);
            let dates: Vec<_> =
                dates.iter().zip(best).map(|(&fixed, open)| open.max(fixed).max(rest)).collect();
            return offer_dates(scaled, &dates, search).and(ending);
        }
        for (job, date) in
            best.into_iter().enumerate().filter(|&(_, date)| date >= needs[window.fixed - 1].date)
        {
            dates[job] = date;
            fixed_demand += std::mem::take(&mut demands[job]);
        }
        first = window.fixed;
    }
    offer_dates(scaled, &dates, search)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_date_on_a_power_stays_there_and_the_next_time_does_not() {
        // In units of 27, the powers of 4/3 are 27, 36, 48, 64 and 85 1/3.
        let needs = [65, 64, 37, 36, 28, 27].map(|date| Need { date, demand: 1 });
        assert_eq!(indices(&needs, Accuracy::new(1, 3), &mut Context::default()), Ok(vec![0, 1, 2, 3, 3, 4]));
    }

    #[test]
    fn each_window_fixes_its_later_half_and_looks_as_far_again() {
        // With l = 2 and r = 6, the steps fix the indices below 2, 5, 8 and 11, and see three more.
        let found = windows(&[0, 1, 3, 4, 9, 10], 2, 3);
        let expected = [(2, 4), (4, 4), (6, 6)].map(|(fixed, end)| Window { fixed, end });
        assert_eq!(found, expected);
    }
}
