//! An FPTAS for 1 | rm = 1, q = 2 | sum w_j C_j, with the factor 1 + eps. Györgyi's thesis states
//! that there is one (Theorem 4.1.13, after Kis) without its steps, so these are ours.
//! O((n/eps)^2 n log V) for each of O(log(P)/eps) guesses, where V bounds the objective. Ties go to
//! the lower job number.
//!
//! An optimal schedule has a block of jobs from time 0, whose demand fits the first supply, and a
//! block from some time T >= u_2 on. Both are in Smith's order. For each guess of T, a dynamic program
//! takes the jobs in that order and puts each in one block. Of states that are close in the length of
//! the first block and in cost, it keeps the one with the least demand.
//!
//! Let s = eps/(4 + 2 eps), so that e^(4s) <= 1 + eps. The four errors are each at most e^s: the
//! guess of T; the overrun of T that the trimmed lengths need; and, over n trimmings of s/n each, the
//! change of cost and the delay of later jobs.

use schedlab_model::Feature::Resources;
use schedlab_model::Objective::{SumC, SumWc};
use schedlab_model::{Parameter, Problem, Scaled};

use super::accuracy::Accuracy;
use super::certificate::lower_bound;
use super::search::{Halt, Search};
use super::{CERTIFY, Scheme};
use crate::knapsack::frontier::{Mark, Trail};
use crate::reductions::needs_two_supplies;
use crate::scaled::{last_supply, smith_order};
use crate::setting::{integers, needs_plain_with_one_resource};
use crate::{Context, Entry, Scope, Stop};

const PARAMETERS: &[Parameter] = &[Parameter::new("eps", "1/10", "the error"), CERTIFY];

const SCOPE: Scope =
    Scope::new(&[SumWc, SumC], &[Resources]).needing(&[needs_plain_with_one_resource, needs_two_supplies]);

pub fn entry() -> Entry {
    let scheme = Scheme {
        name: "weighted-fptas",
        source: "Györgyi's thesis, Theorem 4.1.13",
        parameters: PARAMETERS,
        read: Accuracy::read,
        scope: SCOPE,
        factor: |_, eps| eps.one_plus(1),
        search,
    };
    scheme
        .entry()
        .summary("splits Smith's order at the second supply, with a trimmed dynamic program")
        .applies_to("sum-wc and sum-c on one machine with one resource, at most two supplies and no releases")
        .guarantees("1 + eps")
}

fn search(problem: &Problem, eps: Accuracy, search: &mut Search) -> Result<(), Halt> {
    let scaled = integers(problem);
    let blocks = Blocks {
        scaled,
        order: smith_order(scaled),
        slack: eps.over(2).discount().over(2),
        lower_bound: lower_bound(scaled, search.context)?,
    };
    // The last job of the first block starts before the second supply.
    let (date, lengths) = (last_supply(scaled), || scaled.processing.iter().copied());
    let latest = if date == 0 { 0 } else { (date - 1 + lengths().fold(0, i64::max)).min(lengths().sum()) };
    for start in blocks.slack.ladder_over(date, latest) {
        let is_first = blocks.split(start + blocks.slack.floor_of(start), search.context)?;
        let (first, second): (Vec<_>, Vec<_>) = blocks.order.iter().partition(|&&job| is_first[job]);
        let (mut time, mut cost) = (0, 0);
        for (block, opening) in [(&first, 0), (&second, date)] {
            time = time.max(opening);
            for &job in block {
                time += scaled.processing[job];
                cost += i128::from(scaled.weight[job]) * i128::from(time);
            }
        }
        search.offer(cost, || problem.list_schedule(&[first, second].concat()))?;
    }
    Ok(())
}

struct Blocks<'a> {
    scaled: &'a Scaled,
    order: Vec<usize>,
    /// The s of the analysis.
    slack: Accuracy,
    lower_bound: i128,
}

#[derive(Clone, Copy, Default)]
struct State {
    cost: i128,
    /// The work of the first block.
    length: i64,
    /// The class of that length in the current trimming.
    class: i64,
    /// The demand of the first block, or more if that leaves room for all remaining jobs.
    demand: i64,
    first_block: Mark,
    /// Whether the current job is in the first block, and not yet in the trail.
    has_job: bool,
}

impl Blocks<'_> {
    /// Which jobs go to the first block, if the second starts at `start`.
    fn split(&self, start: i64, context: &mut Context) -> Result<Vec<bool>, Stop> {
        let (scaled, stock) = (self.scaled, self.scaled.stock(0)[0]);
        let share = self.slack.over(scaled.jobs());
        // A cost may give up 2^-shift of itself, or of the lower bound: at most s/n of the smaller cost.
        let shift = (share.inverse() + 1).ilog2() + 1;
        let mut demand_left: i64 = (0..scaled.jobs()).map(|job| scaled.demand(job)[0]).sum();
        let (mut states, mut next, mut trail, mut work) =
            (vec![State::default()], Vec::new(), Trail::default(), 0);
        for &job in &self.order {
            context.spend(20 + 16 * states.len())?;
            trail.reserve(states.len(), 4 * size_of_val(&states[..]), context)?;
            let (length, weight, demand) =
                (scaled.processing[job], i128::from(scaled.weight[job]), scaled.demand(job)[0]);
            (work, demand_left) = (work + length, demand_left - demand);
            // The work so far times the weight still to come is at most the optimum. All n trimmings
            // together move a length by at most s T.
            let width = share.floor_of(work.min(start - self.slack.discount().ceil_of(start))) + 1;
            let extended = |state: &State, has_job: bool| {
                let (length, demand) = if has_job {
                    (state.length + length, state.demand + demand)
                } else {
                    (state.length, state.demand)
                };
                let end = if has_job { length } else { start + work - length };
                let (cost, demand) = (state.cost + weight * i128::from(end), demand.max(stock - demand_left));
                State { cost, length, class: length / width, demand, has_job, ..*state }
            };
            next.extend(states.iter().map(|state| extended(state, false)));
            let fitting = states
                .iter()
                .filter(|state| state.length + length <= start && state.demand + demand <= stock);
            next.extend(fitting.map(|state| extended(state, true)));
            next.sort_by_key(|state| (state.class, state.demand));

            states.clear();
            let mut bar = None;
            for equals in
                next.chunk_by(|left, right| (left.class, left.demand) == (right.class, right.demand))
            {
                let mut state = *equals.iter().min_by_key(|state| state.cost).expect("a chunk is not empty");
                if bar.is_none_or(|(class, cost)| class != state.class || state.cost < cost) {
                    bar = Some((state.class, state.cost - (state.cost.max(self.lower_bound) >> shift)));
                    if state.has_job {
                        state.first_block = trail.add(state.first_block, job);
                    }
                    states.push(state);
                }
            }
            next.clear();
        }
        let best = states.iter().min_by_key(|state| state.cost).expect("the second block takes any job");
        let mut is_first = vec![false; scaled.jobs()];
        trail.items(best.first_block).for_each(|job| is_first[job] = true);
        Ok(is_first)
    }
}
