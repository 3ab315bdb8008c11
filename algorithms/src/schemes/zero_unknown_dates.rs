//! A (4 + eps)-approximation for 1 | rm = 1, p_j = 0 | sum w_j C_j that knows the amounts of the
//! supplies and their order, but not their dates (Bérczi, Király and Omlor, Algorithm 3, Theorem 7).
//! q covers of O(n / eps^2) each; ties go to the lower job number.
//!
//! For each supply it finds a light set of jobs that covers the need from there on. From the last
//! supply back, it takes the earliest set that weighs at most twice the current one.
//!
//! Supplies with equal dates stay apart, in the order written, since merging them would use the
//! dates. The covers are within 1 + eps/4. The print (arXiv v1) leaves f(1) undefined and never
//! assigns a job without demand; here f(1) = 1, and such jobs start at 0.

use schedlab_model::{Number, Problem};

use super::Scheme;
use super::accuracy::Accuracy;
use super::search::{Halt, Search};
use super::zero_doubling::PARAMETERS;
use super::zero_length::{APPLIES_TO, Need, SCOPE, demands, offer_dates};
use crate::knapsack::cover::Covers;
use crate::setting::{Field, Setting, integers};
use crate::{Context, Entry, Stop};

pub fn entry() -> Entry {
    let scheme = Scheme {
        name: "zero-unknown-dates",
        source: "Bérczi, Király and Omlor, Theorem 7",
        parameters: PARAMETERS,
        read: Accuracy::read_large,
        scope: SCOPE,
        factor: |_, eps| Number::from(4) + eps.value(),
        search,
    };
    scheme
        .entry()
        .summary("assigns the jobs to the supplies from their amounts alone, by covers of doubling weight")
        .applies_to(APPLIES_TO)
        .guarantees("4 + eps, whatever the dates are")
}

fn search(problem: &Problem, eps: Accuracy, search: &mut Search) -> Result<(), Halt> {
    let scaled = integers(problem);
    let demands = demands(scaled);
    let (dates, targets): (Vec<_>, Vec<_>) =
        written_needs(problem, &demands).iter().map(|need| (need.date, need.demand)).unzip();
    let mut covers = Covers::new(&scaled.weight, &demands, eps.over(4).value(), search.context)?;
    let supplies = assign(&mut covers, &targets, scaled.jobs(), search.context)?;
    let dates: Vec<_> = supplies.iter().map(|supply| supply.map_or(0, |supply| dates[supply])).collect();
    offer_dates(scaled, &dates, search)
}

/// The supplies as written, in order of time, for as long as something is still needed.
fn written_needs(problem: &Problem, demands: &[i64]) -> Vec<Need> {
    let scaled = integers(problem);
    let mut supplies: Vec<_> = problem.instance().supplies.iter().collect();
    supplies.sort_by_key(|supply| &supply.time);
    let total: Number = problem.values(Field::Demand).sum();
    let (mut missing, scaled_total) = (total.clone(), Number::from(demands.iter().sum::<i64>()));
    let mut needs = Vec::new();
    // A supply of nothing changes no need, and may have a date that the integer form lacks.
    for supply in supplies.into_iter().filter(|supply| supply.amounts[0].is_positive()) {
        if !missing.is_positive() {
            break;
        }
        let period = problem.supply_dates().partition_point(|date| *date < supply.time);
        let demand = (&missing * &scaled_total / &total).ceil().to_i64().expect("it is at most the total");
        needs.push(Need { date: scaled.dates[period], demand });
        missing -= &supply.amounts[0];
    }
    needs
}

/// Algorithm 3: the supply of each job, from the needs B_i alone.
fn assign(
    covers: &mut Covers,
    targets: &[i64],
    jobs: usize,
    context: &mut Context,
) -> Result<Vec<Option<usize>>, Stop> {
    // Only the weights of the sets J_i are kept, and the few sets that are used are found again.
    let mut weights = Vec::with_capacity(targets.len());
    for &target in targets {
        let cover = covers.cover(target, context)?;
        weights.push(covers.weight(&cover));
    }
    let (mut supplies, mut open) = (vec![None; jobs], targets.len());
    while let Some(supply) = open.checked_sub(1) {
        context.pace(open)?;
        open = weights.iter().position(|&weight| weight <= 2 * weights[supply]).unwrap_or(supply);
        for job in covers.cover(targets[open], context)? {
            supplies[job].get_or_insert(supply);
        }
    }
    Ok(supplies)
}
