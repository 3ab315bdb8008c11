//! The whole tool, with one more algorithm: `cargo run --example custom -- hunt least-slack`.

use std::process::ExitCode;

use schedlab::Lab;
use schedlab::algorithms::{Algorithm, Context, Entry, NotApplicable, Outcome, Scope};
use schedlab::model::{Feature, Objective, Problem};

/// The job that must start first to be on time goes first.
#[derive(Clone)]
struct LeastSlack;

impl Algorithm for LeastSlack {
    fn applies(&self, problem: &Problem) -> Result<(), NotApplicable> {
        Scope::new(&[Objective::Lmax], Feature::ALL).admits(problem)
    }

    fn run(&self, problem: &Problem, _: &mut Context) -> Outcome {
        let jobs = problem.jobs();
        let mut order: Vec<_> = (0..jobs.len()).collect();
        order.sort_by_key(|&job| jobs[job].due.as_ref().map(|due| due - &jobs[job].processing_time));
        Outcome::new(problem.list_schedule(&order))
    }
}

fn main() -> ExitCode {
    let entry = Entry::new("least-slack", LeastSlack).summary("the least due date minus length first");
    Lab::new().with_algorithm(entry).main()
}
