//! A parsed formula, and its value on an instance or on one of its jobs.

use std::cell::OnceCell;

use schedlab_model::{Number, Problem};

use super::enclosure::{Operation, e};
use super::names::{FIGURES, Field, Meaning};
use super::value::Value;

#[derive(Debug, Clone)]
pub enum Term {
    Number(Number),
    E,
    Name(Meaning),
    /// The first operand, and the operations that follow from left to right.
    Chain(Box<Term>, Vec<(Operation, Term)>),
}

/// An instance, with those of its figures that have been asked for.
pub struct Values<'a> {
    pub problem: &'a Problem,
    figures: [OnceCell<Option<Number>>; FIGURES.len()],
}

impl<'a> Values<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self { problem, figures: Default::default() }
    }
}

impl Term {
    /// Without a job it is a bound, in which x/0 has no value.
    pub fn value(&self, values: &Values, job: Option<usize>) -> Option<Value> {
        match self {
            Self::Number(number) | Self::Name(Meaning::Parameter(number)) => {
                Some(Value::Exact(number.clone()))
            }
            Self::E => Some(e().clone().into()),
            Self::Name(Meaning::Figure(index)) => values.figures[*index]
                .get_or_init(|| FIGURES[*index].1.of(values.problem))
                .clone()
                .map(Value::Exact),
            Self::Name(Meaning::Field(field)) => field.of(values.problem, job?).map(Value::Exact),
            Self::Chain(first, rest) => {
                rest.iter().try_fold(first.value(values, job)?, |left, (operation, right)| {
                    let value = left.apply(*operation, right.value(values, job)?);
                    value.filter(|value| job.is_some() || !matches!(value, Value::Infinite { .. }))
                })
            }
        }
    }

    /// What its names stand for.
    pub fn meanings(&self) -> Vec<&Meaning> {
        match self {
            Self::Number(_) | Self::E => Vec::new(),
            Self::Name(meaning) => vec![meaning],
            Self::Chain(first, rest) => [&**first]
                .into_iter()
                .chain(rest.iter().map(|(_, term)| term))
                .flat_map(Self::meanings)
                .collect(),
        }
    }

    pub fn has_e(&self) -> bool {
        match self {
            Self::Chain(first, rest) => first.has_e() || rest.iter().any(|(_, term)| term.has_e()),
            other => matches!(other, Self::E),
        }
    }

    pub fn fields(&self) -> Vec<Field> {
        let field = |meaning: &Meaning| if let Meaning::Field(field) = meaning { Some(*field) } else { None };
        self.meanings().into_iter().filter_map(field).collect()
    }
}
