//! What the model says of objectives and features, held to the checker and to instances written by hand.

use schedlab_model::Feature::{DedicatedJobs, Deterioration, Machines, Releases, Resources};
use schedlab_model::{Instance, Job, Number, Objective, Problem, check};

use crate::problem;

fn two_jobs(objective: Objective, weight: i64, due: i64) -> Problem {
    let jobs = [Job::new(2).with_weight(5).with_due(9), Job::new(3).with_weight(weight).with_due(due)];
    Problem::new(Instance::new(objective, jobs)).unwrap()
}

fn checked(problem: &Problem) -> Number {
    check(problem, &problem.list_schedule(&[0, 1])).unwrap()
}

#[test]
fn the_costs_of_the_jobs_come_to_the_checkers_value() {
    for &objective in Objective::ALL {
        let problem = two_jobs(objective, 7, 1);
        let [first, second] = [(0, 2), (1, 5)].map(|(job, end)| problem.instance().cost(job, end.into()));
        let total = if objective.is_sum() { first + second } else { first.max(second) };
        assert_eq!(total, checked(&problem), "{objective}");
    }
}

#[test]
fn an_objective_says_what_the_checkers_value_depends_on() {
    for &objective in Objective::ALL {
        let value = |weight, due| checked(&two_jobs(objective, weight, due));
        assert_eq!(objective.uses_weights(), value(7, 1) != value(8, 1), "{objective}");
        assert_eq!(objective.uses_due_dates(), value(7, 1) != value(7, 6), "{objective}");
        assert_eq!(objective.is_shifted(), value(7, 6).is_negative(), "{objective}");
    }
}

#[test]
fn a_job_is_late_only_after_its_due_date() {
    use Objective::{SumT, SumU, SumWt, SumWu};
    // The first job is early, and the second, of weight 7, ends at 5.
    for (objective, when_due_at_2) in [(SumT, 3), (SumWt, 21), (SumU, 1), (SumWu, 7)] {
        assert_eq!(checked(&two_jobs(objective, 7, 2)), when_due_at_2.into(), "{objective}");
        assert_eq!(checked(&two_jobs(objective, 7, 5)), Number::ZERO, "{objective}");
    }
}

#[test]
fn a_problem_has_the_features_that_constrain_its_schedules() {
    let features = |job: &str, rest: &str| {
        let json = format!(r#"{{"objective": "cmax", "jobs": [{{"p": 1{job}}}]{rest}}}"#);
        problem(&json).features().collect::<Vec<_>>()
    };
    assert_eq!(features(r#", "w": 2, "d": 3, "r": 0, "machine": 0"#, ""), []);
    assert_eq!(features(r#", "r": 1"#, r#", "beta": 1"#), [Releases, Deterioration]);
    assert_eq!(features(r#", "beta": 0"#, r#", "beta": 1"#), []);
    assert_eq!(features(r#", "machine": 0"#, r#", "machines": 2"#), [Machines, DedicatedJobs]);
    assert_eq!(features(r#", "a": [1]"#, ""), [Resources]);
    assert_eq!(features("", r#", "supplies": [{"time": 0, "amounts": [1]}]"#), [Resources]);
}

#[test]
fn jobs_have_equal_keys_only_if_they_differ_in_nothing_but_the_name() {
    let instance = Instance::from_json(
        r#"{"objective": "cmax", "jobs": [{"p": 1}, {"p": 1, "name": "twin"}, {"p": 2}, {"p": 1, "w": 2},
            {"p": 1, "r": 1}, {"p": 1, "d": 1}, {"p": 1, "a": [1]}, {"p": 1, "machine": 0}, {"p": 1, "beta": 1}]}"#,
    );
    let jobs = instance.unwrap().jobs;
    let equal: Vec<_> = (0..jobs.len()).filter(|&job| jobs[job].key() == jobs[0].key()).collect();
    assert_eq!(equal, [0, 1]);
}
