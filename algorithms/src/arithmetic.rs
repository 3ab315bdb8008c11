//! Arithmetic that the standard library lacks, or does not do alike on every machine, and what exact
//! arithmetic costs.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2};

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

/// The natural logarithm of a positive, normal float, to about 15 digits. It takes only the four basic
/// operations, which every machine rounds alike.
pub fn logarithm(value: f64) -> f64 {
    const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    // The value is 2^exponent times a mantissa between the square roots of 1/2 and 2.
    let exponent = (value.to_bits() as i64 - FRAC_1_SQRT_2.to_bits() as i64) >> FRACTION_BITS;
    let mantissa = f64::from_bits((value.to_bits() as i64 - (exponent << FRACTION_BITS)) as u64);
    // ln m = 2 (z + z^3 / 3 + z^5 / 5 + ...). With |z| < 0.172, a twelfth term would change no digit.
    let z = (mantissa - 1.0) / (mantissa + 1.0);
    let series = (0..11).rev().fold(0.0, |rest, term| rest * z * z + 1.0 / f64::from(2 * term + 1));
    exponent as f64 * LN_2 + 2.0 * z * series
}

#[cfg(test)]
mod tests {
    use super::logarithm;

    #[test]
    fn the_logarithm_agrees_with_the_librarys() {
        assert_eq!(logarithm(1.0), 0.0);
        for scale in [1e-19, 1e-3, 1.0, 1e19] {
            for value in (1..3000).map(|step| f64::from(step) * scale) {
                assert!((logarithm(value) - value.ln()).abs() <= 1e-15 * value.ln().abs(), "{value}");
            }
        }
    }
}
