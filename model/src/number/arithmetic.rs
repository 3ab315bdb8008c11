//! The operators of [`Number`]. Each tries 64-bit arithmetic first.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use super::{Number, Repr};

#[inline]
pub(super) fn exact_quotient(dividend: i64, divisor: i64) -> Option<i64> {
    if divisor == 1 {
        return Some(dividend);
    }
    (dividend.checked_rem(divisor)? == 0).then(|| dividend / divisor)
}

macro_rules! operator {
    ($name:ident, $method:ident, $small:expr) => {
        impl $name<&Number> for &Number {
            type Output = Number;
            #[inline]
            fn $method(self, other: &Number) -> Number {
                #[inline(never)]
                fn big(left: &Number, right: &Number) -> Number {
                    Number::from_big(left.big().as_ref().$method(right.big().as_ref()))
                }
                if let (Repr::Small(left), Repr::Small(right)) = (&self.0, &other.0)
                    && let Some(result) = $small(*left, *right)
                {
                    return Number(Repr::Small(result));
                }
                big(self, other)
            }
        }
        operator!(@forward $name, $method, Number, Number);
        operator!(@forward $name, $method, Number, &Number);
        operator!(@forward $name, $method, &Number, Number);
    };
    (@forward $name:ident, $method:ident, $left:ty, $right:ty) => {
        impl $name<$right> for $left {
            type Output = Number;
            #[inline]
            fn $method(self, other: $right) -> Number {
                <&Number as $name<&Number>>::$method(&self, &other)
            }
        }
    };
}
operator!(Add, add, i64::checked_add);
operator!(Sub, sub, i64::checked_sub);
operator!(Mul, mul, i64::checked_mul);
operator!(Div, div, exact_quotient);

impl Neg for &Number {
    type Output = Number;
    fn neg(self) -> Number {
        Number::ZERO - self
    }
}

impl Neg for Number {
    type Output = Number;
    fn neg(self) -> Number {
        -&self
    }
}

impl AddAssign<&Number> for Number {
    #[inline]
    fn add_assign(&mut self, other: &Number) {
        *self = &*self + other;
    }
}

impl SubAssign<&Number> for Number {
    #[inline]
    fn sub_assign(&mut self, other: &Number) {
        *self = &*self - other;
    }
}

impl<'a> Sum<&'a Number> for Number {
    fn sum<I: Iterator<Item = &'a Number>>(terms: I) -> Number {
        terms.fold(Number::ZERO, |sum, term| sum + term)
    }
}

impl Sum for Number {
    fn sum<I: Iterator<Item = Number>>(terms: I) -> Number {
        terms.fold(Number::ZERO, |sum, term| sum + term)
    }
}
