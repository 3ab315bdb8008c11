//! The check on which every upper bound rests. It knows nothing of the simplex method.

use dashu_base::Signed;
use dashu_int::IBig;

use crate::linear::CONSTANT;
use crate::system::Row;

/// Whether these multiples of rows add up to one that no point meets (Farkas, Motzkin).
pub fn is_contradiction<'a>(duals: impl Iterator<Item = (&'a Row, IBig)>, places: usize) -> bool {
    let (mut sum, mut is_strict) = (vec![IBig::ZERO; places], false);
    for (row, dual) in duals.filter(|(_, dual)| !dual.is_zero()) {
        if dual.is_negative() {
            return false;
        }
        row.terms.iter().for_each(|(place, factor)| sum[*place] += factor * &dual);
        is_strict |= row.is_strict;
    }
    // No variable is negative, so such a sum is at most its constant.
    sum.iter().all(|factor| *factor <= IBig::ZERO) && (is_strict || sum[CONSTANT].is_negative())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linear::Linear;
    use crate::system::{at_most, below};

    #[test]
    fn only_a_true_contradiction_passes() {
        let [one, x, y] = [CONSTANT, 1, 2].map(Linear::of);
        let passes =
            |duals: &[(&Row, i32)]| is_contradiction(duals.iter().map(|&(row, dual)| (row, dual.into())), 3);
        let (less, not_more, not_less) = (below(&x, &y), at_most(&x, &y), at_most(&y, &x));
        assert!(passes(&[(&less, 2), (&not_less, 2)]));
        assert!(passes(&[(&at_most(&(&x + &one), &y), 1), (&not_less, 1)]));
        assert!(!passes(&[(&not_more, 1), (&not_less, 1)]), "x = y meets both");
        assert!(!passes(&[(&not_more, 1), (&not_less, 1), (&less, 0)]), "the strict row is not used");
        assert!(!passes(&[(&less, 2), (&not_less, 1)]), "y is left over");
        assert!(!passes(&[(&less, 1), (&not_more, -1)]), "a dual is negative");
    }
}
