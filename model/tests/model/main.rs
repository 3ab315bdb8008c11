//! Tests of the model, on instances small enough to check by hand.

mod checker;
mod formats;
mod long_numbers;
mod numbers;
mod objectives;
mod problems;
mod public_formats;
mod streams;
mod tables;

use schedlab_model::{Instance, Number, Problem};

fn problem(json: &str) -> Problem {
    Problem::new(Instance::from_json(json).unwrap()).unwrap()
}

fn number(text: &str) -> Number {
    text.parse().unwrap()
}
