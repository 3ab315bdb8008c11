//! Integer arithmetic that the standard library lacks for signed numbers.

/// `dividend / divisor`, rounded up, for a positive divisor.
pub fn divide_up(dividend: i128, divisor: i128) -> i128 {
    (dividend + divisor - 1).div_euclid(divisor)
}
