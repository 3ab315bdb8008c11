//! Comparing long numbers by their leading digits, which nearly always decide. Multiplying two
//! fractions crosswise takes far longer than reading them.

use std::cmp::Ordering;

use dashu_int::Word;

use super::{Number, Repr};

/// A term is off by less than 1e-15 of its size, and a sum of a few by hardly more of their sizes.
const MARGIN: f64 = 1e-13;
const WORD: f64 = (1u128 << Word::BITS) as f64;

/// A value as a float times a power of [`WORD`], since floats alone end at 1e308.
#[derive(Clone, Copy)]
struct Leading {
    digits: f64,
    words: i64,
}

impl Leading {
    /// The words that are left out are less than 2^-64 of the value.
    fn of_words(words: &[Word]) -> Self {
        let dropped = words.len().saturating_sub((1 + 64 / Word::BITS) as usize);
        let digits = words[dropped..].iter().rev().fold(0.0, |digits, &word| digits * WORD + word as f64);
        Self { digits, words: dropped as i64 }
    }

    /// Unless the number is 0, the size of `digits` lies between 2^-128 and 2^128.
    fn of(number: &Number) -> Self {
        match &number.0 {
            Repr::Small(value) => Self { digits: *value as f64, words: 0 },
            Repr::Big(value) => {
                let (sign, numerator) = value.numerator().as_sign_words();
                let (top, bottom) =
                    (Self::of_words(numerator), Self::of_words(value.denominator().as_words()));
                Self { digits: sign * (top.digits / bottom.digits), words: top.words - bottom.words }
            }
        }
    }

    /// In units of a power that is at least its own. What is 2^-512 of that unit vanishes in the margin.
    fn in_units(self, words: i64) -> f64 {
        let steps = (words - self.words).clamp(0, i64::from(512 / Word::BITS));
        (0..steps).fold(self.digits, |digits, _| digits / WORD)
    }
}

/// Compares the sums of two short lists. `None` if they are too close to tell.
pub(super) fn compare_sums<const N: usize>(left: [&Number; N], right: [&Number; N]) -> Option<Ordering> {
    let (left, right) = (left.map(Leading::of), right.map(Leading::of));
    let unit = left.iter().chain(&right).filter(|term| term.digits != 0.0).map(|term| term.words).max()?;
    let (mut difference, mut size) = (0.0, 0.0);
    for (left, right) in left.iter().zip(right) {
        let (left, right) = (left.in_units(unit), right.in_units(unit));
        (difference, size) = (difference + left - right, size + left.abs() + right.abs());
    }
    (difference.abs() > MARGIN * size).then(|| difference.total_cmp(&0.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_leading_digits_decide_between_the_neighbours_of_a_long_schedule() {
        let growth = Number::fraction(10_001, 10_000);
        for time in [growth.pow(3000), Number::fraction(7, 3).pow(3000), Number::fraction(3, 7).pow(3000)] {
            assert_eq!(compare_sums([&time], [&(&time * &growth)]), Some(Ordering::Less));
            assert_eq!(compare_sums([&time], [&Number::ZERO]), Some(Ordering::Greater));
            assert_eq!(compare_sums([&time], [&time]), None);
        }
    }
}
