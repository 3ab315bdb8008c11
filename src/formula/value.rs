//! The values of formulas: exact, enclosed, or infinite.

use std::cmp::Ordering;

use schedlab_model::Number;

use super::enclosure::{Enclosure, Operation};

/// Room for a product of the longest numbers that an instance may have.
const MAX_EXACT_BITS: usize = 15_000_000;

#[derive(Debug, Clone, PartialEq)]
pub enum Value {
    Exact(Number),
    /// It has e or a root in it.
    Enclosed(Box<Enclosure>),
    /// x/0, where 0/0 counts as positive, as it does for `wspt`.
    Infinite {
        is_negative: bool,
    },
}

impl From<Enclosure> for Value {
    fn from(enclosure: Enclosure) -> Self {
        if enclosure.low == enclosure.high {
            Self::Exact(enclosure.low)
        } else {
            Self::Enclosed(enclosure.into())
        }
    }
}

impl Value {
    const ZERO: Self = Self::Exact(Number::ZERO);

    fn ends(&self) -> Option<(&Number, &Number)> {
        match self {
            Self::Exact(number) => Some((number, number)),
            Self::Enclosed(enclosure) => Some((&enclosure.low, &enclosure.high)),
            Self::Infinite { .. } => None,
        }
    }

    pub fn enclosure(&self) -> Option<Enclosure> {
        self.ends().map(|(low, high)| Enclosure { low: low.clone(), high: high.clone() })
    }

    pub fn bits(&self) -> usize {
        self.ends().map_or(0, |(low, _)| low.bits())
    }

    /// Its lower end as a float. That is NaN if it is infinite.
    pub fn estimate(&self) -> f64 {
        self.ends().map_or(f64::NAN, |(low, _)| low.to_f64())
    }

    /// -1 below all numbers, 1 above them, and otherwise 0.
    fn side(&self) -> i8 {
        match self {
            Self::Infinite { is_negative } => 1 - 2 * i8::from(*is_negative),
            _ => 0,
        }
    }

    /// A total order, which agrees with [`Self::compare`] wherever that can tell.
    pub fn by_lower_end(&self, other: &Self) -> Ordering {
        self.side()
            .cmp(&other.side())
            .then_with(|| self.ends().map(|ends| ends.0).cmp(&other.ends().map(|ends| ends.0)))
    }

    /// `None` if two enclosures overlap.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self.ends(), other.ends()) {
            (Some((_, high)), Some((low, _))) if high < low => Some(Ordering::Less),
            (Some((low, _)), Some((_, high))) if low > high => Some(Ordering::Greater),
            (Some(_), Some(_)) => {
                matches!((self, other), (Self::Exact(_), Self::Exact(_))).then_some(Ordering::Equal)
            }
            _ => Some(self.side().cmp(&other.side())),
        }
    }

    /// `None` where it has no value, as for the difference of two infinities.
    pub fn apply(self, operation: Operation, right: Self) -> Option<Self> {
        match (operation, &self, &right) {
            (Operation::Divide, _, Self::Exact(divisor)) if divisor.is_zero() => {
                Some(Self::Infinite { is_negative: self.compare(&Self::ZERO)?.is_lt() })
            }
            (Operation::Add, Self::Exact(left), Self::Exact(right)) => Self::short(left + right),
            (Operation::Subtract, Self::Exact(left), Self::Exact(right)) => Self::short(left - right),
            (Operation::Multiply, Self::Exact(left), Self::Exact(right)) => Self::short(left * right),
            (Operation::Divide, Self::Exact(left), Self::Exact(right)) => Self::short(left / right),
            (Operation::Min, Self::Exact(left), Self::Exact(right)) => {
                Some(Self::Exact(left.min(right).clone()))
            }
            (Operation::Max, Self::Exact(left), Self::Exact(right)) => {
                Some(Self::Exact(left.max(right).clone()))
            }
            _ => match (self.enclosure(), right.enclosure()) {
                (Some(left), Some(right)) => left.apply(operation, right).map(Self::from),
                _ => self.apply_with_infinity(operation, right),
            },
        }
    }

    fn short(number: Number) -> Option<Self> {
        (number.bits() <= MAX_EXACT_BITS).then_some(Self::Exact(number))
    }

    fn apply_with_infinity(self, operation: Operation, right: Self) -> Option<Self> {
        let sign = |value: &Self| value.compare(&Self::ZERO).map(|ordering| ordering as i8);
        let infinite = |sign: i8| (sign != 0).then_some(Self::Infinite { is_negative: sign < 0 });
        match operation {
            Operation::Add => infinite(self.side() + right.side()),
            Operation::Subtract => infinite(self.side() - right.side()),
            Operation::Divide if right.side() != 0 => (self.side() == 0).then_some(Self::ZERO),
            Operation::Multiply | Operation::Divide => infinite(sign(&self)? * sign(&right)?),
            Operation::Min => Some(if self.side() < right.side() { self } else { right }),
            Operation::Max => Some(if self.side() > right.side() { self } else { right }),
            Operation::Power if self.side() != 1 || right.side() != 0 => None,
            Operation::Power => Some(match sign(&right)? {
                0 => Self::Exact(Number::ONE),
                1 => self,
                _ => Self::ZERO,
            }),
        }
    }
}
