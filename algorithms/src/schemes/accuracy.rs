//! The error parameter eps, and exact integer arithmetic with it.

use schedlab_model::{Arguments, Number, ParameterError};

use crate::arithmetic::divide_up;

/// The range of eps keeps every product below within 128 bits, and every grid within memory.
const FINEST: i64 = 1_000_000;
const MAX_DENOMINATOR: i64 = 1_000_000_000;
/// Above every time of a problem, and still far from overflow.
const CEILING: i128 = 1 << 61;

/// A positive fraction eps.
#[derive(Debug, Clone, Copy)]
pub struct Accuracy {
    top: i128,
    bottom: i128,
}

impl Accuracy {
    pub fn new(top: i64, bottom: i64) -> Self {
        Self { top: top.into(), bottom: bottom.into() }
    }

    /// Reads `eps`, from 1/`finest` to `largest`.
    pub fn read_within(arguments: &Arguments, finest: i64, largest: i64) -> Result<Self, ParameterError> {
        let eps = arguments.number("eps")?;
        if eps < Number::fraction(1, finest) || eps > Number::from(largest) {
            return Err(arguments.error("eps", format!("must be from 1/{finest} to {largest}")));
        }
        let bottom = eps.denominator();
        let parts =
            (&eps * &bottom).to_i64().zip(bottom.to_i64().filter(|&bottom| bottom <= MAX_DENOMINATOR));
        let too_long = || arguments.error("eps", format!("its denominator may be at most {MAX_DENOMINATOR}"));
        parts.map(|(top, bottom)| Self::new(top, bottom)).ok_or_else(too_long)
    }

    /// Reads an `eps` of at most 1.
    pub fn read(arguments: &Arguments) -> Result<Self, ParameterError> {
        Self::read_within(arguments, FINEST, 1)
    }

    /// Reads an `eps` that may be far above 1.
    pub fn read_large(arguments: &Arguments) -> Result<Self, ParameterError> {
        Self::read_within(arguments, FINEST, 100)
    }

    /// Reads an `eps` of at most 1, and lowers it until 1/eps is whole, as the thesis assumes.
    pub fn read_unit_fraction(arguments: &Arguments) -> Result<Self, ParameterError> {
        Ok(Self::new(1, Self::read(arguments)?.inverse()))
    }

    pub fn value(self) -> Number {
        Number::from(self.top) / Number::from(self.bottom)
    }

    /// 1 + `multiple` * eps.
    pub fn one_plus(self, multiple: usize) -> Number {
        Number::ONE + self.value() * Number::from(multiple)
    }

    /// 1/eps, rounded up.
    pub fn inverse(self) -> i64 {
        divide_up(self.bottom, self.top) as i64
    }

    /// 1/eps, rounded down.
    pub fn fits_into_one(self) -> i64 {
        (self.bottom / self.top).min(CEILING) as i64
    }

    pub fn squared(self) -> Self {
        Self { top: self.top * self.top, bottom: self.bottom * self.bottom }
    }

    /// eps / `divisor`.
    pub fn over(self, divisor: usize) -> Self {
        Self { bottom: self.bottom * divisor as i128, ..self }
    }

    /// eps / (1 + eps), which is what a division by 1 + eps takes away.
    pub fn discount(self) -> Self {
        Self { bottom: self.bottom + self.top, ..self }
    }

    /// eps * `value`, rounded down.
    pub fn floor_of(self, value: i64) -> i64 {
        (i128::from(value) * self.top / self.bottom).min(CEILING) as i64
    }

    /// The same for a value of up to 120 bits.
    pub fn floor_of_wide(self, value: i128) -> i128 {
        value / self.bottom * self.top + value % self.bottom * self.top / self.bottom
    }

    /// eps * `value`, rounded up.
    pub fn ceil_of(self, value: i64) -> i64 {
        divide_up(i128::from(value) * self.top, self.bottom).min(CEILING) as i64
    }

    /// The powers of 1 + eps from `first` on, in whole numbers. Every whole number in their range is
    /// within a factor 1 + eps of the rung below it and of the rung above it.
    pub fn ladder(self, first: i64) -> impl Iterator<Item = i64> {
        let next = move |&rung: &i64| (i128::from(rung) < CEILING).then(|| rung + self.floor_of(rung).max(1));
        std::iter::successors(Some(first), next)
    }

    /// The [`Self::ladder`] up to its first rung that is at least `last`.
    pub fn ladder_over(self, first: i64, last: i64) -> impl Iterator<Item = i64> {
        let mut is_over = false;
        self.ladder(first).take_while(move |&rung| !std::mem::replace(&mut is_over, rung >= last))
    }
}

#[cfg(test)]
mod tests {
    use super::Accuracy;

    #[test]
    fn a_ladder_climbs_by_ones_until_eps_makes_a_whole_step() {
        let ladder: Vec<_> = Accuracy::new(1, 2).ladder_over(1, 14).collect();
        assert_eq!(ladder, [1, 2, 3, 4, 6, 9, 13, 19]);
        assert_eq!(Accuracy::new(1, 2).ladder_over(1, 13).last(), Some(13));
    }

    #[test]
    fn a_ladder_passes_every_time_without_overflow() {
        assert!(Accuracy::new(100, 1).ladder(1).last().unwrap() > 1 << 60);
    }
}
