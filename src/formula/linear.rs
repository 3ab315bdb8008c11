//! Formulas about a job as sums of multiples of its numbers, which is what `prove` can work with.

use std::cmp::Ordering;

use schedlab_model::{Number, Problem};
use schedlab_prove::{Expression, Inequality, Quantity};

use super::enclosure::Operation;
use super::names::{FIGURES, Field, Figure, Meaning};
use super::parse::Comparison;
use super::term::Term;
use super::value::Value;

/// Longer factors would make each step of a proof slow.
const MAX_BITS: usize = 128;

/// What is the same for all the instances of one size.
pub struct Constants<'a> {
    /// Any of them, for n, m, beta and the number of resources.
    pub example: &'a Problem,
    /// The weight of every job, if that is a known number.
    pub weight: Option<Number>,
}

/// Why a formula is not linear. It completes "it ...".
type Linearised<T> = Result<T, &'static str>;

impl Figure {
    /// Whether the size and the keys of a class fix it.
    pub(super) fn is_fixed(self) -> bool {
        matches!(self, Self::Jobs | Self::Machines | Self::Resources | Self::Rate)
    }
}

impl Term {
    pub(super) fn linear(&self, constants: &Constants) -> Linearised<Expression> {
        let (number, example) = (|value: &Number| vec![(value.clone(), Quantity::One)], constants.example);
        let once = |quantity| (Number::ONE, quantity);
        let expression = match self {
            Self::Number(value) | Self::Name(Meaning::Parameter(value)) => number(value),
            Self::E => return Err("has the irrational number e"),
            Self::Name(Meaning::Figure(index)) => {
                let figure = Some(FIGURES[*index].1).filter(|figure| figure.is_fixed());
                number(
                    &figure
                        .and_then(|figure| figure.of(example))
                        .ok_or("has q, uq, a total such as P or an extreme such as pmax")?,
                )
            }
            Self::Name(Meaning::Field(field)) => match field {
                Field::Length => vec![once(Quantity::Length)],
                Field::Weight => constants.weight.as_ref().map_or(vec![once(Quantity::Weight)], number),
                Field::Release => vec![once(Quantity::Release)],
                Field::Due => vec![once(Quantity::Due)],
                Field::Rate => number(&example.instance().beta),
                Field::TotalDemand => (0..example.resources()).map(Quantity::Demand).map(once).collect(),
                Field::Demand(resource) => vec![once(Quantity::Demand(*resource))],
            },
            Self::Chain(first, rest) => {
                rest.iter().try_fold(first.linear(constants)?, |left, (operation, right)| {
                    apply(left, *operation, right.linear(constants)?)
                })?
            }
        };
        match expression.iter().all(|(factor, _)| factor.bits() <= MAX_BITS) {
            true => Ok(expression),
            false => Err("has a number of more than 128 bits"),
        }
    }
}

fn constant(expression: &Expression) -> Option<Number> {
    expression.iter().map(|(factor, quantity)| (*quantity == Quantity::One).then_some(factor)).sum()
}

fn times(expression: Expression, factor: &Number) -> Expression {
    expression.into_iter().map(|(own, quantity)| (own * factor, quantity)).collect()
}

fn apply(left: Expression, operation: Operation, right: Expression) -> Linearised<Expression> {
    match (operation, constant(&left), constant(&right)) {
        (Operation::Divide, _, Some(divisor)) if divisor.is_zero() => Err("divides by 0"),
        (_, Some(left), Some(right)) => match Value::Exact(left).apply(operation, Value::Exact(right)) {
            Some(Value::Exact(value)) => Ok(vec![(value, Quantity::One)]),
            _ => Err("has a power that is no short fraction"),
        },
        (Operation::Add, ..) => Ok([left, right].concat()),
        (Operation::Subtract, ..) => Ok([left, times(right, &-Number::ONE)].concat()),
        (Operation::Multiply, Some(factor), _) => Ok(times(right, &factor)),
        (Operation::Multiply, _, Some(factor)) => Ok(times(left, &factor)),
        (Operation::Divide, _, Some(divisor)) => Ok(times(left, &(Number::ONE / divisor))),
        (Operation::Multiply, ..) => Err("multiplies two numbers of a job"),
        (Operation::Divide, ..) => Err("divides by a number of a job"),
        (Operation::Power, ..) => Err("has a number of a job in a power"),
        (Operation::Min | Operation::Max, ..) => Err("has a number of a job in min or max"),
    }
}

impl Comparison {
    pub(super) fn linear(&self, constants: &Constants) -> Linearised<Vec<Inequality>> {
        let [left, right] = [self.left.linear(constants)?, self.right.linear(constants)?];
        let excess = [left, times(right, &-Number::ONE)].concat();
        let [allows_less, allows_equal, allows_more] =
            [Ordering::Less, Ordering::Equal, Ordering::Greater].map(self.allowed);
        if allows_less && allows_more {
            return Err("has !=, in place of < and > joined by `or`");
        }
        let sides = [(allows_less, excess.clone()), (allows_more, times(excess, &-Number::ONE))];
        let needed = sides.into_iter().filter(|(is_allowed, _)| !is_allowed);
        Ok(needed.map(|(_, expression)| Inequality { expression, is_strict: !allows_equal }).collect())
    }
}
