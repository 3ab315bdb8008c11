use schedlab_model::{Placement, Plan, Problem, Schedule, Solution, Violation, check};

use crate::{number, problem};

/// Job 1 is released at 1, job 2 is dedicated to machine 1, and job 3 has length zero.
fn workshop(objective: &str) -> Problem {
    problem(&format!(
        r#"{{"objective": "{objective}", "machines": 2,
            "jobs": [{{"p": 3, "w": 2, "d": 10, "a": [2, 0]}}, {{"p": 1, "r": 1, "d": 4, "a": [1, 5]}},
                     {{"p": 2, "w": 5, "d": -1, "machine": 1}}, {{"p": 0, "d": 0}}],
            "supplies": [{{"time": 6, "amounts": [1, 4]}}, {{"time": 0, "amounts": [2, 1]}}]}}"#
    ))
}

const FEASIBLE: [(usize, usize, &str); 4] = [(0, 0, "0"), (1, 0, "6"), (2, 1, "1/2"), (3, 0, "0")];

fn schedule(placements: &[(usize, usize, &str)]) -> Schedule {
    placements.iter().map(|&(job, machine, start)| Placement::new(job, machine, number(start))).collect()
}

fn refusal(position: usize, placement: (usize, usize, &str)) -> String {
    let mut placements = FEASIBLE;
    placements[position] = placement;
    check(&workshop("cmax"), &schedule(&placements)).unwrap_err().to_string()
}

#[test]
fn each_objective_is_computed_from_the_completion_times() {
    // The jobs end at 3, 7, 5/2 and 0.
    for (objective, value) in [("cmax", "7"), ("lmax", "7/2"), ("sum-c", "25/2"), ("sum-wc", "51/2")] {
        assert_eq!(check(&workshop(objective), &schedule(&FEASIBLE)), Ok(number(value)));
    }
}

#[test]
fn each_kind_of_broken_schedule_is_named() {
    let cases = [
        (3, (4, 0, "0"), "there is no job 4: jobs are numbered 0 to 3"),
        (3, (2, 1, "9"), "job 2 is scheduled twice"),
        (0, (0, 2, "0"), "job 0 is on machine 2, but machines are numbered 0 to 1"),
        (2, (2, 0, "9"), "job 2 is on machine 0, but is dedicated to machine 1"),
        (1, (1, 0, "0.99"), "job 1 starts at 99/100, before its release at 1"),
        (0, (0, 0, "-1"), "job 0 starts at -1, before its release at 0"),
        (0, (0, 1, "2"), "job 0 starts at 2 on machine 1, where job 2 runs until 5/2"),
        (0, (0, 1, "1/2"), "job 0 starts at 1/2 on machine 1, where job 2 runs until 5/2"),
        (3, (3, 0, "1"), "job 3 starts at 1 on machine 0, where job 0 runs until 3"),
        (1, (1, 0, "5.999"), "job 1 starts at 5999/1000, when resource 0 is short by 1"),
    ];
    for (position, placement, message) in cases {
        assert_eq!(refusal(position, placement), message);
    }
    let incomplete = check(&workshop("cmax"), &schedule(&FEASIBLE[..3]));
    assert_eq!(incomplete, Err(Violation::MissingJob { job: 3 }));
}

#[test]
fn every_resource_is_checked() {
    let result = check(&workshop("cmax"), &schedule(&[(0, 0, "6"), (1, 0, "1"), (2, 1, "0"), (3, 0, "0")]));
    assert!(matches!(result, Err(Violation::OutOfStock { job: 1, resource: 1, .. })));
}

#[test]
fn jobs_that_start_together_share_the_stock() {
    let problem = problem(
        r#"{"objective": "cmax", "machines": 2, "jobs": [{"p": 1, "a": [1]}, {"p": 1, "a": [1]}],
            "supplies": [{"time": 0, "amounts": [1]}, {"time": 1, "amounts": [1]}]}"#,
    );
    assert!(matches!(
        check(&problem, &schedule(&[(0, 0, "0"), (1, 1, "0")])),
        Err(Violation::OutOfStock { .. })
    ));
}

#[test]
fn a_deteriorating_job_occupies_its_lengthened_interval() {
    let problem = problem(r#"{"objective": "cmax", "beta": 0.5, "jobs": [{"p": 1}, {"p": 1, "beta": 2}]}"#);
    // Job 0 runs from 2 to 2 + 1 + 1, and job 1 from 4 to 4 + 1 + 8.
    assert_eq!(check(&problem, &schedule(&[(0, 0, "2"), (1, 0, "4")])), Ok(number("13")));
    assert!(matches!(
        check(&problem, &schedule(&[(0, 0, "2"), (1, 0, "3.9")])),
        Err(Violation::Overlap { .. })
    ));
}

#[test]
fn an_order_starts_no_job_before_its_predecessor() {
    let problem = workshop("cmax");
    let solution = Solution::from_json(r#"{"order": [1, 2, 0, 3]}"#).unwrap();
    let expected = schedule(&[(1, 0, "6"), (2, 1, "6"), (0, 0, "7"), (3, 1, "8")]);
    assert_eq!(solution.into_schedule(&problem), Ok(expected));
    assert_eq!(Solution::Order(vec![0, 0]).into_schedule(&problem), Err(Violation::RepeatedJob { job: 0 }));
}

#[test]
fn a_plan_stores_only_delayed_starts_and_loses_nothing() {
    let problem = workshop("cmax");
    let original = schedule(&[(3, 0, "0"), (0, 0, "0"), (2, 1, "1/2"), (1, 0, "6")]);
    let stored = serde_json::to_string(&Plan::new(&problem, &original)).unwrap();
    assert_eq!(stored, r#"{"order":[3,0,2,1],"machines":[0,0,1,0],"starts":[[2,"1/2"]]}"#);
    assert_eq!(serde_json::from_str::<Plan>(&stored).unwrap().schedule(&problem), Ok(original));
}
