//! Local search for Cmax and Lmax without releases, on any number of machines.
//!
//! Few moves change a maximum. So the search aims just below the best value, and moves and swaps jobs
//! between `cells` to remove the lateness beyond that target and the demand beyond the stocks. What
//! stays broken costs more and more, which leads out of local optima.

use schedlab_model::{Scaled, Stream};

use super::cells::{Cells, Exchange, Place};
use crate::arithmetic::exponential;
use crate::order::sorting_work;
use crate::scaled::useful_machines;
use crate::search::{Best, Integer};
use crate::{Context, Stop};

/// A move takes time for each supply date, and a cell takes memory.
const MAX_PERIODS: usize = 200;
const MAX_CELLS: usize = 100_000;
/// The moves of `local-search` at effort 1.
pub const MOVES_PER_JOB: usize = 1_000;
/// The weights change after a move for each cell, or after this many.
const LEAST_MOVES: usize = 16;
/// The rise of the penalty that a move is typically allowed, in mean lengths.
const HEAT: f64 = 0.05;

fn cell_count(scaled: &Scaled) -> usize {
    useful_machines(scaled) * scaled.dates.len()
}

pub fn suits(scaled: &Scaled) -> bool {
    !scaled.objective.is_sum()
        && !scaled.has_releases()
        && !scaled.has_dedicated_jobs()
        && scaled.dates.len() <= MAX_PERIODS
        && (2..=MAX_CELLS).contains(&cell_count(scaled))
}

pub fn move_work(scaled: &Scaled) -> usize {
    25 + scaled.jobs() / cell_count(scaled) + scaled.dates.len() * (4 + scaled.resources) / 8
}

pub fn descend(model: &Integer, work: u64, best: &mut Best<i128>, context: &mut Context) -> Result<(), Stop> {
    let scaled = model.scaled;
    let (jobs, stocks) = (scaled.jobs(), scaled.dates.len() * scaled.resources);
    context.fit(64 * jobs + 128 * cell_count(scaled) + 16 * stocks)?;
    let end = context.steps().saturating_add(work);
    let mut stream = context.stream(&format!("targets after {}", context.steps()));
    context.spend(sorting_work(jobs) + jobs * stocks / 8)?;
    let mean_length = scaled.processing.iter().sum::<i64>() as f64 / jobs as f64;
    let mut cells = Cells::new(scaled, best.order(), *best.value() as i64 - 1);
    let (mut blamed, move_work) = (Vec::new(), move_work(scaled));
    let moves = cell_count(scaled).max(LEAST_MOVES);
    let heat = HEAT * mean_length;
    while best.is_open() && context.steps() < end {
        context.spend(3 * cell_count(scaled) + stocks)?;
        cells.reweigh(&mut blamed);
        for _ in 0..moves {
            context.spend(move_work)?;
            let Some(exchange) = draw(scaled, &cells, &blamed, &mut stream) else { continue };
            if cells.try_exchange(exchange, heat * exponential(stream.bits())) && cells.is_on_target() {
                let order = cells.order();
                best.offer(&order, model.evaluate(&order));
                cells.target = *best.value() as i64 - 1;
                context.spend(2 * sorting_work(jobs) + jobs * scaled.resources)?;
                break;
            }
        }
    }
    Ok(())
}

/// A job, often from a cell that is to blame, and another cell for it, often of a near period.
fn draw(scaled: &Scaled, cells: &Cells, blamed: &[Place], stream: &mut Stream) -> Option<Exchange> {
    let pick =
        |jobs: &[usize], stream: &mut Stream| (!jobs.is_empty()).then(|| jobs[stream.index(jobs.len())]);
    let bits = stream.bits();
    let job = match bits & 1 == 0 && !blamed.is_empty() {
        true => pick(cells.jobs(blamed[stream.index(blamed.len())]), stream)?,
        false => stream.index(scaled.jobs()),
    };
    let (from, machines, periods) = (cells.places[job], useful_machines(scaled), scaled.dates.len());
    let distance = usize::from(machines == 1 || bits >> 3 & 1 == 0);
    let period = match bits >> 4 & 3 {
        0 => from.period.saturating_sub(distance),
        1 => (from.period + distance).min(periods - 1),
        _ => stream.index(periods),
    };
    let to = Place { machine: if machines == 1 { 0 } else { stream.index(machines) }, period };
    let other = if (bits >> 8 & 7) < 3 { None } else { pick(cells.jobs(to), stream) };
    (to != from).then_some(Exchange { job, to, other })
}
