//! Numbers to and from text, never through a float.

use std::fmt;
use std::str::FromStr;

use dashu_int::UBig;
use dashu_ratio::RBig;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::{Number, Repr};

/// Far above the 7,000 digits of a 2,000-job deterioration schedule.
pub(crate) const MAX_DIGITS: usize = 1_000_000;
/// Keeps a short text such as `1e999999999` from standing for a gigabyte of digits. Floats end at 308.
const MAX_EXPONENT: u32 = 400;

/// Why a text is not a [`Number`].
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ParseNumberError {
    /// It has none of the accepted forms.
    #[error("`{0}` is not a number; write an integer, a decimal such as 0.25 or a fraction such as \"1/3\"")]
    Malformed(String),
    /// It is a fraction over zero.
    #[error("`{0}` divides by zero")]
    ZeroDenominator(String),
    /// It is beyond the limits on digits and exponents.
    #[error("`{0}` is too long: the limits are {MAX_DIGITS} digits and exponents up to {MAX_EXPONENT}")]
    TooLong(String),
}

impl FromStr for Number {
    type Err = ParseNumberError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.trim();
        if let Ok(small) = text.parse() {
            return Ok(Self(Repr::Small(small)));
        }
        if let Some(short) = short_decimal(text) {
            return Ok(short);
        }
        if text.len() > MAX_DIGITS {
            return Err(ParseNumberError::TooLong(excerpt(text)));
        }
        let Some((numerator, denominator)) = text.split_once('/') else {
            return decimal(text, text);
        };
        let (numerator, denominator) = (decimal(numerator.trim(), text)?, decimal(denominator.trim(), text)?);
        if denominator.is_zero() {
            return Err(ParseNumberError::ZeroDenominator(excerpt(text)));
        }
        Ok(numerator / denominator)
    }
}

impl Number {
    /// The texts that parse, but for their length, as a regular expression for a JSON Schema.
    pub(crate) fn pattern() -> String {
        // What `trim` removes. `\s` differs from it, and between validators.
        let blanks = r"[\t-\r \u0085\u00a0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]*";
        const { assert!(MAX_EXPONENT == 400) };
        let exponent = "([eE][-+]?0*([0-3]?[0-9]?[0-9]|400))?";
        let part = |digits: &str| format!("{blanks}[-+]?({digits}){exponent}{blanks}");
        let (any, not_zero) = (r"[0-9]+(\.[0-9]*)?|\.[0-9]+", r"0*[1-9][0-9]*(\.[0-9]*)?|0*\.0*[1-9][0-9]*");
        format!("^{}(/{})?$", part(any), part(not_zero))
    }
}

/// The usual `12.5`, without the long arithmetic of [`decimal`].
fn short_decimal(text: &str) -> Option<Number> {
    let (integer, fraction) = text.split_once('.').filter(|_| (2..=18).contains(&text.len()))?;
    let digit = |sum: u64, byte: u8| byte.is_ascii_digit().then(|| sum * 10 + u64::from(byte - b'0'));
    let numerator = integer.bytes().chain(fraction.bytes()).try_fold(0, digit)?;
    Some(Number::from_big(RBig::from_parts(numerator.into(), 10u64.pow(fraction.len() as u32).into())))
}

fn excerpt(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

/// Reads `[sign] digits [. digits] [e [sign] digits]`; errors quote `whole`.
fn decimal(text: &str, whole: &str) -> Result<Number, ParseNumberError> {
    let malformed = || ParseNumberError::Malformed(excerpt(whole));
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (is_negative, mantissa) = split_sign(mantissa);
    let (shrinks, exponent) = split_sign(exponent);
    let (integer, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = [integer, fraction].concat();
    if !is_digits(&digits) || !is_digits(exponent) {
        return Err(malformed());
    }
    let exponent = exponent.parse::<u32>().ok().filter(|&exponent| exponent <= MAX_EXPONENT);
    let exponent = exponent.ok_or_else(|| ParseNumberError::TooLong(excerpt(whole)))? as usize;
    let (up, down) = if shrinks { (0, fraction.len() + exponent) } else { (exponent, fraction.len()) };
    let ten = UBig::from(10u8);
    let numerator = digits.parse::<UBig>().map_err(|_| malformed())? * ten.pow(up);
    let magnitude = Number::from_big(RBig::from_parts(numerator.into(), ten.pow(down)));
    Ok(if is_negative { -magnitude } else { magnitude })
}

fn split_sign(text: &str) -> (bool, &str) {
    (text.starts_with('-'), text.strip_prefix(['-', '+']).unwrap_or(text))
}

/// An integer, or a fraction in lowest terms such as `7/2`.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Small(value) => value.fmt(f),
            Repr::Big(value) if value.is_int() => value.numerator().fmt(f),
            Repr::Big(value) => f.pad(&format!("{}/{}", value.numerator(), value.denominator())),
        }
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// As text, which no reader rounds.
impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
    }
}
