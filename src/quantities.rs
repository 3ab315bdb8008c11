//! Times, sizes and counts as users write and read them.

use std::time::Duration;

use schedlab_model::Number;

/// A positive number and a unit, in the unit whose factor is 1, rounded up.
fn with_unit(text: &str, units: &[(&str, i64)]) -> Option<u64> {
    let text = text.trim().to_lowercase();
    let digits = text.trim_end_matches(|character: char| character.is_alphabetic());
    let (_, factor) = units.iter().find(|(unit, _)| *unit == &text[digits.len()..])?;
    let amount = (digits.parse::<Number>().ok()? * Number::from(*factor)).ceil();
    amount.to_i64().filter(|&amount| amount > 0).map(i64::unsigned_abs)
}

/// A time limit as flags and configs write it: `500ms`, `10s`, `2m`, `1h`, or a number of seconds.
pub fn duration(text: &str) -> Result<Duration, String> {
    const SECOND: i64 = 1_000_000_000;
    let units = [
        ("", SECOND),
        ("ms", 1_000_000),
        ("s", SECOND),
        ("m", 60 * SECOND),
        ("min", 60 * SECOND),
        ("h", 3600 * SECOND),
    ];
    let nanoseconds = with_unit(text, &units);
    nanoseconds
        .map(Duration::from_nanos)
        .ok_or(format!("`{text}` is not a positive time such as 500ms, 10s, 2m or 1h"))
}

pub fn duration_or_zero(text: &str) -> Result<Duration, String> {
    let is_zero =
        text.trim_end_matches(char::is_alphabetic).parse::<Number>().is_ok_and(|number| number.is_zero());
    if is_zero { Ok(Duration::ZERO) } else { duration(text) }
}

/// A share such as `0.01` or `1%`.
#[derive(Clone)]
pub struct Tolerance {
    pub share: Number,
    typed: String,
}

impl Tolerance {
    pub fn parse(text: &str) -> Result<Self, String> {
        let (digits, whole) = text.trim().strip_suffix('%').map_or((text, 1), |digits| (digits, 100));
        let share = digits.parse::<Number>().ok().filter(|share| !share.is_negative());
        share
            .map(|share| Self { share: share / Number::from(whole), typed: text.trim().to_owned() })
            .ok_or(format!("`{text}` is not a share such as 0.01 or 1%"))
    }

    /// A note, if it is so large that a percentage may be meant.
    pub fn doubt(&self) -> Option<String> {
        let (percent, typed) = ((&self.share * Number::from(100)).to_f64(), &self.typed);
        (percent >= 10.0 && !typed.ends_with('%')).then(|| {
            format!("note: --tolerance {typed} lets a value be {percent:.0}% worse; for a percentage, write {typed}%")
        })
    }
}

/// The share in a text such as `0.01` or `1%`.
pub fn tolerance(text: &str) -> Result<Number, String> {
    Tolerance::parse(text).map(|tolerance| tolerance.share)
}

/// A factor of at least 1, such as `1.5`.
pub fn factor(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|factor| (1.0..f64::INFINITY).contains(factor))
        .ok_or(format!("`{text}` is not a factor of at least 1"))
}

/// A long time in round words.
pub fn span(seconds: f64) -> String {
    let units = [("days", 86_400.0), ("h", 3600.0), ("min", 60.0)];
    let (unit, size) = units.into_iter().find(|(_, size)| seconds >= 2.0 * size).unwrap_or(("s", 1.0));
    format!("{} {unit}", (seconds / size * 10.0).ceil() / 10.0)
}

/// A memory limit as flags and configs write it, such as `500MB` or `2GiB`.
pub fn bytes(text: &str) -> Result<u64, String> {
    let decimal = [("b", 1), ("kb", 1_000), ("mb", 1_000_000), ("gb", 1_000_000_000)];
    let binary = [("kib", 1 << 10), ("mib", 1 << 20), ("gib", 1 << 30)];
    with_unit(text, &[&decimal[..], &binary].concat())
        .ok_or(format!("`{text}` is not a size such as 500MB or 2GB"))
}

/// A number of steps as flags and configs write it, such as `1e9`.
pub fn work(text: &str) -> Result<u64, String> {
    with_unit(text, &[("", 1)]).ok_or(format!("`{text}` is not a positive count such as 1000000 or 1e9"))
}

/// Longer numbers are shown rounded.
const MAX_DIGITS_SHOWN: usize = 30;

pub fn readable(number: &Number) -> String {
    let exact = number.to_string();
    if exact.len() <= MAX_DIGITS_SHOWN {
        return exact;
    }
    // The value may be beyond the floats, so its power of ten is split off first.
    let exponent = number.abs().floor().to_string().len() - 1;
    format!("~{:.9}e{exponent}", (number / Number::from(10).pow(exponent)).to_f64())
}

/// `1 line` or `2 lines`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_are_read_exactly() {
        assert_eq!(duration("0.1"), Ok(Duration::from_millis(100)));
        assert_eq!(duration("1.5 min"), Ok(Duration::from_secs(90)));
        assert_eq!(bytes("1.5GB"), Ok(1_500_000_000));
        assert_eq!(work("2e9"), Ok(2_000_000_000));
    }

    #[test]
    fn a_quantity_must_be_positive_and_have_a_known_unit() {
        assert!(["0s", "-1s", "10 days", "s", "1e30h"].iter().all(|text| duration(text).is_err()));
        assert!(bytes("500").is_err());
    }
}
