//! Arithmetic on intervals of rationals.

use std::fmt;
use std::sync::OnceLock;

use schedlab_model::{Number, Ratio};

/// The terms of e's series that are taken: its enclosure is narrower than 10^-64.
const TERMS_OF_E: i64 = 50;
/// Keeps a power from filling the memory.
const MAX_BITS: usize = 100_000;
const MAX_DEGREE: usize = 200;

#[derive(Debug, Clone, Copy)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
}

/// The true value lies between the two ends.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Enclosure {
    pub low: Number,
    pub high: Number,
}

pub fn e() -> &'static Enclosure {
    static E: OnceLock<Enclosure> = OnceLock::new();
    E.get_or_init(|| {
        let (mut sum, mut term) = (Number::ONE, Number::ONE);
        for k in 1..=TERMS_OF_E {
            term = term / Number::from(k);
            sum += &term;
        }
        // The rest of the series is less than its last term.
        Enclosure { high: &sum + term, low: sum }
    })
}

impl Enclosure {
    fn around(mut values: [Number; 4]) -> Option<Self> {
        values.sort();
        let [low, .., high] = values;
        (low.bits().max(high.bits()) <= MAX_BITS).then_some(Self { low, high })
    }

    fn holds_zero(&self) -> bool {
        !self.low.is_positive() && !self.high.is_negative()
    }

    pub(super) fn apply(self, operation: Operation, right: Self) -> Option<Self> {
        let corners = |combine: fn(&Number, &Number) -> Number| {
            let (left, right) = ([&self.low, &self.high], [&right.low, &right.high]);
            Self::around([(0, 0), (0, 1), (1, 0), (1, 1)].map(|(i, j)| combine(left[i], right[j])))
        };
        match operation {
            Operation::Add => corners(|left, right| left + right),
            Operation::Subtract => corners(|left, right| left - right),
            Operation::Multiply => corners(|left, right| left * right),
            Operation::Divide if right.holds_zero() => None,
            Operation::Divide => corners(|left, right| left / right),
            Operation::Min => corners(|left, right| left.min(right).clone()),
            Operation::Max => corners(|left, right| left.max(right).clone()),
            Operation::Power => self.clone().rational_power(&right).or_else(|| self.real_power(&right)),
        }
    }

    fn rational_power(self, exponent: &Self) -> Option<Self> {
        let degree = Some(exponent.low.denominator()).filter(|_| exponent.low == exponent.high)?;
        self.root(degree.to_i64()? as usize)?.power((&exponent.low * degree).to_i64()?)
    }

    /// For a positive base, the power is monotone in both numbers. Each is rounded outwards, and libm errs by less than
    /// one unit in the last place, which is far below the margin.
    fn real_power(&self, exponent: &Self) -> Option<Self> {
        if self.high.is_zero() && self.low.is_zero() && exponent.low.is_positive() {
            return Some(self.clone());
        }
        let outwards = |ends: &Self| [ends.low.to_f64().next_down(), ends.high.to_f64().next_up()];
        let (bases, exponents) = (Some(outwards(self)).filter(|bases| bases[0] > 0.0)?, outwards(exponent));
        let mut powers = [(0, 0), (0, 1), (1, 0), (1, 1)].map(|(i, j)| libm::pow(bases[i], exponents[j]));
        powers.sort_by(f64::total_cmp);
        let end = |power: f64, margin: f64| {
            power.is_normal().then(|| format!("{:e}", power * (1.0 + margin)).parse().ok())?
        };
        Some(Self { low: end(powers[0], -1e-13)?, high: end(powers[3], 1e-13)? })
    }

    /// Each end is guessed in floating point, and then confirmed exactly.
    fn root(self, degree: usize) -> Option<Self> {
        if degree == 1 {
            return Some(self);
        }
        let end = |value: &Number, margin: f64| {
            let guess = Some(value.to_f64().powf(1.0 / degree as f64))
                .filter(|_| !value.is_negative() && degree <= MAX_DEGREE)?;
            let exact =
                format!("{guess:.9e}").parse::<Number>().ok().filter(|root| root.pow(degree) == *value);
            exact.or_else(|| format!("{:.15e}", guess * (1.0 + margin)).parse().ok())
        };
        let (low, high) = (end(&self.low, -1e-13)?, end(&self.high, 1e-13)?);
        (low.pow(degree) <= self.low && high.pow(degree) >= self.high).then_some(Self { low, high })
    }

    fn power(self, exponent: i64) -> Option<Self> {
        let size = usize::try_from(exponent.unsigned_abs()).ok()?;
        if self.low.bits().max(self.high.bits()).saturating_mul(size) > MAX_BITS {
            return None;
        }
        let (low, high) = (self.low.pow(size), self.high.pow(size));
        let middle = if self.holds_zero() { Number::ZERO.pow(size) } else { low.clone() };
        let power = Self::around([low, high, middle.clone(), middle])?;
        let one = Self { low: Number::ONE, high: Number::ONE };
        if exponent < 0 { one.apply(Operation::Divide, power) } else { Some(power) }
    }

    /// Whether `ratio` is above the value; `None` if it lies within the enclosure.
    pub fn is_exceeded_by(&self, ratio: &Ratio) -> Option<bool> {
        match ratio {
            Ratio::Finite(ratio) if *ratio <= self.low => Some(false),
            Ratio::Finite(ratio) if *ratio <= self.high => None,
            _ => Some(true),
        }
    }
}

/// Exact where that is short, and otherwise to four decimals.
impl fmt::Display for Enclosure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.low == self.high && self.low.bits() < 40 {
            self.low.fmt(f)
        } else {
            write!(f, "{:.4}", self.low.to_f64())
        }
    }
}
