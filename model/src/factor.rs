//! Approximation factors.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::{Number, ParseNumberError};

/// An approximation factor: a rational, or a rational plus Euler's number. It compares exactly.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Factor {
    rational: Number,
    plus_e: bool,
}

impl Factor {
    /// The factor `rational + e`.
    pub fn plus_e(rational: impl Into<Number>) -> Self {
        Self { rational: rational.into(), plus_e: true }
    }

    /// The nearest float, for display.
    pub fn to_f64(&self) -> f64 {
        self.rational.to_f64() + if self.plus_e { std::f64::consts::E } else { 0.0 }
    }
}

/// Compares a rational with e, which no rational equals, by narrowing the enclosure
/// `s < e < s + 1/(k * k!)`, where `s` is the sum of `1/i!` up to `i = k`.
fn compare_with_e(value: &Number) -> Ordering {
    let (mut sum, mut term, mut k) = (Number::from(2), Number::ONE, Number::ONE);
    loop {
        if *value <= sum {
            return Ordering::Less;
        }
        if *value >= &sum + &term / &k {
            return Ordering::Greater;
        }
        k += &Number::ONE;
        term = term / &k;
        sum += &term;
    }
}

impl Ord for Factor {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self.plus_e, other.plus_e) {
            (false, true) => compare_with_e(&(&self.rational - &other.rational)),
            (true, false) => other.cmp(self).reverse(),
            _ => self.rational.cmp(&other.rational),
        }
    }
}

impl PartialOrd for Factor {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<N: Into<Number>> From<N> for Factor {
    fn from(rational: N) -> Self {
        Self { rational: rational.into(), plus_e: false }
    }
}

/// `3/2` or `1+e`.
impl fmt::Display for Factor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.rational, if self.plus_e { "+e" } else { "" })
    }
}

impl FromStr for Factor {
    type Err = ParseNumberError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.strip_suffix("+e") {
            Some(rational) => rational.parse::<Number>().map(Self::plus_e),
            None => text.parse::<Number>().map(Self::from),
        }
    }
}

impl Serialize for Factor {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Factor {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
    }
}
