//! Exact rational numbers.

mod arithmetic;
mod leading;
mod sum;
mod text;

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::Arc;

use dashu_base::{BitTest, Gcd};
use dashu_int::{IBig, Word};
use dashu_ratio::RBig;

pub(crate) use text::MAX_DIGITS;
pub use text::ParseNumberError;

/// A rational number of any size.
///
/// Integers that fit 64 bits take no heap memory, so a million jobs stay small and fast.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Number(Repr);

/// A value that fits `Small` is never held as `Big`, so the derived equality is right.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64),
    Big(Arc<RBig>),
}

impl Number {
    /// The number 0.
    pub const ZERO: Self = Self(Repr::Small(0));
    /// The number 1.
    pub const ONE: Self = Self(Repr::Small(1));

    /// `numerator / denominator`. Panics if the denominator is 0.
    pub fn fraction(numerator: i64, denominator: i64) -> Self {
        Self::from(numerator) / Self::from(denominator)
    }

    fn from_big(value: RBig) -> Self {
        match value.is_int().then(|| i64::try_from(value.numerator())) {
            Some(Ok(small)) => Self(Repr::Small(small)),
            _ => Self(Repr::Big(Arc::new(value))),
        }
    }

    fn big(&self) -> Cow<'_, RBig> {
        match &self.0 {
            Repr::Small(value) => Cow::Owned(RBig::from(*value)),
            Repr::Big(value) => Cow::Borrowed(value),
        }
    }

    /// Whether this is 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Small(0))
    }

    /// Whether this is below 0.
    #[inline]
    pub fn is_negative(&self) -> bool {
        *self < Self::ZERO
    }

    /// Whether this is above 0.
    #[inline]
    pub fn is_positive(&self) -> bool {
        *self > Self::ZERO
    }

    /// Whether this is a whole number.
    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Repr::Small(_) => true,
            Repr::Big(value) => value.is_int(),
        }
    }

    /// The value, if it is an integer that fits.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Repr::Small(value) => Some(value),
            Repr::Big(_) => None,
        }
    }

    /// The value, if it is an integer that fits.
    pub fn to_i128(&self) -> Option<i128> {
        match &self.0 {
            Repr::Small(value) => Some(i128::from(*value)),
            Repr::Big(value) => value.is_int().then(|| i128::try_from(value.numerator()).ok())?,
        }
    }

    /// The nearest float, for display and for guiding a search. Infinite beyond 1.8e308.
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Repr::Small(value) => *value as f64,
            Repr::Big(value) => value.to_f64().value(),
        }
    }

    /// The largest integer that is not above this.
    pub fn floor(&self) -> Self {
        if self.is_integer() { self.clone() } else { Self::from_big(self.big().floor().into()) }
    }

    /// The smallest integer that is not below this.
    pub fn ceil(&self) -> Self {
        -(-self).floor()
    }

    /// The denominator in lowest terms, which is positive.
    pub fn denominator(&self) -> Self {
        Self::from_big(self.big().denominator().clone().into())
    }

    /// The absolute value.
    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// This to the power of `exponent`.
    pub fn pow(&self, exponent: usize) -> Self {
        let (numerator, denominator) = self.big().into_owned().into_parts();
        Self::from_big(RBig::from_parts(numerator.pow(exponent), denominator.pow(exponent)))
    }

    /// The largest number of which both are integer multiples; 0 if both are 0.
    pub fn gcd(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return (self + other).abs();
        }
        if let (Some(left), Some(right)) = (self.to_i64(), other.to_i64()) {
            return if left == 1 { Self::ONE } else { left.unsigned_abs().gcd(right.unsigned_abs()).into() };
        }
        let (left, right) = (self.big(), other.big());
        let numerator = left.numerator().gcd(right.numerator());
        let shared = left.denominator().gcd(right.denominator());
        Self::from_big(RBig::from_parts(numerator.into(), left.denominator() / shared * right.denominator()))
    }

    /// `self / unit`, if that is an integer that fits. Short fractions need no long arithmetic for it.
    pub(crate) fn in_units_of(&self, unit: &Self) -> Option<i64> {
        let parts = |number: &Self| match &number.0 {
            Repr::Small(value) => Some((*value, 1)),
            Repr::Big(value) => {
                i64::try_from(value.numerator()).ok().zip(i64::try_from(value.denominator()).ok())
            }
        };
        let crossed =
            parts(self).zip(parts(unit)).and_then(|((a, b), (c, d))| a.checked_mul(d).zip(b.checked_mul(c)));
        match crossed {
            Some((dividend, divisor)) => arithmetic::exact_quotient(dividend, divisor),
            None => (!unit.is_zero()).then(|| (self / unit).to_i64())?,
        }
    }

    /// The length of numerator and denominator together, in bits: what arithmetic on it costs.
    pub fn bits(&self) -> usize {
        match &self.0 {
            Repr::Small(value) => value.unsigned_abs().bit_len() + 1,
            Repr::Big(value) => {
                let (_, words) = value.numerator().as_sign_words();
                let unused = words.last().map_or(0, |top| top.leading_zeros());
                words.len() * Word::BITS as usize - unused as usize + value.denominator().bit_len()
            }
        }
    }

    /// Compares `a - b` with `c - d`, mostly without computing them.
    #[inline]
    pub fn compare_differences((a, b): (&Self, &Self), (c, d): (&Self, &Self)) -> Ordering {
        match (a.to_i64(), b.to_i64(), c.to_i64(), d.to_i64()) {
            (Some(a), Some(b), Some(c), Some(d)) => {
                (i128::from(a) - i128::from(b)).cmp(&(i128::from(c) - i128::from(d)))
            }
            _ if b == d => a.cmp(c),
            _ => leading::compare_sums([a, d], [c, b]).unwrap_or_else(|| (a - b).cmp(&(c - d))),
        }
    }

    #[inline(never)]
    fn compare_big(&self, other: &Self) -> Ordering {
        leading::compare_sums([self], [other]).unwrap_or_else(|| {
            let (left, right) = (self.big(), other.big());
            match left.denominator() == right.denominator() {
                true => left.numerator().cmp(right.numerator()),
                false => left.cmp(&right),
            }
        })
    }

    /// Compares the quotients `a / b` and `c / d` of non-negative numbers, where `x / 0` is
    /// infinite for every `x`.
    #[inline]
    pub fn compare_quotients((a, b): (&Self, &Self), (c, d): (&Self, &Self)) -> Ordering {
        if b.is_zero() || d.is_zero() {
            return b.is_zero().cmp(&d.is_zero());
        }
        match (a.to_i64(), b.to_i64(), c.to_i64(), d.to_i64()) {
            (Some(a), Some(b), Some(c), Some(d)) => {
                (i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b)))
            }
            _ => (a * d).cmp(&(c * b)),
        }
    }
}

impl Default for Number {
    fn default() -> Self {
        Self::ZERO
    }
}

impl Ord for Number {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Repr::Small(left), Repr::Small(right)) => left.cmp(right),
            _ => self.compare_big(other),
        }
    }
}

impl PartialOrd for Number {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

macro_rules! from_integers {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Number {
            #[inline]
            fn from(value: $integer) -> Self {
                match i64::try_from(value) {
                    Ok(small) => Self(Repr::Small(small)),
                    Err(_) => Self::from_big(IBig::from(value).into()),
                }
            }
        }
    )*};
}
from_integers!(i32, u32, i64, u64, usize, i128);

impl From<&Number> for Number {
    fn from(value: &Number) -> Self {
        value.clone()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counting_in_a_unit_is_division() {
        let numerators = [i64::MIN, -6, -1, 0, 1, 2, 3, 10, 1 << 32, 3 << 61, i64::MAX];
        let fractions = |&top: &i64| [1, 2, 6, 1 << 32, i64::MAX].map(|bottom| Number::fraction(top, bottom));
        let mut numbers: Vec<_> = numerators.iter().flat_map(fractions).collect();
        numbers.extend([Number::from(2).pow(70), Number::fraction(1, 2).pow(70)]);
        for (value, unit) in numbers.iter().flat_map(|value| numbers.iter().map(move |unit| (value, unit))) {
            let quotient = if unit.is_zero() { None } else { (value / unit).to_i64() };
            assert_eq!(value.in_units_of(unit), quotient, "{value} / {unit}");
        }
    }
}
