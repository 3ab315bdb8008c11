//! Keys that are not rational, in doubles. The powers come from libm, so they are the same on every machine.

use super::enclosure::Operation;
use super::term::{Term, Values};
use super::value::Value;

impl Term {
    /// NaN where it has no value. As in exact keys, x/0 has the sign of x, and 0/0 is positive.
    pub fn double(&self, values: &Values, job: usize) -> f64 {
        match self {
            Self::E => std::f64::consts::E,
            Self::Chain(first, rest) => match (&**first, &rest[..]) {
                (Self::E, [(Operation::Power, exponent)]) => libm::exp(exponent.double(values, job)),
                _ => rest.iter().fold(first.double(values, job), |left, (operation, right)| {
                    apply(left, *operation, right.double(values, job))
                }),
            },
            Self::Number(_) | Self::Name(_) => {
                self.value(values, Some(job)).as_ref().map_or(f64::NAN, Value::estimate)
            }
        }
    }

    /// Its exact value for a job. It fails at e, at a power that is not whole, and at one that is too long.
    pub fn rational(&self, values: &Values, job: usize) -> Result<Option<Value>, NeedsDoubles> {
        let Self::Chain(first, rest) = self else {
            return if self.has_e() { Err(NeedsDoubles) } else { Ok(self.value(values, Some(job))) };
        };
        rest.iter().try_fold(first.rational(values, job)?, |left, (operation, right)| {
            let Some((left, right)) = left.zip(right.rational(values, job)?) else { return Ok(None) };
            match (operation, &right) {
                (Operation::Power, Value::Exact(exponent)) if exponent.is_integer() => {
                    let power =
                        left.apply(*operation, right).filter(|power| !matches!(power, Value::Enclosed(_)));
                    power.map(Some).ok_or(NeedsDoubles)
                }
                (Operation::Power, _) => Err(NeedsDoubles),
                _ => Ok(left.apply(*operation, right)),
            }
        })
    }
}

pub struct NeedsDoubles;

fn apply(left: f64, operation: Operation, right: f64) -> f64 {
    match operation {
        _ if left.is_nan() || right.is_nan() => f64::NAN,
        Operation::Add => left + right,
        Operation::Subtract => left - right,
        Operation::Multiply => left * right,
        Operation::Divide if right == 0.0 => f64::INFINITY * if left < 0.0 { -1.0 } else { 1.0 },
        Operation::Divide => left / right,
        Operation::Power => libm::pow(left, right),
        Operation::Min => left.min(right),
        Operation::Max => left.max(right),
    }
}
