//! Tests of the algorithms. Expected values come from `cases.json` or from brute force.

mod cases;
mod exact;
mod guarantees;
mod instances;
mod properties;
mod rules;
mod schemes;
mod schemes_knapsack;
mod schemes_limits;
mod schemes_steps;

use schedlab_algorithms::{Context, Outcome, Registry};
use schedlab_model::{Instance, Number, Problem, check};

fn problem(json: &str) -> Problem {
    Problem::new(Instance::from_json(json).unwrap()).unwrap()
}

/// Runs an algorithm without limits, and returns its checked value.
fn run(spec: &str, problem: &Problem) -> (Number, Outcome) {
    run_within(spec, problem, &mut Context::default())
}

fn run_within(spec: &str, problem: &Problem, context: &mut Context) -> (Number, Outcome) {
    let algorithm = Registry::default().build(spec).unwrap();
    algorithm.applies(problem).unwrap();
    let outcome = algorithm.run(problem, context);
    match check(problem, outcome.schedule.as_ref().unwrap()) {
        Ok(value) => (value, outcome),
        Err(violation) => panic!("{spec}: {violation} on {}", problem.instance().to_json()),
    }
}

fn optimum(problem: &Problem) -> Number {
    run("brute-force", problem).0
}
