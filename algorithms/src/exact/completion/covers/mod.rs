//! 1 | rm, p_j = 0 | sum w_j C_j: one covering knapsack for each supply date, linked into a chain.
//!
//! A schedule is a nested set of late jobs for each date, which covers what arrives from then on.
//! Its cost splits exactly into a constant, a loss for each date's set, and a remainder for each
//! job, none of them negative. Each date's least loss is found by itself, and the split is tuned to
//! make their sum large. Then all sets within a slack of the least are listed, and the cheapest
//! nested chain is sought. If none is within the slack, the optimum is beyond it.

mod date;
mod split;

use schedlab_model::Feature::Resources;
use schedlab_model::Objective::{SumC, SumWc};
use schedlab_model::{Problem, Scaled};

use self::split::Split;
use super::node::Node;
use crate::arithmetic::divide_up;
use crate::order::order_by;
use crate::search::{Best, Integer};
use crate::search::{MAX_MEMBERS, Set, members};
use crate::{Context, Scope, Stop};

/// Costs are integers in this fine a unit, so that prices can be fractions of a weight.
const SCALE: i128 = 1 << 40;
/// The tuning of the split halves its steps after this many in a row have failed, this many times.
const PATIENCE: usize = 4;
const HALVINGS: u32 = 4;
const MAX_STEPS: usize = 150;

const SCOPE: Scope = Scope::new(&[SumC, SumWc], &[Resources]);

pub fn applies(problem: &Problem) -> bool {
    let is_instant = problem.jobs().iter().all(|job| job.processing_time.is_zero());
    SCOPE.admits(problem).is_ok()
        && super::applies(problem)
        && is_instant
        && problem.jobs().len() <= MAX_MEMBERS
}

/// A cover with the cheapest way on from it.
struct Link {
    late: Set,
    /// The losses beyond the least, and the remainders, from its date on.
    excess: i128,
    /// The position of the next date's link.
    next: usize,
}

pub struct Covers<'a> {
    model: &'a Integer<'a>,
    /// The split that is being tuned, and the best one so far with its bound.
    trial: Split,
    tuned: Option<(Split, i128)>,
    steps: usize,
    failures: usize,
    halvings: u32,
    slack: i128,
}

impl<'a> Covers<'a> {
    pub fn new(model: &'a Integer<'a>, root: &Node) -> Self {
        Self {
            model,
            trial: Split::new(model.scaled, root),
            tuned: None,
            steps: 0,
            failures: 0,
            halvings: 0,
            slack: 0,
        }
    }

    /// Closes `best`. After a stop it can be called again, and goes on with the step that was cut.
    pub fn solve(&mut self, best: &mut Best<i128>, context: &mut Context) -> Result<(), Stop> {
        while best.is_open() && self.halvings < HALVINGS {
            self.tune(best, context)?;
        }
        while let Some((split, floor)) = self.tuned.as_ref().filter(|_| best.is_open()) {
            let gap = (best.value() - 1) * SCALE - floor;
            let slack = self.slack.max(best.bound() * SCALE - floor).min(gap);
            if let Some(order) = cheapest_chain(self.model.scaled, split, slack, context)? {
                best.offer(&order, self.model.evaluate(&order));
            }
            best.raise((floor + slack).div_euclid(SCALE) + 1);
            self.slack = slack + (slack / 8).max(gap / 24);
        }
        Ok(())
    }

    fn tune(&mut self, best: &mut Best<i128>, context: &mut Context) -> Result<(), Stop> {
        let floor = self.trial.evaluate(self.model.scaled, context)?;
        best.raise(divide_up(floor, SCALE));
        if self.tuned.as_ref().is_none_or(|(_, highest)| floor > *highest) {
            (self.tuned, self.failures) = (Some((self.trial.clone(), floor)), 0);
        } else {
            self.failures += 1;
            self.halvings += u32::from(self.failures.is_multiple_of(PATIENCE));
        }
        let highest = self.tuned.as_ref().map_or(floor, |(_, highest)| *highest);
        let gain = (best.value() * SCALE - highest) >> (2 + self.halvings);
        self.steps += 1;
        if self.steps == MAX_STEPS || !self.trial.step(gain) {
            self.halvings = HALVINGS;
        }
        Ok(())
    }
}

/// The order of the cheapest chain, if one is within the slack of the split's bound.
fn cheapest_chain(
    scaled: &Scaled,
    split: &Split,
    slack: i128,
    context: &mut Context,
) -> Result<Option<Vec<usize>>, Stop> {
    let mut layers = vec![vec![Link { late: 0, excess: 0, next: 0 }]];
    for (date, cheapest) in split.dates.iter().zip(&split.cheapest).rev() {
        let later = &layers[layers.len() - 1];
        let Some(first) = later.first() else { return Ok(None) };
        let covers = date.list(scaled, cheapest.loss + slack - first.excess, false, context)?;
        context.count("covers", covers.len());
        let with_remainder: Set =
            (0..scaled.jobs()).filter(|&job| date.remainders[job] > 0).map(|job| 1 << job).sum();
        let mut layer = Vec::new();
        for cover in covers {
            let (own, mut seen) = (cover.loss - cheapest.loss, 0);
            let mut link = Link { late: cover.late, excess: slack + 1, next: 0 };
            while let Some(next) = later.get(seen).filter(|next| own + next.excess < link.excess) {
                if next.late & !cover.late == 0 {
                    let here = members(cover.late & !next.late & with_remainder);
                    let excess = own + next.excess + here.map(|job| date.remainders[job]).sum::<i128>();
                    if excess < link.excess {
                        (link.excess, link.next) = (excess, seen);
                    }
                }
                seen += 1;
            }
            context.spend(4 + seen / 2)?;
            layer.extend((link.excess <= slack).then_some(link));
        }
        layer.sort_by_key(|link| link.excess);
        layers.push(layer);
        context.fit(layers.iter().map(Vec::len).sum::<usize>() * 4 * size_of::<Link>())?;
    }
    let (mut periods, mut position) = (vec![0; scaled.jobs()], 0);
    for layer in layers.iter().rev() {
        let Some(link) = layer.get(position) else { return Ok(None) };
        members(link.late).for_each(|job| periods[job] += 1);
        position = link.next;
    }
    Ok(Some(order_by(periods.len(), |job| periods[job])))
}
