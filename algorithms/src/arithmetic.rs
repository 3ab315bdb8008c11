//! Arithmetic that the standard library lacks, or does not do alike on every machine, and what exact
//! arithmetic costs.

use schedlab_model::Number;

/// The work of a few operations between this number and short ones.
pub fn linear_work(number: &Number) -> usize {
    20 + number.bits() / 16
}

/// The work of an operation between two numbers of this length. With fractions it takes a long gcd.
pub fn quadratic_work(number: &Number) -> usize {
    linear_work(number) + if number.is_integer() { 0 } else { (number.bits() / 64).pow(2) / 8 }
}

/// `dividend / divisor`, rounded up, for a positive divisor.
pub fn divide_up(dividend: i128, divisor: i128) -> i128 {
    (dividend + divisor - 1).div_euclid(divisor)
}

/// `value * part / whole`, rounded down, for a part that is at most the whole.
pub fn portion(value: i64, part: i64, whole: i64) -> i64 {
    (i128::from(value) * i128::from(part) / i128::from(whole)) as i64
}

/// About minus the binary logarithm of a uniform number, without a library function whose last
/// digit could differ between machines.
pub fn exponential(bits: u64) -> f64 {
    let zeros = bits.leading_zeros();
    f64::from(zeros) + 1.0 - (bits << zeros.min(62) << 1 >> 40) as f64 / f64::from(1 << 24)
}
