//! The guesses of step 1, which are the powers of D.

use crate::arithmetic::divide_up;
use crate::schemes::accuracy::Accuracy;
use crate::{Context, Stop};

/// The powers have 48 binary places. Each is rounded down, so it is at most D times the one before.
const ONE: i128 = 1 << 48;

pub struct Powers {
    /// D - 1.
    step: Accuracy,
    values: Vec<i128>,
}

impl Powers {
    /// From 1 up to the first that is at least `last`.
    pub fn new(step: Accuracy, last: i64, context: &mut Context) -> Result<Self, Stop> {
        let (mut values, mut power) = (vec![ONE], ONE);
        while power < i128::from(last) * ONE {
            context.spend(20).and(context.fit(2 * size_of_val(&values[..])))?;
            power += step.floor_of_wide(power);
            values.push(power);
        }
        Ok(Self { step, values })
    }

    pub fn count(&self) -> usize {
        self.values.len()
    }

    /// The exponent of the first power that is at least `work`.
    pub fn first_from(&self, work: i64) -> usize {
        self.values.partition_point(|&power| power < i128::from(work) * ONE)
    }

    /// The length from which a job is medium.
    pub fn medium(&self, guess: usize) -> i64 {
        whole(self.step.floor_of_wide(self.values[guess])).max(1)
    }

    /// P_l - P_(l+1)/D.
    pub fn share(&self, guess: usize, next: Option<usize>) -> i64 {
        let over_d = |next: usize| match next.checked_sub(1) {
            Some(before) => self.values[before],
            None => ONE - self.step.discount().floor_of_wide(ONE),
        };
        whole(self.values[guess] - next.map_or(0, over_d)).max(1)
    }
}

/// Rounded up. A value beyond all work may as well be smaller.
fn whole(value: i128) -> i64 {
    divide_up(value, ONE).min(1 << 62) as i64
}
