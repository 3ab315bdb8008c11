//! Each rule on an instance that is small enough to check by hand, and the refusals of the parser.

use schedlab_certificate::{
    Certificate, Failure, Flaw, MAX_BYTES, MAX_DEPTH, MAX_STATES, MAX_STEPS, MAX_WINDOWS, MAX_WORK,
    Malformed, Step, Uncovered,
};
use schedlab_model::{Feature, Instance, Job, Objective, Problem, Supply};

fn text(bound: &str, steps: &str) -> String {
    format!(r#"{{"format": "schedlab-certificate-1", "bound": "{bound}", "steps": [{steps}]}}"#)
}

fn check(instance: &str, bound: &str, steps: &str) -> Result<(), Failure> {
    let problem = Problem::new(Instance::from_json(instance).unwrap()).unwrap();
    Certificate::from_json(&text(bound, steps)).unwrap().check(&problem)
}

fn fails(index: usize, flaw: Flaw) -> Result<(), Failure> {
    Err(Failure::Step { index, flaw })
}

/// Only one job can start before 4, so the optimum is 6. The supplies are out of order.
const TWO_JOBS: &str = r#"{"objective": "cmax", "jobs": [{"p": 2, "a": [1]}, {"p": 3, "a": [1]}],
    "supplies": [{"time": 4, "amounts": [1]}, {"time": 0, "amounts": [1]}]}"#;

#[test]
fn a_window_is_empty_only_if_its_job_cannot_beat_the_bound() {
    // The job ends at 7/2 at best, 1/2 before it is due. The unit is 1/2.
    let (instance, step) =
        (r#"{"objective": "lmax", "jobs": [{"p": 1.5, "r": 2, "d": 4}]}"#, r#"{"empty": {"job": 0}}"#);
    for bound in ["-1/2", "-0.6", "-7"] {
        assert_eq!(check(instance, bound, step), Ok(()));
    }
    for bound in ["-0.499", "0"] {
        assert_eq!(check(instance, bound, step), fails(0, Flaw::NotEmpty { job: 0, earliest: 4, latest: 4 }));
    }
}

#[test]
fn an_interval_counts_what_a_job_must_run_inside_it() {
    // To be on time, job 0 runs in [0, 5], and so in all of [1, 4]. Job 1 needs [2, 3].
    let instance = r#"{"objective": "lmax", "jobs": [{"p": 4, "d": 5}, {"p": 1, "r": 2, "d": 3}]}"#;
    let interval =
        |from, to| check(instance, "1", &format!(r#"{{"interval": {{"from": {from}, "to": {to}}}}}"#));
    assert_eq!(interval(2, 3), Ok(()));
    assert_eq!(interval(0, 5), fails(0, Flaw::NotExceeded { need: 5, capacity: 5 }));
    assert_eq!(interval(3, 2), fails(0, Flaw::NotExceeded { need: 0, capacity: 0 }));
}

#[test]
fn a_job_of_length_zero_cannot_run_inside_another() {
    // One of the two waits for the other, and is late by 1.
    let instance = r#"{"objective": "lmax", "jobs": [{"p": 2, "d": 2}, {"p": 0, "r": 1, "d": 1}]}"#;
    let steps = r#"{"order": {"first": 0, "second": 1}}, {"empty": {"job": 1}}, {"empty": {"job": 0}}"#;
    assert_eq!(check(instance, "1", steps), Ok(()));
    assert_eq!(check(instance, "2", steps), fails(1, Flaw::NotEmpty { job: 1, earliest: 2, latest: 2 }));
    assert_eq!(
        check(instance, "1", &steps.replace("\"second\": 1", "\"second\": 0")),
        fails(0, Flaw::SameJob(0))
    );
}

#[test]
fn a_supply_counts_only_for_the_starts_from_its_time_on() {
    let stock = |bound, time| {
        check(TWO_JOBS, bound, &format!(r#"{{"sum": {{"stock": [[{time}, 0, 1]], "load": []}}}}"#))
    };
    assert_eq!(stock("6", 4), Ok(()));
    assert_eq!(stock("6", 5), fails(0, Flaw::NotExceeded { need: 2, capacity: 2 }));
    assert_eq!(stock("7", 4), fails(0, Flaw::NotExceeded { need: 1, capacity: 1 }));
}

#[test]
fn a_load_row_that_ends_before_it_begins_has_no_negative_capacity() {
    let step = r#"{"sum": {"stock": [], "load": [[9, 1, 1]]}}"#;
    assert_eq!(check(TWO_JOBS, "7", step), fails(0, Flaw::NotExceeded { need: 0, capacity: 0 }));
}

#[test]
fn a_load_row_counts_a_job_that_must_start_before_an_urgent_one() {
    // Job 1 must run in [2, 3]. If job 0 starts before 2, it has to end by then, and has no room for that.
    let instance = r#"{"objective": "lmax", "jobs": [{"p": 3, "d": 5}, {"p": 1, "r": 2, "d": 3}]}"#;
    let steps = |time| {
        let sum = r#"{"sum": {"stock": [], "load": [[0, 3, 1]]}}"#;
        format!(r#"{{"split": {{"job": 0, "time": {time}}}}}, {sum}, {{"interval": {{"from": 2, "to": 3}}}}"#)
    };
    assert_eq!(check(instance, "1", &steps(2)), Ok(()));
    assert_eq!(check(instance, "1", &steps(3)), fails(1, Flaw::NotExceeded { need: 1, capacity: 3 }));
}

/// At most one of the three jobs starts before 5, so the optimum is 5 + 2 + 2.
const THREE_JOBS: &str = r#"{"objective": "cmax", "jobs": [{"p": 2, "a": [2]}, {"p": 2, "a": [2]}, {"p": 3, "a": [3]}],
    "supplies": [{"time": 0, "amounts": [3.5]}, {"time": 5, "amounts": [9]}]}"#;

#[test]
fn a_sum_weighs_the_stock_against_the_machine() {
    // Each job costs its length on either side of 5. That is 7, and there is room for 3 before and 3 after.
    let step = |to| format!(r#"{{"sum": {{"stock": [[5, 0, 1]], "load": [[5, {to}, 1]]}}}}"#);
    assert_eq!(check(THREE_JOBS, "9", &step(8)), Ok(()));
    assert_eq!(check(THREE_JOBS, "10", &step(9)), fails(0, Flaw::NotExceeded { need: 7, capacity: 7 }));
    assert_eq!(check(THREE_JOBS, "10", &step(8)), fails(0, Flaw::NotExceeded { need: 0, capacity: 6 }));
}

#[test]
fn narrowing_removes_only_the_starts_that_cost_more_than_the_slack() {
    // With job 0 before 5, only 1 is left of the stock. So job 2 starts from 5 on, and by 9 - 3.
    let steps = |job| {
        let (split, narrow) =
            (r#"{"split": {"job": 0, "time": 5}}"#, r#"{"narrow": {"stock": [[5, 0, 1]], "load": []}}"#);
        format!(r#"{split}, {narrow}, {{"empty": {{"job": {job}}}}}, {{"empty": {{"job": 0}}}}"#)
    };
    assert_eq!(
        check(THREE_JOBS, "10", &steps(2)),
        fails(2, Flaw::NotEmpty { job: 2, earliest: 5, latest: 6 })
    );
    assert_eq!(
        check(THREE_JOBS, "10", &steps(0)),
        fails(2, Flaw::NotEmpty { job: 0, earliest: 0, latest: 4 })
    );
}

#[test]
fn a_knapsack_is_exact_and_the_largest_weight_does_not_overflow() {
    let huge = THREE_JOBS.replace("[2]", "[2e17]").replace("[3]", "[300000000000000001]");
    let huge = huge.replace("[3.5]", "[3.5e17]").replace("[9]", "[9e17]");
    let step = format!(r#"{{"knapsack": {{"time": 5, "weights": [{}]}}}}"#, u32::MAX);
    for instance in [THREE_JOBS, &huge] {
        assert_eq!(check(instance, "9", &step), Ok(()));
        assert_eq!(check(instance, "9.001", &step), fails(0, Flaw::Solvable));
    }
}

#[test]
fn a_step_must_name_what_the_instance_has() {
    let cases = [
        (r#"{"empty": {"job": 2}}"#, Flaw::UnknownJob(2)),
        (r#"{"sum": {"stock": [[4, 1, 1]], "load": []}}"#, Flaw::UnknownResource(1)),
        (r#"{"knapsack": {"time": 4, "weights": []}}"#, Flaw::WeightCount { weights: 0, resources: 1 }),
    ];
    for (step, flaw) in cases {
        assert_eq!(check(TWO_JOBS, "6", step), fails(0, flaw));
    }
}

#[test]
fn other_problems_are_refused() {
    let cases = [
        (r#""objective": "sum-c""#, "2", Uncovered::Objective(Objective::SumC)),
        (r#""objective": "cmax", "machines": 2"#, "2", Uncovered::Feature(Feature::Machines)),
        (r#""objective": "cmax", "beta": 1"#, "2", Uncovered::Feature(Feature::Deterioration)),
        (r#""objective": "cmax""#, "-1e30", Uncovered::Range),
    ];
    for (keys, bound, reason) in cases {
        let instance = format!(r#"{{{keys}, "jobs": [{{"p": 2}}]}}"#);
        assert_eq!(check(&instance, bound, r#"{"empty": {"job": 0}}"#), Err(reason.into()));
    }
}

#[test]
fn the_makespan_ignores_due_dates() {
    let instance = r#"{"objective": "cmax", "jobs": [{"p": 2, "d": -5}]}"#;
    assert!(check(instance, "3", r#"{"empty": {"job": 0}}"#).is_err());
}

const SPLIT: &str = r#"{"split": {"job": 0, "time": 4}}"#;
const EMPTY: &str = r#"{"empty": {"job": 0}}"#;

#[test]
fn every_prefix_of_a_certificate_is_cut_off() {
    let whole = text("7/2", &[SPLIT, EMPTY, EMPTY].join(","));
    let certificate = Certificate::from_json(&whole).unwrap();
    assert_eq!(Certificate::from_json(&certificate.to_json()), Ok(certificate));
    let cut = (0..whole.len()).map(|end| whole[..end].to_owned());
    for text in cut.chain([text("1", ""), text("1", &[SPLIT, EMPTY].join(","))]) {
        assert!(matches!(Certificate::from_json(&text), Err(Malformed::CutOff(_))), "{text}");
    }
}

#[test]
fn the_parser_names_what_is_wrong() {
    let cases = [
        (text("1", &[EMPTY, EMPTY].join(",")), "step 1: no case is left"),
        (text("1", &[SPLIT; MAX_DEPTH].join(",")), "step 9999: it is too deep"),
        (text("1", EMPTY) + &" ".repeat(MAX_BYTES), "50000000 bytes"),
        (text(&"1".repeat(1_001), EMPTY), "1000 bytes in the bound"),
        (text("4.5/0.5", EMPTY), "bound: write it like"),
        (text("+1", EMPTY), "bound: write it like"),
        (text("1", r#"{"empty": [0]}"#), "a list in place of an object"),
        (format!(r#"["schedlab-certificate-1", "1", [{EMPTY}]]"#), "a list in place of an object"),
        (text("1", r#"{"empty": {"job": -0}}"#), "expected usize"),
        (text("1/0", EMPTY), "bound: `1/0` divides by zero"),
        (text("1", EMPTY).replace("-1", "-2"), "its format is not"),
        (text("1", r#"{"trust": {}}"#), "unknown variant `trust`"),
        (text("1", r#"{"empty": {"job": 0, "hash": 1}}"#), "unknown field `hash`"),
        (text("1", r#"{"knapsack": {"time": 4, "weights": [-1]}}"#), "integer `-1`, expected u32 at line 1"),
        (text("1", r#"{"interval": {"from": 0.5, "to": 1}}"#), "expected i64"),
    ];
    for (text, cause) in cases {
        let message = Certificate::from_json(&text).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    let many = Certificate::new(1.into(), vec![Step::Empty { job: 0 }; MAX_STEPS + 1]);
    assert_eq!(many, Err(Malformed::TooLarge(MAX_STEPS, "steps")));
}

#[test]
fn a_check_ends_at_its_limits() {
    let limit_of = |instance: Instance, steps: Vec<Step>| {
        let certificate = Certificate::new((1_i64 << 40).into(), steps).unwrap();
        match certificate.check(&Problem::new(instance).unwrap()) {
            Err(Failure::Step { flaw: Flaw::TooLarge(limit, what), .. }) => (limit, what),
            other => panic!("{other:?}"),
        }
    };
    // Each set of these jobs has another length, and so is a state.
    let jobs = (0..30).map(|bit| Job::new(1 << bit).with_demand([1 << bit]));
    let powers = Instance::new(Objective::Cmax, jobs).with_supplies([Supply::new(0, [1 << 30])]);
    assert_eq!(limit_of(powers, vec![Step::Knapsack { time: 1, weights: vec![1] }]).0, MAX_STATES);

    let many = Instance::new(Objective::Cmax, vec![Job::new(1); 10_000]);
    let (split, empty) = (Step::Split { job: 0, time: 0 }, Step::Empty { job: 0 });
    let deep = [vec![split.clone(); 1_001], vec![empty.clone(); 1_002]].concat();
    assert_eq!(limit_of(many.clone(), deep).0, MAX_WINDOWS);
    let long = [split, empty.clone()].into_iter().cycle().take(10_000).chain([empty]);
    assert_eq!(limit_of(many, long.collect()).0, MAX_WORK);
}
