//! Sums of many numbers.
//!
//! Bringing a long fraction to lowest terms takes time that is quadratic in its length. The times of
//! a schedule have denominators that nearly divide each other, so a common one is found in linear
//! time. A sum of them is therefore reduced only once, at the end.

use std::borrow::Borrow;
use std::iter::Sum;

use dashu_base::Gcd;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::{Number, Repr};

/// Denominators up to this many words are cheap to reduce, and to multiply by.
const SHORT: usize = 4;

struct Unreduced {
    numerator: IBig,
    denominator: UBig,
}

impl Unreduced {
    const ZERO: Self = Self { numerator: IBig::ZERO, denominator: UBig::ONE };

    fn add(&mut self, numerator: &IBig, denominator: &UBig) {
        let shared = (&self.denominator).gcd(denominator);
        let (own_lacks, other_lacks) = (denominator / &shared, &self.denominator / &shared);
        self.numerator = &self.numerator * &own_lacks + numerator * other_lacks;
        self.denominator *= own_lacks;
    }
}

fn sum(terms: impl Iterator<Item = impl Borrow<Number>>) -> Number {
    let words = |denominator: &UBig| denominator.as_words().len();
    let (mut short, mut earlier, mut recent) = (Number::ZERO, Unreduced::ZERO, Unreduced::ZERO);
    for term in terms {
        match &term.borrow().0 {
            Repr::Big(term) if words(term.denominator()) > SHORT => {
                // After an idle time the denominators start afresh, and are no longer near this one.
                if words(&recent.denominator) > words(term.denominator()) + SHORT {
                    earlier.add(&recent.numerator, &recent.denominator);
                    recent = Unreduced::ZERO;
                }
                recent.add(term.numerator(), term.denominator());
            }
            _ => short += term.borrow(),
        }
    }
    if recent.denominator.is_one() {
        return short;
    }
    earlier.add(&recent.numerator, &recent.denominator);
    short + Number::from_big(RBig::from_parts(earlier.numerator, earlier.denominator))
}

impl<'a> Sum<&'a Number> for Number {
    fn sum<I: Iterator<Item = &'a Number>>(terms: I) -> Number {
        sum(terms)
    }
}

impl Sum for Number {
    fn sum<I: Iterator<Item = Number>>(terms: I) -> Number {
        sum(terms)
    }
}
