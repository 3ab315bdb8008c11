//! One knapsack for several resources: a weighted sum of their constraints.
//!
//! Any non-negative weights give a valid relaxation. The best ones make the linear relaxation as
//! tight as the one with all constraints. They are the solution of a matrix game in which the
//! opponent picks a fractional packing, and are found by a dual simplex that asks for one packing
//! at a time. Floats only choose the weights; the sum itself is rounded safely.

use schedlab_model::Scaled;

use super::knapsack::{Fractional, Item, Knapsack};
use crate::{Context, Stop};

/// The total of the combined values: fine enough that rounding them loses nothing of note.
const RESOLUTION: f64 = (1u64 << 44) as f64;
const TOLERANCE: f64 = 1e-5;

/// `needs` lists resources, each with the positive amount that the items must consume.
pub fn combine<'a>(
    scaled: &Scaled,
    items: &'a [Item],
    needs: &[(usize, i64)],
    context: &mut Context,
) -> Result<Knapsack<'a>, Stop> {
    // Each resource is measured in units of its need, so that all needs are 1.
    let column = |&(resource, need): &(usize, i64)| -> Vec<f64> {
        items.iter().map(|item| scaled.demand(item.job)[resource].min(need) as f64 / need as f64).collect()
    };
    let columns: Vec<_> = needs.iter().map(column).collect();
    let weights = best_weights(items, &columns, context)?;
    let values = mix(&columns, &weights);
    let need: f64 = weights.iter().sum();
    let scale = RESOLUTION / (values.iter().sum::<f64>() + need);
    assert!(scale.is_normal(), "a NaN would become a value of 0");
    // A value is a sum of at most 1,000 non-negative terms, so its relative error is below 1e-12.
    Ok(Knapsack {
        items,
        values: values.iter().map(|value| (value * scale * (1.0 + 1e-12)).ceil() as i64).collect(),
        need: (need * scale * (1.0 - 1e-12)).floor() as i64,
    })
}

fn mix(columns: &[Vec<f64>], weights: &[f64]) -> Vec<f64> {
    let mut values = vec![0.0; columns[0].len()];
    for (column, &weight) in columns.iter().zip(weights).filter(|(_, weight)| **weight > 0.0) {
        values.iter_mut().zip(column).for_each(|(value, part)| *value += weight * part);
    }
    values
}

/// Weights that add up to 1 and nearly minimise the best fractional packing's weighted coverage.
///
/// With c the coverage of a packing, this is: maximise the sum of y >= 0 subject to (c + 1) y <= 1
/// for every packing. The weights are y, normalised.
fn best_weights(items: &[Item], columns: &[Vec<f64>], context: &mut Context) -> Result<Vec<f64>, Stop> {
    let count = columns.len();
    let mut tableau = Tableau::new(count);
    let mut best = (f64::INFINITY, vec![1.0 / count as f64; count]);
    for _ in 0..10 + 12 * count {
        context.spend(count * count / 2)?;
        if let Some(negative) = tableau.rows.iter().find(|row| row[count] < -1e-9) {
            tableau.pivot(negative.clone());
            continue;
        }
        let point: Vec<_> = tableau.rows.iter().map(|row| row[count].max(0.0)).collect();
        let total: f64 = point.iter().sum();
        // 1/total - 1 is a lower bound on the least coverage.
        if !total.is_normal() || best.0 <= (1.0 / total - 1.0) + TOLERANCE {
            break;
        }
        context.spend(40 + items.len() * (8 + count / 2))?;
        let weights: Vec<_> = point.iter().map(|y| y / total).collect();
        let shares = Fractional::new(items, &mix(columns, &weights)).shares;
        let coverage: Vec<_> = columns.iter().map(|column| dot(column, &shares)).collect();
        let value = dot(&coverage, &weights);
        if value < best.0 {
            best = (value, weights);
        }
        if value < 1.0 - TOLERANCE {
            break;
        }
        tableau.cut(&coverage);
    }
    Ok(best.1)
}

fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(left, right)| left * right).sum()
}

/// Each y as an affine function of the slacks of the tight constraints; the constant comes last.
struct Tableau {
    rows: Vec<Vec<f64>>,
}

impl Tableau {
    /// Starts at the corner y = 1, which no constraint lets any y exceed.
    fn new(count: usize) -> Self {
        let row =
            |own| (0..=count).map(|column| f64::from(column == count) - f64::from(column == own)).collect();
        Self { rows: (0..count).map(row).collect() }
    }

    fn cut(&mut self, coverage: &[f64]) {
        let mut slack = vec![0.0; self.rows.len() + 1];
        slack[self.rows.len()] = 1.0;
        for (row, covered) in self.rows.iter().zip(coverage) {
            slack.iter_mut().zip(row).for_each(|(slack, entry)| *slack -= (covered + 1.0) * entry);
        }
        if slack[self.rows.len()] < 0.0 {
            self.pivot(slack);
        }
    }

    /// Makes the negative quantity `violated` zero at the least loss of objective.
    fn pivot(&mut self, violated: Vec<f64>) {
        let loss = |column: usize| -self.rows.iter().map(|row| row[column]).sum::<f64>() / violated[column];
        let candidates = (0..self.rows.len()).filter(|&column| violated[column] > 1e-11);
        let Some((column, _)) =
            candidates.map(|column| (column, loss(column))).min_by(|a, b| a.1.total_cmp(&b.1))
        else {
            return;
        };
        for row in &mut self.rows {
            let factor = row[column] / violated[column];
            row.iter_mut().zip(&violated).for_each(|(entry, part)| *entry -= factor * part);
            row[column] = factor;
        }
    }
}
