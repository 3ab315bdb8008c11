//! Late-acceptance hill climbing over job orders, for every problem. No guarantee.
//!
//! It starts from the best greedy rule. A move shifts one job or swaps two, and is accepted if the
//! schedule is no worse than the current one or than the one a fixed number of moves ago. That
//! needs comparisons only, so it works on exact costs of any size and is the same on every machine.
//! Three searches take its place where they do better: `periods` for completion times on one machine with
//! few supply dates, `sums` for any sum on one machine without later supplies, and `targets` for Cmax and
//! Lmax without releases.

mod cells;
mod evaluators;
mod periods;
mod sums;
mod targets;

use schedlab_model::{Parameter, Problem, Stream};

pub use self::evaluators::Searchable;
use crate::search::{Best, Deteriorating, Integer, SEQUENCES, search};
use crate::{Algorithm, Context, Entry, NotApplicable, Outcome, Stop};

const PARAMETERS: &[Parameter] = &[Parameter::new(
    "effort",
    "1",
    "multiplies the number of moves; 1 takes a few tenths of a second at most",
)];

/// The most work at effort 1.
const WORK: usize = 50_000_000;
/// A search settles after about this many moves for each job and each cost that it remembers.
const MOVES_TO_SETTLE: usize = 30;
const MAX_MEMORY: usize = 2_000;

pub fn entry() -> Entry {
    Entry::with_parameters("local-search", PARAMETERS, |arguments| {
        Ok(LocalSearch { effort: arguments.count("effort", 1..=1_000_000)? })
    })
    .summary("improves the best greedy rule by shifting and swapping jobs")
    .source("schedlab")
    .applies_to("every instance")
    .seeded()
}

struct LocalSearch {
    effort: usize,
}

impl Algorithm for LocalSearch {
    fn applies(&self, problem: &Problem) -> Result<(), NotApplicable> {
        SEQUENCES.admits(problem)
    }

    fn run(&self, problem: &Problem, context: &mut Context) -> Outcome {
        let outcome = match problem.scaled() {
            Some(_) => self.search(problem, Integer::new(problem, context), context),
            None => self.search(problem, Deteriorating::new(problem, context), context),
        };
        Outcome { lower_bound: None, ..outcome }
    }
}

impl LocalSearch {
    fn search(
        &self,
        problem: &Problem,
        model: Result<impl Searchable, Stop>,
        context: &mut Context,
    ) -> Outcome {
        search(problem, model, true, context, |model, best, context| {
            let work = WORK.min(model.usual_moves().saturating_mul(model.move_work())) * self.effort;
            best.try_rules(model, context)?;
            // The bound only saves moves.
            if work >= model.move_work() {
                best.find_bound(model, context)?;
            }
            context.spend(0).and_then(|()| improve(model, best, work as u64, context))
        })
    }
}

/// Searches for about `work` units from the best order, or until that meets the bound.
pub fn improve<M: Searchable>(
    model: &M,
    best: &mut Best<M::Cost>,
    work: u64,
    context: &mut Context,
) -> Result<(), Stop> {
    if best.is_open() && best.is_aided() { model.improve(best, work, context) } else { Ok(()) }
}

fn climb<M: Searchable>(
    model: &M,
    best: &mut Best<M::Cost>,
    work: u64,
    context: &mut Context,
) -> Result<(), Stop> {
    let (jobs, move_work) = (model.jobs(), model.move_work());
    let moves = work as usize / move_work;
    if jobs < 2 || moves == 0 || !best.is_open() {
        return Ok(());
    }
    let mut stream = context.stream(&format!("local search after {}", context.steps()));
    let mut order = best.order().to_vec();
    let (mut evaluator, ranks) = (model.evaluator(&order), model.ranks());
    let mut candidate = order.clone();
    let mut current = model.cost_of_order(&order, context)?;
    // A longer memory explores more and settles later; this one settles at about the last move.
    let memory = (moves / (MOVES_TO_SETTLE * jobs)).clamp(1, MAX_MEMORY);
    let mut history = vec![current.clone(); memory];
    for step in 0..moves {
        context.spend(move_work)?;
        let changed = perturb(&mut candidate, ranks.as_deref(), &mut stream);
        let cost = evaluator.evaluate(&candidate, changed.clone(), context)?;
        let past = &mut history[step % memory];
        if cost <= current || cost <= *past {
            evaluator.accept(changed.clone());
            order[changed.clone()].copy_from_slice(&candidate[changed]);
            current = cost;
            if current < *best.value() {
                best.offer(&order, current.clone());
                if !best.is_open() {
                    break;
                }
            }
        } else {
            candidate[changed.clone()].copy_from_slice(&order[changed]);
        }
        *past = current.clone();
    }
    Ok(())
}

/// Makes one move, and returns the positions that may have changed.
fn perturb(order: &mut [usize], ranks: Option<&[usize]>, stream: &mut Stream) -> std::ops::Range<usize> {
    let bits = stream.bits();
    // Near moves are accepted more often, and far ones are needed too: the reach is the whole order,
    // or a half, a quarter or an eighth of it.
    let reach = ((order.len() - 1) >> (bits & 3)).max(1);
    let distance = 1 + stream.index(reach);
    let mut low = stream.index(order.len() - distance);
    let mut high = low + distance;
    let (is_forward, is_backward) = match (bits >> 2) & 3 {
        0 => (true, false),
        1 => (false, true),
        _ => (true, true),
    };
    match (is_forward, is_backward) {
        (true, false) => order[low..=high].rotate_left(1),
        (false, true) => order[low..=high].rotate_right(1),
        _ => order.swap(low, high),
    }
    // Between two supply dates the priority order is best, so a moved job mostly seeks its place in it.
    if let Some(ranks) = ranks.filter(|_| (bits >> 4) & 3 != 0) {
        for (position, _) in [(low, is_backward), (high, is_forward)].into_iter().filter(|(_, moved)| *moved)
        {
            let settled = settle(order, ranks, position);
            (low, high) = (low.min(settled), high.max(settled));
        }
    }
    low..high + 1
}

/// Slides the job at `position` past neighbours that are out of rank order with it, within their run.
fn settle(order: &mut [usize], ranks: &[usize], mut position: usize) -> usize {
    let rank = |order: &[usize], position: usize| order.get(position).map(|&job| ranks[job]);
    let (own, start) = (rank(order, position), position);
    while position > 0 && rank(order, position - 1) > own {
        if position < start && rank(order, position - 1) > rank(order, position + 1) {
            break;
        }
        order.swap(position - 1, position);
        position -= 1;
    }
    while position >= start && position + 1 < order.len() && rank(order, position + 1) < own {
        if position > start && rank(order, position + 1) < rank(order, position - 1) {
            break;
        }
        order.swap(position, position + 1);
        position += 1;
    }
    position
}
