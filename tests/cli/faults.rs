//! Faulty algorithms in a user's registry are findings, and never spoil the other numbers.

use std::process::ExitCode;

use schedlab::algorithms::{Algorithm, Context, Entry, Guarantee, NotApplicable, Outcome};
use schedlab::model::{Placement, Problem, check};

use crate::{Record, Sandbox};

#[derive(Clone)]
pub struct Faulty(pub fn(&Problem) -> Outcome);

impl Algorithm for Faulty {
    fn applies(&self, _: &Problem) -> Result<(), NotApplicable> {
        Ok(())
    }

    fn run(&self, problem: &Problem, _: &mut Context) -> Outcome {
        self.0(problem)
    }
}

/// On `tight-list` with K = 10 the input order ends at 21, and the optimum is 11.
fn input_order(problem: &Problem) -> Outcome {
    Outcome::new(problem.list_schedule(&[0, 1]))
}

/// The faulty algorithm's row, after asserting that it is a finding and that the sweep went on.
fn finding(fault: fn(&Problem) -> Outcome) -> Record {
    let sandbox = Sandbox::new();
    sandbox.write(
        "sweep.toml",
        "algorithms = ['faulty', 'lpt']\n[[instances]]\nfamily = 'tight-list'\nsize = 10",
    );
    assert_eq!(
        sandbox.run_with(Entry::new("faulty", Faulty(fault)), "run ./sweep.toml --out ./out"),
        ExitCode::from(1)
    );
    let [faulty, sound] = &sandbox.table("out/runs.csv")[..] else { panic!("each algorithm has a row") };
    assert_eq!([&sound["objective"], &sound["best_bound"], &sound["verdict"]], ["11", "11", "holds"]);
    faulty.clone()
}

#[test]
fn a_panic_is_a_failed_run() {
    let row = finding(|_| panic!("out of ideas"));
    assert_eq!(row["status"], "failed");
    assert!(row["message"].contains("out of ideas") && row["message"].contains("faults.rs"), "{row:?}");
}

#[test]
fn no_schedule_without_a_limit_is_a_failed_run() {
    assert_eq!(finding(|_| Outcome::default())["status"], "failed");
}

#[test]
fn an_infeasible_schedule_has_no_value() {
    let row =
        finding(|_| Outcome::new([Placement::new(0, 0, 0), Placement::new(1, 0, 1)].into_iter().collect()));
    assert_eq!([&row["status"], &row["objective"], &row["ratio_low"]], ["invalid", "", ""]);
}

#[test]
fn a_broken_guarantee_is_violated() {
    let row =
        finding(|problem| input_order(problem).with_guarantee(Some(Guarantee::new(1, "wishful thinking"))));
    assert_eq!(row["verdict"], "violated");
}

#[test]
fn a_false_claim_of_optimality_is_caught() {
    let row = finding(|problem| {
        let mut outcome = input_order(problem);
        outcome.lower_bound = check(problem, outcome.schedule.as_ref().unwrap()).ok();
        outcome
    });
    assert_eq!(row["message"], "claims the lower bound 21, but a checked schedule has the value 11");
    assert_eq!(row["status"], "feasible");
}

#[test]
fn a_run_that_ignores_a_refusal_is_marked_as_cut() {
    #[derive(Clone)]
    struct Forgetful;

    impl Algorithm for Forgetful {
        fn applies(&self, _: &Problem) -> Result<(), NotApplicable> {
            Ok(())
        }

        fn run(&self, problem: &Problem, context: &mut Context) -> Outcome {
            while context.spend(1).is_ok() {}
            input_order(problem)
        }
    }

    let sandbox = Sandbox::new();
    sandbox.write(
        "c.toml",
        "algorithms = ['forgetful']\nwork_limit = 100\n[[instances]]\nfamily = 'tight-list'",
    );
    sandbox.run_with(Entry::new("forgetful", Forgetful), "run ./c.toml --out ./out");
    assert_eq!(sandbox.table("out/summary.csv")[0]["cut_by_work"], "1");
}
