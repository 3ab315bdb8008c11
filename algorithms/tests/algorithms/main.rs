//! Tests of the algorithms. Expected values come from `cases.json` or from brute force.

mod cases;
mod due_date_rules;
mod exact;
mod exact_deterioration;
mod exact_parallel;
mod exact_sums;
mod extremes;
mod guarantees;
mod instances;
mod limits;
mod local_search;
mod properties;
mod rules;
mod schemes;
mod schemes_beat_greedy;
mod schemes_knapsack;
mod schemes_last_step;
mod schemes_limits;
mod schemes_prunes;
mod schemes_steps;
mod scopes;
mod stopped_runs;

use schedlab_algorithms::{Context, Limits, Outcome, Registry};
use schedlab_generators::Families;
use schedlab_model::{Arguments, Instance, Number, Problem, check};

fn problem(json: &str) -> Problem {
    Problem::new(Instance::from_json(json).unwrap()).unwrap()
}

/// An instance of a class, which is written as on the command line.
fn generated(class: &str) -> Problem {
    let mut words = class.split(' ');
    let (family, pairs) = (words.next().unwrap(), words.map(|pair| Arguments::split(pair).unwrap()));
    Problem::new(Families::default().class(family, pairs).unwrap().generate(1, 0).instance).unwrap()
}

fn limited(work: u64, memory: u64) -> Context {
    let mut limits = Limits::default();
    (limits.work, limits.memory) = (Some(work), memory);
    Context::new(0, limits)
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
