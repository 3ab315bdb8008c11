//! P || Cmax with few distinct lengths, by the linear program of Gilmore and Gomory.
//!
//! A configuration is what one machine runs within a target. The program covers the jobs with as few
//! configurations as it can, in fractions. Floats only suggest prices and configurations: a refutation
//! is checked in integers, and a schedule is made of whole jobs.

use std::collections::BTreeMap;

use schedlab_model::Scaled;

use super::offer_stacks;
use super::packing::{Piece, pack};
use crate::search::{Best, Integer};
use crate::{Context, Stop};

/// The inverse of the basis has the square of this many entries.
const MAX_LENGTHS: usize = 1_000;
/// The knapsack's table has an entry for each length and unit of time, or a few.
const MAX_CELLS: i128 = 2_000_000;
/// The integer price of a whole machine.
const UNIT: i64 = 1 << 32;
/// Smaller differences are taken for rounding errors.
const NOISE: f64 = 1e-7;
/// The work that the search for a packing gets for each job that rounding leaves over.
const WORK_PER_LEFTOVER: u64 = 2_000;

/// A length, and the jobs that have it.
type Kind = (i64, Vec<usize>);

enum Verdict {
    Refuted,
    Packed(Vec<Vec<usize>>),
    Undecided,
}

pub struct Configurations {
    kinds: Vec<Kind>,
    /// The targets below this are not worth another try.
    untried: i128,
}

impl Configurations {
    /// `None` unless the problem is P || Cmax, with few lengths and a small makespan.
    pub fn new(scaled: &Scaled, best: &Best<i128>) -> Option<Self> {
        if scaled.objective.uses_due_dates()
            || scaled.dates.len() > 1
            || scaled.has_releases()
            || scaled.has_dedicated_jobs()
        {
            return None;
        }
        let mut kinds = BTreeMap::<_, Vec<_>>::new();
        (0..scaled.jobs()).for_each(|job| kinds.entry(scaled.processing[job]).or_default().push(job));
        (kinds.len() <= MAX_LENGTHS && kinds.len() as i128 * best.bound() <= MAX_CELLS)
            .then(|| Self { kinds: kinds.into_iter().collect(), untried: 0 })
    }

    /// Tries targets from the bound upwards, in doubling steps.
    pub fn climb(
        &mut self,
        model: &Integer,
        best: &mut Best<i128>,
        context: &mut Context,
    ) -> Result<(), Stop> {
        let mut step = 0;
        while self.untried.max(*best.bound()) < *best.value() {
            let low = self.untried.max(*best.bound());
            let target = (low + step).min(low.midpoint(best.value() - 1));
            match self.decide(target as i64, model.scaled.machines, context)? {
                Verdict::Refuted => best.raise(target + 1),
                Verdict::Packed(stacks) => offer_stacks(model, &stacks, best),
                Verdict::Undecided => self.untried = target + 1,
            }
            step = 2 * (target - low) + 1;
        }
        Ok(())
    }

    /// Fills machines as the program says, rounded down, and solves it again until the rest can be packed.
    fn decide(&self, target: i64, machines: usize, context: &mut Context) -> Result<Verdict, Stop> {
        let mut kinds = self.kinds.clone();
        let weightless = if kinds[0].0 == 0 { kinds.remove(0).1 } else { Vec::new() };
        let mut stacks: Vec<Vec<usize>> = Vec::new();
        while stacks.len() < machines {
            let Some(mut columns) = relax(&kinds, target, machines - stacks.len(), context)? else {
                return Ok(if stacks.is_empty() { Verdict::Refuted } else { Verdict::Undecided });
            };
            columns.sort_by(|left, right| right.amount.total_cmp(&left.amount));
            for (rank, column) in columns.iter().enumerate() {
                let copies = ((column.amount + NOISE) as usize).max(usize::from(rank == 0));
                for _ in 0..copies.min(machines - stacks.len()) {
                    context.spend(10 + kinds.len())?;
                    let taken = kinds.iter_mut().zip(&column.counts);
                    let jobs =
                        taken.flat_map(|((_, jobs), &count)| jobs.drain(jobs.len().saturating_sub(count)..));
                    stacks.push(jobs.collect());
                }
            }
            kinds.retain(|(_, jobs)| !jobs.is_empty());
            let pieces: Vec<_> = (kinds.iter())
                .flat_map(|&(length, ref jobs)| {
                    jobs.iter().map(move |&job| Piece { job, length, deadline: target })
                })
                .collect();
            let work = WORK_PER_LEFTOVER * (pieces.len() as u64 + 1);
            match context.slice(work, |context| pack(pieces, machines - stacks.len(), context))? {
                Some(Some(rest)) => {
                    stacks.extend(rest);
                    stacks[0].extend(weightless);
                    return Ok(Verdict::Packed(stacks));
                }
                Some(None) => break,
                None => {}
            }
        }
        Ok(Verdict::Undecided)
    }
}

/// How many jobs of each kind a configuration has, and how many machines run it.
struct Column {
    counts: Vec<usize>,
    amount: f64,
}

/// Solves the program by the revised simplex method. `None` if it proves that the machines are too few.
/// No length may be 0 or above the target.
fn relax(
    kinds: &[Kind],
    target: i64,
    machines: usize,
    context: &mut Context,
) -> Result<Option<Vec<Column>>, Stop> {
    let size = kinds.len();
    context.fit(16 * size * size)?;
    context.spend(size * size)?;
    let (mut basis, mut inverse) = (Vec::new(), vec![vec![0.0; size]; size]);
    for (kind, (length, jobs)) in kinds.iter().enumerate() {
        let mut counts = vec![0; size];
        counts[kind] = jobs.len().min((target / length) as usize);
        inverse[kind][kind] = 1.0 / counts[kind] as f64;
        basis.push(Column { amount: jobs.len() as f64 / counts[kind] as f64, counts });
    }
    let mut duals: Vec<_> = (0..size).map(|kind| inverse[kind][kind]).collect();
    loop {
        let prices: Vec<_> = duals.iter().map(|dual| (dual.clamp(0.0, 1.0) * UNIT as f64) as i64).collect();
        let (most, counts) = dearest(kinds, &prices, target, context)?;
        // At any prices, no machine holds more than the dearest configuration.
        let total: i128 =
            kinds.iter().zip(&prices).map(|((_, jobs), &price)| jobs.len() as i128 * i128::from(price)).sum();
        if total > i128::from(most) * machines as i128 {
            return Ok(None);
        }
        context.spend(20 + size * size / 4)?;
        let used: Vec<_> = (0..size).filter(|&kind| counts[kind] > 0).collect();
        let times = |row: &[f64]| used.iter().map(|&kind| row[kind] * counts[kind] as f64).sum::<f64>();
        let (gain, direction) =
            (times(&duals) - 1.0, inverse.iter().map(|row| times(row)).collect::<Vec<_>>());
        let ratio = |row: usize| basis[row].amount / direction[row];
        let leaving = (0..size).filter(|&row| direction[row] > NOISE).min_by(|&left, &right| {
            ratio(left).total_cmp(&ratio(right)).then(direction[right].total_cmp(&direction[left]))
        });
        let Some(leaving) = leaving.filter(|_| gain > NOISE) else {
            return Ok(Some(basis));
        };
        let amount = ratio(leaving);
        let pivot: Vec<_> = inverse[leaving].iter().map(|entry| entry / direction[leaving]).collect();
        let subtract = |row: &mut [f64], factor: f64| {
            row.iter_mut().zip(&pivot).for_each(|(entry, pivot)| *entry -= factor * pivot);
        };
        for row in (0..size).filter(|&row| direction[row] != 0.0) {
            subtract(&mut inverse[row], direction[row]);
            basis[row].amount = (basis[row].amount - amount * direction[row]).max(0.0);
        }
        subtract(&mut duals, gain);
        (inverse[leaving], basis[leaving]) = (pivot, Column { counts, amount });
    }
}

/// The configuration of the highest price, with that price: a bounded knapsack.
fn dearest(
    kinds: &[Kind],
    prices: &[i64],
    target: i64,
    context: &mut Context,
) -> Result<(i64, Vec<usize>), Stop> {
    // Bundles of 1, 2, 4, ... jobs and the remainder make up every number of a kind.
    let mut bundles = Vec::new();
    for (kind, (length, jobs)) in kinds.iter().enumerate().filter(|&(kind, _)| prices[kind] > 0) {
        let (mut left, mut count) = (jobs.len().min((target / length) as usize), 1);
        while left > 0 {
            bundles.push((kind, count, count * *length as usize));
            left -= count;
            count = left.min(2 * count);
        }
    }
    let width = target as usize + 1;
    context.fit(8 * (bundles.len() + 1) * width + 16 * kinds.len().pow(2))?;
    // Row by row, the highest price of the first bundles within each time.
    let mut table = Vec::with_capacity((bundles.len() + 1) * width);
    table.resize(width, 0);
    for (row, &(kind, count, length)) in bundles.iter().enumerate() {
        context.spend(5 + width / 3)?;
        table.extend_from_within(row * width..);
        let (before, after) = table[row * width..].split_at_mut(width);
        let price = count as i64 * prices[kind];
        after[length..]
            .iter_mut()
            .zip(before)
            .for_each(|(best, without)| *best = (*without + price).max(*best));
    }
    let (mut counts, mut time) = (vec![0; kinds.len()], width - 1);
    for (row, &(kind, count, length)) in bundles.iter().enumerate().rev() {
        if table[(row + 1) * width + time] > table[row * width + time] {
            counts[kind] += count;
            time -= length;
        }
    }
    Ok((table[table.len() - 1], counts))
}
