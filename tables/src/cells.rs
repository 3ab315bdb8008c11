//! Figures as people read them.

use std::fmt;

use crate::Interval;

/// One figure if the ends agree. Otherwise `low..high`, rounded outwards, or `>= low` without an
/// upper end. The default precision is four decimals.
impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let decimals = f.precision().unwrap_or(4);
        let figure = |value: f64, round: fn(f64) -> f64| {
            // A large figure keeps as many significant digits in scientific notation.
            let exponent = if value >= 1e6 { value.log10().floor() as i32 } else { 0 };
            let steps = value * 10f64.powi(decimals as i32 - exponent);
            // The float nearest to 1.1 is above it, which must not make it round up to 1.1001.
            let steps = if (steps - steps.round()).abs() < 1e-9 { steps.round() } else { round(steps) };
            let rounded = steps / 10f64.powi(decimals as i32);
            match exponent {
                _ if value.is_infinite() => "inf".to_owned(),
                0 => format!("{rounded:.decimals$}"),
                _ => format!("{rounded:.decimals$}e{exponent}"),
            }
        };
        match self.high.filter(|&high| high.is_finite() || high == self.low) {
            Some(high) if high == self.low => f.write_str(&figure(high, f64::round)),
            Some(high) => write!(f, "{}..{}", figure(self.low, f64::floor), figure(high, f64::ceil)),
            None => write!(f, ">= {}", figure(self.low, f64::floor)),
        }
    }
}

/// A time with two or three significant digits.
pub fn duration(seconds: f64) -> String {
    let (value, unit) = match seconds {
        ..0.000_999_5 => (seconds * 1e6, "us"),
        ..0.999_5 => (seconds * 1e3, "ms"),
        _ => (seconds, "s"),
    };
    format!("{value:.decimals$} {unit}", decimals = usize::from(value < 9.95))
}
