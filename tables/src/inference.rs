//! Confidence intervals and tests of significance.

use statrs::distribution::{Binomial, ContinuousCDF, DiscreteCDF, Normal, StudentsT};

/// The level of all tests, and 1 less that of all intervals.
pub const LEVEL: f64 = 0.05;
/// With fewer differences, not even the most one-sided outcome has a p-value below the level.
const LEAST_DIFFERENCES: usize = 6;
/// Up to so many differences, the signed-rank test is exact: without ties, and with them. They are scipy's limits.
const MOST_EXACT: (usize, usize) = (50, 13);

/// A second pass takes out the rounding of the first, so the mean of equal values is exactly their value.
pub fn mean(values: &[f64]) -> Option<f64> {
    let beyond = |base: f64| values.iter().map(|value| value - base).sum::<f64>() / values.len() as f64;
    let rough = Some(beyond(0.0)).filter(|_| !values.is_empty())?;
    Some(if rough.is_finite() { rough + beyond(rough) } else { rough })
}

/// Student's interval for the mean, which misses it with the probability `risk`. It needs two values.
pub fn mean_interval(values: &[f64], risk: f64) -> Option<(f64, f64)> {
    let (mean, count) = (mean(values)?, values.len() as f64);
    let quantile = StudentsT::new(0.0, 1.0, count - 1.0).ok()?.inverse_cdf(1.0 - risk / 2.0);
    let variance = values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0);
    let radius = quantile * (variance / count).sqrt();
    radius.is_finite().then_some((mean - radius, mean + radius))
}

/// The narrowest interval for the median between the k-th smallest and the k-th largest value. It needs six values.
pub fn median_interval(values: &[f64]) -> Option<(f64, f64)> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let below = Binomial::new(0.5, sorted.len() as u64).ok()?;
    let ranks: Vec<_> = (0..sorted.len() / 2).collect();
    let left_out = ranks.partition_point(|&rank| below.cdf(rank as u64) <= LEVEL / 2.0).checked_sub(1)?;
    Some((sorted[left_out], sorted[sorted.len() - 1 - left_out]))
}

/// Wilcoxon's signed-rank test, two-sided, without the zeros. It gives the p-value, and whether the ranks of the
/// negative differences outweigh the others.
pub fn signed_rank(differences: &[f64]) -> Option<(f64, bool)> {
    let mut sorted: Vec<_> = differences.iter().copied().filter(|&difference| difference != 0.0).collect();
    if sorted.len() < LEAST_DIFFERENCES {
        return None;
    }
    sorted.sort_unstable_by(|left, right| left.abs().total_cmp(&right.abs()));
    // Equal sizes share their mean rank, so twice a rank is a whole number.
    let (mut doubled, mut has_ties) = (Vec::with_capacity(sorted.len()), false);
    for same in sorted.chunk_by(|left, right| left.abs() == right.abs()) {
        doubled.extend(std::iter::repeat_n(2 * doubled.len() + same.len() + 1, same.len()));
        has_ties |= same.len() > 1;
    }
    let total: usize = doubled.iter().sum();
    let negative: usize = doubled.iter().zip(&sorted).filter(|pair| *pair.1 < 0.0).map(|pair| pair.0).sum();
    let smaller = negative.min(total - negative);
    let tail = if sorted.len() <= if has_ties { MOST_EXACT.1 } else { MOST_EXACT.0 } {
        exact_tail(&doubled, smaller)
    } else {
        let variance = doubled.iter().map(|&rank| (rank as f64).powi(2)).sum::<f64>() / 4.0;
        Normal::standard().cdf((smaller as f64 - total as f64 / 2.0) / variance.sqrt())
    };
    // A p-value is never 0, also where the floats end.
    Some(((2.0 * tail).clamp(f64::MIN_POSITIVE, 1.0), negative > smaller))
}

/// The share of the subsets of the ranks whose sum is at most `most`.
fn exact_tail(ranks: &[usize], most: usize) -> f64 {
    let mut subsets = vec![0u64; most + 1];
    subsets[0] = 1;
    for &rank in ranks {
        (rank..=most).rev().for_each(|sum| subsets[sum] += subsets[sum - rank]);
    }
    subsets.iter().sum::<u64>() as f64 / 2f64.powi(ranks.len() as i32)
}

/// Holm's correction, over the tests that have a p-value.
pub fn holm(p_values: &[Option<f64>]) -> Vec<Option<f64>> {
    let mut tested: Vec<_> = (0..).zip(p_values).filter_map(|(index, p)| Some((index, (*p)?))).collect();
    tested.sort_by(|left, right| left.1.total_cmp(&right.1));
    let (mut corrected, mut largest) = (vec![None; p_values.len()], 0f64);
    for (rank, &(index, p)) in tested.iter().enumerate() {
        largest = largest.max(p * (tested.len() - rank) as f64);
        corrected[index] = Some(largest.min(1.0));
    }
    corrected
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn darwins_plants_give_what_scipy_gives() {
        let heights = [6, 8, 14, 16, 23, 24, 28, 29, 41, -48, 49, 56, 60, -67, 75].map(f64::from);
        // scipy.stats.wilcoxon and ttest_1samp.
        assert_eq!(signed_rank(&heights), Some((0.041259765625, false)));
        let (low, high) = mean_interval(&heights, LEVEL).unwrap();
        assert!((low - 0.031193).abs() < 1e-5 && (high - 41.835473).abs() < 1e-5, "{low} {high}");
        // The sign test's tables give the 4th and the 12th of 15 values.
        assert_eq!(median_interval(&heights), Some((8.0, 49.0)));
    }

    #[test]
    fn too_few_values_give_nothing() {
        assert_eq!(signed_rank(&[1.0, 2.0, 3.0, 4.0, 5.0, 0.0, 0.0]), None);
        assert_eq!(signed_rank(&[-1.0; 6]), Some((2.0 / 64.0, true)));
        assert_eq!(mean_interval(&[1.0], LEVEL), None);
        assert_eq!(median_interval(&[1.0, 2.0, 3.0, 4.0, 5.0]), None);
        assert_eq!(median_interval(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0]), Some((1.0, 6.0)));
    }

    #[test]
    fn holm_never_falls_and_skips_what_was_not_tested() {
        let corrected = holm(&[Some(0.25), None, Some(0.0625), Some(0.3125), Some(0.0625)]);
        assert_eq!(corrected, [Some(0.5), None, Some(0.25), Some(0.5), Some(0.25)]);
    }
}
