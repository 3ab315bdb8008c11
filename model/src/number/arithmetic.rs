//! The operators of [`Number`]. Each tries 64-bit arithmetic first.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use dashu_ratio::RBig;

use super::{Number, Repr};

#[inline]
pub(super) fn exact_quotient(dividend: i64, divisor: i64) -> Option<i64> {
    if divisor == 1 {
        return Some(dividend);
    }
    (dividend.checked_rem(divisor)? == 0).then(|| dividend / divisor)
}

macro_rules! operator {
    ($name:ident, $method:ident, $small:expr, $big:expr) => {
        impl $name<&Number> for &Number {
            type Output = Number;
            #[inline]
            fn $method(self, other: &Number) -> Number {
                #[inline(never)]
                fn big(left: &Number, right: &Number) -> Number {
                    Number::from_big($big(left.big().as_ref(), right.big().as_ref()))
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
operator!(Add, add, i64::checked_add, add);
operator!(Sub, sub, i64::checked_sub, subtract);
operator!(Mul, mul, i64::checked_mul, multiply);
operator!(Div, div, exact_quotient, Div::div);

// With a whole operand, these save the passes over a long number that a denominator of 1 would cost.

fn add(left: &RBig, right: &RBig) -> RBig {
    match (left.is_int(), right.is_int()) {
        (true, true) => (left.numerator() + right.numerator()).into(),
        (false, true) => left + right.numerator(),
        _ => left + right,
    }
}

fn subtract(left: &RBig, right: &RBig) -> RBig {
    if right.is_int() { left - right.numerator() } else { left - right }
}

fn multiply(left: &RBig, right: &RBig) -> RBig {
    if left.is_int() && right.is_int() { (left.numerator() * right.numerator()).into() } else { left * right }
}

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
