//! What the schemes for 1 | rm = 1, p_j = 0 | sum w_j C_j share. A solution gives each job a supply
//! date. It is feasible if the jobs from each date on need all that has not arrived before it.

use schedlab_model::Feature::Resources;
use schedlab_model::Objective::{SumC, SumWc};
use schedlab_model::{Placement, Problem, Scaled};

use super::search::{Halt, Search};
use crate::scaled::total_demand;
use crate::setting::{Field, Setting, needs_plain_with_one_resource};
use crate::{NotApplicable, Scope};

pub const APPLIES_TO: &str = "sum-wc and sum-c on one machine with one resource, p = 0 and no releases";

pub const SCOPE: Scope =
    Scope::new(&[SumWc, SumC], &[Resources]).needing(&[needs_plain_with_one_resource, needs_zero_lengths]);

fn needs_zero_lengths(problem: &Problem) -> Result<(), NotApplicable> {
    NotApplicable::unless(problem.is_zero(Field::Length), "p = 0 for every job")
}

/// A date, and the demand B_i that must start then or later.
#[derive(Clone, Copy)]
pub struct Need {
    pub date: i64,
    pub demand: i64,
}

/// Each job's demand for the one resource.
pub fn demands(scaled: &Scaled) -> Vec<i64> {
    (0..scaled.jobs()).map(|job| scaled.demand(job)[0]).collect()
}

/// The needs of the supply dates after 0, the latest first. All are positive.
pub fn needs(scaled: &Scaled) -> Vec<Need> {
    let total = total_demand(scaled)[0];
    let need =
        |period: usize| Need { date: scaled.dates[period], demand: total - scaled.stock(period - 1)[0] };
    (1..scaled.dates.len()).rev().map(need).collect()
}

/// Lets the supplies that are rounded to one date arrive together, at the last of their true dates.
/// `rounded` names the rounded date of each need.
pub fn merge<K: Copy + PartialEq>(needs: &[Need], rounded: &[K]) -> Vec<(K, Need)> {
    let keyed: Vec<_> = rounded.iter().copied().zip(needs.iter().copied()).collect();
    let merged =
        |group: &[(K, Need)]| (group[0].0, Need { demand: group[group.len() - 1].1.demand, ..group[0].1 });
    keyed.chunk_by(|left, right| left.0 == right.0).map(merged).collect()
}

/// Offers the schedule that starts each job at its date.
pub fn offer_dates(scaled: &Scaled, dates: &[i64], search: &mut Search) -> Result<(), Halt> {
    let cost: i128 =
        dates.iter().zip(&scaled.weight).map(|(&date, &weight)| i128::from(date) * i128::from(weight)).sum();
    search.offer(cost, || {
        dates.iter().enumerate().map(|(job, &date)| Placement::new(job, 0, scaled.time(date))).collect()
    })
}
