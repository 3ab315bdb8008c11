//! Linear forms in variables that are never negative.

use std::iter::Sum;
use std::ops::{Add, Mul, Sub};

use dashu_ratio::RBig;
use itertools::{EitherOrBoth, Itertools};
use schedlab_model::Number;

/// The place of the constant term among the coefficients.
pub const CONSTANT: usize = 0;
/// The place of the variable that is at least the reference schedule's value, and is minimised.
pub const COST: usize = 1;

/// The coefficients that are not 0, by rising place.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Linear(Vec<(usize, RBig)>);

impl Linear {
    pub const ZERO: Self = Self(Vec::new());

    pub fn of(place: usize) -> Self {
        Self(vec![(place, RBig::ONE)])
    }

    pub fn terms(&self) -> &[(usize, RBig)] {
        &self.0
    }

    /// Whether the coefficients alone show that it is never below `other`.
    pub fn dominates(&self, other: &Self) -> bool {
        (self - other).0.iter().all(|(_, factor)| *factor > RBig::ZERO)
    }

    pub fn at(&self, point: &[RBig]) -> RBig {
        self.0.iter().fold(RBig::ZERO, |sum, (place, factor)| sum + factor * &point[*place])
    }

    fn combine(&self, other: &Self, operation: fn(&RBig, &RBig) -> RBig) -> Self {
        let pairs = self.0.iter().merge_join_by(&other.0, |left, right| left.0.cmp(&right.0));
        let terms = pairs.map(|pair| match pair {
            EitherOrBoth::Left(left) => left.clone(),
            EitherOrBoth::Right((place, right)) => (*place, operation(&RBig::ZERO, right)),
            EitherOrBoth::Both((place, left), (_, right)) => (*place, operation(left, right)),
        });
        Self(terms.filter(|(_, factor)| !factor.is_zero()).collect())
    }
}

impl Add for &Linear {
    type Output = Linear;
    fn add(self, other: Self) -> Linear {
        self.combine(other, |left, right| left + right)
    }
}

impl Sub for &Linear {
    type Output = Linear;
    fn sub(self, other: Self) -> Linear {
        self.combine(other, |left, right| left - right)
    }
}

impl Mul<&RBig> for &Linear {
    type Output = Linear;
    fn mul(self, factor: &RBig) -> Linear {
        let terms = self.0.iter().filter(|_| !factor.is_zero());
        Linear(terms.map(|(place, own)| (*place, own * factor)).collect())
    }
}

impl Sum for Linear {
    fn sum<I: Iterator<Item = Self>>(forms: I) -> Self {
        forms.fold(Self::ZERO, |sum, form| &sum + &form)
    }
}

pub fn rational(number: &Number) -> RBig {
    number.to_string().parse().expect("a number is written as an integer or a fraction")
}

pub fn number(rational: &RBig) -> Number {
    rational.to_string().parse().expect("the limits on a question keep its numbers short")
}
