//! Observed ratios, and what they say about a guarantee.

use serde::Serialize;

use crate::{Factor, Number};

/// An objective value over a reference value.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Ratio {
    /// The exact quotient.
    Finite(Number),
    /// A positive value over 0.
    Infinite,
}

impl Ratio {
    /// `value / reference`, where 0/0 is 1. A reference below 0, as a weak bound can be, counts as 0.
    pub fn new(value: &Number, reference: &Number) -> Self {
        match (value.is_zero(), reference.is_positive()) {
            (_, true) => Self::Finite(value / reference),
            (true, false) => Self::Finite(Number::ONE),
            (false, false) => Self::Infinite,
        }
    }

    /// The nearest float, for tables.
    pub fn to_f64(&self) -> f64 {
        match self {
            Self::Finite(ratio) => ratio.to_f64(),
            Self::Infinite => f64::INFINITY,
        }
    }

    /// Whether this is at most `factor`, decided exactly.
    pub fn is_within(&self, factor: &Factor) -> bool {
        matches!(self, Self::Finite(ratio) if Factor::from(ratio) <= *factor)
    }
}

/// Whether a run kept its guarantee.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Verdict {
    /// Even the ratio against the best bound is within the guarantee.
    Holds,
    /// Even the ratio against the best schedule is above it.
    Violated,
    /// The guarantee lies between the two, or no bound is known.
    Open,
}

impl Verdict {
    /// Judges a true ratio that lies between `low` and `high`.
    pub fn new(guarantee: &Factor, low: &Ratio, high: Option<&Ratio>) -> Self {
        if !low.is_within(guarantee) {
            Self::Violated
        } else if high.is_some_and(|high| high.is_within(guarantee)) {
            Self::Holds
        } else {
            Self::Open
        }
    }

    /// The name in tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Violated => "violated",
            Self::Open => "open",
        }
    }
}
